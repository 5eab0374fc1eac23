"""Input and score drift: this period's firms against like rows of each model's training data."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from models.base import Model
from models.drift.finding import CHANCE, FEWEST_FIRMS, Finding, figure, share_beyond_chance
from models.drift.reference import RISK, stand_ins
from models.evaluation.outcomes import OLDEST_STATEMENT_DAYS, can_be_forecast
from models.forecast import Loss, out_of_range
from models.lifecycle.versions import Version
from wording import Message

LARGE_PSI = 0.25  # the customary mark of a large shift
SWING_MARGIN = 2
EMPTY_BAND = 1e-4  # the share that Evidently gives a band with nothing in it
MOST_BANDS = 5
FIRMS_IN_A_BAND = 10  # with fewer, chance would leave one empty
TAIL = 0.005
MOST_OUTLIERS = 0.06
MOST_REFERENCE_ROWS = 4000
YEARS_FOR_A_FORMULA = pd.DateOffset(years=5)
# The calendar sets these, and an earlier year's ratio was checked when it was new.
NOT_COMPARED = re.compile(r"period_months|statement_age_days|days_overdue|\w+_[12]y")
# The market and its trading rules move the tails of these. A wrong price shows in mvetl.
TRADING = ("close", "return_12m", "volatility_12m", "days_since_trade")
FEWEST_ANNUAL_YEARS = 3
STATEMENT = ["ticker", "period_end"]
SEASON = ["period_end", "period_months"]


@dataclass(frozen=True, eq=False)
class Comparison:
    """One input, or one model's score, without its missing values."""

    kind: str
    model: str | None
    subject: str
    current: pd.Series
    reference: pd.Series  # indexed by the period of each row
    against: Message  # what the reference is
    has_like_tails: bool = True

    @property
    def is_possible(self) -> bool:
        """A line that only a new source carries is known for too few earlier firms to show what is usual."""
        firms, rows = len(self.current), len(self.reference)
        return min(firms, rows) >= FEWEST_FIRMS and rows >= firms / 2

    @cached_property
    def edges(self) -> np.ndarray:
        """The upper ends of equal bands of the reference, fewer where many of its values are the same."""
        bands = min(MOST_BANDS, min(len(self.current), len(self.reference)) // FIRMS_IN_A_BAND)
        edges = np.unique(np.quantile(self.reference, np.arange(1, bands) / bands, method="lower"))
        below_top = self.reference[self.reference < edges[-1]]
        if edges[-1] == self.reference.max() and len(below_top):
            return np.unique([*edges[:-1], below_top.max()])
        return edges

    def bands(self, values: pd.Series) -> np.ndarray:
        return np.searchsorted(self.edges, values)

    @cached_property
    def psi(self) -> float:
        return self._psi(self.current)

    @cached_property
    def psi_threshold(self) -> float:
        """Prices and growth move with the whole market, so a shift must also outdo the reference's own."""
        from scipy.special import chdtri

        periods = (each for _, each in self.reference.groupby(level=0) if len(each) >= len(self.current) / 4)
        swings = (self._psi(values) - len(self.edges) / len(values) for values in periods)
        noise = chdtri(len(self.edges), CHANCE) * (1 / len(self.current) + 1 / len(self.reference))
        return float(max([LARGE_PSI, *(SWING_MARGIN * swing for swing in swings)]) + noise)

    def findings(self) -> Iterator[Finding]:
        named = (self.kind, self.model, self.subject)
        firms, rows = len(self.current), len(self.reference)
        sizes = Message("drift.distribution.sizes", firms=firms, rows=rows, against=self.against)
        if not self.is_possible:
            yield Finding.unmeasured(*named, "psi", sizes)
            return
        now, before = figure(self.current.median()), figure(self.reference.median())
        detail = Message("drift.distribution.medians", now=now, before=before, sizes=sizes)
        yield Finding(*named, "psi", self.psi, self.psi_threshold, self.psi >= self.psi_threshold, detail)
        if self.subject in TRADING or not self.has_like_tails:
            return

        # A fault in a few filings leaves the bulk in place, and shows only in the tails.
        low, high = self.reference.quantile(TAIL, "lower"), self.reference.quantile(1 - TAIL, "higher")
        share = float((~self.current.between(low, high)).mean())
        usual = 2 * TAIL + 2 / self.reference.nunique() if self.reference.nunique() > 2 else 2 * TAIL
        most = max(MOST_OUTLIERS, share_beyond_chance(usual, firms))
        detail = Message(
            "drift.distribution.outliers", share=share, low=figure(low), high=figure(high), sizes=sizes
        )
        yield Finding(*named, "outliers", share, most, share > most, detail)

    def _shares(self, values: pd.Series) -> np.ndarray:
        shares = np.bincount(self.bands(values), minlength=len(self.edges) + 1) / len(values)
        return np.where(shares > 0, shares, EMPTY_BAND)

    def _psi(self, values: pd.Series) -> float:
        now, before = self._shares(values), self._shares(self.reference)
        return float(((now - before) * np.log(now / before)).sum())


def comparisons(past: pd.DataFrame, in_use: Sequence[tuple[type[Model], Version | None]]) -> list[Comparison]:
    """Each model's score, and each input once, against the training data of the first model that reads it.

    `past` ends with the snapshot to judge. A fixed formula has no version.
    """
    is_comparable = ~past["is_financial"].astype(bool) & (past["statement_age_days"] <= OLDEST_STATEMENT_DAYS)
    firms = past[is_comparable & (past["as_of"] == past["as_of"].max())]
    # A model trained today has learned today's faults, so today's statements are no reference.
    is_earlier = is_comparable & ~_keys(past).isin(_keys(firms))

    inputs: dict[str, Comparison] = {}
    scores = []
    for model, version in in_use:
        rows, against = _training_data(model, version, past, is_earlier)
        scorer = model.from_state(version.state if version else {})
        risk = scorer.score(firms)["risk"]
        scored = firms[firms.index.isin(risk.index) | out_of_range(firms)]  # a wrong unit puts a firm there
        like = past.loc[_in_the_same_season(rows, scored, is_seasonal="period_months" in model.features)]
        before = _by_period(scorer.score(like)["risk"].reindex(like.index), like)
        scores.append(Comparison("score", model.name, RISK, _finite(risk), before, against))
        columns = compared_inputs(model, past)
        for column in (each for each in columns if each not in inputs):
            current, reference = _finite(scored[column]), _by_period(like[column], like)
            inputs[column] = Comparison("input", None, column, current, reference, against)
        if model is Loss and (shipped := _like_shipped_rows(scored)) is not None:
            scores[-1] = _or_against(shipped, scores[-1])
            inputs |= {column: _or_against(shipped, inputs[column]) for column in columns}
    return [*inputs.values(), *scores]


def compared_inputs(model: type[Model], past: pd.DataFrame) -> list[str]:
    features = model.features if model.learns else ()
    return [each for each in features if not NOT_COMPARED.fullmatch(each) and _is_number(past[each])]


def _like_shipped_rows(firms: pd.DataFrame) -> pd.DataFrame | None:
    rows = stand_ins(firms["as_of"].max(), len(firms))
    return None if rows is None else rows.loc[_in_the_same_season(rows, firms, is_seasonal=True)]


def _or_against(shipped: pd.DataFrame, own: Comparison) -> Comparison:
    """The home's own past serves as soon as there is enough of it."""
    if own.is_possible or own.subject not in shipped:
        return own
    reference, against = _by_period(shipped[own.subject], shipped), Message("drift.distribution.shipped")
    # Its chances came from other versions, which differ most in how sure they dare to be.
    return replace(own, reference=reference, against=against, has_like_tails=own.subject != RISK)


def _training_data(
    model: type[Model], version: Version | None, past: pd.DataFrame, is_earlier: pd.Series
) -> tuple[pd.DataFrame, Message]:
    """Only the columns by which a reference is chosen from it."""
    if version is None or version.is_shipped:  # whose training rows are not here
        is_recent = past["as_of"] > past["as_of"].max() - YEARS_FOR_A_FORMULA
        rows = past[list({"ticker", model.example_date, *SEASON})][is_earlier & is_recent]
        rows = rows.drop_duplicates(["ticker", model.example_date], keep="last")
        rows = rows[can_be_forecast(past)[rows.index]] if version else rows
        return rows, Message("drift.distribution.earlier_periods")
    examples = model.examples(past)
    seen = examples.index[version.has_seen(model, examples)]
    rows = past[SEASON][is_earlier & past.index.isin(seen)]
    return rows, Message("drift.distribution.training_data", model=model.name)


def _in_the_same_season(rows: pd.DataFrame, firms: pd.DataFrame, is_seasonal: bool) -> pd.Index:
    """Rows with the firms' own mix of annual, nine-month, half-year and first-quarter statements.

    A kind of statement that few firms have may fall short, or it would shrink the whole reference.
    """
    rows = rows.sample(frac=1, random_state=0)
    seasons, wanted = rows["period_months"].astype(float), firms["period_months"].astype(float)
    annual_by_year = rows["period_end"][seasons == 12].dt.year.value_counts()
    # A first-quarter report soon hides the annual one, so snapshots may hold too few years of those to show
    # what is usual. The twelve months to the third quarter come nearest, but not for a model that reads
    # how much of the year has passed.
    if (annual_by_year >= len(firms) / 4).sum() < FEWEST_ANNUAL_YEARS:
        if is_seasonal:
            seasons = seasons.mask(seasons == 12)
        else:
            seasons, wanted = seasons.replace(12, 9), wanted.replace(12, 9)
    mix = wanted.value_counts(normalize=True)
    at_hand = seasons.value_counts().reindex(mix.index, fill_value=0)
    size = min([MOST_REFERENCE_ROWS, *(at_hand / mix)[mix >= 0.25]])
    return rows[seasons.groupby(seasons).cumcount() < seasons.map(mix * size)].index


def _keys(rows: pd.DataFrame) -> pd.MultiIndex:
    return pd.MultiIndex.from_frame(rows[STATEMENT])


def _is_number(column: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column)


def _finite(values: pd.Series) -> pd.Series:
    numbers = values.astype(float)
    return numbers[np.isfinite(numbers)]


def _by_period(values: pd.Series, rows: pd.DataFrame) -> pd.Series:
    return _finite(values.set_axis(rows["as_of"]))
