"""A firm's debt and its means to pay, each figure set against the firm's peers."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from statistics import median
from typing import Any, NamedTuple

from extractors.sectors import SECTORS

Row = Mapping[str, Any]

OLDEST_DAYS = 640  # as for a verdict
FEWEST_PEERS = 5
LEVELS = {4: "sub_industry", 3: "industry", 2: "sub_sector", 1: "sector"}  # by the length of an IDX-IC code
KNOWN, NOT_KNOWN, NET_CASH, NO_DEBT, NONE_DUE = "known", "not_known", "net_cash", "no_debt", "none_due"
AT_MOST = "at_most"  # capital spending is not known, and the firm burns cash even before it

OF_EBITDA = ("pretax_income", "finance_costs", "depreciation_and_amortisation")
OF_FREE_CASH = ("operating_cash_flow",)  # capital spending is annualised only along with it
OPERATING, INTEREST = "operating_cash_flow_ttm", "interest_outside_operations_ttm"
AFTER_INTEREST = "free_cash_flow_after_interest"


class Measure(NamedTuple):
    flows: tuple[str, ...] = ()  # the lines that may have been annualised
    owed: str | None = None  # a ratio's numerator
    means: str | None = None  # its denominator
    without_means: str = ""  # the state of a ratio whose denominator is not positive

    @property
    def is_amount(self) -> bool:
        return self.means is None


MEASURES = {
    "total_debt": Measure(),
    "net_debt": Measure(),
    "ebitda": Measure(OF_EBITDA),
    "net_debt_to_ebitda": Measure(OF_EBITDA, "net_debt", "ebitda", "ebitda_negative"),
    "free_cash_flow": Measure(OF_FREE_CASH),
    "debt_due": Measure(),
    "debt_due_to_cash": Measure((), "debt_due", "cash", "no_cash"),
    "debt_due_to_operating_cash_flow": Measure(
        ("operating_cash_flow",), "debt_due", "operating_cash_flow_ttm", "operating_cash_flow_negative"
    ),
    "months_of_cash": Measure(OF_FREE_CASH, None, AFTER_INTEREST, "not_burning"),
}
COLUMNS = (
    *MEASURES, OPERATING, INTEREST, AFTER_INTEREST, "cash", "liabilities", "pretax_income_ttm", "net_income_ttm",
)  # fmt: skip


class Reading(NamedTuple):
    """A value, or why there is none. Where the state is not `known`, it says more than the value does."""

    state: str
    value: float | None = None


class Peers(NamedTuple):
    code: str  # of IDX-IC, cut to the level that has enough firms
    size: int
    median: Reading
    currency: str | None


class CreditFigure(NamedTuple):
    """All its parts are from one statement."""

    name: str
    reading: Reading
    period_end: date | None = None
    currency: str | None = None  # None for a ratio
    idr_per_unit: float | None = None
    is_annualised: bool = False
    peers: Peers | None = None


class Interest(NamedTuple):
    """What is paid outside operating cash flow."""

    amount: float
    currency: str


class Sheet(NamedTuple):
    """What even a thin statement tells of how things have moved."""

    period_end: date
    currency: str
    idr_per_unit: float | None
    liabilities: float | None
    cash: float | None


class CreditView(NamedTuple):
    code: str  # its IDX-IC sub-industry, else its sector's letter, else nothing
    figures: list[CreditFigure]
    main: Sheet | None  # the statement that gives its debt, else the first figure known
    latest: Sheet | None
    is_latest_full: bool
    too_old: date | None  # the last statement that gave its debt, if that is no longer shown
    awaits_rereading: bool  # an earlier release read its report, and passed over its depreciation
    interest: Interest | None = None  # that months of cash counts, and free cash flow does not


class Market:
    """Built from `warehouse.credit.statements`."""

    def __init__(self, statements: Iterable[Row], as_of: date) -> None:
        self._as_of = as_of
        self._statements: dict[str, list[Row]] = defaultdict(list)
        for row in statements:
            self._statements[row["ticker"]].append(row)
        self._members: dict[str, list[str]] = defaultdict(list)
        for ticker, rows in self._statements.items():
            if rows[0]["is_listed"] and not _is_financial(rows[0]):
                for group in _groups(_code(rows[0])):
                    self._members[group].append(ticker)
        # Worked out when first asked for, since one firm needs few of them.
        self._of_firm: dict[tuple[str, str], float | None] = {}
        self._of_group: dict[tuple[str, str], dict[str, float]] = {}

    def _places(self, group: str, name: str) -> dict[str, float]:
        if (group, name) not in self._of_group:
            members = self._members.get(group, [])
            for ticker in members:
                if (ticker, name) not in self._of_firm:
                    self._of_firm[ticker, name] = _counted(name, self._recent(self._statements[ticker]))
            placed = ((ticker, self._of_firm[ticker, name]) for ticker in members)
            self._of_group[group, name] = {ticker: place for ticker, place in placed if place is not None}
        return self._of_group[group, name]

    def _giving(self, name: str, rows: Sequence[Row]) -> Row | None:
        """The newest that tells of it. Half a ratio from a few months' flow gives way to a whole or newer one."""
        recent = self._recent(rows)
        telling = [
            row for row in _standing(name, recent) if _reading(name, row).state not in (NOT_KNOWN, AT_MOST)
        ]
        sound = (row for row in telling if _is_whole(name, row) or not _is_annualised(name, row))
        means = MEASURES[name].means
        newest = next((row for row in recent if means and row[means] is not None), None)
        return _or_ceiling(name, next(sound, newest if newest in telling else None), recent)

    def _recent(self, rows: Sequence[Row]) -> list[Row]:
        oldest = self._as_of - timedelta(OLDEST_DAYS)
        return [row for row in rows if row["period_end"] and row["period_end"] >= oldest]

    def view(self, ticker: str, statements: Sequence[Row] | None = None) -> CreditView | None:
        """None for a financial firm. `statements` stand in for those that the market has of the firm."""
        own = self._statements.get(ticker, [])
        rows = statements or own
        if rows and _is_financial(rows[0]):
            return None
        code = max((_code(each[0]) for each in (own, rows) if each), key=len, default="")
        giving = {name: self._giving(name, rows) for name in MEASURES}
        main = next(filter(None, giving.values()), None)
        with_debt = [row["period_end"] for row in rows if row["total_debt"] is not None]
        burning = giving["months_of_cash"]
        return CreditView(
            code,
            [self._figure(name, row, ticker, code, main) for name, row in giving.items()],
            _sheet(main),
            _sheet(rows[0] if rows else None),
            any(row["is_structured"] for row in self._recent(rows[:1])),
            None if giving["total_debt"] else max(with_debt, default=None),
            any(row.get("awaits_rereading") and row["ebitda"] is None for row in self._recent(rows)),
            Interest(burning[INTEREST], burning["currency"]) if burning and burning[INTEREST] else None,
        )

    def _figure(self, name: str, row: Row | None, ticker: str, code: str, main: Row | None) -> CreditFigure:
        peers = self._peers(name, ticker, code, row or main)
        if row is None:
            return CreditFigure(name, Reading(NOT_KNOWN), peers=peers)
        currency, rate = (row["currency"], row["idr_per_unit"]) if MEASURES[name].is_amount else (None, None)
        return CreditFigure(
            name, _reading(name, row), row["period_end"], currency, rate, _is_annualised(name, row), peers
        )

    def _peers(self, name: str, ticker: str, code: str, row: Row | None) -> Peers | None:
        """An amount is given in the currency of the firm's statement, at that statement's rate."""
        for group in _groups(code):
            places = [place for each, place in self._places(group, name).items() if each != ticker]
            if len(places) < FEWEST_PEERS:
                continue
            middle, currency = median(places), None
            if MEASURES[name].is_amount:
                has_rate = row is not None and row["idr_per_unit"]
                currency, rate = (row["currency"], row["idr_per_unit"]) if row and has_rate else ("IDR", 1)
                middle /= rate
            return Peers(group, len(places), _reading_at(name, middle), currency)
        return None


