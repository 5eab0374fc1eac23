"""Tiers and reasons, from filings through the snapshot to the words."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from flows.steps.score.judging import judge_between_runs
from models.forecast import Forecast
from models.lifecycle.versions import shipped
from models.watchlist import tiers
from models.watchlist.placement import watchlist
from models.watchlist.reasons import QUOTES
from models.watchlist.verdict import Reason
from reports.sentences.reasons import describe, describe_all
from reports.sentences.verdict import footnotes
from reports.words import Words
from tests.support.builders import filing, table, warehouse_of
from warehouse import frames

AS_OF = date(2025, 9, 30)
SOUND = {
    "total_equity": 700, "total_liabilities": 300, "current_liabilities": 100, "current_assets": 400,
    "cash": 200, "retained_earnings": 400, "revenue": 900, "net_income": 80, "pretax_income": 100,
    "finance_costs": 5,
}  # fmt: skip
SINKING = SOUND | {
    "total_equity": 30, "total_liabilities": 970, "current_liabilities": 820, "cash": 20,
    "retained_earnings": -400, "net_income": -60, "pretax_income": -60,
}  # fmt: skip
INSOLVENT = SINKING | {"total_equity": -50, "total_liabilities": 1050}
BANK = {"industry": "bank", "total_equity": 120, "total_liabilities": 880, "net_income": 20}
FAILING_BANK = BANK | {
    "total_equity": 30,
    "total_liabilities": 970,
    "net_income": -15,
    "audit_opinion": "qualified",
}


def annual(ticker, figures, year=2024):
    return filing(f"{year}-12-31", ticker=ticker, **figures)


@pytest.fixture(scope="module")
def snapshot():
    filings = [
        *(annual(ticker, SOUND) for ticker in ("SOUND", "SUED", "NEWLETTER")),
        annual("SINKING", SINKING),
        annual("ERASED", INSOLVENT),
        annual("BANK", BANK),
        annual("BADBANK", FAILING_BANK),
        annual("NOEQUITY", {"revenue": 5}),
        annual("OWESMORE", {"total_liabilities": 1050}),
        *(annual(ticker, SOUND, 2023) for ticker in ("LATE", "GAP", "FAULTY")),
        annual("FAULTY", SOUND | {"faults": ("it does not balance",)}),
        *(annual(ticker, SOUND, 2021) for ticker in ("SILENT", "OLDGAP")),
    ]
    notations = table(
        "notations",
        ("SUED", "M", "2025-09-10"),
        ("ERASED", "E", "2025-01-10", "2025-08-01"),
        ("NEWLETTER", "P", "2025-09-01"),
        ("LATE", "L", "2025-05-10"),
        ("SILENT", "L", "2023-05-10"),
    )
    with warehouse_of(
        *filings, notations, table("issuers", ("UNSEEN", "Unseen", None, None, "2020-01-02"))
    ) as db:
        return frames.firms(db, AS_OF).set_index("ticker", drop=False).rename_axis(None)


@pytest.fixture(scope="module")
def listed(snapshot):
    return by_ticker(snapshot)


def by_ticker(snapshot):
    return {verdict.ticker: verdict for verdict in judge_between_runs(snapshot).verdicts}


def said(detail, language):
    return describe(Reason.of(detail, {}), Words(language))


def codes(firm):
    return [detail["code"] for detail in firm["reason_details"]]


@pytest.mark.parametrize(
    ("ticker", "tier", "reasons"),
    [
        ("SOUND", "clear", []),
        ("NEWLETTER", "clear", []),
        ("SUED", "distress", ["moratorium_petition"]),
        ("ERASED", "distress", ["negative_equity"]),
        ("OWESMORE", "distress", ["negative_equity"]),
        ("BANK", "clear", ["sound_financial_firm"]),
        ("BADBANK", "high", ["audit_opinion", "thin_equity", "equity_burn"]),
        ("LATE", "watch", ["stopped_filing"]),
        ("SILENT", "high", ["stopped_filing"]),
        ("GAP", "clear", ["missing_report"]),
        ("OLDGAP", "unscored", ["old_statement"]),
        ("FAULTY", "clear", ["quarantined"]),
        ("NOEQUITY", "unscored", ["no_equity_figure"]),
        ("UNSEEN", "unscored", ["no_statement"]),
    ],
)
def test_each_kind_of_firm_has_its_tier_and_reasons(listed, ticker, tier, reasons):
    assert (listed[ticker].tier, codes(listed[ticker].as_row())) == (tier, reasons)


def test_a_report_that_came_after_the_last_notations_answers_their_overdue_mark():
    late = table("notations", *((ticker, "L", "2025-04-10") for ticker in ("BANK", "SUNK")))
    with warehouse_of(annual("BANK", BANK), annual("SUNK", INSOLVENT), late) as db:
        listed = by_ticker(frames.firms(db, date(2025, 5, 1)))
    assert {ticker: each.tier for ticker, each in listed.items()} == {"BANK": "clear", "SUNK": "distress"}
    assert "overdue" not in describe_all(listed["SUNK"].reasons, Words("en"))


def test_a_sinking_firm_is_told_in_its_own_figures(listed):
    firm = listed["SINKING"]
    assert firm.tier == "high" and len(firm.reasons) == 3
    assert describe_all(firm.reasons, Words("en")).startswith("equity is only 3.0% of its assets; it lost ")
    assert "2.0 times the equity it has left" in describe_all(firm.reasons, Words("en"))
    assert describe_all(firm.reasons, Words("id")).startswith("ekuitas hanya 3,0% dari total aset; rugi ")


def test_only_firms_that_can_still_fall_have_a_probability(listed):
    assert {listed[ticker].probability for ticker in ("SUED", "BANK", "SILENT", "UNSEEN")} == {None}


def test_a_bank_is_asked_only_of_halts_and_losses(snapshot):
    assert set(judge_between_runs(snapshot.loc[["BANK"]]).scores["model"]) == {"halt", "loss"}


def test_what_the_forecast_lacked_is_listed(listed):
    assert listed["SOUND"].missing_inputs == ("prices", "interim_reports", "earlier_year", "history")
    assert "latest_report" in listed["FAULTY"].missing_inputs
    assert "tanpa: harga saham; " in footnotes(listed["SOUND"], Words("id"))[-1]


def test_a_model_from_after_the_date_is_owned_up_to(snapshot):
    later = replace(shipped(Forecast), trained_on=date(2030, 1, 1))
    assert "earlier_model" in watchlist(snapshot, later)["lacking"]["SOUND"]


def test_without_notations_a_missing_report_may_be_the_firms_doing(snapshot):
    listed = watchlist(
        snapshot.assign(notations_known=False, notations="", days_marked_late=None), shipped(Forecast)
    )
    assert (listed["tier"]["GAP"], codes(listed.loc["GAP"])) == ("watch", ["may_have_stopped"])


def test_a_warehouse_that_is_out_of_date_accuses_no_firm():
    with warehouse_of(annual("A", SOUND, 2021), annual("B", SOUND, 2021)) as db:
        listed = by_ticker(frames.firms(db, AS_OF))
    assert [codes(firm.as_row()) for firm in listed.values()] == [["old_statement"]] * 2


def test_without_a_forecast_distress_is_still_known(snapshot):
    listed = watchlist(snapshot, None)
    assert (listed["tier"]["SUED"], codes(listed.loc["SOUND"])) == ("distress", ["no_forecast"])


@pytest.mark.parametrize(
    ("previous", "tier", "expected"),
    [
        (None, "watch", "new"),
        (None, "clear", None),
        ("clear", "distress", "new"),
        ("unscored", "high", "new"),
        ("watch", "high", "worse"),
        ("distress", "watch", "better"),
        ("high", "clear", "recovered"),
        ("high", "unscored", None),
        ("high", "high", "unchanged"),
    ],
)
def test_changes(previous, tier, expected):
    assert tiers.change(previous, tier) == expected


def quoted(column, number):
    words = {"currency": "USD", "flow_basis": "annualised", "latest_audit_opinion": "adverse"}
    if column.endswith(("_on", "_end")):
        return "2024-12-31"
    return "ELSY" if column.startswith(("notations", "implied")) else words.get(column, number)


@pytest.mark.parametrize("code", QUOTES)
def test_every_reason_can_be_told_in_both_languages_whatever_its_figures(code):
    for number in (-2.5, 0.0, 0.4):
        detail = {"code": code, **{column: quoted(column, number) for column in QUOTES[code]}}
        assert said(detail, "en") != said(detail, "id")


@pytest.mark.parametrize(
    ("detail", "words"),
    [
        ({"code": "little_cash", "current_liabilities": 41e9, "cash": 10e9}, "are 4.1 times its cash"),
        ({"code": "little_cash", "current_liabilities": 41e9, "cash": 0}, "it has no cash"),
        (
            {"code": "losses", "net_income_ttm": 1e9, "nita": 0.002, "period_end": "2024-12-31"},
            "year to 31 Dec 2024 was only 0.2%",
        ),
        (
            {"code": "interest_uncovered", "interest_cover": -1, "finance_costs_ttm": 1e9},
            "a loss even before",
        ),
        ({"code": "late_filing", "notations": ""}, "filed late within the last year"),
    ],
)
def test_the_words_are_true_of_the_figures(detail, words):
    assert words in said(detail, "en")


def test_no_firm_is_cleared_with_no_profit_figure_or_with_a_disclaimer():
    without_profit = {line: value for line, value in SOUND.items() if line != "net_income"}
    with warehouse_of(
        annual("FIRM", without_profit),
        annual("BANK", without_profit | {"industry": "bank"}),
        annual("DISCLAIMED", SOUND | {"audit_opinion": "disclaimer"}),
    ) as db:
        listed = watchlist(frames.firms(db, AS_OF).set_index("ticker", drop=False), shipped(Forecast))
    assert {ticker: (row["tier"], codes(row)) for ticker, row in listed.iterrows()} == {
        "FIRM": ("unscored", ["no_profit_figure"]),
        "BANK": ("unscored", ["no_profit_figure"]),
        "DISCLAIMED": ("watch", ["audit_opinion"]),
    }


def test_notations_that_ended_long_ago_are_said_to_be_lacking(snapshot):
    listed = watchlist(
        snapshot.assign(notations_checked_on=snapshot["notations_from"] - timedelta(200)), shipped(Forecast)
    )
    assert "notations" in listed["lacking"]["SOUND"]
