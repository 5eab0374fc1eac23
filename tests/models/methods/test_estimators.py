import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist
from sklearn.model_selection import LeaveOneGroupOut, LeaveOneOut, cross_val_predict
from torch.nn import functional

from models.estimators import (
    ConvolutionalNetwork,
    FeedForwardNetwork,
    OrderedKMeans,
    ProbabilisticNetwork,
    RatioImager,
    WeightedKNN,
)
from models.methods.ffnn.estimator import random_start
from models.methods.pnn import estimator as _pnn
from models.methods.shared.training import train_dense
from models.methods.wknn import estimator as _wknn


def noisy_rows(count=60, columns=3, seed=0):
    random = np.random.default_rng(seed)
    rows = random.normal(size=(count, columns))
    return rows, (rows[:, 0] + random.normal(scale=0.7, size=count) > 0).astype(int)


def repeated_firms():
    """Eight nearly equal quarters for each firm, under a label that the ratios say nothing of."""
    random = np.random.default_rng(1)
    firms = np.repeat(np.arange(60), 8)
    rows = random.normal(size=(60, 3))[firms] + random.normal(scale=0.01, size=(len(firms), 3))
    return rows, random.integers(2, size=60)[firms], firms


@pytest.mark.parametrize(
    ("estimator", "choices"), [(WeightedKNN, (1, 4)), (ProbabilisticNetwork, (0.1, 1.0))]
)
@pytest.mark.parametrize("groups", [None, np.arange(40) // 4])
def test_search_equals_refitting_without_each_row_or_group(estimator, choices, groups):
    rows, labels = noisy_rows(40)
    folds = LeaveOneOut() if groups is None else LeaveOneGroupOut()
    refitted = {
        choice: np.mean(cross_val_predict(estimator(choice), rows, labels, groups=groups, cv=folds) == labels)
        for choice in choices
    }
    assert estimator(choices).fit(rows, labels, groups).search_ == pytest.approx(refitted)


@pytest.mark.parametrize("estimator", [WeightedKNN, ProbabilisticNetwork])
def test_a_firms_other_quarters_do_not_flatter_the_search(estimator):
    rows, labels, firms = repeated_firms()
    assert max(estimator().fit(rows, labels).search_.values()) > 0.99
    assert max(estimator().fit(rows, labels, firms).search_.values()) < 0.7


@pytest.mark.parametrize("model", [WeightedKNN(3), ProbabilisticNetwork(0.3)])
def test_leaving_a_group_out_of_the_vote_is_like_never_having_seen_it(model):
    rows, labels, firms = repeated_firms()
    own = firms == 7
    unseen = model.fit(rows[~own], labels[~own]).predict_proba(rows[own])
    assert model.fit(rows, labels, firms).predict_proba(rows[own], firms[own]) == pytest.approx(unseen)


def test_pnn_class_with_no_other_firm_gets_no_vote():
    model = ProbabilisticNetwork(0.1).fit([[0.0], [1.0], [2.0]], [1, 0, 0], ["A", "B", "C"])
    assert model.predict_proba([[0.0]], ["A"]).tolist() == [[1, 0]]


@pytest.mark.parametrize("model", [WeightedKNN(), ProbabilisticNetwork()])
def test_batch_size_does_not_change_the_answer(model, monkeypatch):
    rows, labels = noisy_rows()
    whole = model.fit(rows, labels).predict_proba(rows + 0.1)
    for module in (_wknn, _pnn):
        monkeypatch.setattr(module, "CELLS_AT_ONCE", 70)
    assert model.fit(rows, labels).predict_proba(rows + 0.1) == pytest.approx(whole)


@given(st.floats(0.2, 5), st.integers(0, 100))
def test_pnn_matches_the_plain_sum_where_that_does_not_underflow(spread, seed):
    rows, labels = noisy_rows(30, seed=seed)
    terms = np.exp(-((np.sqrt(-np.log(0.5)) / spread * cdist(rows[:5] + 0.3, rows)) ** 2))
    sums = np.column_stack([terms[:, labels == label].sum(axis=1) for label in (0, 1)])
    assert ProbabilisticNetwork(spread).fit(rows, labels).log_votes(rows[:5] + 0.3) == pytest.approx(
        np.log(sums)
    )


@given(st.sampled_from(list(_wknn.KERNELS)), st.sampled_from([0.0, 1.0, 1e30]))
def test_wknn_shares_are_defined_on_identical_and_remote_rows(kernel, position):
    model = WeightedKNN(3, kernel).fit(np.zeros((6, 1)), [0, 1] * 3)
    assert model.predict_proba([[position]]).sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (WeightedKNN(kernel="cosine"), "kernel must be one of"),
        (WeightedKNN(0), "positive"),
        (WeightedKNN(2.5), "whole number"),
        (ProbabilisticNetwork(()), "positive"),
        (FeedForwardNetwork(minority_share=0.6), "minority_share"),
        (ConvolutionalNetwork(), "whole number of rows"),
        (RatioImager(years=2), "2 columns for each ratio"),
    ],
)
def test_bad_settings_are_named(model, message):
    with pytest.raises(ValueError, match=message):
        model.fit(*noisy_rows())


