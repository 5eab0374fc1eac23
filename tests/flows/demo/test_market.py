import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from extractors.reading import read_file
from flows.demo.firms import FAILING, PETITIONED, RECOVERING, SILENT, SOUND, place_of
from flows.demo.market import simulate
from flows.demo.quarters import demo_quarters, files_of
from flows.demo.tables import exchange_tables, market_tables
from flows.demo.writers.cover import SECTOR_LETTERS

NEVER_NEGATIVE = (
    "cash",
    "fixed_assets",
    "total_liabilities",
    "revenue",
    "long_term_debt",
    "capital_expenditure",
)


def rows_of(table):
    return [row for each in read_file(table).tables for row in each.rows]


def test_a_seed_gives_one_market_and_another_seed_another():
    first, again, other = (market_tables(simulate(12, 3, seed)) for seed in (1, 1, 2))
    assert first == again
    assert first["statements.csv"] != other["statements.csv"]


def test_no_firm_can_be_taken_for_a_real_one():
    firms = simulate(firms=120, years=3).firms
    assert len(set(firms.ticker)) == len(set(firms.name)) == 120
    assert all(re.fullmatch(r"DEMO\d{2,}", ticker) for ticker in firms.ticker)
    assert all(name.startswith("Fictional ") for name in firms.name)
    assert set(firms.sector) == set(SECTOR_LETTERS)


@pytest.mark.parametrize("size", [{"firms": 10}, {"years": 2}])
def test_a_market_too_small_for_its_stories_is_refused(size):
    with pytest.raises(ValueError, match="at least 11 firms and 3 years"):
        simulate(**size)


@settings(max_examples=20)
@given(firms=st.integers(11, 300), years=st.integers(3, 12), seed=st.integers(0, 10**6))
def test_the_books_of_any_market_agree_exactly(firms, years, seed):
    figures = simulate(firms, years, seed).figures
    assert (figures["total_assets"] == figures["total_liabilities"] + figures["total_equity"]).all()
    year_end_cash = np.repeat(figures["cash"][:, 3:-1:4], 4, axis=1)
    flows = sum(figures[f"{kind}_cash_flow"] for kind in ("operating", "investing", "financing"))
    assert (figures["cash"][:, 4:] == year_end_cash + flows[:, 4:]).all()
    assert [line for line in NEVER_NEGATIVE if np.nanmin(figures[line]) < 0] == []


def test_every_statement_in_the_table_passes_its_checks(market):
    contents = read_file(market_tables(market)["statements.csv"])
    assert len(contents.filings) == (~np.isnat(market.published_on)).sum()
    assert contents.warnings == []
    assert [filing for filing in contents.filings if filing.faults or filing.warnings] == []


def test_the_scripted_firms_do_what_the_demo_says(market):
    equity, profit = market.figures["total_equity"], market.figures["net_income"]
    assert (profit[place_of(SOUND)] > 0).all()
    assert equity[place_of(FAILING), -3] > 0 > equity[place_of(FAILING), -1]
    assert profit[place_of(RECOVERING), -5] < 0 < profit[place_of(RECOVERING), -1]
    assert market.listed_shares[place_of(RECOVERING), -1] > market.listed_shares[place_of(RECOVERING), 0]
    assert market.last_trade_date[place_of(SILENT), -1] < np.datetime64("2024-11-01")
    still_open = {
        (ticker, letter) for ticker, letter, _, last_seen in market.notations if np.isnat(last_seen)
    }
    for story, letter in ((FAILING, "E"), (PETITIONED, "M"), (SILENT, "L")):
        assert (market.firms.ticker[place_of(story)], letter) in still_open


def test_a_quarters_files_tell_of_nothing_later(small_market):
    for quarter in demo_quarters(small_market):
        tables = [data for name, data in files_of(small_market, quarter).items() if name.endswith(".csv")]
        days = re.findall(rb"\d{4}-\d\d-\d\d", b"".join(tables))
        assert max(days).decode() == quarter.as_of.isoformat()


def test_a_spell_that_has_not_ended_yet_is_open(market):
    ticker, letter, first, last = next(
        spell for spell in rows_of(exchange_tables(market)["notations.csv"]) if spell[3]
    )
    assert first < last
    assert (ticker, letter, first, None) in rows_of(exchange_tables(market, until=first)["notations.csv"])
