"""What the columns of a table of holdings are, from a header of up to three lines."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from extractors.brokers.lines import Line
from extractors.pdf.pages.words import PHRASE_GAP, Word

# A column is one of: code, name, lots, shares, count (lots or shares), cost (of a share), paid (for all),
# price, value, gain, percent, or other, which may hold anything.
Columns = tuple[str, ...]
COUNTS = ("shares", "count", "lots")
AMOUNTS = ("cost", "paid", "price", "value")
MOST_LINES = 3
GAPS = (PHRASE_GAP, 0.45)  # the second is two spaces

STOCK = "stocks?|saham|efek|securit(?:y|ies)|emiten|instrumen(?:t|ts)?|equity|equities"
CODE = "kode|code|ticker|symbol|simbol"
NAME = "nama|name|description|deskripsi|keterangan|company|perusahaan"
COUNT = (
    "quantity|qty|jumlah|jml|volume|vol|balance|saldo|kuantitas|units?|position|posisi|holdings?|kepemilikan"
)
SHARES = "shares?|lembar|lbr|shs"
BOUGHT = "avg|average|rata|rerata|buy|buying|beli|pembelian|purchase|cost|perolehan|modal|acq|acquisition|book|invested|investasi|investment"  # noqa: E501
MARKET = "market|mkt|pasar|close|closing|penutupan|tutup|last|terakhir|akhir|current|kini|sekarang|wajar|fair"
PRICE = "price|prc|harga|hrg|kurs"
VALUE = "value|val|nilai|amount|valuation|valuasi"
GAIN = "unreali[sz]ed?|gain|loss|profit|laba|rugi|untung|keuntungan|kerugian|pl|gl|pnl|p l|g l|l r|potensi|potential|floating|selisih|return"  # noqa: E501
ASIDE = "haircut|hc|collateral|jaminan|margin|blocked|blokir|pledged|notes?|notasi|notation|special|prev|previous|sebelumnya|awal|beginning|opening"  # noqa: E501
LEDGER = "date|tanggal|tgl|debit|debet|credit|kredit|db|cr|fee|komisi|commission|sell|jual|side|settle|settlement|due|trade|transaksi|transaction|ref|reference|dividend?"  # noqa: E501
OTHER_ASSETS = "nav|nab|coupon|kupon|maturity|funds?|reksa ?dana|bonds?|obligasi"
KNOWN_WORD = re.compile(
    "|".join(
        [STOCK, CODE, NAME, COUNT, SHARES, BOUGHT, MARKET, PRICE, VALUE, GAIN, ASIDE, LEDGER, OTHER_ASSETS]
    )
    + "|lots?|no|rp|idr|total|%|[plgr]"
)
# Where single spaces are all that parts the headings, these words belong together.
HEADING = re.compile(
    rf"(?:(?:{CODE}|nama) (?:{STOCK}|perusahaan)|(?:{STOCK}) (?:{CODE}|name|value)|company name"
    rf"|(?:{COUNT}|total|no of|number of) (?:lots?|{SHARES}|saham|efek)|saldo akhir"
    rf"|(?:harga|hrg|nilai)(?: (?:rata|rerata|beli|pembelian|perolehan|modal|investasi|avg))+"
    rf"|(?:harga|hrg|nilai) (?:{MARKET}|saat ini)"
    rf"|(?:(?:avg|average) )?(?:{BOUGHT}|{MARKET}) (?:price|prc|value|val|amount)|(?:avg|average|total) (?:cost|buy)"
    rf"|cost basis|rata rata|(?:{GAIN})(?: (?:{GAIN}))*|\S+)(?= |$)"
)


class Header(NamedTuple):
    start: int
    stop: int
    readings: list[Columns]  # that are equally likely
    is_plain: bool  # "Price" and "Value" alone, which a list of trades has too


class _Guess(NamedTuple):
    rank: tuple[int, int]
    is_placed: bool
    start: int
    stop: int
    columns: Columns


def _words(text: str) -> str:
    return " ".join(re.findall(r"[a-z]+|%", text.lower()))


def _has(words: str, text: str) -> bool:
    return bool(re.search(rf"\b(?:{words})\b", text))


def _column(heading: str) -> str:
    def has(words: str) -> bool:
        return _has(words, heading)

    if "%" in heading or has("percent|persen|pct|weight|bobot|porsi"):
        return "percent"
    if has(GAIN):
        return "gain"
    if has(ASIDE) or has(LEDGER):
        return "other"
    if has(BOUGHT):
        is_each = has(f"{PRICE}|avg|average|rata|rerata|per") or heading in ("buy", "buying", "beli")
        return "paid" if has(f"{VALUE}|total") or not is_each else "cost"
    if has(VALUE):
        return "value" if has(MARKET) else "any value"
    if has(PRICE):
        return "price" if has(f"{MARKET}|saat ini") else "any price"
    if has("lots?"):
        return "lots"
    if has(SHARES) and not has(f"{CODE}|{NAME}"):
        return "shares"
    if has(COUNT):
        return "count"
    if has("close|closing|penutupan|last"):
        return "price"
    if has(CODE):
        return "code"
    return "name" if has(NAME) else "code" if has(STOCK) else "any value" if heading == "total" else "other"


def _reading(headings: Sequence[str]) -> tuple[tuple[int, int], Columns] | None:
    """The columns, after how sure they are."""
    columns = [_column(heading) for heading in headings]
    sure = sum(name in columns for name in ("price", "value"))
    for name, bought in (("price", "cost"), ("value", "paid")):
        stands_for = name if name not in columns else bought if bought not in columns else "other"
        if stands_for != "other" and columns.count(f"any {name}") > 1:
            return None
        columns = [stands_for if column == f"any {name}" else column for column in columns]
    if "cost" not in columns and columns.count("paid") == 2:  # "Cost" beside "Total Cost"
        columns[columns.index("paid")] = "cost"
    has_all = all({*names} & {*columns} for names in (COUNTS, ["price"], ["value"], ["code", "name"]))
    if not has_all or any(columns.count(name) > 1 for name in AMOUNTS):
        return None
    return (sure, len({*columns} & {*COUNTS, *AMOUNTS})), tuple(columns)


def _stacked(rows: list[list[Word]]) -> list[str]:
    """Each heading with the words above and below it. One that spans several is part of each."""
    columns = [[cell] for cell in max(rows, key=len)]
    for cell in (cell for row in rows if row is not max(rows, key=len) for cell in row):
        under = [column for column in columns if column[0].overlap(cell.left, cell.right) > 0]
        for column in under:
            column.append(cell)
        if not under:
            columns.append([cell])
    columns.sort(key=lambda column: column[0].left)
    return [_words(" ".join(cell.text for cell in sorted(each, key=lambda x: x.top))) for each in columns]


def _headings(lines: Sequence[Line]) -> Iterator[tuple[bool, list[str]]]:
    """Each way to cut the lines into headings, after whether it goes by their places on the page."""
    for gap in GAPS:
        yield True, _stacked([line.cells(gap) for line in lines])
    if len(lines) == 1:
        yield True, HEADING.findall(_words(lines[0].text))
    elif len(lines) == 2:  # typed as two texts, whose words do not line up
        for gap in (GAPS[-1], 0):
            upper, lower = ([cell.text for cell in line.cells(gap)] for line in lines)
            for skipped in range(len(upper) - len(lower) + 1):
                below = [""] * skipped + lower + [""] * len(upper)
                yield (
                    False,
                    [_words(f"{first} {second}") for first, second in zip(upper, below, strict=False)],
                )


def heading_words(line: Line) -> list[str]:
    """The words that headers use, if the line is mostly such words and has no amount."""
    words = _words(line.text).split()
    known = [word for word in words if KNOWN_WORD.fullmatch(word)]
    return known if 2 * len(known) >= len(words) and not line.numbers else []


def is_of_ledger(line: Line) -> bool:
    return len(words := heading_words(line)) > 2 and _has(LEDGER, " ".join(words))


def is_of_other_assets(line: Line) -> bool:
    return len(words := heading_words(line)) > 2 and _has(OTHER_ASSETS, " ".join(words))


def header_at(lines: Sequence[Line], start: int) -> Header | None:
    """The surest header within the lines of headings that begin there."""
    end = start
    while end < min(len(lines), start + MOST_LINES + 1) and heading_words(lines[end]):
        end += 1
    found = [
        _Guess(reading[0], is_placed, first, stop, reading[1])
        for first in range(start, end)
        for stop in range(first + 1, min(end, first + MOST_LINES) + 1)
        if lines[first].page == lines[stop - 1].page and not any(map(is_of_other_assets, lines[first:stop]))
        for is_placed, headings in _headings(lines[first:stop])
        if (reading := _reading(headings))
    ]
    if not found:
        return None
    rank = max(guess.rank for guess in found)
    placed = max((guess.rank for guess in found if guess.is_placed), default=rank)
    sure = rank[0]
    best = [x for x in found if x.rank == rank or (x.is_placed and x.rank == placed and placed[0] == sure)]
    best.sort(key=lambda guess: (not guess.is_placed, guess.stop - guess.start))
    first, stop = best[0].start, best[0].stop
    if sure < 2 and any(map(is_of_ledger, lines[first:stop])):
        return None
    is_plain = not sure and not {"cost", "paid", "gain"} & {*best[0].columns}
    return Header(first, stop, list(dict.fromkeys(guess.columns for guess in best)), is_plain)
