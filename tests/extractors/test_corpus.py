"""Real filings against the corpus's reference figures."""

import csv
from math import isclose
from types import SimpleNamespace

import pytest

from extractors.filing import STANDARD_LINES, Hints
from flows.reading.sources import Source
from flows.reading.workers import read_files
from tests.support.builders import period, rows
from warehouse import database

pytestmark = pytest.mark.corpus


def table(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def agrees(filing, answer):
    lines = [line for line in STANDARD_LINES if answer.get(line)]
    return (str(filing.period_end), filing.currency) == (answer["period_end"], answer["currency"]) and all(
        line in filing.figures and isclose(filing.figures[line], float(answer[line]), rel_tol=1e-3)
        for line in lines
    )


def as_stored(home, paths):
    """What the reader gave when the home ingested them, before any check across filings."""
    with database.read(home.warehouse) as db:
        stored = {row["sha256"]: SimpleNamespace(**row) for row in rows(db, "FROM store.filings")}
    return {path: stored[Source(path, path.name).sha256()] for path in paths}


@pytest.mark.parametrize(("format", "most_wrong"), [("inline", 0), ("instance", 0), ("xlsx", 1)])
def test_filings_agree_with_the_reference(corpus, corpus_filings, real_market, format, most_wrong):
    answers = {(row["ticker"], row["period_end"]): row for row in table(corpus / "answers.csv")}
    cases = {
        corpus_filings / row["path"]: answers[row["ticker"], row["period_end"]]
        for row in table(corpus / "filings.csv")
        if row["format"] == format and (row["ticker"], row["period_end"]) in answers
    }
    if format == "inline":
        filings = as_stored(real_market, cases)
    else:
        filings = {path: contents.filings[0] for path, contents, _ in read_files(list(cases), Hints())}
    wrong = [path for path, filing in filings.items() if not agrees(filing, cases[path])]
    assert len(wrong) <= most_wrong, wrong
    assert sum(bool(filing.warnings or filing.faults) for filing in filings.values()) < 0.03 * len(cases)


def test_broken_files_are_refused(corpus_filings):
    errors = [reading.error for reading in read_files(sorted((corpus_filings / "broken").iterdir()), Hints())]
    assert len(errors) == 2
    assert all(error and "reader" not in error for error in errors)


def test_a_workbook_that_states_billions_and_holds_rupiah(corpus_filings):
    (reading,) = read_files([corpus_filings / "xlsx" / "FinancialStatement-2023-Tahunan-ASII.xlsx"], Hints())
    assert reading.contents.filings[0].figures["total_assets"] == 445_679e9


@pytest.mark.parametrize(
    ("ticker", "end", "total_assets"),
    [
        ("NCKL", "2023-12-31", 45.289e12),
        ("MAPI", "2015-09-30", 9.4969e12),
        ("CMNP", "2020-12-31", 16.498e12),
        ("ZBRA", "2020-09-30", 6.5e9),
        ("LAPD", "2021-12-31", 77.9e6),
    ],
)
def test_the_warehouse_has_each_filings_true_size(real_market, ticker, end, total_assets):
    with database.read(real_market.warehouse) as db:
        assert period(db, ticker, end)["total_assets"] == pytest.approx(total_assets, rel=0.1)


def test_the_published_ministry_score_comes_out_of_the_warehouse(real_market):
    with database.read(real_market.warehouse) as db:
        (row,) = rows(db, "FROM ratios WHERE ticker = 'AALI' AND period_end = '2015-12-31'")
    assert row["ministry_score"] == pytest.approx(86.489, abs=5e-4)
