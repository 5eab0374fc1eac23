"""The fictional market as the CSV tables that `idxwatch ingest` takes."""

from collections.abc import Mapping
from datetime import date
from io import BytesIO
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

from flows.demo.firms import SILENT, STAKES, place_of
from flows.demo.market import NEVER, Market

INFLATION = 0.035
DAILY_TURNOVER = 0.001  # of the listed shares


def as_csv(columns: Mapping[str, Any]) -> bytes:
    buffer = BytesIO()
    csv.write_csv(pa.table(dict(columns)), buffer)
    return buffer.getvalue()


def _whole(amounts: np.ndarray) -> pa.Array:
    """As integers, which are never written with an exponent; NaN becomes an empty cell."""
    return pa.array(np.nan_to_num(amounts).astype(np.int64), mask=np.isnan(amounts))


def statements_table(market: Market, last_period_end: date = date.max) -> bytes:
    is_wanted = ~np.isnat(market.published_on) & (market.period_ends <= np.datetime64(last_period_end))
    firm, period = np.nonzero(is_wanted)
    amounts = {line: values[is_wanted] for line, values in market.figures.items()}
    columns = {
        "ticker": market.firms.ticker[firm],
        "name": market.firms.name[firm],
        "industry": market.firms.industry[firm],
        "period_start": market.period_starts[period],
        "period_end": market.period_ends[period],
        "published_on": market.published_on[is_wanted],
        "currency": market.firms.currency[firm],
        "audit_opinion": market.audit_opinion[is_wanted],
    }
    return as_csv(columns | {line: each if line == "eps" else _whole(each) for line, each in amounts.items()})


def exchange_tables(market: Market, until: date = date.max, after: date = date.min) -> dict[str, bytes]:
    """Each table by file name. Prices and rates start `after` a date, and the others are whole."""
    firms, last_day = market.firms, min(np.datetime64(until), market.month_ends[-1])
    months = np.flatnonzero((market.month_ends > np.datetime64(after)) & (market.month_ends <= last_day))
    years = np.arange(market.period_ends[0].item().year - 2, last_day.item().year)
    spells = [spell for spell in market.notations if spell[2] <= last_day]
    tickers, letters, first_seen, last_seen = (
        np.array([spell[place] for spell in spells], kind)
        for place, kind in enumerate(("str", "str", "datetime64[D]", "datetime64[D]"))
    )
    close, shares = market.close[:, months], market.listed_shares[:, months]
    is_trading = market.last_trade_date[:, months] > market.month_ends[months] - 7
    standing = {(ticker, letter) for ticker, letter, _, last in spells if not last < last_day}
    tables = {
        "issuers.csv": {
            "ticker": firms.ticker,
            "name": firms.name,
            "sector": firms.sector,
            "listed_on": np.full(len(firms), market.period_starts[0]),
        },
        "prices.csv": {
            "ticker": np.repeat(firms.ticker, len(months)),
            "date": np.tile(market.month_ends[months], len(firms)),
            "close": _whole(close.ravel()),
            "listed_shares": _whole(shares.ravel()),
            "last_trade_date": market.last_trade_date[:, months].ravel(),
            "volume": _whole((shares * DAILY_TURNOVER * is_trading).ravel()),
            **dict.fromkeys(("bid", "offer"), _whole((close * is_trading).ravel())),
        },
        "owners.csv": {
            "ticker": [firms.ticker[place_of(firm)] for firm, _, _ in STAKES],
            "owner": [firms.ticker[place_of(owner)] for _, owner, _ in STAKES],
            "percent": [percent for _, _, percent in STAKES],
        },
        "notations.csv": {
            "ticker": tickers,
            "notation": letters,
            "first_seen": first_seen,
            "last_seen": np.where(last_seen < last_day, last_seen, NEVER),
        },
        "usd_idr.csv": {"date": market.month_ends[months], "idr_per_usd": market.idr_per_usd[months]},
        "deflator.csv": {"year": years, "gdp_deflator": np.round(100 * (1 + INFLATION) ** (years - 2010), 2)},
    }
    if marked := sorted({ticker for ticker, _ in standing}):
        signs = ["".join(sorted(each for own, each in standing if own == ticker)) for ticker in marked]
        days = np.full(len(marked), last_day)
        tables["special-notations.csv"] = {"date": days, "ticker": marked, "notations": signs}
    silent = place_of(SILENT)
    if (halted_on := np.busday_offset(market.last_trade_date[silent, -1], 1)) <= last_day:
        tables["halts.csv"] = {"ticker": [firms.ticker[silent]], "first_seen": np.array([halted_on])}
    return {name: as_csv(columns) for name, columns in tables.items()}


def market_tables(market: Market) -> dict[str, bytes]:
    """All of a market, of any size, with no filings."""
    return {"statements.csv": statements_table(market), **exchange_tables(market)}
