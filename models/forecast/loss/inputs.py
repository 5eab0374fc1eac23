"""The figures that the entrants for `loss` read, each put between 0 and 1."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models.forecast.signals import DERIVED, figure_of
from models.methods.cnn.image import yearly_columns
from models.methods.shared.inputs import ALTMAN, ALTMAN_BOOK, OHLSON, SIX
from models.methods.shared.ranks import ranks

BREAKING_EVEN = 0.01  # a return on assets this near to zero could go either way
CLUSTER = "cluster"

# What every entrant is told of the year in question. These are made to lie between 0 and 1, and are not ranked.
YEAR = ("year_so_far", "year_so_far_by_months", "last_year", "has_negative_equity", "share_of_loss_years")
UNRANKED = (*YEAR, "last_quarter", "last_twelve_months", "filed_late", "oeneg", "period_loss")
GENERAL = (
    "last_quarter", "last_twelve_months", "nita", "reta", "equity_to_assets", "gross_margin", "sta",
    "revenue_growth", "chin", "cfotl", "cash_ratio", "size", "return_12m", "close", "filed_late",
)  # fmt: skip
IMAGE = yearly_columns(("nita", "net_margin", "gross_margin", "sta", "tlta", "current_ratio", "cash_ratio"))
FIGURES = tuple(dict.fromkeys((*YEAR, *GENERAL, *SIX, *ALTMAN, *ALTMAN_BOOK, *OHLSON, *IMAGE)))
PRICED = ("return_12m", "close", "mvetl")

_PROFITS = ("year_so_far", "year_so_far_by_months", "last_year", "last_quarter", "last_twelve_months")
_PLAIN = tuple(name for name in FIGURES if name not in _PROFITS)
COLUMNS = (
    *dict.fromkeys(column for name in _PLAIN for column in (DERIVED[name].columns if name in DERIVED else (name,))),
    "ytd_nita", "period_months", "net_income_quarter", "total_assets",
)  # fmt: skip

Figures = dict[str, np.ndarray]


class Sign(NamedTuple):
    low_is_bad: tuple[str, ...] = ()
    high_is_bad: tuple[str, ...] = ()
    harmless: float | None = None  # where the figure stops being a warning, if not at the typical firm's


SIGNS = {
    "losses": Sign(("last_year", "last_twelve_months", "nita", "pretax_to_assets", "ebitta", "net_margin")),
    "loss_so_far": Sign(("year_so_far", "year_so_far_by_months", "last_quarter"), ("period_loss",)),
    "loss_years": Sign((), ("share_of_loss_years",), 0),
    "negative_equity": Sign((), ("has_negative_equity", "oeneg"), 0),
    "thin_equity": Sign(("equity_to_assets", "bvetl"), ("tlta",)),
    "deficit": Sign(("reta",), (), 0),
    "thin_margin": Sign(("gross_margin",)),
    "falling_revenue": Sign(("revenue_growth",), (), 0),
    "falling_profit": Sign(("chin",), (), 0),
    "cash_outflow": Sign(("cfotl",)),
    "little_cash": Sign(("cash_ratio",)),
    "falling_price": Sign(("return_12m",), (), 0),
    "penny_price": Sign(("close",)),
    "late_filing": Sign((), ("filed_late",), 0),
}


def figures(firms: pd.DataFrame) -> Figures:
    """NaN where a figure is not known, or does not apply: an annual report says nothing of the year so far."""
    known = {name: figure_of(firms, name) for name in _PLAIN}
    ytd, months, quarter, assets = (figure_of(firms, name) for name in COLUMNS[-4:])
    elapsed = np.where(months < 12, months / 12, np.nan)
    with np.errstate(all="ignore"):
        so_far, lately, twelve_months = map(_side, (ytd / elapsed, 4 * quarter / assets, known["nita"]))
    last_year = np.where(np.isnan(elapsed), twelve_months, np.nan)
    sides = (so_far, so_far * elapsed, last_year, lately, twelve_months)
    known |= {name: (1 + side) / 2 for name, side in zip(_PROFITS, sides, strict=True)}
    return {name: np.where(np.isfinite(known[name]), known[name], np.nan) for name in FIGURES}


def scaled(known: Figures, quantiles: dict[str, list[float]]) -> Figures:
    """An unknown figure counts as the middle firm's, and an unknown profit as breaking even."""

    def scale(name: str, steps: np.ndarray) -> np.ndarray:
        if name not in UNRANKED:
            return np.nan_to_num(ranks(known[name][:, None], steps[:, None])[:, 0], nan=0.5)
        return np.nan_to_num(known[name], nan=0.5 if name in _PROFITS else steps[len(steps) // 2])

    return {name: scale(name, np.array(quantiles[name])) for name in known}


def calmed(known: Figures, sign: Sign, quantiles: dict[str, list[float]]) -> Figures:
    """The figures of one sign, each no worse than is harmless."""

    def harmless(name: str) -> float:
        return float(np.median(quantiles[name])) if sign.harmless is None else sign.harmless

    raised = {name: np.maximum(known[name], harmless(name)) for name in sign.low_is_bad}
    return raised | {name: np.minimum(known[name], harmless(name)) for name in sign.high_is_bad}


def _side(return_on_assets: np.ndarray) -> np.ndarray:
    """From -1 for a clear loss to 1 for a clear profit."""
    return return_on_assets / (BREAKING_EVEN + np.abs(return_on_assets))
