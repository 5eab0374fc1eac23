import sys

import pytest

from models.base import LOSS, NoTorch
from models.catalogue import MODELS
from models.evaluation.metrics import roc_auc
from models.forecast import Loss
from models.forecast.loss.entrants import ENTRANTS
from models.lifecycle.policy import decide_and_score
from tests.support.made_up_market import LAST_DAY

NETWORKS = ["ffnn_altman", "ffnn_ohlson", "cnn"]


@pytest.fixture(scope="module")
def loss(past):
    return Loss.fit(past, seed=0)


@pytest.fixture
def no_torch(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)


def test_every_entrant_is_judged_and_the_lowest_loss_wins(loss):
    contest = loss.state()["contest"]
    losses = {name: marks["log_loss"] for name, marks in contest["table"].items()}
    assert set(losses) == {*ENTRANTS, "blend"}
    winners = contest["winners"]
    assert losses["blend" if len(winners) == 2 else winners[0]] == min(losses.values())
    assert list(loss.state()["members"]) == winners


def test_it_tells_the_firms_that_went_on_to_lose_money(loss, past):
    rows = Loss.training_rows(past)
    assert roc_auc(rows[LOSS.column], loss.score(rows)["risk"]) > 0.85


def test_without_torch_the_contest_goes_on_and_names_who_was_absent(past, firms, no_torch):
    loss = Loss.fit(past, seed=0)
    assert loss.state()["contest"]["lacking_torch"] == NETWORKS
    assert len(loss.score(firms)) == len(firms)


@pytest.mark.parametrize("model", [model for model in MODELS if model.name in NETWORKS], ids=NETWORKS)
def test_without_torch_a_network_is_skipped_and_is_no_failure(model, past, no_torch):
    with pytest.raises(NoTorch):
        model.fit(past, seed=0)
    decision, scores = decide_and_score(model, past, LAST_DAY, None)
    assert (decision.decision, decision.failure, len(scores)) == ("skipped", None, 0)
    assert "PyTorch" in decision.reason
