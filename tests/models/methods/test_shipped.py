"""The shipped fits of the methods, and their stand-ins for what a thin statement lacks."""

import subprocess
import sys
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from models.base import TooLittleData
from models.catalogue import METHOD_MODELS, MODELS
from models.evaluation.outcomes import OUTCOME_TYPES
from models.lifecycle import gaps
from models.lifecycle.policy import Decision, decide_and_score
from models.lifecycle.versions import Version, shipped
from models.methods.kmeans.model import Kmeans
from models.methods.shared.estimates import NEVER_ESTIMATED
from models.methods.shared.prototypes import FIRMS_IN_EACH, prototypes
from models.methods.wknn.model import Wknn
from wording.catalogue import phrase

each_model = pytest.mark.parametrize("model", METHOD_MODELS, ids=lambda model: model.name)
DAY = shipped(Kmeans).trained_on


def from_table(liabilities, profit, sales):
    """Per rupiah of assets."""
    equity = 1 - liabilities
    return {
        "tlta": liabilities, "nita": profit, "pretax_to_assets": profit, "sta": sales, "size": 19.0,
        "bvetl": equity / liabilities, "oeneg": equity < 0, "period_loss": profit < 0, "net_margin": profit / sales,
    }  # fmt: skip


@pytest.fixture(scope="module")
def thin():
    rows = {"SOUND": (0.25, 0.15, 1.2), "AILING": (0.95, -0.15, 0.2), "SHELL": (900, -50, 0.1)}
    firms = pd.DataFrame({ticker: from_table(*row) for ticker, row in rows.items()}).T.astype(float)
    columns = sorted({column for model in METHOD_MODELS for column in model.features})
    return firms.reindex(columns=columns).assign(ticker=firms.index, is_financial=False)


@pytest.fixture(scope="module")
def past(history):
    return history.copy().assign(as_of=pd.Timestamp(DAY), **dict.fromkeys(OUTCOME_TYPES, np.nan))


@pytest.fixture(scope="module")
def champion(past):
    return Version.train(Kmeans, past, DAY)


def hidden(rows, model, where):
    return rows.assign(**{name: rows[name].mask(where) for name in set(model.features) - NEVER_ESTIMATED})


@each_model
def test_a_shipped_fit_is_small_current_and_names_no_firm(model):
    version = shipped(model)
    assert version.fits(model) and f"--as-of {version.trained_on} --model {model.name} " in version.command
    assert len(version.document) < 50_000 and not version.seen and "tickers" not in version.state


@each_model
def test_the_tables_lines_tell_an_ailing_firm_from_a_sound_one(model, thin):
    decision = Decision(model, "scored", "", shipped(model))
    assert decision.score(thin)["flagged"].to_dict() == {"SOUND": False, "AILING": True}
    assert decision.scorer.out_of_range(thin).tolist() == ["SHELL"] * ("tlta" in model.features)
    assert decision.scorer.score(thin).empty
    assert decision.score(thin.assign(nita=np.nan)).empty
    assert decision.score(thin.assign(is_financial=True)).empty


def test_a_stand_in_changes_no_full_score_no_known_ratio_and_no_training(past, champion):
    is_thin = past["ticker"] < "F010"
    mixed = past.assign(wcta=past["wcta"].mask(is_thin))
    decision = Decision(Kmeans, "scored", "", champion)
    scores, full = decision.score(mixed), decision.scorer.score(past)
    assert scores.index.equals(full.index)
    pd.testing.assert_frame_equal(scores[~is_thin[scores.index]], full[~is_thin[full.index]])
    assert decision.inputs(mixed)[0]["reta"].equals(past["reta"])
    assert Kmeans.fit(mixed, 0).state() == Kmeans.fit(past[~is_thin], 0).state()


def test_a_version_of_an_earlier_release_scores_only_full_inputs(thin, champion):
    state = {name: each for name, each in champion.state.items() if name != "estimates"}
    assert Decision(Kmeans, "scored", "", replace(champion, state=state)).score(thin).empty


def test_a_few_full_filings_among_many_thin_ones_train_nothing_and_unseat_a_champion(past, champion):
    mostly_thin = hidden(past, Kmeans, past["ticker"] >= "F020")
    for own in (None, champion):
        decision, scores = decide_and_score(Kmeans, mostly_thin, DAY, own)
        assert decision.version.is_shipped and len(scores) > 40 * 8
        assert "for 24 firms outside finance, and has them for 20" in decision.reason
    assert decide_and_score(Kmeans, mostly_thin, DAY - timedelta(1), None)[0].decision == "skipped"
    mostly_full = hidden(past, Kmeans, past["ticker"] >= "F030")
    assert decide_and_score(Kmeans, mostly_full, DAY, None)[0].decision == "trained"


def test_each_prototype_averages_several_firms():
    firms = np.repeat(np.arange(12), 7)
    found = np.array(list(prototypes(np.eye(12)[firms], firms)))
    assert len(found) >= 14 and found.max() == pytest.approx(1 / FIRMS_IN_EACH)


def test_prototypes_vote_much_as_the_rows_did_and_need_enough_firms(past):
    full = Wknn.fit(past, 0)
    small = Wknn(full.state_to_ship())
    assert (small.score(past)["flagged"] == full.score(past)["flagged"]).mean() > 0.85
    few = past.assign(ministry_healthy=past["ticker"] > "F003")
    with pytest.raises(TooLittleData, match="more firms in each class"):
        Wknn.fit(few, 0).state_to_ship()


def test_every_ratio_has_its_lines_and_every_line_its_words():
    assert {ratio for model in MODELS for ratio in model.ratios} == set(gaps.LINES_OF)
    assert all(phrase(f"lacked.{line}") for line in (*gaps.LINES, gaps.NO_STATEMENT, gaps.NO_DIVISOR))


def test_the_shipped_fits_score_without_torch_or_scikit_learn(thin, tmp_path):
    thin.to_pickle(tmp_path / "firms")
    script = """
import sys, pandas
from models.catalogue import METHOD_MODELS
from models.lifecycle.policy import Decision, shipped
assert all(len(Decision(m, "scored", "", shipped(m)).score(pandas.read_pickle(sys.argv[1]))) for m in METHOD_MODELS)
assert not {"torch", "sklearn"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script, tmp_path / "firms"], check=True)
