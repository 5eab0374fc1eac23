"""The rows of a table of holdings or trades: which share, how many, and what was paid."""

import re
from collections.abc import Sequence
from statistics import median
from typing import Any

from extractors.holdings import Holding
from extractors.tables.cells import is_missing, text_of
from extractors.tables.table import LOWEST_USUAL_PRICE, Table
from extractors.typed import conventions_shown, currency_of, number_readings
from wording import Message

SHARES_IN_A_LOT = 100
COUNTS = ("shares", "lots", "quantity", "volume")
# A share's code, alone or with its market, its notations or its issuer's name. GOTO-W is a warrant.
SHARE = re.compile(
    r"(?i:(?:IDX:)?([A-Z]{4}\d{0,3})(?:\.[A-Z]+|[: ]IJ(?: Equity)?|\*+)?)|([A-Z]{4})"
    r"(?: - | \(| [A-Z][a-z]| PT|-(?![WR]\d?\b|WARAN|RIGHT)(?=[A-Z][A-Za-z].*(?i:tbk))).*"
)
ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}\d")
SHARES_ISIN = "ID1"  # bonds, funds, warrants and rights begin otherwise
LISTED_FIRM = re.compile(
    r"(?!.*\b(waran|warrant|right|hmetd|obligasi|sukuk|bond|[wr]\d?)s?\b).*\btbk\b.*", re.I
)
MONEY = {"CASH", "DANA"}  # unless a count of shares shows the issuer of that code


def share_code(text: str) -> str | None:
    found = SHARE.fullmatch(text)
    return (found[1] or found[2]).upper() if found else None


def keep_shares(table: Table) -> list[str]:
    """Drops the rows of warrants, rights, funds, cash and totals, and names them.

    A row that is kept has a ticker, or else its firm's name.
    """
    sheet, blank = table.sheet, [""] * len(table)
    written, names, isins = (
        list(map(text_of, sheet.columns.get(x, blank))) for x in ("ticker", "name", "isin")
    )
    # A tracker of many markets marks this one's shares, and counts in shares.
    if table.has("quantity") and not table.has("shares") and any(text.endswith(".JK") for text in written):
        sheet.columns["shares"], sheet.headings["shares"] = (
            sheet.columns["quantity"],
            sheet.headings["quantity"],
        )
        codes = [share_code(text) if text.endswith(".JK") else None for text in written]
    else:
        codes = list(map(share_code, written))
    counts = [sheet.columns[name] for name in COUNTS if table.has(name)]
    firms, is_kept, others = [], [], []
    for place, code in enumerate(codes):
        firms.append("" if code else _firm_named(written[place], names[place], isins[place]))
        is_money = code in MONEY and counts and all(is_missing(column[place]) for column in counts)
        is_kept.append((code or firms[-1]) and not is_money)
        if not is_kept[-1]:
            texts = (text_of(column[place]) for column in (written, names, *sheet.columns.values()))
            name = next((text[:40] for text in texts if re.search("[A-Za-z]", text)), None)
            others.append(name or Message("tables.row", row=sheet.row_numbers[place]))
    sheet.columns |= {"ticker": [code or "" for code in codes], "name": firms}
    sheet.keep(is_kept)
    return others


def _firm_named(ticker: str, name: str, isin: str) -> str:
    """Of a row without a share's code. The column of tickers may hold its ISIN, or its name."""
    if ISIN.fullmatch(ticker):
        ticker, isin = "", ticker
    if ticker and not is_missing(ticker) and (name or " " not in ticker):  # the code of something else
        return ""
    name = name or ticker
    if ISIN.fullmatch(isin):
        return (name or isin) if isin.startswith(SHARES_ISIN) else ""
    return name if LISTED_FIRM.fullmatch(name) else ""


def counts(table: Table) -> list[float | None]:
    """The shares of each row. Market values, where given, show whether a column counts lots or shares."""
    sheet, values = table.sheet, table.values
    name = next((name for name in COUNTS if table.has(name)), None)
    if name is None:
        return [None] * len(table)
    if name == "shares" and table.has("lots"):
        return [_whole_count(*pair) for pair in zip(values["lots"], values["shares"], strict=True)]
    rows = zip(values[name], values["price"], values["value"], strict=True)
    implied = [abs(value / price / count) for count, price, value in rows if count and price and value]
    sizes = (size for size in (1, SHARES_IN_A_LOT) if implied and 0.9 < median(implied) / size < 1.1)
    shown = next(sizes, None)
    size, spelling = {"shares": 1, "lots": SHARES_IN_A_LOT}.get(name, shown), sheet.headings[name].spelling
    if implied and (shown is None or shown != size):
        raise sheet.refusal(None, Message("holdings.values_disagree", column=spelling))
    if size is None:
        if any(count % SHARES_IN_A_LOT for count in values[name] if count):
            raise sheet.refusal(None, Message("holdings.lots_or_shares", column=spelling))
        sheet.warn(Message("holdings.taken_as_shares", column=spelling))
    return in_shares(table, name, values[name], size or 1)


def in_shares(table: Table, name: str, given: Sequence[float | None], size: int) -> list[float | None]:
    shares = [count and round(count * size, 6) for count in given]
    for place, count in enumerate(shares):
        if count and count % 1:
            cause = Message(
                "holdings.not_whole", column=table.sheet.headings[name].spelling, count=given[place]
            )
            raise table.sheet.refusal(place, cause)
    return shares


def _whole_count(lots: float | None, shares: float | None) -> float | None:
    """Beside lots, a column of shares holds either all of them, or the odd ones that fill no lot."""
    if lots and abs(lots) >= 1 and abs(shares or 0) < SHARES_IN_A_LOT:
        return float(int(lots) * SHARES_IN_A_LOT + (shares or 0))
    return lots and lots * SHARES_IN_A_LOT if shares is None else shares


def positions(table: Table, shares: Sequence[float | None], paid_in: str = "paid") -> list[Holding]:
    """One for each row. What was paid never refuses a table, since no verdict rests on it."""
    cells, values = table.sheet.columns.get(paid_in, [""] * len(table)), table.values
    readings = list(map(_readings, cells))
    marks = conventions_shown(readings)
    rows = []
    for place, options in enumerate(readings):
        if not options and not is_missing(cells[place]):
            table.sheet.warn(Message("holdings.no_cost", text=text_of(cells[place])[:40]), place)
        costs = {options[mark] for mark in marks & options.keys()} or set(options.values())
        cost = min(costs, default=0)
        # A spreadsheet that was typed 3.850 keeps 3.85.
        is_in_doubt = len(costs) > 1 or (1 < cost < LOWEST_USUAL_PRICE and bool(cost % 1))
        price, value = values["price"][place] or None, values["value"][place] or None
        ticker, name = values["ticker"][place] or "", values["name"][place]
        rows.append(Holding(ticker, shares[place], price, value, cost or None, is_in_doubt, name=name))
    return rows


def _readings(cell: Any) -> dict[str, float]:
    if type(cell) in (int, float):
        found = dict.fromkeys(".,", float(cell))
    else:
        found = {mark: float(value) for mark, value in number_readings(str(cell)).items()}
    is_sound = currency_of(str(cell)) != "USD" and all(0 <= value < 1e9 for value in found.values())
    return found if is_sound else {}
