"""A firm's key figures as filed, and its ratios against its sector's."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

from models.evaluation.outcomes import OLDEST_STATEMENT_DAYS
from reports.site.edition import Firm, Row
from reports.words import Words
from wording.formats import money_unit

BALANCES = (
    "cash", "current_assets", "total_assets", "short_term_debt", "current_liabilities", "total_liabilities",
    "retained_earnings", "total_equity",
)  # fmt: skip
FLOWS = (
    "revenue", "interest_income", "premium_income", "finance_costs", "pretax_income", "net_income",
    "operating_cash_flow",
)  # fmt: skip
KEY_LINES = BALANCES + FLOWS
YEARS_IN_TABLE = 6
FEWEST_PEERS = 5


class Ratio(NamedTuple):
    column: str
    is_percent: bool = True
    suits_financial_firms: bool = False


# A higher value of each is the stronger.
RATIOS = (
    Ratio("equity_to_assets", suits_financial_firms=True),
    Ratio("reta", suits_financial_firms=True),
    Ratio("nita", suits_financial_firms=True),
    Ratio("net_margin"),
    Ratio("cfotl"),
    Ratio("interest_cover", is_percent=False),
    Ratio("current_ratio", is_percent=False),
    Ratio("cash_ratio", is_percent=False),
    Ratio("mvetl"),
)


class FigureTable(NamedTuple):
    periods: list[Row]  # the newest first
    units: list[str]  # of each period, since a firm may change its currency
    rows: dict[str, list[str]]


class Comparison(NamedTuple):
    ratio: str
    now: str
    year_ago: str
    median: str
    rank: float | None  # the share of its peers that are weaker


def tabled_periods(periods: list[Row]) -> list[Row]:
    """The last few years, and the latest interim report if one has followed them. The newest first."""
    years = [period for period in periods if period["is_annual"]][-YEARS_IN_TABLE:]
    interim = [period for period in periods[-1:] if not period["is_annual"]]
    return interim + years[::-1]


def figure_table(firm: Firm, t: Words) -> FigureTable:
    periods = tabled_periods(firm.periods)
    lines = [line for line in KEY_LINES if any(period[line] is not None for period in periods)]
    table = FigureTable(periods, [], {line: [] for line in lines})
    for period in periods:
        currency = period["currency"]
        largest = max(each["total_assets"] or 0 for each in periods if each["currency"] == currency)
        size, unit = money_unit(largest, 500, currency, t.language)
        table.units.append(unit)
        for line in lines:
            table.rows[line].append(_in_units(period[line], size, 1 if largest < 10_000 * size else 0, t))
    return table


def _in_units(amount: float | None, size: float, decimals: int, t: Words) -> str:
    """A small loss gets the further decimals that it needs not to pass for nothing."""
    if not amount:
        return t.number(amount, decimals)
    scaled = amount / size
    return t.number(scaled, min(max(-math.floor(math.log10(abs(scaled))), decimals), 6))


class Peers:
    """Each sector's firms with a recent statement. Financial firms are compared only with each other."""

    def __init__(self, firms: Iterable[Firm]):
        self._values: dict[tuple[object, ...], list[float]] = defaultdict(list)
        for firm in firms:
            if (firm.snapshot["statement_age_days"] or math.inf) <= OLDEST_STATEMENT_DAYS:
                for ratio in RATIOS:
                    if (value := firm.snapshot[ratio.column]) is not None:
                        self._values[self._group(firm, ratio)].append(value)
        for values in self._values.values():
            values.sort()
        self._medians = {group: median(values) for group, values in self._values.items()}

    @staticmethod
    def _group(firm: Firm, ratio: Ratio) -> tuple[object, ...]:
        return firm.verdict.sector, firm.snapshot["is_financial"], ratio.column

    def compare(self, firm: Firm, t: Words) -> list[Comparison]:
        return [
            self._comparison(firm, ratio, t)
            for ratio in RATIOS
            if firm.snapshot[ratio.column] is not None
            and (ratio.suits_financial_firms or not firm.snapshot["is_financial"])
        ]

    def _comparison(self, firm: Firm, ratio: Ratio, t: Words) -> Comparison:
        def written(value: float | None) -> str:
            if ratio.is_percent:
                return t.percent(value, 1 if value and abs(value) < 1 else 0)
            return t.number(value, 2 if value and abs(value) < 100 else 0)

        group, now = self._group(firm, ratio), firm.snapshot[ratio.column]
        peers = self._values.get(group, [])
        middle = rank = None
        if firm.verdict.sector and len(peers) >= FEWEST_PEERS:
            middle = self._medians[group]
            rank = min(bisect_left(peers, now) / (len(peers) - 1), 1)
        year_ago = firm.snapshot[f"{ratio.column}_1y"]
        return Comparison(ratio.column, written(now), written(year_ago), written(middle), rank)
