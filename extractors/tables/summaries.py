"""IDX's own prices: the stock summary of a day, whole or cut down, and the same rows saved share by share."""

import re
from datetime import date
from itertools import compress

from extractors.idx.summary import REMARKS, TRADING, Share, is_second_class, plain_name, summary_tables
from extractors.market import Contents, MarketTable
from extractors.tables import cells
from extractors.tables.prices import price_table, ticker_of
from extractors.tables.table import Table
from extractors.typed import date_readings
from wording import Message

SUMMARY = re.compile("ringkasan|summary", re.I)
NO_DATE = re.compile(r"0+(\.0)?$|000[01]-|1900-01-01|1970-01-01")  # as databases write a blank


def stock_summary(table: Table) -> Contents:
    table.read()
    if not table.has("date"):
        table.fill("date", _day_of_summary(table))
    table.settle()
    unread = _remarks(table).count("")
    if unread == len(table) and table.has("date") and not table.has("previous_close"):
        table.sheet.warn(Message("tables.remarks_not_read"))
        return price_table(table, "table")
    if unread:
        table.sheet.warn(Message("tables.remarks_missing", count=unread))
    return _as_summary(table)


def cut_summary(table: Table) -> Contents:
    """Closes without a column of dates are of the day that the file's name gives."""
    sheet, day, is_idxs = table.sheet, table.stated_day(), SUMMARY.search(table.about())
    others = (cells.text_of(cell) for name in table.unread() for cell in sheet.columns[name][:1])
    if any(date_readings(text) and re.search(r"[-/ ]|\..*\.", text) for text in others) or not (
        day or is_idxs
    ):
        table.need("date")
    table.read()
    table.fill("date", day := _day_of_summary(table))
    table.settle()
    sheet.warn(Message("prices.day_from_name", day=day))
    shows_halts = all(map(table.has, ("volume", "bid", "offer")))
    sheet.warn(Message("prices.no_notations" if shows_halts else "prices.no_notations_or_halts"))
    return _as_summary(table) if is_idxs else price_table(table, "table")


def share_history(table: Table) -> Contents:
    table.read()
    table.fill("ticker", ticker_of(table))
    table.settle()
    if not any(table.values["close"]):
        raise table.sheet.refusal(None, Message("tables.no_prices"))
    if not all(map(table.has, ("volume", "bid", "offer"))):
        table.sheet.warn(Message("prices.no_notations_or_halts"))
    return _as_summary(table)


def _remarks(table: Table) -> list[str]:
    texts = ((text or "").lstrip("'=") for text in table.values["remarks"])
    return [text if REMARKS.fullmatch(text) else "" for text in texts]


def _as_summary(table: Table) -> Contents:
    values, remarks = table.values, _remarks(table)
    shares = [
        Share(
            ticker,
            values["date"][place],
            plain_name(values["name"][place]),
            remarks[place],
            last_trading_date=values["last_trading_date"][place],
            **{name: values[name][place] for name in TRADING},
        )
        for place, ticker in enumerate(values["ticker"])
        if not is_second_class(ticker)
    ]
    return Contents(tables=[*summary_tables(shares), *_delistings(table)])


def _delistings(table: Table) -> list[MarketTable]:
    """The day that each share's latest row gives, unless it has traded since. That day may be still to come."""
    sheet, values = table.sheet, table.values
    if not table.has("delisting_date"):
        return []
    written = sheet.columns["delisting_date"]
    sheet.columns["delisting_date"] = ["" if NO_DATE.match(cells.text_of(cell)) else cell for cell in written]
    days = cells.dates(sheet, filter(table.has, ("date", "delisting_date")))["delisting_date"]
    latest, traded_on = {}, {}
    for place in sorted(range(len(table)), key=values["date"].__getitem__):
        latest[values["ticker"][place]] = days[place]
        if values["volume"][place]:
            traded_on[values["ticker"][place]] = values["date"][place]
    rows = [
        (ticker, day, "unknown")
        for ticker, day in latest.items()
        if day and day >= traded_on.get(ticker, day)
    ]
    for ticker, day, _ in rows:
        sheet.warn(Message("prices.delisted", ticker=ticker, day=day))
    return [MarketTable("delistings", rows)] if rows else []


def _day_of_summary(table: Table) -> date:
    """A share that traded shows the summary's day. One that did not may show an earlier one."""
    last_trades, stated = table.values["last_trading_date"], table.stated_day()
    latest = max(filter(None, last_trades), default=None)
    has_traded = latest in compress(last_trades, table.values["volume"])
    if latest and has_traded and stated not in (None, latest):
        table.sheet.warn(Message("tables.day_from_trades", named=stated, day=latest))
    day = latest if latest and has_traded else max(filter(None, (latest, stated)), default=None)
    if day is None:
        raise table.sheet.refusal(None, Message("tables.summary_undated"))
    return day
