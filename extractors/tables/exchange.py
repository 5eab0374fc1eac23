"""The smaller tables: notations, the monitoring board, halts, delistings, issuers and dollar rates."""

import re
from datetime import timedelta

from extractors.idx.summary import is_second_class
from extractors.market import Contents
from extractors.tables.cells import is_missing, text_of
from extractors.tables.table import NotUnderstood, Table
from extractors.typed import date_readings, number_readings

LETTERS_AFTER_CODE = re.compile(r"\.[A-Z,]+$")  # IDX's displays write SRIL.BELX
COUNTS_OF_SHARES = {"saham", "shares", "listed_shares", "jumlah_saham"}  # in IDX's list of shares
OTHER_CURRENCY = re.compile(
    r"(?<![A-Z])(AUD|BND|CAD|CHF|CN[HY]|DKK|EUR|GBP|HKD|JPY|KWD|MYR|NZD|SAR|SGD)(?![A-Z])"
)


def as_it_stands(table: Table) -> Contents:
    for name in table.sheet.layout.required:
        table.need(name)
    table.read()
    return _settled(table)


def _settled(table: Table) -> Contents:
    table.settle()
    return Contents(tables=[table.as_market_table(table.sheet.layout.table)])


def _read_shares(table: Table) -> None:
    codes = table.sheet.columns["ticker"]
    table.sheet.columns["ticker"] = [LETTERS_AFTER_CODE.sub("", text_of(code).upper()) for code in codes]
    table.read()
    table.keep(
        [place for place, code in enumerate(table.values["ticker"]) if not is_second_class(code or "")]
    )


def notation_list(table: Table) -> Contents:
    """It lifts the notations of every firm that it leaves out, so a few rows typed by hand must not pass for it."""
    sheet = table.sheet
    if sheet.headings["ticker"].spelling == "ticker" and not re.search("khusus|special", table.about(), re.I):
        raise sheet.refusal(None, "a table of notations needs the columns notation and first_seen")
    _read_shares(table)
    days = set(table.values["date"]) - {None}
    day = days.pop() if len(days) == 1 else table.stated_day()
    if day is None:
        raise sheet.refusal(
            None, "it does not say which one day it is of; name it like Notasi Khusus-20240628"
        )
    if not any(table.values["notations"]):
        raise sheet.refusal(None, "it lists no notation")
    sheet.warn(f"it is taken for IDX's whole list of {day}: a firm that it leaves out had no notation")
    table.fill("date", day)
    letters: dict[str, set[str]] = {}
    for ticker, own in zip(table.values["ticker"], table.values["notations"], strict=True):
        letters.setdefault(ticker, set()).update(own or "")
    table.values["notations"] = ["".join(sorted(letters[ticker])) for ticker in table.values["ticker"]]
    return _settled(table)


def monitoring_board(table: Table) -> Contents:
    """A share is off the board on the day that it leaves."""
    if not table.has("criteria") and not re.search("pemantauan|monitoring|watchlist", table.about(), re.I):
        raise NotUnderstood(
            "it has days of entry and exit, but nothing says that they are the monitoring board's"
        )
    _read_shares(table)
    spells = zip(table.values["entered_on"], table.values["left_on"], strict=True)
    table.keep([place for place, (entered, left) in enumerate(spells) if not entered or entered != left])
    table.fill("notation", "X")
    table.values["first_seen"] = table.values["entered_on"]
    table.values["last_seen"] = [left and left - timedelta(1) for left in table.values.pop("left_on")]
    return _settled(table)


def named_halts(table: Table) -> Contents:
    if not re.search("halt|suspen", f"{table.about()} {table.sheet.headings['first_seen'].spelling}", re.I):
        table.need("notation", "; a table of halts needs trading_days, or the word halts in its name")
    return as_it_stands(table)


def delistings(table: Table) -> Contents:
    table.read()
    table.values["reason"] = [reason or "unknown" for reason in table.values["reason"]]
    return _settled(table)


def issuers(table: Table) -> Contents:
    """Any table may name its firms. One with figures or dates that are not read is not a list of issuers."""
    if not (table.has("idx_ic") or table.has("listed_on")):
        for name in sorted(set(table.unread()) - COUNTS_OF_SHARES):
            texts = [text_of(cell) for cell in table.sheet.columns[name] if not is_missing(cell)]
            figures = sum(bool(number_readings(text.rstrip("%x")) or date_readings(text)) for text in texts)
            if figures > len(texts) / 2:
                raise NotUnderstood(f"it names firms, but is no known table: column {name} is not understood")
    return as_it_stands(table)


def bank_rates(table: Table) -> Contents:
    """JISDOR, or the middle of the transaction rates, which Bank Indonesia gives alike for every currency."""
    sheet = table.sheet
    currencies = {text_of(cell) for name in ("mata_uang", "currency") for cell in sheet.columns.get(name, ())}
    about = " ".join([table.about(), *currencies]).upper()
    if other := OTHER_CURRENCY.search(about):
        raise sheet.refusal(None, f"its rates are of {other[0]}, not of the US dollar")
    table.read()
    if not table.has("idr_per_usd"):
        if "USD" not in about:
            raise sheet.refusal(
                None, "it does not say that its rates are the US dollar's; put USD in its name"
            )
        rates = zip(table.values["selling_rate"], table.values["buying_rate"], strict=True)
        table.values["idr_per_usd"] = [sell and buy and (sell + buy) / 2 for sell, buy in rates]
        sheet.warn("the middle of its selling and buying rates is taken")
    elif not re.search("USD|JISDOR", f"{about} {sheet.headings['idr_per_usd'].spelling}", re.I):
        sheet.warn("its rates are taken to be rupiah per US dollar")
    return _settled(table)
