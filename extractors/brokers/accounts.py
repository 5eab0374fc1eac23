"""Tells one account from another, without keeping its number or its owner's name."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from extractors.brokers.lines import DATE, Line
from extractors.pdf.pages.words import PHRASE_GAP

ROUNDS = 100_000
FINGERPRINT_BYTES = 4

NUMBER = r"(?=[\w*./-]*\d[./-]?\d)(?!20\d\d\b(?![./-]))(?P<id>[A-Z\d*][\w*./-]{2,}(?: \d{2,}(?![\d,.:/-]))*)(?![\w,])"
KIND = r"(?:code|id|no|number|num|#)"
HOLDER = r"(?:client|customer|cust|nasabah)"
ACCOUNT = r"(?:sub[ -]?)?(?:account|acct?|a/c|rekening|rek|akun)(?:\.? efek)?"
NO_NAME = r"(?i:statement|porto?folio|service|care|name|sid)\b"
NAME = rf"(?!{NO_NAME})(?P<name>[A-Z][A-Za-z.']*(?: (?!SID\b)[A-Z][A-Za-z.']*)*)"
OF_CASH = re.compile(r"(rdn|rdi|bank|net|of|virtual|dana)\W*(no\W*)?$", re.I)
# Two accounts of one person share the later ones.
FORMS = [
    [
        rf"(?i:\b(?:(?:{HOLDER}|{ACCOUNT}|sre|cif|user|login)\.?(?: ?{KIND})?|to|kepada))[ .:#]*{NUMBER}",
        rf"(?i:\b(?:{HOLDER}|{ACCOUNT}) ?(?:code|id)|kode nasabah)[ .:]+(?P<id>[A-Z\d]{{3,}})\b(?! [A-Z]{{2}})",
        rf"(?i:\b(?:{HOLDER}|to|kepada|name|nama|mr/mrs|mrs?|ms|bapak|ibu))[ .:]*{NAME}(?: ?[(\[/] ?| - | ){NUMBER}",
        rf"(?:^|  )(?!PT\b){NAME} ?[(/-] ?(?P<id>\d{{6,}})\)?(?=$|  )",
        rf"(?:^|  )(?P<id>\d{{6,}}) ?[/-] ?{NAME}(?=$|  )",
    ],
    [rf"(?i:\b(?:rdn|rdi|rekening dana(?: nasabah)?)\b)[^\d]{{0,30}}?{NUMBER}"],
    [r"(?P<id>\b[A-Z]{2}[DF]\d{4}[A-Z\d]{8}\b)", rf"(?i:\bsid\b(?: ?/ ?npwp)?(?: {KIND})?)[ .:]*{NUMBER}"],
    [
        rf"(?:^|  )(?i:(?:{HOLDER}|account) name|nama(?: nasabah)?|name|{HOLDER}|to|kepada(?: yth)?)[ .:]+{NAME}"
    ],
]


def _texts(lines: Sequence[Line]) -> list[str]:
    """With two spaces between cells, and no dates."""
    texts = (
        "  ".join(cell.text for cell in line.cells(0.45 if _is_narrow(line) else PHRASE_GAP))
        for line in lines
    )
    return list(map(_undated, texts))


def _undated(text: str) -> str:
    """Else the day in "1 May 2026 to 31 May 2026" would pass for an addressee's number."""
    return re.sub(rf"([A-Za-z]+day, )?{DATE}", ";", text, flags=re.I)


def _is_narrow(line: Line) -> bool:
    """Whether its spaces are those of a proportional font."""
    return any(after.left - word.right < 0.45 * word.height for word, after in pairwise(line.words))


def _under_labels(lines: Sequence[Line]) -> list[str]:
    return [
        _undated(f"{label.text} : {cell.text}")
        for line, below in pairwise(lines)
        for label in line.cells(PHRASE_GAP)
        for cell in below.cells(PHRASE_GAP)
        if label.overlap(cell.left, cell.right) > 0
        and not re.search(r"\d", label.text)
        and not below.is_dated
    ]


def _found(forms: Sequence[str], texts: Sequence[str]) -> Iterator[str]:
    for text in texts:
        for found in (found for form in forms for found in re.finditer(form, text)):
            if forms is not FORMS[0] or not OF_CASH.search(text[: found.start()]):
                yield re.sub(r"\W", "", found.groupdict().get("id") or found["name"]).upper()


def identity(head: Sequence[Line], lines: Sequence[Line]) -> tuple[str, bool]:
    """The account's numbers, and True; else its owner's SID or name, if any, and False."""
    rest = [line for line in lines if not line.has_amounts and not line.is_dated]
    for rank, forms in enumerate(FORMS):
        for texts in (_texts(head), _under_labels(head)):
            if found := set(_found(forms, texts)):
                return " ".join(sorted(found)), rank < 2
    for rank, forms in enumerate(FORMS[:-1]):
        if first := next(_found(forms, _texts(rest)), None):
            return first, rank < 2
    return "", False


def fingerprint(broker: str | None, account: str) -> str:
    """Slow, since account numbers are few enough to try in turn."""
    salt = f"idxwatch account at {(broker or '').lower()}".encode()
    return hashlib.pbkdf2_hmac("sha256", account.encode(), salt, ROUNDS, FINGERPRINT_BYTES).hex()
