"""Chances stay true when a home knows less, and what is hidden is just what such a home lacks."""

import numpy as np
import pandas as pd
import pytest

from models.base import OUTCOME
from models.evaluation.backtest import backtest
from models.forecast import FORECASTS, Forecast, Loss, thinning
from models.forecast.inferring import covariance_of, on_known_signs
from models.forecast.thinning import HIDDEN_AT, hidden, levels
from models.lifecycle.policy import decide_and_score
from models.lifecycle.versions import shipped
from models.watchlist.levels import TABLE
from tests.support.builders import day, filing, warehouse_of
from tests.support.quotes import prices, summary
from warehouse import frames

AS_OF = day("2024-12-31")
MAIN = {
    "total_equity": 150,
    "total_liabilities": 850,
    "revenue": 300,
    "pretax_income": -25,
    "net_income": -30,
}
REST = {
    "cash": 10, "current_assets": 300, "current_liabilities": 500, "retained_earnings": -90, "gross_profit": 40,
    "finance_costs": 35, "operating_cash_flow": -20, "trade_receivables": 160,
}  # fmt: skip


@pytest.fixture(scope="module")
def forecast(past):
    return Forecast.fit(past, seed=0)


def test_an_unknown_signs_weight_passes_to_the_sign_that_goes_with_it():
    covariance = np.array([[1, 0.6, 0], [0.6, 1, 0], [0, 0, 1]])
    _, weights, doubt = on_known_signs(
        0, np.array([1.0, 2.0, 0.5]), covariance, np.array([True, False, True])
    )
    assert weights.tolist() == pytest.approx([1 + 0.6 * 2, 0, 0.5])
    assert doubt == pytest.approx(2 * np.sqrt(1 - 0.6**2))


def test_no_known_sign_is_given_a_negative_weight():
    covariance = np.array([[1, -0.6], [-0.6, 1]])
    _, weights, doubt = on_known_signs(0, np.array([0.1, 2.0]), covariance, np.array([True, False]))
    assert weights.tolist() == [0, 0] and doubt > 1.9


def test_signs_that_were_never_measured_together_still_have_a_covariance():
    a = np.random.default_rng(1).normal(size=300)
    gap = np.full(100, np.nan)
    excess = np.column_stack([np.r_[a[:200], gap], np.r_[gap, a[100:]], np.r_[a[:100], gap, -a[200:]]])
    assert np.linalg.eigvalsh(covariance_of(excess)).min() > 0


@pytest.mark.parametrize("level", HIDDEN_AT)
def test_troubled_firms_keep_their_chances_on_thinner_evidence(forecast, past, level):
    rows = Forecast.training_rows(past)
    thin = hidden(rows, HIDDEN_AT[level])
    full, less = (forecast.score(each)["value"] for each in (rows, thin))
    assert levels(thin).mode()[0] == level
    assert less.mean() == pytest.approx(full.mean(), rel=0.1)
    is_weak = rows["equity_to_assets"] < 0.15
    assert less[is_weak].mean() == pytest.approx(full[is_weak].mean(), rel=0.1)


def test_the_chance_of_a_loss_is_true_on_one_row(past):
    rows = Loss.training_rows(past)
    chances = Loss.fit(past, seed=0).score(hidden(rows, thinning.GAPS))["value"]
    assert chances.mean() == pytest.approx(Loss.target(rows).mean(), rel=0.05)


def test_hiding_gives_the_chances_of_a_home_that_has_only_the_two_files():
    latest = summary("ZZAA", "2024-12-30", 120, letters="X")
    earlier = [
        summary("ZZAA", str(end.date()), 400 - 25 * month, letters="M" * (month == 3), state="idle")
        for month, end in enumerate(pd.date_range("2024-01-31", "2024-11-30", freq="ME"))
    ]
    annual = filing(
        "2023-12-31", ticker="ZZAA", audit_opinion="qualified", **MAIN | REST | {"net_income": -90}
    )
    reports = [filing(f"{year}-09-30", ticker="ZZAA", **MAIN | REST) for year in (2023, 2024)]
    row = filing("2024-09-30", ticker="ZZAA", format="monthly-table", **MAIN)
    with warehouse_of(annual, *reports, prices(*earlier, latest)) as db:
        full = frames.firms(db, AS_OF)
    with warehouse_of(row, prices(latest)) as db:
        thin = frames.firms(db, AS_OF)
    assert [levels(each).item() for each in (full, thin)] == ["full", TABLE]
    for model in FORECASTS:
        score = model.from_state(shipped(model).state).score
        whole, masked, real = (
            score(each)["value"].item() for each in (full, hidden(full, thinning.GAPS), thin)
        )
        assert masked == pytest.approx(real) and whole != pytest.approx(real)


def test_a_short_record_can_show_a_past_petition_but_not_rule_one_out(firms):
    score = Forecast.from_state(shipped(Forecast).state).score
    clean = firms[Forecast.applies_to(firms) & (firms["notations_24m"] == "")]
    short = clean.assign(notations_from=clean["as_of"])
    ruled_out, unknown, seen = (
        score(each)["value"] for each in (clean, short, short.assign(notations_24m="M"))
    )
    assert (ruled_out < unknown).all() and (unknown < seen).all()


def test_monthly_rows_train_a_forecast_only_where_the_shipped_one_may_not_serve(past, firms):
    thin, as_of = hidden(past, [thinning.LINES]).assign(format="monthly-table"), past["as_of"].max().date()
    in_a_backtest, in_a_run = (
        decide_and_score(Forecast, thin, as_of, None, allow_hindsight=allowed)[0] for allowed in (False, True)
    )
    assert in_a_run.version.is_shipped and "only their main figures" in in_a_run.reason
    own = in_a_backtest.scorer
    assert in_a_backtest.decision == "trained" and not own.reads_full_statements
    assert own.score(firms).equals(own.score(hidden(firms, [thinning.LINES])))


def test_the_backtest_scores_on_the_thinner_evidence_and_is_judged_by_the_same_outcomes(past):
    days = [day("2021-06-30")]
    full, thin = (backtest([Forecast], past, days, level) for level in ("full", TABLE))
    assert [each.result["evidence"] for each in (full, thin)] == ["full", TABLE]
    assert not np.allclose(full.predictions["risk"], thin.predictions["risk"])
    fallers = past[OUTCOME][past["as_of"] == pd.Timestamp(days[0])].sum()
    assert thin.result["models"][0]["distress"]["positives"] == fallers
