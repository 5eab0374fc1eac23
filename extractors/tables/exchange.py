"""The smaller tables: notations, the monitoring board, halts, delistings, issuers and dollar rates."""

import re
from datetime import timedelta

from extractors.idx.summary import is_second_class
from extractors.market import Contents
from extractors.tables.cells import is_missing, text_of
from extractors.tables.table import NotUnderstood, Table
from extractors.typed import date_readings, number_readings, sole
from wording import Message

LETTERS_AFTER_CODE = re.compile(r"\.[A-Z,]+$")  # IDX's displays write SRIL.BELX
COUNTS_OF_SHARES = {"saham", "shares", "listed_shares", "jumlah_saham"}  # in IDX's list of shares
OTHER_CURRENCY = re.compile(
    r"(?<![A-Z])(AUD|BND|CAD|CHF|CN[HY]|DKK|EUR|GBP|HKD|JPY|KWD|MYR|NZD|SAR|SGD)(?![A-Z])"
)


def as_it_stands(table: Table) -> Contents:
    for name in table.sheet.layout.required:
        table.need(name)
    table.read()
    return table.settled()


def _read_shares(table: Table) -> None:
    codes = table.sheet.columns["ticker"]
    table.sheet.columns["ticker"] = [LETTERS_AFTER_CODE.sub("", text_of(code).upper()) for code in codes]
    table.read()
    table.keep(not is_second_class(code or "") for code in table.values["ticker"])


def notation_list(table: Table) -> Contents:
    """It lifts the notations of every firm that it leaves out, so a few rows typed by hand must not pass for it."""
    sheet = table.sheet
    if sheet.headings["ticker"].spelling == "ticker" and not re.search("khusus|special", table.about(), re.I):
        raise sheet.refusal(None, Message("tables.notations_need_dates"))
    _read_shares(table)
    day = sole(filter(None, table.values["date"])) or table.stated_day()
    if day is None:
        raise sheet.refusal(None, Message("tables.list_undated"))
    if not any(table.values["notations"]):
        raise sheet.refusal(None, Message("tables.no_notations"))
    sheet.warn(Message("tables.whole_list", day=day))
    table.fill("date", day)
    letters: dict[str, set[str]] = {}
    for ticker, own in zip(table.values["ticker"], table.values["notations"], strict=True):
        letters.setdefault(ticker, set()).update(own or "")
    table.values["notations"] = ["".join(sorted(letters[ticker])) for ticker in table.values["ticker"]]
    return table.settled()


def monitoring_board(table: Table) -> Contents:
    """A share is off the board on the day that it leaves."""
    if not table.has("criteria") and not re.search("pemantauan|monitoring|watchlist", table.about(), re.I):
        raise NotUnderstood(Message("tables.not_the_board"))
    _read_shares(table)
    spells = zip(table.values["entered_on"], table.values["left_on"], strict=True)
    table.keep(not entered or entered != left for entered, left in spells)
    table.fill("notation", "X")
    table.values["first_seen"] = table.values["entered_on"]
    table.values["last_seen"] = [left and left - timedelta(1) for left in table.values.pop("left_on")]
    return table.settled()


def named_halts(table: Table) -> Contents:
    if not re.search("halt|suspen", f"{table.about()} {table.sheet.headings['first_seen'].spelling}", re.I):
        table.need("notation", "tables.needs_notation_or_halts")
    return as_it_stands(table)


def delistings(table: Table) -> Contents:
    if table.has("delisted_on"):
        table.sheet.rename("delisted_on", "date")
    table.read()
    table.values["reason"] = [reason or "unknown" for reason in table.values["reason"]]
    return table.settled()


def issuers(table: Table) -> Contents:
    """Any table may name its firms. One with figures or dates that are not read is not a list of issuers."""
    if not (table.has("idx_ic") or table.has("listed_on")):
        for name in sorted(set(table.unread()) - COUNTS_OF_SHARES):
            texts = [text_of(cell) for cell in table.sheet.columns[name] if not is_missing(cell)]
            figures = sum(bool(number_readings(text.rstrip("%x")) or date_readings(text)) for text in texts)
            if figures > len(texts) / 2:
                raise NotUnderstood(Message("tables.not_issuers", column=name))
    return as_it_stands(table)


def bank_rates(table: Table) -> Contents:
    """JISDOR, or the middle of the transaction rates, which Bank Indonesia gives alike for every currency."""
    sheet = table.sheet
    currencies = {text_of(cell) for name in ("mata_uang", "currency") for cell in sheet.columns.get(name, ())}
    about = " ".join([table.about(), *currencies]).upper()
    if other := OTHER_CURRENCY.search(about):
        raise sheet.refusal(None, Message("tables.other_currency", currency=other[0]))
    table.read()
    if not table.has("idr_per_usd"):
        if "USD" not in about:
            raise sheet.refusal(None, Message("tables.currency_unsaid"))
        rates = zip(table.values["selling_rate"], table.values["buying_rate"], strict=True)
        table.values["idr_per_usd"] = [sell and buy and (sell + buy) / 2 for sell, buy in rates]
        sheet.warn(Message("tables.middle_rate"))
    elif not re.search("USD|JISDOR", f"{about} {sheet.headings['idr_per_usd'].spelling}", re.I):
        sheet.warn(Message("tables.dollar_assumed"))
    return table.settled()
