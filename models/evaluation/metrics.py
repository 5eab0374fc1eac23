"""How well a risk score tells the rows with an event from the rest."""

from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

RESAMPLES = 1000
CELLS_AT_ONCE = 200_000  # of resamples by firms, which then stay in the cache
DRAWS_KEPT = 8  # models and outcomes are often judged on the same number of firms
SURE = 1e-9  # keeps a logarithm finite


def roc_auc(fell: pd.Series, risk: pd.Series) -> float:
    """By ranks, so that judging a model need not import scikit-learn."""
    events, others = (fell == 1).sum(), (fell == 0).sum()
    return float((risk.rank()[fell == 1].sum() - events * (events + 1) / 2) / (events * others))


def average_precision(fell: pd.Series, risk: pd.Series) -> float:
    """The mean, over the events, of the share of events among the rows that are at least as risky."""
    events = risk[fell == 1].rank(ascending=False, method="max")
    return float((events / risk.rank(ascending=False, method="max")[fell == 1]).mean())


def log_loss(fell: pd.Series, probability: pd.Series) -> float:
    return float(-np.log(probability.where(fell == 1, 1 - probability).clip(lower=SURE)).mean())


def roc_auc_interval(fell: pd.Series, risk: pd.Series, firm: pd.Series, seed: int = 0) -> tuple[float, float]:
    """The middle 95% of the AUC over resamples of whole firms, since a firm's rows repeat one another."""
    codes, firms = pd.factorize(firm, sort=True)
    low, high = np.quantile(resampled_aucs(fell, risk, codes, firm_draws(len(firms), seed)), [0.025, 0.975])
    return float(low), float(high)


@lru_cache(maxsize=DRAWS_KEPT)
def firm_draws(count: int, seed: int) -> np.ndarray:
    """By resample and firm, how often the firm is drawn. Drawing costs more than all that is done with it."""
    drawn = np.random.default_rng(seed).multinomial(count, np.full(count, 1 / count), RESAMPLES)
    kept = drawn.astype(np.min_scalar_type(drawn.max()))
    kept.flags.writeable = False
    return kept


def resampled_aucs(fell: pd.Series, risk: pd.Series, firm_codes: ArrayLike, draws: np.ndarray) -> np.ndarray:
    """Of the resamples that hold both classes. One leaves the order of the rows alone, and only weighs them anew."""
    from scipy.sparse import csr_array

    is_event, risks, codes = (fell == 1).to_numpy(), risk.to_numpy(float), np.asarray(firm_codes)
    # Each risk that an event has is a step, and so is each gap before, between and after those.
    levels = np.unique(risks[is_event])
    steps = np.searchsorted(levels, risks, "left") + np.searchsorted(levels, risks, "right")
    shape = (2 * len(levels) + 1, draws.shape[1])
    events_of_firms, others_of_firms = (
        csr_array((np.ones(rows.sum()), (steps[rows], codes[rows])), shape) for rows in (is_event, ~is_event)
    )
    events_of_firms, aucs = events_of_firms[1::2], []
    for drawn in np.array_split(draws, 1 + len(draws) * max(shape) // CELLS_AT_ONCE):
        by_firm = drawn.T.astype(float, order="C")
        events, others = events_of_firms @ by_firm, others_of_firms @ by_firm
        beaten = (others[:-1:2] + others[1::2]).cumsum(axis=0) - others[1::2] / 2
        wins, pairs = (events * beaten).sum(axis=0), events.sum(axis=0) * others.sum(axis=0)
        aucs.append(wins[pairs > 0] / pairs[pairs > 0])
    return np.concatenate(aucs)


def in_riskiest_tenth(risk: pd.Series, as_of: pd.Series) -> pd.Series:
    """Among the rows of the same date. Ties that straddle the line fall outside it."""
    by_date = risk.groupby(as_of)
    return by_date.rank(ascending=False, method="max") <= np.ceil(by_date.transform("size") / 10)
