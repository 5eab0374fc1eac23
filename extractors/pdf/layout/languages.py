"""Labels that are printed in two languages, one under the other, on the same side of the amounts."""

import re
from collections import Counter
from typing import Literal

from extractors.pdf.pages.words import letters

Language = Literal["Indonesian", "English"]

FEWEST_TRANSLATED = 0.6  # lines for each row: headings that only look foreign are far fewer

# Short common words, and the spellings that only one of the two languages has.
_WORDS: dict[Language, re.Pattern[str]] = {
    "Indonesian": re.compile(
        r"\b(?:dan|yang|dari|untuk|atas|pada|di|jumlah|aset|aktiva|kas|laba|rugi|saldo|modal|saham|pajak|usaha"
        r"|pihak|lancar|tetap|jangka|tahun|neto|bersih|bruto|lain|bunga|kini|dasar|sewa|biaya|pemilik|induk"
        r"|\w*(?:itas|asi|nya|ang|kan)|(?:pe|ke|be|ta)\w{2,}an)\b"
    ),
    "English": re.compile(
        r"\b(?:and|of|the|for|from|to|in|on|by|net|cash|tax|income|profit|loss|gross|trade|third|other|year"
        r"|capital|share|basic|revenue|expense|interest|debt|loan"
        r"|\w{2,}(?:ies|ity|ion|ed|ing|ble|[^m]ent|ment|[b-df-hj-qtvwy]s|es|ers))\b"
    ),
}


def language_of(text: str) -> Language | None:
    indonesian, english = (len(pattern.findall(text.lower())) for pattern in _WORDS.values())
    return None if indonesian == english else "Indonesian" if indonesian > english else "English"


def translations(texts: list[str], valued: set[int]) -> set[int]:
    """The lines that repeat a label in the other language, and would be taken for part of the next label."""
    languages = [language_of(text) for text in texts]
    beside_amounts = Counter(language for index in valued if (language := languages[index]))
    if not beside_amounts:
        return set()
    kept = beside_amounts.most_common(1)[0][0]
    others = (language for index, language in enumerate(languages) if index not in valued)
    foreign = sum(language not in (kept, None) for language in others)
    if foreign < max(2, FEWEST_TRANSLATED * len(valued)):
        return set()
    found: set[int] = set()
    for index, language in enumerate(languages):
        if index in valued or language == kept:
            continue
        neighbours = texts[max(index - 1, 0) : index] + texts[index + 1 : index + 2]
        is_repeated = letters(texts[index]) in map(letters, neighbours)  # "Goodwill"
        if language or is_repeated or index - 1 in found:  # a wrapped end may have no telling word
            found.add(index)
    return found
