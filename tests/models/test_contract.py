"""What every model in the catalogue promises."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from models.base import SCORE_COLUMNS, TooLittleData
from models.catalogue import MODELS
from models.lifecycle.versions import Version
from tests.support.made_up_market import LAST_DAY

every_model = pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)


@pytest.fixture(scope="module")
def fitted(past):
    return cache(lambda model: model.fit(past, seed=0))


def test_names_are_unique():
    assert len({model.name for model in MODELS}) == len(MODELS)


@every_model
def test_scores_are_complete_and_flagged_firms_are_the_riskier(model, fitted, firms):
    scores = fitted(model).score(firms)
    assert tuple(scores.columns) == SCORE_COLUMNS
    assert len(scores) > len(firms) / 2 and scores.index.isin(firms.index).all()
    assert np.isfinite(scores["risk"]).all() and scores.notna().all().all()
    assert scores["risk"][scores["flagged"]].min() >= scores["risk"][~scores["flagged"]].max()


@every_model
def test_a_score_depends_only_on_the_firms_own_declared_inputs(model, fitted, firms):
    together = fitted(model).score(firms)
    few = firms.loc[together.index[::-20], list({*model.features, "ticker", "is_financial"})]
    pd.testing.assert_frame_equal(fitted(model).score(few), together.loc[few.index], atol=1e-9)


@every_model
def test_no_firms_give_no_scores(model, fitted, firms):
    assert fitted(model).score(firms.iloc[:0]).empty


@every_model
def test_a_firm_without_statements_gets_no_score(model, fitted, firms):
    blank = firms.head(2).assign(
        **{name: np.nan for name in model.features if firms[name].dtype.kind in "fi"}
    )
    assert fitted(model).score(blank).empty


@pytest.mark.parametrize("model", [model for model in MODELS if model.learns], ids=lambda model: model.name)
class TestLearners:
    def test_the_same_seed_and_a_trip_through_json_give_the_same_scores(self, model, fitted, past, firms):
        stored = Version.from_document(Version.train(model, past, LAST_DAY).document)
        pd.testing.assert_frame_equal(model.from_state(stored.state).score(firms), fitted(model).score(firms))

    @pytest.mark.parametrize("rows", [0, 3])
    def test_too_little_data_is_said(self, model, past, rows):
        with pytest.raises(TooLittleData, match="needs"):
            model.fit(past.head(rows), seed=0)
