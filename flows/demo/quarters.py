"""The files that arrive in each of the demo's quarters: filings in IDX's formats, and the market's tables."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time
from math import isnan
from typing import NamedTuple

import numpy as np

from extractors.filing import STANDARD_LINES, Filing
from flows.demo.accounts import ROUNDING
from flows.demo.firms import AMENDING, BANK, BROKEN_UPLOAD, PDF_ONLY, SOUND, place_of
from flows.demo.market import Market
from flows.demo.notes import bank_loans, loan_grades
from flows.demo.tables import as_csv, exchange_tables, statements_table
from flows.demo.writers import write_inline, write_instance, write_pdf, write_workbook
from flows.demo.writers.forms import closing_cash

QUARTERS = 3
INSTANCE, INLINE, WORKBOOK, PDF = "instance.zip", "inlineXBRL.zip", "statement.xlsx", "statement.pdf"
WRITERS = {INSTANCE: write_instance, INLINE: write_inline, WORKBOOK: write_workbook, PDF: write_pdf}
DAYS_TO_AMEND = 80  # which puts the amendment in the next quarter
# The lines that rise together when a sale that never happened is booked on credit.
RAISED_BY_A_FALSE_SALE = (
    "trade_receivables", "current_assets", "total_assets", "retained_earnings", "equity_parent",
    "total_equity", "revenue", "gross_profit", "pretax_income", "net_income", "net_income_parent",
)  # fmt: skip


class Quarter(NamedTuple):
    period: int  # its index among the market's periods
    period_end: date
    as_of: date  # the end of the next quarter, by when the reports are due


class Upload(NamedTuple):
    name: str
    data: bytes
    ticker: str
    period_end: date
    published_on: date


def demo_quarters(market: Market) -> list[Quarter]:
    """The market's last periods. Those before them are history, which comes as a table."""
    periods = range(len(market.period_ends))[-QUARTERS:]
    return [
        Quarter(period, market.period_ends[period].item(), market.month_ends[3 * period + 5].item())
        for period in periods
    ]


def filing_of(market: Market, firm: int, period: int) -> Filing:
    """One firm's report for a period after the market's first year."""
    firms, year_before, last_year_end = market.firms, period - 4, period - period % 4 - 1
    currency, published_on = str(firms.currency[firm]), market.published_on[firm, period].item()
    opinion = str(market.audit_opinion[firm, period]) or None
    lines = {line: values[firm].tolist() for line, values in market.figures.items()}
    lines = {line: values for line, values in lines.items() if not isnan(values[period])}
    figures = {line: values[period] for line, values in lines.items()}
    is_bank, stress = firms.industry[firm] == "bank", firms.stress[firm, period]
    return Filing(
        format="table",
        ticker=str(firms.ticker[firm]),
        name=str(firms.name[firm]),
        industry=str(firms.industry[firm]),
        sector=str(firms.sector[firm]),
        has_listed_shares=True,
        period_start=market.period_starts[period].item(),
        period_end=market.period_ends[period].item(),
        prior_year_end=market.period_ends[last_year_end].item(),
        prior_period_start=market.period_starts[year_before].item(),
        prior_period_end=market.period_ends[year_before].item(),
        currency=currency,
        rounding=ROUNDING[currency],
        conversion_rate=market.idr_per_usd[3 * period + 2].item() if currency == "USD" else None,
        audit_opinion=opinion,
        audit_date=published_on if opinion else None,
        created_at=datetime.combine(published_on, time()),
        lines=(closing_cash(lines["cash"][period], lines["cash"][year_before]),),
        figures=figures,
        notes=tuple(loan_grades(figures, stress) if is_bank else bank_loans(figures, firm)),
        comparatives={
            line: values[last_year_end if STANDARD_LINES[line].statement == "balance_sheet" else year_before]
            for line, values in lines.items()
        },
    )


def _overstated(filing: Filing) -> Filing:
    figures, unit = filing.figures, filing.rounding or 1
    false_sale = round(0.25 * figures["revenue"] / unit) * unit
    raised = {line: figures[line] + false_sale for line in RAISED_BY_A_FALSE_SALE}
    eps = round(figures["eps"] * raised["net_income"] / figures["net_income"], 4)
    return replace(filing, figures=figures | raised | {"eps": eps})


def _formats(firm: int) -> list[str]:
    special = {
        place_of(SOUND): list(WRITERS),
        place_of(BANK): [INSTANCE],  # the one format in which notes are written
        place_of(PDF_ONLY): [PDF],
        place_of(BROKEN_UPLOAD): [WORKBOOK],
    }
    return special.get(firm, [(INSTANCE, INLINE, WORKBOOK)[firm % 3]])


def _upload(filing: Filing, format: str, published_on: date, prefix: str = "") -> Upload:
    data = WRITERS[format](replace(filing, created_at=datetime.combine(published_on, time())))
    ticker = filing.ticker or ""
    return Upload(f"{ticker}/{prefix}{format}", data, ticker, filing.period_end, published_on)


def _uploads(market: Market, quarter: Quarter) -> Iterator[Upload]:
    first, second, *_ = demo_quarters(market)
    for firm in np.flatnonzero(~np.isnat(market.published_on[:, quarter.period])).tolist():
        filing = filing_of(market, firm, quarter.period)
        day = market.published_on[firm, quarter.period].item()
        if (firm, quarter) == (place_of(AMENDING), first):
            filing = _overstated(filing)
        if (firm, quarter) == (place_of(AMENDING), second):
            amended_on = (market.published_on[firm, first.period] + DAYS_TO_AMEND).item()
            yield _upload(filing_of(market, firm, first.period), _formats(firm)[0], amended_on, "amended-")
        if (firm, quarter) == (place_of(BROKEN_UPLOAD), second):
            whole = _upload(filing, INSTANCE, day)
            yield whole._replace(data=whole.data[: len(whole.data) // 2])
        for format in _formats(firm):
            yield _upload(filing, format, day)


def files_of(market: Market, quarter: Quarter) -> dict[str, bytes]:
    """Each file by its path in the quarter's folder."""
    uploads = list(_uploads(market, quarter))
    publications = {
        "ticker": [upload.ticker for upload in uploads],
        "period_end": [upload.period_end for upload in uploads],
        "published_on": [upload.published_on for upload in uploads],
        "sha256": [hashlib.sha256(upload.data).hexdigest() for upload in uploads],
    }
    if quarter == demo_quarters(market)[0]:
        history = statements_table(market, market.period_ends[quarter.period - 1].item())
        tables = {"statements.csv": history, **exchange_tables(market, quarter.as_of)}
    else:
        tables = exchange_tables(market, quarter.as_of, after=quarter.period_end)
    return {**tables, "publications.csv": as_csv(publications), **{each.name: each.data for each in uploads}}
