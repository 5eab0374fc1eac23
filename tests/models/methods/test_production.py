"""One contract over the six production models, then what is particular to each."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from models.base import SCORE_COLUMNS, TooLittleData
from models.catalogue import METHOD_MODELS
from models.methods.cnn.image import firm_images
from models.methods.cnn.model import Cnn
from models.methods.kmeans.model import Kmeans
from models.methods.pnn.model import Pnn
from models.methods.shared import model as common
from models.methods.shared.inputs import NINETEEN
from models.methods.wknn.model import Wknn

each_model = pytest.mark.parametrize("model", METHOD_MODELS, ids=lambda model: model.name)


@pytest.fixture(scope="module")
def past(history):
    return history[history["period_end"] < "2021"]


@pytest.fixture(scope="module")
def firms(history):
    return history[history["period_end"] > "2022"]


@pytest.fixture(scope="module")
def fitted(past):
    return {model: model.fit(past, 0) for model in METHOD_MODELS}


def test_names():
    names = [model.name for model in METHOD_MODELS]
    assert names == ["wknn", "pnn", "ffnn_altman", "ffnn_ohlson", "cnn", "kmeans"]


@each_model
def test_risk_is_continuous_and_higher_for_the_bad_class(model, fitted, firms):
    scores = fitted[model].score(firms)
    assert tuple(scores.columns) == SCORE_COLUMNS
    assert scores["risk"].nunique() == len(scores) == 49
    assert roc_auc_score(model.target(firms)[scores.index], scores["risk"]) > 0.9
    assert scores["risk"][scores["flagged"]].min() > scores["risk"][~scores["flagged"]].max()
    assert set(scores["class"][scores["flagged"]]) == {model.classes[1]}


@each_model
def test_a_score_needs_only_the_features_and_no_other_row(model, fitted, firms):
    alone = firms.iloc[[5]][["ticker", "is_financial", *model.features]]
    pd.testing.assert_frame_equal(fitted[model].score(alone), fitted[model].score(firms).loc[alone.index])


@each_model
def test_financial_firms_and_missing_inputs_are_not_scored(model, fitted, firms):
    rows = firms.iloc[[0, 1, 49]].astype(dict.fromkeys(model.features, float))
    rows.loc[rows.index[0], list(model.features)] = np.nan
    rows.loc[rows.index[1], list(model.features)] = np.inf
    assert fitted[model].score(rows).empty
    assert model.target(rows).isna().all()


@each_model
def test_repeated_statements_and_row_order_change_nothing(model, fitted, past):
    next_quarter = past.iloc[:100].assign(as_of=past["as_of"] + pd.Timedelta(days=90))
    shuffled = pd.concat([past, next_quarter]).sample(frac=1, random_state=0)
    assert model.fit(shuffled, 0).state() == fitted[model].state()


@each_model
def test_an_outlier_does_not_wreck_the_scaling(model, past, firms):
    spoiled = past.astype(dict.fromkeys(model.features, float))
    spoiled.loc[spoiled.index[3], list(model.features)] = 1e9
    scores = model.fit(spoiled, 0).score(firms)
    assert np.mean(scores["flagged"] == model.target(firms)[scores.index]) > 0.8


@each_model
def test_too_little_data_says_what_is_lacking(model, past):
    for history in (pd.DataFrame(), past.iloc[:0], past.iloc[:10]):
        with pytest.raises(TooLittleData, match="needs 20 statements"):
            model.fit(history, 0)
    with pytest.raises(TooLittleData, match=f"{model.label} is missing from 100% of rows"):
        model.fit(past.assign(**{model.label: None}), 0)


def test_one_firms_many_quarters_are_not_a_class(past):
    with pytest.raises(TooLittleData, match="has 1 in 'unhealthy'"):
        Wknn.fit(past.assign(ministry_healthy=past["ticker"] != "F001"), 0)


def test_only_the_latest_statements_are_kept(past, monkeypatch):
    monkeypatch.setattr(common, "MOST_STATEMENTS", 98)
    assert set(Wknn.training_rows(past)["period_end"].dt.year) == {2019, 2020}


@pytest.mark.parametrize("model", [Wknn, Pnn])
def test_a_firms_own_label_does_not_reach_its_score(model, fitted, past):
    state = fitted[model].state()
    own = np.array(state["tickers"]) == "F003"
    flipped = model.from_state(state | {"labels": (np.array(state["labels"]) ^ own).tolist()})
    changed = (flipped.score(past)["risk"] - fitted[model].score(past)["risk"]).abs() > 1e-9
    assert changed.any()
    assert not changed[past["ticker"] == "F003"].any()


@pytest.mark.parametrize("model", [Wknn, Pnn])
def test_typed_figures_with_no_ticker_are_scored_like_a_new_firm(model, fitted, firms):
    nameless, new = (fitted[model].score(firms.iloc[:1].assign(ticker=ticker)) for ticker in (None, "NEW"))
    pd.testing.assert_frame_equal(nameless, new)


def test_the_weaker_cluster_is_number_zero_despite_one_huge_z(past, firms):
    z = past["altman_z_prime"]
    scores = Kmeans.fit(past.assign(altman_z_prime=z.mask(z == z.min(), 1e9)), 0).score(firms)
    assert firms["altman_z_prime"].groupby(scores["value"]).mean().is_monotonic_increasing


def test_firm_images_are_what_the_network_was_trained_on(fitted, past, firms):
    imager = Cnn.fitted_scaler(Cnn.training_rows(past))
    images, ratios = firm_images(fitted[Cnn].state(), firms)
    assert images == pytest.approx(imager.transform(Cnn.inputs(firms)).reshape(50, 7, 9))
    assert ratios == [NINETEEN[position] for position in imager.layout_.order]


def test_stored_models_score_the_same_in_a_process_without_torch(fitted, firms, tmp_path):
    states = [fitted[model].state() for model in METHOD_MODELS]
    (tmp_path / "states.json").write_text(json.dumps(states, allow_nan=False), encoding="utf-8")
    firms.to_parquet(tmp_path / "firms.parquet")
    script = """
import json, pathlib, sys, pandas
from models.catalogue import METHOD_MODELS
folder = pathlib.Path(sys.argv[1])
firms = pandas.read_parquet(folder / "firms.parquet")
stored = zip(METHOD_MODELS, json.loads((folder / "states.json").read_bytes()))
print([model.from_state(state).score(firms)["risk"].tolist() for model, state in stored])
assert "torch" not in sys.modules
"""
    risks = json.loads(subprocess.check_output([sys.executable, "-c", script, tmp_path]))
    assert np.array(risks) == pytest.approx(
        np.array([model.score(firms)["risk"] for model in fitted.values()])
    )
