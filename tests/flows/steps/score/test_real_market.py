from datetime import date

import pytest

from flows.steps.score.verdict import verdicts
from warehouse import database, frames

pytestmark = pytest.mark.corpus


def test_known_failures_are_in_distress_and_blue_chips_are_not_flagged(real_market):
    with database.read(real_market.warehouse) as db:
        firms = frames.firms(db, date(2024, 4, 30))
    judged = verdicts(firms)
    listed, scores = judged.watchlist, judged.scores
    tier = listed.set_index("ticker")["tier"]
    assert len(tier) > 900 and tier.index.is_unique
    assert set(tier[["SRIL", "GIAA", "WSKT"]]) == {"distress"}
    assert set(tier[["ICBP", "TLKM", "BBCA"]]) == {"clear"}
    assert set(scores["model"][scores["ticker"] == "BBCA"]) == {"halt", "loss"}
    assert listed["reasons"][listed["tier"] != "clear"].notna().all()
