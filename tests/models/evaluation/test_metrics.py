import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

from models.evaluation.metrics import firm_draws, in_riskiest_tenth, resampled_aucs, roc_auc, roc_auc_interval
from models.logistic import fit_logistic, logistic


@given(st.lists(st.tuples(st.integers(0, 1), st.integers(0, 5)), min_size=2, max_size=30))
def test_auc_agrees_with_scikit_learn_ties_and_all(pairs):
    rows = pd.DataFrame(pairs, columns=["fell", "risk"])
    assume(rows["fell"].nunique() == 2)
    assert roc_auc(rows["fell"], rows["risk"]) == pytest.approx(roc_auc_score(rows["fell"], rows["risk"]))


def test_a_resample_has_the_auc_of_its_rows_weighed_by_their_firms_draws():
    random = np.random.default_rng(0)
    fell, risk, firm = (random.integers(most, size=200) for most in (2, 12, 40))
    draws = firm_draws(40, seed=0)[:10]
    expected = [roc_auc_score(fell, risk, sample_weight=drawn[firm].astype(float)) for drawn in draws]
    assert resampled_aucs(pd.Series(fell), pd.Series(risk), firm, draws) == pytest.approx(expected)


def test_repeating_a_firms_rows_does_not_narrow_the_interval():
    random = np.random.default_rng(0)
    fell = (random.random(200) < 0.2).astype(float)
    once = pd.DataFrame({"fell": fell, "risk": fell + random.normal(size=200), "firm": range(200)})
    repeated = pd.concat([once] * 4, ignore_index=True)
    low, high = roc_auc_interval(**once)
    assert low < roc_auc(once["fell"], once["risk"]) < high
    assert roc_auc_interval(**repeated) == pytest.approx((low, high))
    as_if_independent = roc_auc_interval(**repeated.assign(firm=range(800)))
    assert np.ptp(as_if_independent) == pytest.approx((high - low) / 2, rel=0.2)


def test_the_riskiest_tenth_is_taken_within_each_date():
    risk = pd.Series([*range(10), *range(100, 110)])
    assert list(risk[in_riskiest_tenth(risk, risk >= 100)]) == [9, 109]


def test_a_score_that_tells_no_firm_apart_has_no_riskiest_tenth():
    assert not in_riskiest_tenth(pd.Series([1.0] * 20), pd.Series([0] * 20)).any()


def sample(weights):
    random = np.random.default_rng(0)
    inputs = random.normal(size=(2000, len(weights)))
    return inputs, (random.random(2000) < logistic(inputs @ weights - 1)).astype(float)


def test_with_no_expectation_the_fit_is_scikit_learns():
    inputs, fell = sample([1.0, 0.5])
    intercept, weights = fit_logistic(inputs, fell, np.zeros(2), penalty=1)
    peer = LogisticRegression(tol=1e-8).fit(inputs, fell)
    assert [intercept, *weights] == pytest.approx([*peer.intercept_, *peer.coef_[0]], abs=1e-3)


def test_a_weight_never_turns_negative_and_keeps_its_expectation_without_evidence():
    inputs, fell = sample([-1.0, 0.0])
    _, weights = fit_logistic(inputs * [1, 0], fell, np.array([0.5, 0.75]), penalty=1)
    assert weights == pytest.approx([0, 0.75])


def test_under_a_ceiling_the_weights_that_made_the_data_are_found():
    random = np.random.default_rng(0)
    inputs, ceiling = random.normal(size=(20_000, 1)), random.choice([0.25, 0.5], 20_000)
    fell = (random.random(20_000) < ceiling * logistic(2 * inputs[:, 0] - 1)).astype(float)
    intercept, [weight] = fit_logistic(inputs, fell, np.zeros(1), penalty=0, ceiling=ceiling)
    assert (intercept, weight) == pytest.approx((-1, 2), abs=0.15)
