from datetime import date

import pandas as pd
import pytest

from flows.steps.score.judging import judge_between_runs
from warehouse import database, frames

pytestmark = pytest.mark.corpus


def test_known_failures_are_in_distress_and_blue_chips_are_not_flagged(real_market):
    with database.read(real_market.warehouse) as db:
        firms = frames.firms(db, date(2024, 4, 30))
    judged = judge_between_runs(firms)
    listed, scores = pd.DataFrame(each.as_row() for each in judged.verdicts), judged.scores
    tier = listed.set_index("ticker")["tier"]
    assert len(tier) > 900 and tier.index.is_unique
    assert set(tier[["SRIL", "GIAA", "WSKT"]]) == {"distress"}
    assert set(tier[["ICBP", "TLKM", "BBCA"]]) == {"clear"}
    assert set(scores["model"][scores["ticker"] == "BBCA"]) == {"halt", "loss"}
    assert all(listed["reason_details"][listed["tier"] != "clear"])
