"""The figures that the five studies work out by hand."""

import numpy as np
import pytest
from scipy.special import expit

from models.estimators import FeedForwardNetwork, ProbabilisticNetwork, WeightedKNN
from models.methods.cnn.image import brightness
from models.methods.shared.weights import DenseWeights


@pytest.mark.parametrize(
    ("kernel", "distances", "total"),
    [
        ("inverse", [0.255, 0.274, 0.386, 0.476], 4.837),
        ("epanechnikov", [0.255, 0.274, 0.386, 0.476], 1.293),
        ("triangular", [0.255, 0.274, 0.386, 0.476], 1.078),
        ("gaussian", [0.528, 0.567, 0.799, 0.985, 1.0], 1.222),
    ],
)
def test_wknn_kernel_sums(kernel, distances, total):
    k = len(distances) - 1
    rows = np.array([*distances, 9.0])[:, None]
    model = WeightedKNN(k, kernel).fit(rows, ["healthy"] * k + ["unhealthy"] * 2)
    assert model.votes([[0.0]])[0] == pytest.approx([total, 0], abs=0.001)


def test_pnn_row_counts_half_at_one_spread():
    model = ProbabilisticNetwork(0.3).fit([[0.3], [-0.6], [0.0]], [0, 1, 1])
    assert np.exp(model.log_votes([[0.0]]))[0] == pytest.approx([0.5, 1 + 0.5**4])


def test_pnn_at_a_spread_that_underflows_still_takes_the_nearer_class():
    assert np.exp(-((np.sqrt(-np.log(0.5)) / 0.01 * 0.9) ** 2)) == 0
    model = ProbabilisticNetwork(0.01).fit([[-1.0], [-2.0], [1.0]], [0, 0, 1])
    assert model.predict([[0.1], [-0.1]]).tolist() == [1, 0]


def test_ffnn_forward_pass():
    hidden = [
        (4.928, 1.855, -18.707, -0.279, -2.11, 2.36),
        (3.339, -6.647, 4.275, -9.091, -7.732, 15.1),
        (-4.243, 0.213, -1.29, 15.8135, 15.5339, 1.7315),
        (2.206, -0.084, -2.49, -1.156, -0.692, -1.03),
        (-3.96, -0.537, 3.195, 2.37, -0.203, 1.792),
    ]
    network = DenseWeights(np.array(hidden), np.array([-1.4555, 15.208, 15.536, -20.3752, 3.665, -6.355]))
    log_odds = network.log_odds(np.array([[0.3488, 0.7544, 0.4024, 0.0394, 0.1170]]))
    # The study prints 0.00188, from a slip in its third unit.
    assert expit(log_odds[0]) == pytest.approx(0.001588, abs=5e-7)


@pytest.mark.parametrize(("share", "counts"), [(None, [328, 81]), (0.4, [328, 219]), (0.5, [328, 328])])
def test_smote_counts(share, counts):
    rows = np.random.default_rng(0).random((409, 5))
    network = FeedForwardNetwork(1, n_starts=1, epochs=1, minority_share=share, random_state=0)
    assert network.fit(rows, [0] * 328 + [1] * 81).class_counts_.tolist() == counts


def test_cnn_brightness():
    assert brightness(np.array(2.629323), np.array(15.0968), np.array(37.12603)) == pytest.approx(
        94.4185, abs=1e-4
    )
