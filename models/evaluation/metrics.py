"""How well a risk score tells the rows with an event from the rest."""

import numpy as np
import pandas as pd

RESAMPLES = 1000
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
    is_event, risks, count = (fell == 1).to_numpy(), risk.to_numpy(), len(firms)
    by_risk = np.argsort(risks[~is_event], kind="stable")
    other_codes, other_risks = codes[~is_event][by_risk], risks[~is_event][by_risk]
    below, not_above = (np.searchsorted(other_risks, risks[is_event], side) for side in ("left", "right"))
    random, aucs = np.random.default_rng(seed), []
    for _ in range(RESAMPLES):  # a resample leaves the order of the rows alone, and only weighs them anew
        drawn = random.multinomial(count, np.full(count, 1 / count))
        events, others = drawn[codes[is_event]], np.r_[0, drawn[other_codes].cumsum()]
        if pairs := events.sum() * others[-1]:
            aucs.append(events @ (others[below] + others[not_above]) / 2 / pairs)
    low, high = np.quantile(aucs, [0.025, 0.975])
    return float(low), float(high)


def in_riskiest_tenth(risk: pd.Series, as_of: pd.Series) -> pd.Series:
    """Among the rows of the same date. Ties that straddle the line fall outside it."""
    by_date = risk.groupby(as_of)
    return by_date.rank(ascending=False, method="max") <= np.ceil(by_date.transform("size") / 10)
