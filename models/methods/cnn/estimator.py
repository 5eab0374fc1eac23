"""Ratio images, and the convolutional network that reads them."""

from dataclasses import dataclass
from math import ceil
from numbers import Integral
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags, check_random_state, check_scalar
from sklearn.utils.validation import check_is_fitted, validate_data

from models.methods.cnn.image import RATIOS_PER_ROW, YEARS, ImageLayout, brightness
from models.methods.shared.network import BinaryNetwork

QUARTILE_RANGE_OF_NORMAL = 1.349
IMAGES_PER_STEP = 64


class RatioImager(TransformerMixin, BaseEstimator):
    """Turns three years of ratios into a grey image, flattened row by row. Nineteen ratios give 7 x 9.

    The input has adjacent columns for each ratio, oldest year first, and may have gaps. The two most
    strongly correlated ratios are drawn first, and the rest by their strength of correlation with the first.

    Parameters
    ----------
    years : int
        Columns, and pixels, for each ratio.
    robust : bool
        Use the median and the quartile range for the mean and the deviation, and correlate the clipped
        brightness, so that one extreme firm cannot turn a ratio grey for all the others.

    Attributes
    ----------
    layout_ : named tuple of `order`, `centre` and `deviation`
    """

    def __init__(self, years: int = YEARS, robust: bool = False):
        self.years = years
        self.robust = robust

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        check_scalar(self.years, "years", Integral, min_val=1)
        values = validate_data(self, X, dtype=np.float64, ensure_all_finite="allow-nan")
        if (width := values.shape[1]) % self.years:
            raise ValueError(f"X must have {self.years} columns for each ratio, not n_features={width}")
        columns = pd.DataFrame(values)
        if self.robust:
            centre = columns.median()
            deviation = (columns.quantile(0.75) - columns.quantile(0.25)) / QUARTILE_RANGE_OF_NORMAL
        else:
            centre = columns.mean()
            deviation = columns.std().where(columns.nunique() > 1)  # rounding gives a constant some spread
        centre, deviation = centre.fillna(0).to_numpy(), deviation.fillna(0).to_numpy()
        if self.robust:
            values = np.where(np.isnan(values), np.nan, brightness(values, centre, deviation))
        self.layout_ = ImageLayout(correlation_order(values, self.years), centre, deviation)
        return self

    def transform(self, X: ArrayLike) -> np.ndarray:
        check_is_fitted(self)
        values = validate_data(self, X, dtype=np.float64, ensure_all_finite="allow-nan", reset=False)
        return self.layout_.draw(values).reshape(len(values), -1)


def correlation_order(values: np.ndarray, years: int) -> np.ndarray:
    firm_years = values.reshape(len(values), -1, years).transpose(0, 2, 1).reshape(len(values) * years, -1)
    strength = pd.DataFrame(firm_years).corr(min_periods=3).abs().fillna(-1).to_numpy(copy=True)
    np.fill_diagonal(strength, -2)
    first = np.unravel_index(strength.argmax(), strength.shape)[0]
    return np.r_[first, np.argsort(-strength[first], kind="stable")[:-1]]


@dataclass(eq=False, repr=False)
class ConvolutionalNetwork(BinaryNetwork):
    """A 3 x 3 convolution, ReLU, 2 x 2 max pooling and a dense layer, on flattened grey images.

    Parameters
    ----------
    image_width : int
        Pixels in a row. The default suits `RatioImager`.
    n_filters : int
    epochs : int
        Passes over the images.
    max_steps : int
        The most batches to train on, which bounds the time however many images there are.
    random_state : int, RandomState or None

    Attributes
    ----------
    weights_ : named tuple of `scale`, `filters`, `biases` and `output`
    """

    image_width: int = RATIOS_PER_ROW * YEARS
    n_filters: int = 16
    epochs: int = 50
    max_steps: int = 800
    random_state: int | np.random.RandomState | None = None

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        for name in ("image_width", "n_filters", "epochs", "max_steps"):
            check_scalar(getattr(self, name), name, Integral, min_val=1)
        rows, labels = self._training_rows(X, y)
        images, random = self._shaped(rows), check_random_state(self.random_state)
        from models.methods.shared.training import train_convolution

        steps = min(self.max_steps, self.epochs * ceil(len(images) / IMAGES_PER_STEP))
        batches = random.randint(len(images), size=(steps, min(len(images), IMAGES_PER_STEP)))
        self.weights_ = train_convolution(images, labels, self.n_filters, batches, random)
        return self

    def _shaped(self, rows: np.ndarray) -> np.ndarray:
        if (pixels := rows.shape[1]) % self.image_width:
            raise ValueError(f"n_features={pixels} is not a whole number of rows of {self.image_width}")
        return rows.reshape(len(rows), -1, self.image_width)
