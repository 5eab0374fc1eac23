import time
from dataclasses import replace
from datetime import date, datetime

import pytest

from extractors.filing import Filing
from extractors.reading import read_file
from flows.demo.writers import write_inline, write_instance, write_pdf, write_workbook
from flows.demo.writers.forms import closing_cash, forms_of

WRITERS = {
    "instance": write_instance,
    "inline": write_inline,
    "workbook": write_workbook,
    "pdf-template": write_pdf,
}
every_format = pytest.mark.parametrize("format", WRITERS)


def scaled(size, **amounts):
    return {line: amount * size for line, amount in amounts.items()}


def loss_maker(size):
    return scaled(
        size, cash=41, trade_receivables=133, inventories=97, current_assets=283, fixed_assets=611,
        noncurrent_assets=724, total_assets=1007, trade_payables=151, short_term_debt=307,
        current_liabilities=479, long_term_debt=563, noncurrent_liabilities=587, total_liabilities=1066,
        retained_earnings=-359, equity_parent=-62, total_equity=-59, revenue=701, cost_of_revenue=643,
        gross_profit=58, finance_costs=71, pretax_income=-89, income_tax=7, net_income=-82,
        net_income_parent=-83, net_income_minority=1, operating_cash_flow=-23, capital_expenditure=17,
        investing_cash_flow=-13, financing_cash_flow=29,
    )  # fmt: skip


INTERIM = Filing(
    format="table",
    ticker="DEMO01",
    name='=Fiktif <Gula> & "Kopi" Tbk',
    industry="general",
    sector="Properties & Real Estate",
    has_listed_shares=True,
    period_start=date(2024, 1, 1),
    period_end=date(2024, 6, 30),
    prior_year_end=date(2023, 12, 31),
    prior_period_start=date(2023, 1, 1),
    prior_period_end=date(2023, 6, 30),
    currency="IDR",
    rounding=10**6,
    lines=(closing_cash(41 * 1003e6, 37e9),),
    figures=loss_maker(1003e6) | {"eps": -12.5},
    comparatives=loss_maker(911e6) | {"eps": -9.25},
)
ANNUAL = replace(
    INTERIM,
    period_end=date(2024, 12, 31),
    prior_period_end=date(2023, 12, 31),
    audit_opinion="disclaimer",
    audit_date=date(2025, 3, 7),
)
BANK = scaled(
    1003e6, cash=211, fixed_assets=37, total_assets=2003, total_liabilities=1709, total_equity=294,
    interest_income=163, interest_expense=61, pretax_income=43, income_tax=-9, net_income=34,
    operating_cash_flow=53, investing_cash_flow=-5, financing_cash_flow=-11,
)  # fmt: skip
FILINGS = {
    "interim": INTERIM,
    "annual": replace(ANNUAL, industry="property"),
    "dollars": replace(
        ANNUAL,
        currency="USD",
        rounding=1000,
        conversion_rate=16162.5,
        figures=loss_maker(101e3) | {"eps": -0.0031},
        comparatives=loss_maker(97e3),
    ),
    "full rupiah": replace(INTERIM, rounding=1, figures=loss_maker(1_000_000_007)),
    "bank": replace(ANNUAL, industry="bank", figures=BANK, comparatives=BANK),
    "first report": replace(
        INTERIM, comparatives={}, prior_year_end=None, prior_period_start=None, prior_period_end=None
    ),
}


@every_format
@pytest.mark.parametrize("case", FILINGS)
def test_a_written_filing_reads_back_the_same_and_passes_its_checks(format, case):
    (read,) = read_file(WRITERS[format](FILINGS[case])).filings
    assert replace(read, lines=(), created_at=None) == replace(FILINGS[case], lines=(), format=format)


@every_format
def test_the_bytes_do_not_depend_on_the_clock(format, monkeypatch):
    first, now = WRITERS[format](INTERIM), time.time()
    monkeypatch.setattr(time, "time", lambda: now + 86_400)
    assert WRITERS[format](INTERIM) == first


@pytest.mark.parametrize("write", [write_instance, write_inline])
def test_a_zip_carries_the_filings_time_stamp(write):
    stamp = datetime(2024, 7, 30, 9, 15)
    assert read_file(write(replace(INTERIM, created_at=stamp))).filings[0].created_at == stamp


@every_format
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"industry": "insurance"}, "no form"),
        ({"figures": {"premium_income": 1.0}}, "no row for premium_income"),
    ],
)
def test_what_no_form_holds_is_refused_rather_than_dropped(format, change, cause):
    with pytest.raises(ValueError, match=cause):
        WRITERS[format](replace(INTERIM, **change))


def test_other_rows_take_what_the_named_ones_leave():
    amounts = {row.english: row.cells[0].amount for form in forms_of(INTERIM) for row in form.rows}
    assert amounts["Other current non-financial assets"] == (283 - 41 - 133 - 97) * 1003e6
    assert amounts["General and administrative expenses"] == (58 - 71 + 89) * 1003e6
    assert amounts["Cash and cash equivalents cash flows, beginning of the period"] == (41 + 7) * 1003e6
