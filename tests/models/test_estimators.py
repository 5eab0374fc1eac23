"""scikit-learn's own checks, on every estimator that we export."""

from sklearn.utils.estimator_checks import parametrize_with_checks

from models import estimators

QUICK_SETTINGS = {
    "FeedForwardNetwork": {"hidden_units": (1, 2), "n_starts": 2, "epochs": 15, "minority_share": 0.5},
    "OrderedKMeans": {"n_init": 2},
    # The checks pass any number of columns, which only images one pixel wide can take.
    "ConvolutionalNetwork": {"image_width": 1, "max_steps": 30},
    "RatioImager": {"years": 1},
}


@parametrize_with_checks(
    [getattr(estimators, name)(**QUICK_SETTINGS.get(name, {})) for name in estimators.__all__]
)
def test_scikit_learn_checks(estimator, check):
    check(estimator)
