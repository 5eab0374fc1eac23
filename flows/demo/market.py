"""The whole fictional market: its firms, their accounts, and what the exchange makes of them."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from extractors.checks import ROUGH_IDR_PER_UNIT
from flows.demo.accounts import Lines, keep_books
from flows.demo.firms import PETITIONED, SILENT, STORIES, Firms, draw_firms, place_of, wandering

LAST_YEAR = 2024
FEWEST_YEARS = 3  # the longest story, and a year to compare it with
LOWEST_PRICE = 50  # rupiah: the floor of IDX's regular board
SILENT_QUARTERS = 2
DAYS_TO_FILE = 31  # an interim report, after which the exchange marks it late
NEVER = np.datetime64("NaT", "D")

Spell = tuple[str, str, np.datetime64, np.datetime64]  # ticker, letter, first day, and last day or NEVER


@dataclass(frozen=True)
class Market:
    firms: Firms
    period_ends: np.ndarray
    month_ends: np.ndarray  # they run a quarter past the last period, while its reports come in
    idr_per_usd: np.ndarray  # by month
    # By firm and period.
    figures: Lines
    published_on: np.ndarray  # NEVER for a report that was not filed
    audit_opinion: np.ndarray  # "" for an interim report
    # By firm and month.
    close: np.ndarray
    listed_shares: np.ndarray
    last_trade_date: np.ndarray
    notations: list[Spell]

    @property
    def period_starts(self) -> np.ndarray:
        return self.period_ends.astype("datetime64[Y]").astype("datetime64[D]")


def simulate(firms: int = 72, years: int = 5, seed: int = 5) -> Market:
    """The same arguments always give the same market. Its last period ends with `LAST_YEAR`."""
    if firms < len(STORIES) or years < FEWEST_YEARS:
        raise ValueError(f"a market needs at least {len(STORIES)} firms and {FEWEST_YEARS} years")
    random = np.random.default_rng(seed)
    first_month = np.datetime64(f"{LAST_YEAR - years + 1}-01")
    month_ends = (first_month + np.arange(12 * years + 3) + 1).astype("datetime64[D]") - 1
    period_ends, is_annual = month_ends[2:-3:3], np.arange(4 * years) % 4 == 3
    drawn = draw_firms(random, firms, 4 * years)
    figures = keep_books(random, drawn)

    # Troubled firms file later, but within the deadline.
    delay = np.where(is_annual, 62, 20) + np.where(is_annual, 20, 6) * drawn.stress
    published_on = period_ends + (delay + random.integers(0, 6, delay.shape)).astype(int)
    published_on[place_of(SILENT), -SILENT_QUARTERS:] = NEVER
    equity_share = figures["total_equity"] / figures["total_assets"]
    is_hopeless, is_doubtful = equity_share < -0.3, (equity_share < 0.1) & (drawn.stress > 0.7)
    opinions = np.select([is_hopeless, is_doubtful], ["disclaimer", "qualified"], "unqualified")

    par_idr = random.choice([100, 250, 500], (firms, 1))
    idr_per_unit = np.array([[ROUGH_IDR_PER_UNIT[currency]] for currency in drawn.currency])
    shares = np.rint((figures["total_equity"] - figures["retained_earnings"]) * idr_per_unit / par_idr)
    figures["eps"] = np.round(figures["net_income"] / shares, 4)
    close, last_trade_date = _prices(random, drawn, par_idr, month_ends)

    overdue_on = period_ends[-SILENT_QUARTERS] + DAYS_TO_FILE + 1
    is_petitioned = _is_petitioned(random, drawn)
    notations = [
        *_spells(drawn, "E", equity_share < 0, published_on),
        *_spells(drawn, "D", opinions[:, is_annual] == "disclaimer", published_on[:, is_annual]),
        *_spells(drawn, "M", is_petitioned, period_ends + random.integers(5, 85, delay.shape)),
        (drawn.ticker[place_of(SILENT)], "L", overdue_on, NEVER),
    ]
    return Market(
        firms=drawn,
        period_ends=period_ends,
        month_ends=month_ends,
        idr_per_usd=np.rint(15_000 * np.exp(wandering(random, (1, len(month_ends)), 0.012, 0.95)[0])),
        figures=figures,
        published_on=published_on,
        audit_opinion=np.where(is_annual, opinions, ""),
        close=close,
        listed_shares=_by_month(shares),
        last_trade_date=last_trade_date,
        notations=notations,
    )


def _by_month(by_quarter: np.ndarray) -> np.ndarray:
    """Each month takes its quarter's value, and those after the last quarter keep that one's."""
    return np.repeat(np.column_stack([by_quarter, by_quarter[:, -1]]), 3, axis=1)


def _prices(
    random: Generator, firms: Firms, par_idr: np.ndarray, month_ends: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Closing prices, which fall as stress builds, and the days of the last trades."""
    stress = _by_month(firms.stress)
    stress[:, 2:] = (stress[:, 2:] + stress[:, 1:-1] + stress[:, :-2]) / 3  # news sinks in over a quarter
    mood = wandering(random, stress.shape, 0.06, 0.9) * (1 + stress) + 0.004 * np.arange(len(month_ends))
    close = par_idr * random.uniform(2, 5, par_idr.shape) * np.exp(mood - 2 * stress)
    close = np.maximum(np.rint(close), LOWEST_PRICE)
    last_trade_date = np.tile(np.busday_offset(month_ends, 0, roll="backward"), (len(firms), 1))
    silent, suspended_from = place_of(SILENT), -3 * SILENT_QUARTERS
    for series in (close, last_trade_date):
        series[silent, suspended_from:] = series[silent, suspended_from]
    return close, last_trade_date


def _is_petitioned(random: Generator, firms: Firms) -> np.ndarray:
    """By firm and quarter. A petition for a debt moratorium stands for three quarters."""
    is_filed = (random.random(firms.stress.shape) < 0.2) & (firms.stress > 0.7)
    is_filed[: len(STORIES)] = is_filed[firms.industry == "bank"] = False
    is_filed[place_of(PETITIONED), -1] = True
    filed_so_far = np.pad(is_filed.cumsum(axis=1), ((0, 0), (3, 0)))
    return filed_so_far[:, 3:] > filed_so_far[:, :-3]


def _spells(firms: Firms, letter: str, holds: np.ndarray, known_on: np.ndarray) -> list[Spell]:
    """A spell runs from the day on which a condition is known to hold until it is known not to."""
    changes = np.diff(holds.astype(int), axis=1, prepend=0, append=0)
    days = np.column_stack([known_on, np.full(len(firms), NEVER)])
    return [
        (firms.ticker[firm], letter, days[firm, first], days[firm, after] - 1)
        for (firm, first), (_, after) in zip(np.argwhere(changes > 0), np.argwhere(changes < 0), strict=True)
        if not np.isnat(days[firm, first])
    ]
