"""Saved JSON replies, told apart by their content and read into market tables."""

import json
import math
import re
from collections.abc import Callable
from datetime import date, datetime
from typing import Any, TypeVar

from extractors.filing import UnreadableFile
from extractors.idx.listing import parse_report, parse_stock_code
from extractors.market import Contents, MarketTable
from extractors.sectors import SECTORS, english_sector

T = TypeVar("T")

DEFLATOR_SERIES = "NY.GDP.DEFL.ZS"
DEFLATOR_BASE_YEAR = 2010
TRADING_FIELDS = ("Volume", "Value", "Bid", "Offer")
REMARKS_LENGTH = 30  # before July 2020 the field was shorter, and held no notations
INDUSTRY_CODE = slice(14, 18)
NOTATIONS = slice(18, REMARKS_LENGTH)  # the same letters mean other things further left


def read_reply(data: bytes) -> Contents:
    match parse_json(data):
        case {"data": [], "recordsTotal": _} | {"Results": [], "ResultCount": _}:
            return Contents(warnings=["the reply has no rows, as on a holiday or before anything is filed"])
        case {"data": [{"StockCode": _, "Close": _}, *_] as rows} as reply:
            return _stock_summary(rows, reply.get("recordsTotal"))
        case {"data": [{"KodeEmiten": _, "Sektor": _}, *_] as rows} as reply:
            return _table("issuers", _profile, rows, reply.get("recordsTotal"))
        case {"Results": [{"KodeEmiten": _, "Attachments": _}, *_] as rows} as reply:
            return _table("publications", _publication, rows, reply.get("ResultCount"))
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
    issuers = MarketTable("issuers", [issuer for issuer, _ in shares])
    return Contents(
        tables=[issuers, MarketTable("prices", [price for _, price in shares])], warnings=warnings
    )


def _share(row: Any) -> tuple[tuple, tuple] | None:
    """A stock summary's row as a row of issuers and a row of prices."""
    ticker, day = parse_stock_code(row["StockCode"]), _day(row["Date"])
    if len(ticker) > 4:  # preferred or multiple-vote shares of an issuer that has a row of its own
        return None
    remarks, notations, code = row.get("Remarks") or "", None, None
    if len(remarks) >= REMARKS_LENGTH:
        notations = "".join(sorted(set(re.findall("[A-Z]", remarks[NOTATIONS]))))
        if re.fullmatch(r"[A-K]\d{3}", remarks[INDUSTRY_CODE]):
            code = remarks[INDUSTRY_CODE]
    last_trade = day if _amount(row["Volume"]) else None
    price = (ticker, day, _amount(row["Close"]), _amount(row["ListedShares"]), last_trade, notations, "idx")
    trading = (None if row.get(name) is None else _amount(row[name]) or 0.0 for name in TRADING_FIELDS)
    return (
        (ticker, _name(row.get("StockName")), code, SECTORS[code[0]][0] if code else None, None, None),
        (*price, None, _amount(row.get("Previous")), *trading, _amount(row.get("WeightForIndex"))),
    )


def _profile(row: Any) -> tuple | None:
    if row.get("EfekEmiten_Saham") is False:  # an issuer of bonds alone
        return None
    sector = (row["Sektor"] or "").strip()
    listed_on = _day(row["TanggalPencatatan"]) if row.get("TanggalPencatatan") else None
    english = english_sector(sector) or None
    return parse_stock_code(row["KodeEmiten"]), _name(row["NamaEmiten"]), None, english, listed_on, None


def _publication(row: Any) -> tuple | None:
    """A listing gives no period end. One that predates the usual end belongs to another financial year."""
    report = parse_report(row)
    if report.listed_at.date() <= report.usual_period_end:
        return None
    return report.ticker, report.usual_period_end, report.listed_at.date(), None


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


def _day(text: str) -> date:
    return datetime.fromisoformat(text).date()


def _name(text: str | None) -> str | None:
    """The stock summary writes "Tbk." where the profiles write "Tbk"."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text or "").split()).rstrip(".") or None


def _amount(value: Any) -> float | None:
    """IDX writes zero for a price or a count that it does not have."""
    return None if value is None or value == 0 else _positive(value)


def _positive(value: Any) -> float:
    if type(value) not in (int, float) or not 0 < value < math.inf:
        raise ValueError(f"{value!r:.40} is not a positive number")
    return float(value)