def _counted(name: str, recent: Sequence[Row]) -> float | None:
    """A firm's place, as a peer of others."""
    # A ceiling only corrects a figure. Counted alone, it would add the worst of the thin firms and no others.
    if all(_place(name, row) is None for row in recent):
        return None
    placed = (row for row in _standing(name, recent) if _place(name, row) is not None)
    row = _or_ceiling(name, next(placed, None), recent)
    return _place_or_ceiling(name, row) if row else None


def _is_financial(row: Row) -> bool:
    return row["sector"] == SECTORS["G"][0] if row["period_end"] is None else row["is_financial"]


def _code(row: Row) -> str:
    if re.fullmatch(r"[A-K]\d{3}", row["idx_ic"] or ""):
        return row["idx_ic"]
    return next((letter for letter, names in SECTORS.items() if row["sector"] in names), "")


def _groups(code: str) -> list[str]:
    return [code[:length] for length in LEVELS if length <= len(code)]


def _sheet(row: Row | None) -> Sheet | None:
    return Sheet(*(row[name] for name in Sheet._fields)) if row and row["period_end"] else None


def _is_annualised(name: str, row: Row) -> bool:
    return any(line in row["annualised_lines"] for line in MEASURES[name].flows)


def _for_a_year(row: Row, column: str, *lines: str) -> float | None:
    """None if any of those lines was scaled up from a few months."""
    return None if any(line in row["annualised_lines"] for line in lines) else row[column]


