"""The warning signs that the forecasts of distress and halts weigh. Each turns one figure into a strength from 0 to 1.

The ends of each scale are fixed, so no outlier and no change in the market can move them. A sign
reads only what every source of statements has: which lines a format happens to carry says nothing of
the firm.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.evaluation.outcomes import PETITION_LETTERS, has_recent_statement
from models.evaluation.spells import DAY
from models.forecast import thinning

STATEMENTS, PRICES, NOTATIONS, HALTS = "statements", "prices", "notations", "halts"
RECORD_STARTS = {NOTATIONS: "notations_from", HALTS: "halts_from"}
MODIFIED_OPINIONS = ("qualified", "adverse", "disclaimer")
LATE_LETTER = "L"
# Adverse opinion, lawsuit, restricted business, no revenue, no annual meeting.
WARNING_LETTERS = "ACQSY"


class Signal(NamedTuple):
    name: str
    needs: str
    figure: str  # a snapshot column, or one of DERIVED
    harmless: float  # the figure at which the strength is 0
    alarming: float  # and at which it is 1
    in_logs: bool = False
    looks_back: bool = False  # its absence shows only in a long enough record

    @property
    def is_flag(self) -> bool:
        return (self.harmless, self.alarming) == (0, 1)

    def as_stored(self, typical: float) -> dict[str, Any]:
        scale = {"harmless": self.harmless, "alarming": self.alarming, "in_logs": self.in_logs}
        return {"figure": self.figure, "scale": scale, "typical": typical}


SIGNALS = (
    Signal("thin_equity", STATEMENTS, "equity_to_assets", 0.5, 0.03, in_logs=True),
    Signal("leverage", STATEMENTS, "tlta", 0.2, 0.7),  # tells sound firms apart, where thin equity cannot
    Signal("equity_burn", STATEMENTS, "return_on_equity", 0.0, -0.75),
    Signal("losses", STATEMENTS, "nita", 0.05, -0.1),
    Signal("deficit", STATEMENTS, "reta", 0.2, -0.5),
    Signal("shrinking_equity", STATEMENTS, "equity_growth", 0.0, -0.5),
    Signal("falling_revenue", STATEMENTS, "revenue_growth", 0.0, -0.6),
    Signal("little_cash", STATEMENTS, "cash_ratio", 0.7, 0.015, in_logs=True),
    Signal("bills_against_revenue", STATEMENTS, "revenue_to_bills", 3.0, 0.4, in_logs=True),
    Signal("debts_against_revenue", STATEMENTS, "revenue_to_liabilities", 3.0, 0.2, in_logs=True),
    Signal("cash_outflow", STATEMENTS, "cfotl", 0.2, -0.15),
    Signal("slow_customers", STATEMENTS, "receivables_to_revenue", 0.15, 0.75, in_logs=True),
    Signal("interest_uncovered", STATEMENTS, "interest_cover", 4.0, 0.5),
    Signal("large_debts", STATEMENTS, "real_liabilities", 3e10, 2e13, in_logs=True),
    Signal("audit_opinion", STATEMENTS, "has_modified_opinion", 0, 1),
    Signal("overdue_report", STATEMENTS, "days_overdue", 30, 120),
    Signal("past_negative_equity", STATEMENTS, "had_negative_equity", 0, 1, looks_back=True),
    Signal("negative_equity", STATEMENTS, "has_negative_equity", 0, 1),
    Signal("low_market_value", PRICES, "mvetl", 10.0, 0.1, in_logs=True),
    Signal("falling_price", PRICES, "return_12m", 0.0, -0.7),
    Signal("volatile_price", PRICES, "volatility_12m", 0.3, 1.2),
    Signal("penny_price", PRICES, "close", 500, 50, in_logs=True),
    Signal("untraded", PRICES, "days_since_trade", 7, 60, looks_back=True),
    Signal("thin_trading", PRICES, "untraded_share_12m", 0, 0.4),
    Signal("no_bid", PRICES, "has_no_bid", 0, 1),
    Signal("small_float", PRICES, "free_float", 0.1, 0.05),  # as learnt, under a minimum of 7.5%
    Signal("marked_late", NOTATIONS, "is_marked_late", 0, 1),
    Signal("late_filing", NOTATIONS, "filed_late", 0, 1, looks_back=True),
    Signal("past_petition", NOTATIONS, "had_petition", 0, 1, looks_back=True),
    Signal("past_notation", NOTATIONS, "had_accounts_notation", 0, 1, looks_back=True),
    Signal("warning_notation", NOTATIONS, "has_warning_notation", 0, 1),
    Signal("monitoring_board", NOTATIONS, "is_monitored", 0, 1),
    Signal("halted", HALTS, "is_halted", 0, 1),
    Signal("past_halt", HALTS, "halts_24m", 0, 2, looks_back=True),
)
SIGNALS_BY_NAME = {signal.name: signal for signal in SIGNALS}


class Derived(NamedTuple):
    columns: tuple[str, ...]
    figure: Callable[[pd.DataFrame], pd.Series]


def _flag(column: str, holds: Callable[[pd.Series], pd.Series]) -> Derived:
    return Derived((column,), lambda firms: holds(firms[column]))


def _has_any(notations: pd.Series, letters: str) -> np.ndarray:
    """Few firms have any letter, so each mix of them is searched once."""
    codes, mixes = notations.array.factorize()
    return np.array([*(not {*letters}.isdisjoint(mix) for mix in mixes.tolist()), False])[codes]


def _noted(letters: str, *columns: str) -> Derived:
    def figure(firms: pd.DataFrame) -> pd.Series:
        has_letter = np.any([_has_any(firms[column], letters) for column in columns], axis=0)
        return pd.Series(np.where(has_input(firms, NOTATIONS), has_letter, np.nan), firms.index)

    return Derived((*columns, "notations_known"), figure)


def _revenue_to_liabilities(firms: pd.DataFrame) -> pd.Series:
    """A lender's liabilities are its trade, and always dwarf its revenue."""
    owed = firms["total_liabilities"].astype(float)
    return firms["revenue_ttm"].astype(float) / owed.where((owed > 0) & ~firms["is_financial"].astype(bool))


