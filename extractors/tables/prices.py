"""Prices: plain tables, the histories that price sites give, and KSEI's monthly file."""

import re
from bisect import bisect_left
from datetime import date, timedelta
from itertools import compress, pairwise
from math import log

from extractors.idx.summary import is_second_class
from extractors.market import Contents
from extractors.tables.cells import POSSIBLE, text_of
from extractors.tables.table import Table
from extractors.typed import month_end, ticker_within
from wording import Message

DOLLAR = re.compile(r"usd[\W_]*idr|(?<![a-z])idr[=_]x", re.I)
FLOAT_NOISE = 0.01  # rupiah; vendors store prices in single precision
MONDAY, FRIDAY, SUNDAY = 0, 4, 6


def plain_prices(table: Table) -> Contents:
    table.need("date")
    is_vendors = all(str(ticker).strip().upper().endswith(".JK") for ticker in table.sheet.columns["ticker"])
    table.read()
    if table.has("notations"):  # there, a blank cell says that none was shown
        table.values["notations"] = [letters or "" for letters in table.values["notations"]]
    is_vendors = is_vendors or any(table.values["adjusted_close"]) or any(table.values["split_ratio"])
    return price_table(table, "vendor" if is_vendors else "table")


def history(table: Table) -> Contents:
    """One share's prices, or several, from a price site. The same sites give the dollar's in the same layout."""
    sheet = table.sheet
    symbols = [text_of(cell) for cell in sheet.columns.get("ticker", ())]
    if all(map(DOLLAR.search, symbols or [table.file_name])):
        sheet.columns.pop("ticker", None)
        return _dollar_history(table)
    if others := sorted({symbol for symbol in symbols if re.search(r"[\^=]", symbol)}):
        sheet.warn(Message("tables.not_shares", symbols=others))
        sheet.keep([symbol not in others for symbol in symbols])
    table.read()
    if not table.has("ticker"):
        table.fill("ticker", ticker_of(table))
    elif None in table.values["ticker"]:
        raise sheet.refusal(table.values["ticker"].index(None), Message("tables.ticker_blank"))
    adjusted = table.values.setdefault("adjusted_close", [None] * len(table))
    splits = table.values.setdefault("split_ratio", [None] * len(table))
    table.keep(map(any, zip(table.values["close"], adjusted, splits, strict=True)))
    if not len(table):
        raise sheet.refusal(None, Message("tables.no_prices"))
    return price_table(table, "vendor")


def ticker_of(table: Table) -> str:
    """For a table of one firm that has no column for it."""
    sheet, given = table.sheet, table.given_ticker
    named = next(filter(None, map(ticker_within, (sheet.name, table.file_name, sheet.title))), None)
    if given and named and named != given and named in table.about():  # in capitals, so no mere word
        raise sheet.refusal(None, Message("tables.tickers_disagree", named=named, given=given))
    if not (ticker := given or named):
        raise sheet.refusal(None, Message("tables.no_ticker"))
    sheet.warn(Message("tables.ticker_from_option" if given else "tables.ticker_from_name", ticker=ticker))
    return ticker


def _dollar_history(table: Table) -> Contents:
    table.read()
    low, high = POSSIBLE["idr_per_usd"]
    table.keep(table.values["close"])
    table.refuse_any("close", lambda rate: not low <= rate <= high, "tables.not_a_dollar_rate")
    table.values["idr_per_usd"] = table.values["close"]
    _date_bars_at_their_end(table, is_vendors=True)
    return table.settled("usd_idr")


def price_table(table: Table, origin: str) -> Contents:
    table.fill("origin", origin)
    _date_bars_at_their_end(table, origin == "vendor")
    table.settle()
    table.values["split_ratio"] = [
        ratio or None for ratio in table.values.get("split_ratio", [None] * len(table))
    ]
    if origin == "vendor":
        _part_adjusted_closes(table)
    return Contents(tables=[table.as_market_table("prices")])


