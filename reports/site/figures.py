"""A firm's key figures as filed, and its ratios against its sector's."""

import math
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from models.watchlist.figure import carried_days, figure
from reports.credit import FEWEST_PEERS, OLDEST_DAYS, CreditView
from reports.sentences.figures import keys_of_unusual_bases
from reports.site.periods import PARENTS, WHOLE, Row, giving, months_before, ratio_of, tabled
from reports.words import Words
from wording.formats import money_unit

BALANCES = (
    "cash", "current_assets", "total_assets", "short_term_debt", "current_liabilities", "total_liabilities",
    "retained_earnings", "total_equity",
)  # fmt: skip
FLOWS = (
    "revenue", "interest_income", "premium_income", "finance_costs", "pretax_income", "net_income",
    "net_income_parent", "operating_cash_flow",
)  # fmt: skip
KEY_LINES = BALANCES + FLOWS
# Reasons quote these too, and the credit view is made of them.
OTHER_BALANCES = ("trade_receivables", "long_term_debt", "undivided_debt", "lease_liabilities")
OTHER_FLOWS = ("gross_profit", "capital_expenditure")
TRACED_LINES = (*BALANCES, *OTHER_BALANCES, *FLOWS, *OTHER_FLOWS, "depreciation_and_amortisation")
PRICED = "mvetl"


class Ratio(NamedTuple):
    column: str
    is_percent: bool = True
    suits_financial_firms: bool = False

    def written(self, value: float | None, t: Words) -> str:
        if self.is_percent:
            return t.percent(value, 1 if value and abs(value) < 1 else 0)
        return t.number(value, 2 if value and abs(value) < 100 else 0)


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
_BY_COLUMN = {ratio.column: ratio for ratio in RATIOS}


class FigureTable(NamedTuple):
    periods: list[Row]  # the newest first
    units: list[str]  # of each period, since a firm may change its currency
    rows: dict[str, list[str]]


class Comparison(NamedTuple):
    ratio: str
    value: str
    day: date | None
    period_end: date  # of the statement behind it
    remarks: list[str]  # on its age and its basis
    year_ago: str
    median: str
    rank: float | None  # the share of its peers that are weaker


class Standing(NamedTuple):
    """One of a firm's ratios, among its peers'."""

    ratio: str
    value: float
    day: date | None
    period_end: date
    remarks: list[str]  # the keys of their phrases
    year_ago: float | None
    median: float | None
    rank: float | None

    def worded(self, t: Words) -> Comparison:
        remarks, written = [t(key) for key in self.remarks], _BY_COLUMN[self.ratio].written
        if self.ratio == PRICED:
            remarks.append(t("firm.liabilities_of", day=self.period_end))
        value, year_ago, middle = written(self.value, t), written(self.year_ago, t), written(self.median, t)
        return Comparison(self.ratio, value, self.day, self.period_end, remarks, year_ago, middle, self.rank)


def figure_table(known: list[Row], t: Words) -> FigureTable:
    periods = tabled(known)
    lines = [line for line in KEY_LINES if any(period[line] is not None for period in periods)]
    if PARENTS in lines and WHOLE in lines and periods[0][WHOLE] is None:  # the one that is up to date leads
        lines.insert(lines.index(WHOLE), lines.pop(lines.index(PARENTS)))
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

    def __init__(self) -> None:
        self._values: dict[tuple[object, ...], list[float]] = defaultdict(list)  # each in order

    def add(self, sector: str | None, snapshot: Row, periods: list[Row]) -> None:
        if (snapshot["statement_age_days"] or math.inf) <= OLDEST_DAYS:
            for ratio, _, known in _ratios(snapshot, periods):
                insort(self._values[sector, snapshot["is_financial"], ratio.column], known[ratio.column])

    def standings(self, sector: str | None, snapshot: Row, periods: list[Row]) -> list[Standing]:
        found = []
        for ratio, period, known in _ratios(snapshot, periods):
            name, middle, rank = ratio.column, None, None
            now, peers = (
                figure(name, known[name], known),
                self._values[sector, snapshot["is_financial"], name],
            )
            if sector and len(peers) >= FEWEST_PEERS:
                middle = (peers[len(peers) // 2] + peers[(len(peers) - 1) // 2]) / 2
                rank = min(bisect_left(peers, now.value) / (len(peers) - 1), 1)
            before = ratio_of(months_before(periods, period, 12), name)
            year_ago = before.value if before and before.is_like(now) else None
            remarks = ["firm.older_report"] * (period is not periods[-1]) + keys_of_unusual_bases([now])
            found.append(
                Standing(name, now.value, now.day, period["period_end"], remarks, year_ago, middle, rank)
            )
        return found


def _ratios(snapshot: Row, periods: list[Row]) -> Iterator[tuple[Ratio, Row, Row]]:
    """Each with its period, and the row that has its value. Only the market value is as of the list's date."""
    for ratio in RATIOS:
        is_fit = ratio.suits_financial_firms or not snapshot["is_financial"]
        if is_fit and (period := giving(snapshot, periods, ratio.column)):
            known = snapshot if ratio.column == PRICED else period
            if known[ratio.column] is not None:
                yield ratio, period, known


def traced_periods(snapshot: Row, periods: list[Row], credit: CreditView | None) -> list[Row]:
    """Those behind the key figures and the ratios, with all that their twelve months are made of. The newest first."""
    days = {*carried_days(snapshot).values(), *(period["period_end"] for period in tabled(periods))}
    days |= {each.period_end for each in credit.figures} if credit else set()
    used = [period for period in periods if period["period_end"] in days]
    rated = [*(period for _, period, _ in _ratios(snapshot, periods)), *periods[-1:]]
    months = {period["month"] for period in used} | {period["month"] - 12 for period in rated}
    return [period for period in reversed(periods) if period["month"] in months]
