"""Tells a broker's statement from other PDFs by its first page, quickly enough to sift a folder."""

import re
from contextlib import closing

from extractors.pdf.pages.opening import Locked, in_pdfium
from extractors.pdf.pages.words import letters

MOST_CHARACTERS = 20_000
LONGEST_TITLE = 90  # letters of its line, which the broker's name may share
LETTERHEAD_LINES = 4
MOST_DOUBTFUL_PAGES = 10
HEADER_CHARACTERS = 160  # on either side of the market value's heading

# Matched against a line's letters alone.
TITLE = re.compile(
    r"statementof(account|holding|portfolio|securities)|(client|customer)s?(porto?folio|stock|holding)"
    r"|(client|customer|account|porto?folio|holdings?|monthly|securities|stock)statement"
    r"|porto?folio(nasabah|report|summary|position|valuation)|rekeningefek"
    r"|(laporan|ringkasan|posisi|rincian)(porto?folio|rekening|nasabah|bulanan|posisiefek|saldoefek|kepemilikanefek)"
)
KNOWN = re.compile(
    r"(?=(pt)?stockbit)(?=.*statementofaccount)|(?=.*stockbitsekuritas)(?=.*portfoliostatement)"
    r"|(?=.*indopremier)(?=.*clientporto?folio)"
    r"|(?=.*clientstatement)(?=.*(bnisekuritas|portfolioidr|cashrdn|statementccy))"
)
BROKER = re.compile(
    r"^\W*(?:PT\b\.? ?)?((?:[A-Z][\w&.-]* +){1,4}(?:Sekuritas|SEKURITAS|Securities|SECURITIES))\b", re.M
)
BANK = re.compile(r"^\W*(pt\b\.? ?)?bank\b[^:\d]*$|rekening (koran|tahapan|tabungan|giro)", re.I)
PUBLICATION = re.compile(
    r"fact ?sheet|lembar fakta|prospe[ck]tus|laporan keuangan|financial (statements|position)"
    r"|laporan tahunan|annual report|(trade|transaction) confirmation|konfirmasi transaksi",
    re.I,
)
CLIENT = re.compile(
    r"\b(client|customer|cust|nasabah|account|acc|a/c|rekening|rek|sid|sre|rdn)\b[a-z ./]{0,16}[\s:#]*[a-z-]{0,6}\d{3}"
    r"|\b(client|customer|account) name\b|\bnama nasabah\b|^(to|kepada|nama|name|client|nasabah)\s*:",
    re.I | re.M,
)
VALUE = re.compile(r"\b(market|mkt|pasar|close|closing|penutupan|last|terakhir)\b", re.I)
HEADINGS = [
    re.compile(rf"\b({words})\b", re.I)
    for words in (
        "stocks?|saham|efek|kode|code|ticker|symbol|security|securities|emiten|instrument",
        "quantity|qty|lots?|shares?|lembar|volume|jumlah|balance|saldo|kuantitas",
        "price|harga|close|closing|last",
        "value|val|nilai|valuation",
    )
]


def is_locked(data: bytes) -> bool:
    """Whether it is a PDF that opens only with a password."""
    try:
        with in_pdfium(data):
            return False
    except Exception as error:
        return isinstance(error, Locked)


def is_statement(data: bytes) -> bool:
    """Never raises. A locked PDF shows nothing, and so is none."""
    try:
        with in_pdfium(data) as pdf, closing(pdf[0]) as page, closing(page.get_textpage()) as text:
            return opens_a_statement(text.get_text_range()[:MOST_CHARACTERS])
    except Exception:  # pdfium raises errors of every kind on damaged files
        return False


def opens_a_statement(text: str) -> bool:
    """A long ledger may push the holdings off the first page, so no one sign is required."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    text, head = "\n".join(lines), lines[:LETTERHEAD_LINES]
    if any(map(PUBLICATION.search, head)):
        return False
    has_title = any(len(own) <= LONGEST_TITLE and TITLE.search(own) for own in map(letters, lines))
    if has_title and KNOWN.match(letters(text)):
        return True
    # A bank's statement of an investor's cash account names the broker too, but further down.
    firms = (line for line in head if BANK.search(line) or BROKER.search(line))
    if BANK.search(next(firms, "")):
        return False
    has_broker, has_client = bool(BROKER.search(text)), bool(CLIENT.search(text))
    if _has_header(text):
        return (has_client and (has_title or has_broker)) or (has_title and has_broker)
    return has_title and has_broker and has_client


def may_be_a_statement(texts: list[str]) -> bool:
    """For a file that was given as one, and whose arithmetic will decide."""
    if any(map(opens_a_statement, texts[:2])):
        return True
    is_published = any(map(PUBLICATION.search, texts[0].strip().splitlines()[:LETTERHEAD_LINES]))
    has_sign = BROKER.search(texts[0]) or CLIENT.search(texts[0]) or TITLE.search(letters(texts[0]))
    return bool(has_sign) and not is_published and len(texts) <= MOST_DOUBTFUL_PAGES


def _has_header(text: str) -> bool:
    def around(found: re.Match[str]) -> str:
        return text[max(found.start() - HEADER_CHARACTERS, 0) : found.end() + HEADER_CHARACTERS]

    return any(all(each.search(near) for each in HEADINGS) for near in map(around, VALUE.finditer(text)))