def _date_bars_at_their_end(table: Table, is_vendors: bool) -> None:
    """Sites date a month's or a week's last close by its first day, and may add the latest day as a row."""
    days = sorted(set(table.values["date"]) - {None})
    if bars := _bars_by_month(days, fewest=2 if is_vendors else 3):
        table.sheet.warn(Message("tables.monthly_bars"))
    elif is_vendors and (bars := _bars_by_week(days)):
        table.sheet.warn(Message("tables.weekly_bars"))
    else:
        return
    if days[-1] not in bars:
        table.keep(bars.get(day, date.min) < days[-1] for day in table.values["date"])
    # A bar that is still open holds no later price than the day on which it came.
    ends = {start: min(end, max(start, table.arrived_on)) for start, end in bars.items()}
    table.values["date"] = [ends.get(day, day) for day in table.values["date"]]


def _bars_by_month(days: list[date], fewest: int) -> dict[date, date]:
    starts = [day for day in days if day.day == 1]
    if len(starts) < fewest or starts not in (days, days[:-1]):
        return {}
    are_quarters = len(starts) > 2 and all(88 < (b - a).days < 93 for a, b in pairwise(starts))
    return {start: month_end(start.year, start.month + 2 * are_quarters) for start in starts}


def _bars_by_week(days: list[date]) -> dict[date, date]:
    starts = [day for day in days if day.weekday() == days[0].weekday()]
    if len(starts) < 3 or starts not in (days, days[:-1]) or starts[0].weekday() not in (MONDAY, SUNDAY):
        return {}
    if min(b - a for a, b in pairwise(starts)).days > 7:
        return {}
    return {start: start + timedelta((FRIDAY - start.weekday()) % 7) for start in starts}


def _part_adjusted_closes(table: Table) -> None:
    """Shares trade in whole rupiah, so a fraction shows an adjustment, which reaches back to every earlier day."""
    values = table.values
    factors = _restated_by(table)
    closes = [close and close * factor for close, factor in zip(values["close"], factors, strict=True)]
    rows = list(zip(values["ticker"], values["date"], closes, factors, strict=True))
    until: dict[str, date] = {}
    for ticker, day, close, factor in rows:
        if close and abs(close - round(close)) > FLOAT_NOISE * max(factor, 1):
            until[ticker] = max(day, until.get(ticker, day))
    if not table.has("adjusted_close"):
        values["adjusted_close"] = values["close"]
    values["close"] = [
        float(round(close)) if close and day > until.get(ticker, date.min) else None
        for ticker, day, close, _ in rows
    ]
    values["volume"] = [volume and volume / by for volume, by in zip(values["volume"], factors, strict=True)]
    if until:
        table.sheet.warn(Message("tables.adjusted_closes", day=max(until.values())))


def _restated_by(table: Table) -> list[float]:
    """For each row, what the site has divided its close by, for the splits that the file gives on later days."""
    values, factors = table.values, [1.0] * len(table)
    for ticker, day, ratio in compress(
        zip(values["ticker"], values["date"], values["split_ratio"], strict=True), values["split_ratio"]
    ):
        own = [
            place for place, each in enumerate(values["ticker"]) if each == ticker and values["close"][place]
        ]
        own.sort(key=values["date"].__getitem__)
        first = bisect_left(own, day, key=values["date"].__getitem__)
        if 0 < first < len(own):
            move = log(values["close"][own[first - 1]] / values["close"][own[first]])
            # A site may list a split for days before it restates the closes.
            if abs(move) > log(1.15) and abs(move - log(ratio)) < abs(move) / 3:
                continue
        for place in own[:first]:
            factors[place] *= ratio
        table.sheet.warn(Message("prices.split_undone", ticker=ticker, day=day, ratio=ratio))
    return factors


def depository(table: Table) -> Contents:
    """KSEI lists every security that it keeps. A share without a price is not on the exchange."""
    sheet, listed = table.sheet, len(table)
    sheet.rename("sec_num", "listed_shares")
    rows = zip(*(map(text_of, sheet.columns[name]) for name in ("type", "ticker", "close")), strict=True)
    sheet.keep(
        [
            kind.upper() == "EQUITY" and not is_second_class(code) and bool(price.strip("0.,-"))
            for kind, code, price in rows
        ]
    )
    if not len(table):
        raise sheet.refusal(None, Message("tables.no_prices"))
    if (others := listed - len(table)) > 0:
        sheet.warn(Message("prices.not_shares", count=others))
    table.read()
    return price_table(table, "table")
