"""A verdict quotes the record of the firms that were placed as its firm was, or none."""

from datetime import date

import pytest

from models.forecast.thinning import HIDDEN_AT
from models.watchlist.levels import rate_on_like_evidence, shipped_records
from models.watchlist.verdict import Reason, Verdict
from reports.sentences.track_record import track_record
from reports.words import Words

EN = Words("en")


def group(tier, fell, rows=100, **rule):
    return {"tier": tier, "positives": fell, "rows": rows, "observed": fell / rows, **rule}


OWN = {
    "evidence": "full",
    "tiers": [group("watch", 50), group("high", 50), group("unscored", 50)],
    "forecast_tiers": [group("watch", 9)],
    "rules": [
        group("watch", 1, rule="financial"),
        group("high", 7, rule="stopped_filing"),
        group("watch", 2, 4, rule="opinion"),
    ],
}


def said(tier, probability=None, code="losses", level="full", as_of=date(2024, 6, 30), **more):
    reasons = (Reason(code, {}),)
    verdict = Verdict(
        as_of, "DEMO01", tier, probability=probability, reasons=reasons, evidence_level=level, **more
    )
    return track_record(verdict, EN, OWN)


def test_it_names_the_firms_own_group():
    assert "9.0% of the firms that the forecast put in this tier" in said("watch", 0.1)
    assert "1.0% of the financial firms in this tier" in said("watch")
    stopped = said("high", code="stopped_filing", level="no_statement")
    assert "7.0% of the firms that were in this tier for not filing" in stopped and "7 of 100" in stopped


@pytest.mark.parametrize(
    "verdict",
    [
        {"tier": "watch", "probability": 0.01, "code": "audit_opinion"},  # too few
        {"tier": "watch", "probability": 0.01, "code": "stopped_filing"},
        {"tier": "high"},
        {"tier": "unscored"},
        {"tier": "watch", "probability": 0.1, "held_since": date(2024, 3, 31)},
        {"tier": "watch", "probability": 0.1, "level": "table"},  # the shipped record is of a later day
    ],
)
def test_a_group_with_no_record_quotes_none(verdict):
    assert said(**verdict) == ""


def test_the_homes_own_record_serves_only_if_it_is_of_like_evidence():
    shipped = EN.percent(rate_on_like_evidence("table", "watch"), 1)
    assert shipped != "9.0%" and shipped in said("watch", 0.1, level="table", as_of=date(2025, 6, 30))
    assert list(shipped_records()) == list(HIDDEN_AT)