DERIVED = {
    "has_modified_opinion": _flag(
        "latest_audit_opinion",
        lambda opinion: opinion.isin(MODIFIED_OPINIONS).astype(float).where(opinion.notna()),
    ),
    "revenue_to_liabilities": Derived(
        ("revenue_ttm", "total_liabilities", "is_financial"), _revenue_to_liabilities
    ),
    "had_negative_equity": _flag("negative_equity_on", pd.Series.notna),
    "has_negative_equity": _flag("equity_to_assets", lambda equity: equity.astype(float) < 0),
    "is_marked_late": _noted(LATE_LETTER, "notations"),
    "filed_late": _noted(LATE_LETTER, "notations_12m"),
    "had_petition": _noted(PETITION_LETTERS, "notations_24m"),
    "had_accounts_notation": _noted("ED", "notations_24m", "implied_notations_24m"),
    "has_warning_notation": _noted(WARNING_LETTERS, "notations", "implied_notations"),
    "is_monitored": _noted("X", "notations"),
    "is_halted": Derived(("halted_since", "halts_24m"), lambda firms: firms["halted_since"].notna()),
}


def columns_of(signs: Iterable[str]) -> tuple[str, ...]:
    """The snapshot columns that these signs read, and that say whether they are known."""
    signals = [SIGNALS_BY_NAME[name] for name in signs]
    read = (DERIVED[each.figure].columns if each.figure in DERIVED else (each.figure,) for each in signals)
    records = (RECORD_STARTS[each.needs] for each in signals if each.needs in RECORD_STARTS)
    return tuple(sorted({"as_of", *thinning.COLUMNS, *records}.union(*read)))


