"""Text that is not ours, such as a filing's, is shown as a quotation in its own language."""

import re
from functools import lru_cache

from markupsafe import Markup, escape

from reports.words import Words
from wording import Language

_TELLING_WORDS = {
    "en": re.compile(r"(?i)\b(the|of|and|is|are|not|for|from|to|its|cash|assets|liabilities|equity|profit)\b"),
    "id": re.compile(r"(?i)\b(yang|dan|dari|untuk|tidak|atas|dengan|pada|kas|aset|liabilitas|ekuitas|laba|jumlah)\b"),
}  # fmt: skip
# Unicode's isolates are invisible, and last while a sentence is built of plain strings.
OPEN, CLOSE = "\u2068", "\u2069"
_MARKED = re.compile(f"{OPEN}([^{OPEN}{CLOSE}]*){CLOSE}")
_PLACE = re.compile(r"(column|fact|page) (\S+)")


def language_of(text: str) -> str:
    """As HTML's `lang` has it: `mul` for both languages, and `und` if no word tells."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)  # a concept's words are run together
    found = [language for language, words in _TELLING_WORDS.items() if words.search(text)]
    return "mul" if len(found) > 1 else found[0] if found else "und"


@lru_cache(maxsize=1024)
def quotation(text: str) -> Markup:
    return Markup("<q lang='{}'>{}</q>").format(language_of(text), text)


def marked_if_foreign(text: str, reader: Language, is_english: bool) -> str:
    """For an Indonesian reader, marks English so that a page can quote it."""
    is_foreign = reader != "en" and text and (is_english or (" " in text and language_of(text) == "en"))
    return f"{OPEN}{text}{CLOSE}" if is_foreign else text


def with_quotations(text: str) -> Markup:
    return Markup(_MARKED.sub(r"<q lang='en'>\1</q>", str(escape(text))))


def without_foreign_asides(text: str) -> str:
    """Another program's words, in brackets after ours, add nothing for a reader of another language."""
    return re.sub(rf" \({_MARKED.pattern}\)", "", text)


def place_in_words(location: str, t: Words) -> str:
    """A stored place, such as "page 3". A cell's or an element's address needs no words."""
    return t(f"places.{found[1]}", name=found[2]) if (found := _PLACE.fullmatch(location)) else location


def place_in_file(location: str, caption: str | None, t: Words) -> Markup:
    """Where a figure stands in its filing, and under which concept or label."""
    return _place_in_file(location, caption, t.language)


@lru_cache(maxsize=8192)  # filings of one form have their figures in the same places
def _place_in_file(location: str, caption: str | None, language: Language) -> Markup:
    t = Words(language)
    place = Markup("<code>{}</code>").format(location)
    if found := _PLACE.fullmatch(location):
        place = escape(t(f"places.{found[1]}", name="{}")).format(Markup("<code>{}</code>").format(found[2]))
    return Markup("{} · {}").format(place, quotation(caption)) if caption else place