def _standing(name: str, rows: Sequence[Row]) -> list[Row]:
    """Without those whose good news is old or annualised, where the latest twelve true months contradict it."""
    measure = MEASURES[name]
    if not measure.flows:
        return list(rows)
    flow = measure.means or name
    lines = [line for line in measure.flows if line != "depreciation_and_amortisation"]

    def is_contradicted(row: Row) -> bool:
        if row[flow] is None or row[flow] < 0:
            return False
        is_scaled = _for_a_year(row, flow, *lines) is None
        if flow == OPERATING and not is_scaled:
            return False  # a newer outflow is a reading of its own
        others = (each for each in rows if is_scaled or each["period_end"] > row["period_end"])
        found = (_implied(flow, lines, other, row) for other in others)
        return next((each < 0 for each in found if each is not None), False)

    return [row for row in rows if not is_contradicted(row)]


def _implied(flow: str, lines: Sequence[str], other: Row, row: Row) -> float | None:
    """What the twelve true months of `other` say of a flow of `row`. Only the sign is of use."""
    if (own := _for_a_year(other, flow, *lines)) is not None:
        return own
    if flow != "ebitda":
        return None if _is_annualised("free_cash_flow", other) else _outflow(other, flow == AFTER_INTEREST)
    profit = _for_a_year(other, "pretax_income_ttm", "pretax_income")
    profit = _for_a_year(other, "net_income_ttm", "net_income") if profit is None else profit
    rates = (1, 1) if other["currency"] == row["currency"] else (other["idr_per_unit"], row["idr_per_unit"])
    if profit is None or row["pretax_income_ttm"] is None or not all(rates):
        return None
    return profit * rates[0] + (row["ebitda"] - row["pretax_income_ttm"]) * rates[1]


def _outflow(row: Row, after_interest: bool) -> float | None:
    """Operating cash flow, if that is negative."""
    if row[OPERATING] is None:
        return None
    flow = row[OPERATING] - ((row[INTEREST] or 0) if after_interest else 0)
    return flow if flow < 0 else None


def _ceiling(name: str, row: Row) -> float | None:
    """The most that a figure can be, where it is not known for want of capital spending."""
    if name not in ("free_cash_flow", "months_of_cash") or row[MEASURES[name].means or name] is not None:
        return None
    outflow = _outflow(row, name == "months_of_cash")
    if outflow is None or name == "free_cash_flow":
        return outflow
    return None if row["cash"] is None else 12 * row["cash"] / -outflow


def _or_ceiling(name: str, giving: Row | None, rows: Sequence[Row]) -> Row | None:
    """A newer statement's ceiling replaces a figure that is above it. An annualised one must be the last word."""
    with_flows = [row for row in rows if row[OPERATING] is not None]
    for row in with_flows:
        if giving and row["period_end"] <= giving["period_end"]:
            break
        if _ceiling(name, row) is not None and (row is with_flows[0] or not _is_annualised(name, row)):
            then, now = _place(name, giving) if giving else None, _place_or_ceiling(name, row)
            return giving if then is not None and now is not None and then <= now else row
    return giving


def _place_or_ceiling(name: str, row: Row) -> float | None:
    ceiling = _ceiling(name, row)
    return _place(name, row if ceiling is None else {**row, name: ceiling})


def _is_whole(name: str, row: Row) -> bool:
    return row[name] is not None or _place(name, row) is not None


def _lacks_means(name: str, row: Row) -> bool:
    means = MEASURES[name].means
    if means is None or row[means] is None:
        return False
    return row[means] >= 0 if name == "months_of_cash" else row[means] <= 0


def _reading(name: str, row: Row) -> Reading:
    """Bad news comes first: a firm with no debt is still said to have a negative EBITDA."""
    measure, value = MEASURES[name], row[name]
    if _lacks_means(name, row):
        return Reading(measure.without_means)
    if (ceiling := _ceiling(name, row)) is not None:
        return Reading(AT_MOST, ceiling)
    subject = measure.owed or name
    if row["total_debt"] == 0 and (measure.owed or name == "debt_due"):
        return Reading(NO_DEBT, value)
    if state := _state_of_debt(subject, row[subject]):
        return Reading(state, value)
    return Reading(NOT_KNOWN if value is None else KNOWN, value)


def _state_of_debt(subject: str, amount: float | None) -> str | None:
    if subject == "net_debt" and amount is not None and amount < 0:
        return NET_CASH
    return {"total_debt": NO_DEBT, "debt_due": NONE_DUE}.get(subject) if amount == 0 else None


def _place(name: str, row: Row) -> float | None:
    """Where it stands among peers. One that owes and cannot pay is beyond them all, and is not left out."""
    measure, value = MEASURES[name], row[name]
    if measure.is_amount:
        return None if value is None or not row["idr_per_unit"] else value * row["idr_per_unit"]
    if not _lacks_means(name, row):
        return value
    if measure.owed is None:
        return math.inf
    return None if row[measure.owed] is None else math.inf if row[measure.owed] > 0 else 0


def _reading_at(name: str, place: float) -> Reading:
    if math.isinf(place):
        return Reading(MEASURES[name].without_means)
    return Reading(_state_of_debt(MEASURES[name].owed or name, place) or KNOWN, place)
