"""A seeded market in which weak firms fail, as rows shaped like the market tables."""

import csv
from datetime import date, timedelta

import numpy as np
import pandas as pd

FIRMS = 150
YEARS = range(2018, 2022)
LAST_DAY = date(2022, 6, 30)
NOTATIONS_FROM = date(2019, 1, 7)
ASSETS = 1e12
# The column that dates each kind of row.
DATED_BY = {
    "statements": "published_on",
    "publications": "published_on",
    "prices": "date",
    "notations": "first_seen",
    "halts": "first_seen",
}


def market():
    random = np.random.default_rng(7)
    rows = {kind: [] for kind in DATED_BY}
    for number in range(FIRMS):
        _add_firm(rows, f"Z{chr(65 + number // 26)}{chr(65 + number % 26)}Z", random)
    for month in pd.date_range(NOTATIONS_FROM, LAST_DAY, freq="30D").date:
        spell = {"ticker": "ZAAZ", "notation": "X", "first_seen": month, "last_seen": month + timedelta(5)}
        rows["notations"].append(spell)
    rows["halts"] = list(_halts(rows["statements"]))
    for halt in rows["halts"]:
        for price in rows["prices"]:
            if price["ticker"] == halt["ticker"] and halt["first_seen"] <= price["date"] <= halt["last_seen"]:
                price["last_trade_date"] = halt["first_seen"] - timedelta(1)
    return rows


def _halts(statements):
    """Every third statement with next to no cash is followed by a long halt. One share stops briefly each month."""
    for statement in [each for each in statements if each["cash"] < 0.004 * ASSETS][::3]:
        start = statement["published_on"] + timedelta(100)
        if (end := start + timedelta(140)) < LAST_DAY:
            yield {"ticker": statement["ticker"], "first_seen": start, "last_seen": end, "trading_days": 95}
    for day in pd.date_range(NOTATIONS_FROM, LAST_DAY, freq="W-WED").date[::4]:
        yield {"ticker": "ZAAZ", "first_seen": day, "last_seen": day, "trading_days": 1}


def public_on(rows, day):
    """The rows as someone would have saved them on `day`, when no spell's later end was known."""
    known = {kind: [dict(row) for row in rows[kind] if row[DATED_BY[kind]] <= day] for kind in rows}
    for spell in known["notations"] + known["halts"]:
        if spell["last_seen"] and spell["last_seen"] >= day:
            spell |= {end: None for end in ("last_seen", "trading_days") if end in spell}
    return known


def write_tables(rows, folder):
    folder.mkdir(parents=True)
    for kind, table in rows.items():
        columns = [name for name in table[0] if (kind, name) != ("statements", "published_on")]
        with (folder / f"{kind}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, columns, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(table)
    return folder


def _add_firm(rows, ticker, random):
    equity, drift, close = random.uniform(0.03, 0.6), random.normal(0, 0.06), 1000.0
    for year in YEARS:
        profit = drift + random.normal(0, 0.03)
        equity = min(equity + profit, 0.9)
        end, published_on = date(year, 12, 31), date(year + 1, 3, 1) + timedelta(int(random.integers(60)))
        cash = max(0.002, 0.05 + drift) * random.lognormal(0, 0.5)
        dates = {"ticker": ticker, "period_end": end, "published_on": published_on}
        rows["publications"].append(dates)
        cover = {"name": f"Fictional {ticker}", "industry": "general", "period_start": date(year, 1, 1)}
        rows["statements"].append(
            dates | cover | {"currency": "IDR"} | _figures(equity, profit, cash, random)
        )
        if cash < 0.01 and random.random() < 0.25:
            day = published_on + timedelta(int(random.integers(20, 300)))
            if day <= LAST_DAY:
                spell = {"notation": "M", "first_seen": day, "last_seen": min(day + timedelta(70), LAST_DAY)}
                rows["notations"].append({"ticker": ticker, **spell})
    for day in pd.date_range("2018-12-01", LAST_DAY, freq="ME").date:
        close = max(50, round(close * np.exp(drift / 3 + random.normal(0, 0.1))))
        price = {"date": day, "close": close, "listed_shares": 10**9, "last_trade_date": day}
        rows["prices"].append({"ticker": ticker, **price})


def _figures(equity, profit, cash, random):
    revenue, liabilities = random.uniform(0.3, 1.2), 1 - equity
    shares_of_assets = {
        "cash": min(cash, 0.25),
        "trade_receivables": 0.1,
        "current_assets": 0.4,
        "fixed_assets": 0.5,
        "total_assets": 1,
        "current_liabilities": liabilities / 2,
        "noncurrent_liabilities": liabilities / 2,
        "total_liabilities": liabilities,
        "retained_earnings": equity - 0.25,
        "total_equity": equity,
        "revenue": revenue,
        "cost_of_revenue": 0.75 * revenue,
        "gross_profit": 0.25 * revenue,
        "finance_costs": 0.03 * liabilities,
        "pretax_income": profit,
        "net_income": profit,
        "net_income_parent": profit,
        "operating_cash_flow": profit + 0.02,
    }
    return {line: round(share * ASSETS) for line, share in shares_of_assets.items()}
