"""A market that crosses 30 November 2026, when IDX withdrew notations E, D, A and S."""

from datetime import date, datetime

import pandas as pd
import pytest

from extractors.filing import Filing
from extractors.market import Contents
from flows.steps.score.judging import judge_between_runs
from models.base import OUTCOME
from models.evaluation.outcomes import EVENT, LETTERS_WITHDRAWN_ON, Events, with_outcomes
from reports.sentences.reasons import describe_all
from reports.words import Words
from tests.support.builders import day, filing, rows, sha256, table
from tests.support.quotes import prices, summary
from tests.support.warehouses import copy_of, empty_warehouse
from warehouse import frames
from warehouse.derive import derive
from warehouse.load import StoredFile, load

BEFORE, AFTER, SPRING, NEXT_YEAR = map(day, ("2026-11-27", "2026-12-31", "2027-06-30", "2027-12-31"))
SOUND = {
    "total_equity": 600, "total_liabilities": 400, "current_liabilities": 150, "cash": 100, "retained_earnings": 200,
    "revenue": 900, "net_income": 50, "audit_opinion": "unqualified",
}  # fmt: skip
NEGATIVE = {"total_equity": -50, "total_liabilities": 1050}
DISCLAIMED = {"audit_opinion": "disclaimer"}
# Each firm's letters until the day, and what its reports for 2025 and 2026 show.
FIRMS = {
    "NEGS": ("E", NEGATIVE, NEGATIVE),
    "DISC": ("D", DISCLAIMED, DISCLAIMED),
    "UNSAID": ("D", {"audit_opinion": None}, {"audit_opinion": None}),
    "IDLE": ("S", {"revenue": 0}, {"revenue": 0}),
    "CURED": ("E", NEGATIVE, {}),
    "SINKS": ("", {}, NEGATIVE),
    "REFUSED": ("", {}, DISCLAIMED),
    "STOPS": ("", {}, {"revenue": 0}),
    "FINE": ("", {}, {}),
    "NOWORD": ("", {"audit_opinion": None}, {"audit_opinion": None}),
    "SILENT": ("", {}, None),
}


@pytest.fixture(scope="module")
def db():
    days = sorted({BEFORE, *pd.date_range("2026-01-31", NEXT_YEAR, freq="ME").date})
    items = [
        prices(
            *(summary(t, str(on), letters=of[0] * (on <= BEFORE)) for t, of in FIRMS.items() for on in days)
        ),
        table("publications", *((t, f"{y}-12-31", f"{y + 1}-03-31") for t in FIRMS for y in (2025, 2026))),
        # Filed in October, though its estimated date is 1 December.
        filing("2026-09-30", ticker="UNSAID", format="monthly-table", audit_status="reviewed", **SOUND),
        filing("2026-09-30", ticker="IDLE", **SOUND | {"revenue": 1, "audit_opinion": None}),
        *(
            filing(f"{year}-12-31", ticker=ticker, **SOUND | shown)
            for ticker, (_, *reports) in FIRMS.items()
            for year, shown in zip((2025, 2026), reports, strict=True)
            if shown is not None
        ),
    ]
    with copy_of(empty_warehouse()) as db:
        contents = (
            Contents([each]) if isinstance(each, Filing) else Contents(tables=[each]) for each in items
        )
        files = (StoredFile(sha256(each), "file", date(2028, 1, 1), datetime(2028, 1, 1)) for each in items)
        load(db, zip(files, contents, strict=True))
        derive(db)
        yield db


@pytest.fixture(scope="module")
def snapshots(db):
    return {on: frames.firms(db, on) for on in (BEFORE, AFTER, SPRING, NEXT_YEAR)}


@pytest.fixture(scope="module")
def lists(snapshots):
    days = (BEFORE, AFTER, SPRING)
    return {on: {each.ticker: each for each in judge_between_runs(snapshots[on]).verdicts} for on in days}


def test_no_firm_recovers_or_gets_safer_on_the_day(db, lists):
    for ticker, before in lists[BEFORE].items():
        after = lists[AFTER][ticker]
        assert (after.tier, after.notations) == (before.tier, before.notations)
        assert (
            ticker == "IDLE" or (after.probability or 0) >= (before.probability or 0) - 1e-9
        )  # it has reported
    assert rows(db, "SELECT ticker, known_on FROM events WHERE kind = 'notation_lifted'") == [
        {"ticker": "CURED", "known_on": day("2027-03-31")}
    ]
    assert rows(db, "SELECT letters_withdrawn_on() AS day") == [{"day": LETTERS_WITHDRAWN_ON.date()}]


def test_statements_now_decide_who_is_in_distress(lists):
    distressed = {ticker for ticker, each in lists[SPRING].items() if each.tier == "distress"}
    assert distressed == {"NEGS", "DISC", "UNSAID", "SINKS", "REFUSED"}
    said = describe_all(lists[SPRING]["REFUSED"].reasons, Words("en"))
    assert said == "its auditor declined to give an opinion on the accounts to 31 Dec 2026"


def test_a_statement_weighs_as_its_letter_would_have(snapshots, lists):
    firms = snapshots[SPRING].set_index("ticker")
    assert (firms["implied_notations"]["STOPS"], firms["implied_notations_24m"]["CURED"]) == ("S", "E")
    unmarked = snapshots[SPRING].assign(notations="", notations_12m="", notations_24m="")
    verdicts = {each.ticker: each for each in judge_between_runs(unmarked).verdicts}
    for ticker in ("IDLE", "CURED"):
        assert verdicts[ticker].probability == lists[SPRING][ticker].probability
        assert "notation" not in describe_all(verdicts[ticker].reasons, Words("en"))


def test_a_firm_whose_opinion_is_not_on_hand_is_no_longer_wholly_clear(lists):
    assert [lists[on]["NOWORD"].grade for on in (BEFORE, AFTER)] == ["clear", "partly_clear"]
    assert (lists[AFTER]["NOWORD"].unchecked, lists[AFTER]["FINE"].grade) == (("opinion",), "clear")


def test_the_models_learn_the_falls_that_only_statements_show(db, snapshots):
    stacked = pd.concat([snapshots[on] for on in (AFTER, SPRING, NEXT_YEAR)], ignore_index=True)
    past = with_outcomes(stacked, Events(*frames.events(db, NEXT_YEAR)))
    outcomes = past[past["as_of"] == pd.Timestamp(AFTER)].set_index("ticker")
    assert outcomes[EVENT].dropna().to_dict() == {"REFUSED": "disclaimer", "SINKS": "negative_equity"}
    # The lack of a letter no longer vouches for a firm whose statements are not on hand.
    assert outcomes[OUTCOME]["FINE"] == 0 and pd.isna(outcomes[OUTCOME]["SILENT"])
