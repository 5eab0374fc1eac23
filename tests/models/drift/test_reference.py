import numpy as np
import pandas as pd
import pytest

from models.drift import reference
from models.drift.distributions import comparisons
from models.forecast import Loss
from models.forecast.loss import inputs
from models.lifecycle.versions import shipped
from wording import shown

SHIPPED = "the reference that came with idxwatch"


@pytest.fixture
def young(firms, monkeypatch):
    """A home with one snapshot, and a reference of three earlier years that were just like it."""
    monkeypatch.setattr(reference, "FEWEST_VALUES", 20)
    scored = firms.join(Loss.from_state(shipped(Loss).state).score(firms)["risk"], how="inner")
    period = reference.summary(scored, ["risk", "sta", "nita"])
    years = [period | {"as_of": f"{y + 1}-04-30", "period_end": f"{y}-12-31"} for y in (2018, 2019, 2020)]
    monkeypatch.setattr(reference, "shipped_periods", lambda: years)
    return firms.copy()


def findings(past):
    compared = comparisons(past, [(Loss, shipped(Loss))])
    return {(each.subject, each.measure): each for comparison in compared for each in comparison.findings()}


def test_a_home_with_no_past_is_compared_with_the_shipped_reference(young):
    found = findings(young)
    for subject in ("risk", "sta"):
        assert found[subject, "psi"].value < 0.05
        assert SHIPPED in shown(found[subject, "psi"].detail, "en")
    assert not any(each.drifted for each in found.values())
    assert found["wcta", "psi"].value is None  # which this reference lacks


def test_a_shift_and_a_wrong_unit_raise_alarms_against_it(young):
    young["nita"] -= 0.2
    young.loc[young.index[::5], "sta"] *= 1000
    alarms = {key for key, each in findings(young).items() if each.drifted}
    assert {("nita", "psi"), ("risk", "psi"), ("sta", "outliers")} <= alarms


def test_a_selection_of_firms_is_not_held_against_the_whole_market(young):
    assert findings(young[:60])["risk", "psi"].value is None


def test_no_period_is_used_before_its_day(young):
    assert reference.stand_ins(pd.Timestamp("2019-04-30"), 150) is None
    assert reference.stand_ins(pd.Timestamp("2020-06-30"), 150)["as_of"].max() == pd.Timestamp("2020-04-30")


def test_the_homes_own_past_takes_over(young, past):
    detail = findings(past)["risk", "psi"].detail
    assert "earlier periods" in shown(detail, "en")


def test_the_shipped_reference_has_every_season_and_only_what_the_forecast_reads():
    periods = reference.shipped_periods()
    months = pd.Series([each["period_months"] for each in periods]).value_counts()
    assert set(months.index) == {3, 6, 9, 12} and months.min() >= 3
    for each in periods:
        assert {"risk", "nita"} <= {*each["quantiles"]} <= {"risk", *inputs.COLUMNS}
        assert all((np.diff(values) >= 0).all() for values in each["quantiles"].values())
