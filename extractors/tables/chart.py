"""Yahoo's chart JSON, turned into the rows of its history."""

from datetime import date, datetime, timedelta
from typing import Any

from extractors.filing import UnreadableFile
from extractors.market import Arrival, Contents
from extractors.tables.layouts import LAYOUTS, layout_of
from extractors.tables.prices import DOLLAR, FRIDAY, history
from extractors.tables.sheets import sheet_of_records
from extractors.tables.table import Table
from extractors.typed import JAKARTA, month_end
from wording import Message

MONTHS_IN_BAR = {"1mo": 1, "3mo": 3}
COLUMNS = ("ticker", "date", "close", "adjusted_close", "volume", "split_ratio")


def read_chart(chart: dict[str, Any], arrival: Arrival) -> Contents:
    if error := chart.get("error"):
        cause = error.get("description") or error.get("code") if isinstance(error, dict) else error
        raise UnreadableFile(Message("prices.chart_error", error=str(cause)[:100]))
    arrived_on, warnings = arrival.day or date.max, list[Message]()
    try:
        rows = [row for result in chart["result"] or () for row in _rows(result, arrived_on, warnings)]
    except UnreadableFile:
        raise
    except (ArithmeticError, AttributeError, LookupError, OSError, TypeError, ValueError) as fault:
        raise UnreadableFile(Message("replies.damaged", error=repr(fault)[:100])) from None
    if not rows:
        raise UnreadableFile(Message("tables.no_prices"))
    layout = layout_of(COLUMNS, LAYOUTS)
    assert layout
    sheet = sheet_of_records(rows, layout)
    contents = history(Table(sheet, arrival.name, arrived_on, None))
    contents.warnings.extend(dict.fromkeys([*warnings, *sheet.warnings]))
    return contents


def _rows(result: dict[str, Any], arrived_on: date, warnings: list[Message]) -> list[dict[str, Any]]:
    meta = result["meta"]
    symbol, currency, bar = meta["symbol"], meta.get("currency") or "IDR", meta.get("dataGranularity") or "1d"
    if currency != "IDR" or not (symbol.upper().endswith(".JK") or DOLLAR.match(symbol)):
        raise UnreadableFile(Message("prices.chart_of_other", symbol=symbol[:20], currency=currency[:9]))
    if bar not in ("1d", "1wk", *MONTHS_IN_BAR):
        raise UnreadableFile(Message("prices.chart_interval", interval=bar[:9]))
    if not (stamps := result.get("timestamp")):
        return []
    days = list(map(_day, stamps))
    if bar != "1d":
        last_day = _day(meta["regularMarketTime"]) if meta.get("regularMarketTime") else arrived_on
        days = _ends(days, bar, min(last_day, arrived_on))
        warnings.append(Message("tables.weekly_bars" if bar == "1wk" else "tables.monthly_bars"))
    figures, blank = result["indicators"], [None] * len(days)
    closes, volumes = figures["quote"][0]["close"], figures["quote"][0].get("volume", blank)
    adjusted = figures["adjclose"][0]["adjclose"] if figures.get("adjclose") else closes
    # The latest day may come twice, and the later row is the newer.
    rows = {
        day: {"close": close, "adjusted_close": own_adjusted, "volume": volume}
        for day, close, own_adjusted, volume in zip(days, closes, adjusted, volumes, strict=True)
        if close
    }
    for split in (result.get("events") or {}).get("splits", {}).values() if rows else ():
        if (day := _day(split["date"])) <= arrived_on:
            rows.setdefault(day, {})["split_ratio"] = split["numerator"] / split["denominator"]
    return [{"ticker": symbol, "date": day, **_as_floats(row)} for day, row in sorted(rows.items())]


def _as_floats(row: dict[str, Any]) -> dict[str, float | None]:
    return {name: None if value is None else float(value) for name, value in row.items()}


def _day(stamp: float) -> date:
    return datetime.fromtimestamp(stamp, JAKARTA).date()


def _ends(starts: list[date], bar: str, last_day: date) -> list[date]:
    """A bar is dated by its first day, and holds its last close. The latest day may follow as a row of its own."""
    if bar == "1wk":
        ends = [start + timedelta((FRIDAY - start.weekday()) % 7) for start in starts]
        is_latest_day = starts[-1].weekday() != starts[0].weekday()
    else:
        ends = [month_end(start.year, start.month + MONTHS_IN_BAR[bar] - 1) for start in starts]
        is_latest_day = starts[-1].day != 1
    if len(starts) > 1 and (is_latest_day or starts[-1] <= ends[-2]):
        last_day = min(last_day, starts[-1])
    return [max(start, min(end, last_day)) for start, end in zip(starts, ends, strict=True)]
