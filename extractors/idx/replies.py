"""Saved JSON replies, told apart by their content and read into market tables."""

import json
import math
from collections.abc import Callable
from datetime import date, datetime
from functools import lru_cache
from typing import Any, TypeVar

from extractors.filing import UnreadableFile
from extractors.idx.listing import PERIODS, parse_report, parse_stock_code
from extractors.idx.summary import TRADING, Share, is_second_class, plain_name, summary_tables
from extractors.market import COLUMNS, Contents, MarketTable
from extractors.sectors import english_sector
from extractors.typed import in_jakarta

T = TypeVar("T")

DEFLATOR_SERIES = "NY.GDP.DEFL.ZS"
DEFLATOR_BASE_YEAR = 2010


def read_reply(data: bytes, arrived_on: date = date.max) -> Contents:
    contents = _read(data)
    for table in contents.tables:
        for place, name in enumerate(COLUMNS[table.kind]):
            # A profile may give a listing day that is still to come.
            is_past = name in ("date", "published_on")
            if is_past and (last := max((row[place] for row in table.rows), default=date.min)) > arrived_on:
                raise UnreadableFile(f"it is dated {last}, which is after the file arrived on {arrived_on}")
    return contents


def _read(data: bytes) -> Contents:
    match parse_json(data):
        case {"data": [], "recordsTotal": _} | {"Results": [], "ResultCount": _}:
            return Contents(warnings=["the reply has no rows, as on a holiday or before anything is filed"])
        case {"data": [{"StockCode": _, "Close": _}, *_] as rows} as reply:
            return _stock_summary(rows, reply.get("recordsTotal"))
        case {"data": [{"KodeEmiten": _, "Sektor": _}, *_] as rows} as reply:
            return _table("issuers", _profile, rows, reply.get("recordsTotal"))
        case {"Results": [{"KodeEmiten": _, "Attachments": _}, *_] as rows} as reply:
            return _table("listings", _listed_report, rows, reply.get("ResultCount"))
        case [{"base": _, "quote": _, "rate": _}, *_] as rows:
            return _table("usd_idr", _rate, rows)
        case {"base": "USD", "rates": dict(by_day)} as reply if reply.get("amount", 1) == 1:
            days = [(reply["date"], by_day)] if "date" in reply else list(by_day.items())
            return _table("usd_idr", lambda day: (_day(day[0]), _positive(day[1]["IDR"])), days)
        case [{"page": _} as paging, [{"indicator": _}, *_] as rows]:
            return _deflator(rows, paging.get("total"))
    raise UnreadableFile(
        "this JSON is not a report listing, issuer profiles, a stock summary, dollar rates or the deflator"
    )


def parse_json(data: bytes) -> Any:
    try:
        return json.loads(data)  # which tells UTF-8, 16 and 32 apart
    except (ValueError, RecursionError) as error:
        raise UnreadableFile(f"the JSON is damaged or cut off: {error}") from None


def parse_rows(
    parse: Callable[[Any], T | None], rows: list[Any], total: Any = None
) -> tuple[list[T], list[str]]:
    """The rows that can be read, and warnings of those that cannot or that the reply lacks."""
    parsed, faults = [], []
    for number, row in enumerate(rows, 1):
        try:
            if (value := parse(row)) is not None:
                parsed.append(value)
        except KeyError as error:
            faults.append(f"row {number} has no {error}")
        except (AttributeError, OverflowError, TypeError, ValueError) as error:
            faults.append(f"row {number}: {error}")
    if faults and not parsed:
        raise UnreadableFile(f"no row of the reply can be read ({faults[0]})")
    warnings = [f"{len(faults):,} of {len(rows):,} rows were left out ({faults[0]})"] if faults else []
    if isinstance(total, int | float) and total > len(rows):
        warnings.append(f"the reply holds only {len(rows):,} of {total:,.0f} rows")
    return parsed, warnings


def _table(kind: str, parse: Callable[[Any], tuple | None], rows: list[Any], total: Any = None) -> Contents:
    parsed, warnings = parse_rows(parse, rows, total)
    return Contents(tables=[MarketTable(kind, parsed)], warnings=warnings)


def _stock_summary(rows: list[Any], total: Any) -> Contents:
    shares, warnings = parse_rows(_share, rows, total)
    return Contents(tables=summary_tables(shares), warnings=warnings)


def _share(row: Any) -> Share | None:
    ticker, day = parse_stock_code(row["StockCode"]), _day(row["Date"])
    if is_second_class(ticker):
        return None
    figures = map(_amount, map(row.get, TRADING.values()))
    name, remarks = plain_name(row.get("StockName")), (row.get("Remarks") or "").rstrip()
    return Share._make((ticker, day, name, remarks, *figures, None))


def _profile(row: Any) -> tuple | None:
    if row.get("EfekEmiten_Saham") is False:  # an issuer of bonds alone
        return None
    sector = (row["Sektor"] or "").strip()
    listed_on = _day(row["TanggalPencatatan"]) if row.get("TanggalPencatatan") else None
    english = english_sector(sector) or None
    return parse_stock_code(row["KodeEmiten"]), plain_name(row["NamaEmiten"]), None, english, listed_on, None


def _listed_report(row: Any) -> tuple:
    report = parse_report(row)
    return report.ticker, report.year, PERIODS[report.period][0], report.listed_at.date()


def _rate(row: Any) -> tuple:
    if (row["base"], row["quote"]) != ("USD", "IDR"):
        raise ValueError("it is not rupiah per dollar")
    return _day(row["date"]), _positive(row["rate"])


def _deflator(rows: list[Any], total: Any) -> Contents:
    """Rebased, so that the series still joins earlier ones after the World Bank moves its base year."""
    years, warnings = parse_rows(_deflator_year, rows, total)
    if (base := dict(years).get(DEFLATOR_BASE_YEAR)) is None:
        raise UnreadableFile(f"the deflator lacks {DEFLATOR_BASE_YEAR}, its base year: save the whole series")
    rebased = [(year, value * (100 / base)) for year, value in sorted(years)]
    return Contents(tables=[MarketTable("deflator", rebased)], warnings=warnings)


def _deflator_year(row: Any) -> tuple[int, float] | None:
    if (row["indicator"]["id"], row["countryiso3code"]) != (DEFLATOR_SERIES, "IDN"):
        raise ValueError(f"it is not Indonesia's GDP deflator, {DEFLATOR_SERIES}")
    return None if row["value"] is None else (int(row["date"]), _positive(row["value"]))


@lru_cache(1024)
def _day(text: str) -> date:
    return in_jakarta(datetime.fromisoformat(text)).date()


def _amount(value: Any) -> float | None:
    if type(value) is float and 0 <= value < math.inf:
        return value
    return None if value is None else 0.0 if value == 0 else _positive(value)


def _positive(value: Any) -> float:
    if type(value) not in (int, float) or not 0 < value < math.inf:
        raise ValueError(f"{value!r:.40} is not a positive number")
    return float(value)