def has_input(firms: pd.DataFrame, kind: str) -> np.ndarray:
    if kind == STATEMENTS:
        return has_recent_statement(firms).to_numpy()
    if kind == NOTATIONS:
        return firms["notations_known"].to_numpy(dtype=bool)
    return firms["close" if kind == PRICES else "halts_24m"].notna().to_numpy()


def has_past(firms: pd.DataFrame, kind: str) -> np.ndarray:
    if kind in RECORD_STARTS:
        start, day = (_days(firms[column]) for column in (RECORD_STARTS[kind], "as_of"))
        return day - start >= thinning.SHORTEST_RECORD.to_timedelta64()
    return thinning.has_price_history(firms) if kind == PRICES else thinning.has_earlier_year(firms)


def _days(column: pd.Series) -> np.ndarray:
    return (column if column.dtype.kind == "M" else column.astype(DAY)).to_numpy()


def figure_of(firms: pd.DataFrame, figure: str) -> np.ndarray:
    """NaN where it is not known."""
    values = DERIVED[figure].figure(firms) if figure in DERIVED else firms[figure]
    if values.dtype == float:
        return values.to_numpy()
    return values.to_numpy(dtype=float, na_value=np.nan)


def measured_strengths(firms: pd.DataFrame, signs: Iterable[str]) -> Iterator[tuple[Signal, np.ndarray]]:
    """NaN for a firm in which the sign could have been missed."""
    signals = [SIGNALS_BY_NAME[name] for name in signs]
    on_hand = {kind: has_input(firms, kind) for kind in {signal.needs for signal in signals}}
    with_past = {kind: has_it & has_past(firms, kind) for kind, has_it in on_hand.items()}
    for each in signals:
        strengths = strength(figure_of(firms, each.figure), each.harmless, each.alarming, each.in_logs)
        yield each, np.where((with_past if each.looks_back else on_hand)[each.needs], strengths, np.nan)


def excess_of(firms: pd.DataFrame, stored: Mapping[str, Any]) -> np.ndarray:
    """A column for each stored sign: its strength over the typical firm's, or NaN where that is not known."""
    with_past = {kind: has_past(firms, kind) for kind in {SIGNALS_BY_NAME[name].needs for name in stored}}
    return over_typical(strength_on_hand(firms, stored), with_past, stored)


def strength_on_hand(firms: pd.DataFrame, stored: Mapping[str, Any]) -> np.ndarray:
    """A column for each stored sign, which is NaN for a firm that lacks its figure or its kind of input."""
    needs = [SIGNALS_BY_NAME[name].needs for name in stored]
    on_hand, strengths = (
        {kind: has_input(firms, kind) for kind in {*needs}},
        np.empty((len(firms), len(needs))),
    )
    for column, kind, sign in zip(strengths.T, needs, stored.values(), strict=True):
        column[:] = np.where(
            on_hand[kind], strength(figure_of(firms, sign["figure"]), **sign["scale"]), np.nan
        )
    return strengths


def over_typical(
    strengths: np.ndarray, with_past: Mapping[str, np.ndarray], stored: Mapping[str, Any]
) -> np.ndarray:
    """A short record can show a sign that looks back, but cannot rule it out."""
    excess = strengths - [sign["typical"] for sign in stored.values()]
    lacks_past = {kind: ~has_it for kind, has_it in with_past.items() if not has_it.all()}
    for place, name in enumerate(stored):
        if (signal := SIGNALS_BY_NAME[name]).looks_back and signal.needs in lacks_past:
            excess[lacks_past[signal.needs] & (excess[:, place] <= 0), place] = np.nan
    return excess


def strength(figure: np.ndarray, harmless: float, alarming: float, in_logs: bool) -> np.ndarray:
    """From 0 to 1; NaN where the figure is not known."""
    ends = np.array([harmless, alarming], dtype=float)
    bounded = figure.clip(min(harmless, alarming), max(harmless, alarming))
    if in_logs:
        bounded, ends = np.log(bounded), np.log(ends)
    return (bounded - ends[0]) / (ends[1] - ends[0])
