import numpy as np
import pandas as pd

from models.evaluation.outcomes import FATE
from models.evaluation.tier_record import tier_record


def listing(tier, fate, probability=np.nan, code=None):
    reasons = [{"code": code}] if code else []
    row = {"tier": tier, FATE: fate, "probability": probability, "reason_details": reasons}
    return row | {"as_of": pd.Timestamp("2022-06-30")}


def test_a_tiers_rate_counts_the_firms_that_a_rule_placed_and_gives_them_apart_too():
    listed = [
        listing("watch", 0, 0.1),
        listing("watch", 1, code="stopped_filing"),
        listing("watch", 0, code="thin_equity"),
        listing("watch", 1, 0.02, "audit_opinion"),
        listing("watch", np.nan, 0.1),
        listing("distress", 1),
    ]
    record = tier_record(pd.DataFrame(listed))
    [watch] = record["tiers"]
    assert (watch["rows"], watch["unknown"], watch["observed"], watch["predicted"]) == (4, 1, 0.5, None)
    by_rule = {each["rule"]: each["observed"] for each in record["rules"]}
    assert by_rule == {"stopped_filing": 1, "opinion": 1, "financial": 0}
    assert [(each["rows"], each["observed"]) for each in record["forecast_tiers"]] == [(1, 0)]
    assert record["still_in_distress"]["observed"] == 1