def test_networks_trained_together_learn_what_they_would_alone():
    rows, labels = noisy_rows()
    random = np.random.RandomState(0)
    starts = [random_start(3, size, random) for size in (1, 4, 2)]
    for start, together in zip(starts, train_dense(starts, rows, labels, 15, 0.01), strict=True):
        (alone,) = train_dense([start], rows, labels, 15, 0.01)
        assert together.log_odds(rows) == pytest.approx(alone.log_odds(rows), abs=1e-3)
        assert together.log_odds(rows) != pytest.approx(start.log_odds(rows), abs=0.1)


def test_ffnn_search_finds_that_exclusive_or_needs_more_than_one_unit():
    rows, _ = noisy_rows(300, 2)
    labels = rows.prod(axis=1) > 0
    network = FeedForwardNetwork((1, 4), n_starts=5, random_state=0).fit(rows[:200], labels[:200])
    assert network.hidden_units_ == 4
    assert network.score(rows[200:], labels[200:]) > 0.9


def test_ffnn_is_chosen_on_firms_that_it_did_not_train_on():
    rows, labels, firms = repeated_firms()
    network = FeedForwardNetwork(5, n_starts=3, minority_share=0.5, random_state=0)
    assert network.fit(rows, labels).search_[5] < 0.5 < network.fit(rows, labels, firms).search_[5]


@pytest.mark.parametrize(
    "network",
    [FeedForwardNetwork(2, n_starts=2, epochs=5, minority_share=0.5), ConvolutionalNetwork(3, epochs=5)],
)
def test_the_seed_alone_decides_the_network(network):
    rows, labels = noisy_rows()
    before = torch.get_rng_state()
    first, other, again = (
        network.set_params(random_state=seed).fit(rows, labels).decision_function(rows) for seed in (1, 2, 1)
    )
    assert first.tolist() == again.tolist() != other.tolist()
    assert torch.equal(torch.get_rng_state(), before)


def test_cnn_scores_in_numpy_as_torch_would():
    rows, labels = noisy_rows(50, 63)
    network = ConvolutionalNetwork(epochs=10, random_state=0).fit(rows * 50 + 128, labels)
    (mean, deviation), filters, biases, output = map(torch.tensor, network.weights_)
    images = (torch.tensor(rows * 50 + 128).reshape(-1, 1, 7, 9) - mean) / deviation
    maps = functional.relu(functional.conv2d(images, filters[:, None], biases, padding=1))
    expected = output[0] + functional.max_pool2d(maps, 2, ceil_mode=True).flatten(1) @ output[1:]
    assert network.decision_function(rows * 50 + 128) == pytest.approx(expected.numpy())


def test_image_starts_with_the_most_correlated_pair_and_follows_the_first():
    base, *noise = np.random.default_rng(0).normal(size=(5, 300, 3))
    ratios = [noise[0], base + noise[1], base, base + 3 * noise[2], -base + 0.1 * noise[3]]
    assert RatioImager().fit(np.hstack(ratios)).layout_.order.tolist() == [2, 4, 1, 3, 0]


def test_image_has_a_pixel_for_each_year_against_that_years_firms():
    rows, _ = noisy_rows(40, 57)
    rows[:, 0::3] += 100  # the oldest year's level must not show
    imager = RatioImager().fit(rows)
    firm = rows.mean(axis=0)
    fifth_drawn = imager.layout_.order[4]
    firm[3 * fifth_drawn + 2] += rows[:, 3 * fifth_drawn + 2].std(ddof=1)
    expected = np.full((7, 9), 128.0)
    expected[1, 5] = 228
    assert imager.transform([firm]).reshape(7, 9) == pytest.approx(expected)


@pytest.mark.parametrize("robust", [False, True])
def test_missing_constant_and_spare_pixels_are_grey_and_the_rest_clipped(robust):
    rows = np.column_stack([np.full(7, 0.1), np.full(7, np.nan), np.arange(7.0)])
    images = RatioImager(robust=robust).fit(rows).transform([[5, 5, 1e300], [5, 5, -1e9], [5, 5, np.nan]])
    assert images[:, 2].tolist() == [255, 0, 128]
    assert (np.delete(images, 2, axis=1) == 128).all()


def test_one_outlier_greys_the_published_image_but_not_the_robust_one():
    rows, _ = noisy_rows()
    rows[0] = 1e6
    assert RatioImager().fit_transform(rows)[1:, :3].std() < 1
    assert RatioImager(robust=True).fit_transform(rows)[1:, :3].std() > 50


@pytest.mark.parametrize("seed", range(4))
def test_clusters_are_numbered_by_mean_score_whatever_the_seed(seed):
    rows = np.array([[0.0], [0.1], [5], [5.1], [9], [9.1]])
    clusters = OrderedKMeans(3, random_state=seed)
    assert clusters.fit_predict(rows, [7, 7, 1, 1, 3, 3]).tolist() == [2, 2, 0, 0, 1, 1]
    assert clusters.predict([[4.0], [-1.0]]).tolist() == [0, 2]
