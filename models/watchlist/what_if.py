"""Changes a firm's figures in a snapshot, and finds the single changes that would take it out of its tier.

The ratios are worked out again here, for many rows at once. A test holds them to the warehouse's own.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models.evaluation.outcomes import DISTRESS_LETTERS, PETITION_LETTERS
from models.forecast.signals import MODIFIED_OPINIONS
from models.lifecycle.versions import Version
from models.watchlist import evidence, placement
from models.watchlist.reasons import Firm
from models.watchlist.tiers import FLAGGED, TIERS, UNSCORED
from models.watchlist.verdict import WayOut

ASSUMED_MARGIN = 0.2  # where a statement gives no gross profit, a gross loss, or no cost of revenue
AMOUNTS = (
    "total_assets", "total_liabilities", "liabilities", "current_liabilities", "total_equity", "retained_earnings",
    "cash", "trade_receivables", "market_value", "revenue_ttm", "ebit_ttm", "net_income_ttm", "finance_costs_ttm",
    "operating_cash_flow_ttm", "prior_total_equity", "gross_margin", "last_current_liabilities", "exposed_debt",
    "exposed_debt_due", "unplaced_debt", "unplaced_debt_due",
)  # fmt: skip
# Each ratio that a verdict reads, as an amount over another.
RATIOS = {
    "equity_to_assets": ("total_equity", "total_assets"),
    "tlta": ("liabilities", "total_assets"),
    "nita": ("net_income_ttm", "total_assets"),
    "reta": ("retained_earnings", "total_assets"),
    "cash_ratio": ("cash", "current_liabilities"),
    "revenue_to_bills": ("revenue_ttm", "current_liabilities"),
    "receivables_to_revenue": ("trade_receivables", "revenue_ttm"),
    "cfotl": ("operating_cash_flow_ttm", "liabilities"),
    "mvetl": ("market_value", "liabilities"),
    "interest_cover": ("ebit_ttm", "finance_costs_ttm"),
    "equity_growth": ("total_equity", "prior_total_equity"),
    "return_on_equity": ("net_income_ttm", "total_equity"),
    "liabilities_to_equity": ("liabilities", "total_equity"),
}
COLUMNS = sorted({*placement.COLUMNS, *AMOUNTS})

# The sizes that are tried, the smallest first. Round ones, so that a reader can type them.
ROUND_AMOUNTS = np.outer(10.0 ** np.arange(4, 16), [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]).ravel()
SMALLEST_ISSUE = 0.005  # of total assets
# docs/check.md gives the reasons for these limits.
LARGEST_ISSUE = {"IDR": 10e12, "USD": 600e6}
MOST_OF_MARKET_VALUE = 2
MOST_OF_ASSETS = 0.5  # where no price is on hand, or the shares are not traded
REVENUE_RISES = (0.05, 0.1, 0.2, 0.3)
BAD_LOAN_SHARES = (0.045, 0.025, 0.01)


class Scenario(NamedTuple):
    revenue: float = 0  # its change, as a fraction
    rupiah: float = 0  # the change in what a rupiah buys of other currencies
    rights_issue: float = 0  # in the statement's currency


def has_own_margin(firms: pd.DataFrame) -> pd.Series:
    return firms["gross_margin"].astype(float).between(0, 1, inclusive="neither")


def margin(firms: pd.DataFrame) -> pd.Series:
    """How much of each rupiah of revenue gained or lost reaches the profit."""
    return firms["gross_margin"].astype(float).where(has_own_margin(firms), ASSUMED_MARGIN)


def debt_growth(firms: pd.DataFrame, rupiah: Any) -> pd.Series:
    """By what fraction exposed debt grows: foreign debt in accounts kept in rupiah, and rupiah debt in others."""
    change = pd.Series(rupiah, firms.index, float)
    return (1 / (1 + change) - 1).where(firms["currency"] == "IDR", change)


def at_best(firms: pd.DataFrame, rupiah: float) -> pd.DataFrame:
    """The rows with their debt of unknown currency placed where the rupiah's move does the least harm."""
    helps = debt_growth(firms, rupiah) < 0
    placed = {}
    for part in ("debt", "debt_due"):
        placed[f"exposed_{part}"] = firms[f"exposed_{part}"] + firms[f"unplaced_{part}"] * helps
        placed[f"unplaced_{part}"] = 0.0
    return firms.assign(**placed)


def exchange_loss(firms: pd.DataFrame, rupiah: Any, part: str = "debt") -> pd.Series:
    """Debt of unknown currency is taken at its worst: it shares in a loss, and never in a gain."""
    growth = debt_growth(firms, rupiah)
    exposed, unplaced = (firms[f"{kind}_{part}"].astype(float).fillna(0) for kind in ("exposed", "unplaced"))
    return exposed * growth + unplaced * growth.clip(lower=0)


def changed(firms: pd.DataFrame, revenue: Any = 0, rupiah: Any = 0, rights_issue: Any = 0) -> pd.DataFrame:
    """The rows as if their last twelve months had gone so. Each change is one number, or one for each row."""
    old = firms[list(AMOUNTS)].astype(float)
    traded = (old["revenue_ttm"] * revenue * margin(firms)).fillna(0)
    revalued, revalued_short = exchange_loss(firms, rupiah), exchange_loss(firms, rupiah, "debt_due")
    profit = traded - revalued
    borrowed = (-(old["cash"] + traded + rights_issue)).clip(lower=0).fillna(0)
    received = traded + rights_issue + borrowed
    moves = {
        "revenue_ttm": old["revenue_ttm"] * revenue,
        **dict.fromkeys(("ebit_ttm", "net_income_ttm", "retained_earnings"), profit),
        "operating_cash_flow_ttm": traded,
        **dict.fromkeys(("cash", "total_assets"), received),
        **dict.fromkeys(("current_liabilities", "last_current_liabilities"), borrowed + revalued_short),
        **dict.fromkeys(("total_liabilities", "liabilities"), borrowed + revalued),
        "total_equity": profit + rights_issue,
        "market_value": rights_issue,
    }
    new = old.assign(**{line: old[line] + move for line, move in moves.items()})
    is_negative = (new["total_equity"] < 0).where(new["total_equity"].notna(), firms["negative_equity"])
    is_restored = (old["total_equity"] < 0) & (new["total_equity"] >= 0)
    is_loss = new["net_income_ttm"] < 0
    has_turned = is_loss != (old["net_income_ttm"] < 0)
    is_second_loss = is_loss & (firms["prior_net_income_ttm"].astype(float) < 0)
    rows = firms.assign(
        **new,
        **_ratios(new, firms),
        revenue_growth=_growth(firms, revenue),
        real_liabilities=firms["real_liabilities"] * (new["liabilities"] / old["liabilities"]).fillna(1),
        negative_equity=is_negative.fillna(False).astype(bool),
        intwo=is_second_loss.astype(float).where(has_turned, firms["intwo"].astype(float)),
    )
    return _without_letters(rows, "E", is_restored)


def _ratios(new: pd.DataFrame, firms: pd.DataFrame) -> dict[str, pd.Series]:
    """A ratio that came from an earlier statement has no amounts here, and stays as it is."""
    ratios = {}
    for name, (line, base) in RATIOS.items():
        ratio = new[line] / new[base].where(new[base] > 0) - (name == "equity_growth")
        ratios[name] = ratio.where(new[line].notna() & new[base].notna(), firms[name].astype(float))
    over_older_bills = new["cash"] / new["last_current_liabilities"]
    return ratios | {"cash_ratio": over_older_bills.fillna(ratios["cash_ratio"])}


def _growth(firms: pd.DataFrame, revenue: Any) -> pd.Series:
    """In proportion, so that it stays on the months that the warehouse compared."""
    growth = firms["revenue_growth"].astype(float)
    is_carried = [isinstance(each, Iterable) and "revenue_growth" in each for each in firms["carried_ratios"]]
    return (growth + (1 + growth) * revenue).mask(np.array(is_carried, bool), growth)


def _without_letters(rows: pd.DataFrame, letters: str, where: pd.Series) -> pd.DataFrame:
    left = {
        column: rows[column].mask(where, rows[column].str.replace(f"[{letters}]", "", regex=True))
        for column in ("notations", "implied_notations")
    }
    is_marked = (left["notations"] + left["implied_notations"]).str.contains(f"[{DISTRESS_LETTERS}]")
    return rows.assign(**left, in_distress=rows["negative_equity"] | is_marked)


def ways_out(firms: pd.DataFrame, tiers: pd.Series, version: Version | None) -> dict[Any, tuple[WayOut, ...]]:
    """For each flagged row, the smallest change of each kind that would alone put it in a better tier."""
    flagged = firms.loc[tiers.isin(FLAGGED), COLUMNS]
    known = zip(flagged.index, placement.plain_rows(flagged, COLUMNS), strict=True)
    trials = [(row, *trial) for row, firm in known for trial in _trials(firm)]
    if not trials:
        return {}
    tried = pd.DataFrame(trials, columns=["row", "change", "size"])
    rows = _each_changed(flagged.loc[tried["row"]].reset_index(drop=True), tried["change"], tried["size"])
    found: dict[Any, dict[str, WayOut]] = defaultdict(dict)
    standing = tiers.to_dict()
    for (row, change, size), tier, currency in zip(
        trials, placement.tiers(rows, version), rows["currency"].tolist(), strict=True
    ):
        # A petition that ends is a way out even for a firm whose statement is too old to score.
        if TIERS.index(standing[row]) < TIERS.index(tier) and (tier != UNSCORED or change == "petition_ends"):
            found[row].setdefault(
                change, WayOut(change, size, currency if change == "rights_issue" else None, tier)
            )
    return {row: tuple(ways.values()) for row, ways in found.items()}


def _trials(firm: Firm) -> Iterator[tuple[str, float]]:
    if firm["in_default_since"]:  # only its cure would do
        return
    if set(PETITION_LETTERS) & set(firm["notations"]):
        yield "petition_ends", 1
        return
    if "D" in firm["notations"] or firm["latest_audit_opinion"] in MODIFIED_OPINIONS:
        yield "clean_opinion", 1
    if firm["days_overdue"]:
        yield "report_filed", 1
    yield from (("bad_loans", share) for share in BAD_LOAN_SHARES if share < (firm["latest_npl_ratio"] or 0))
    if firm["total_equity"] is None or not firm["total_assets"]:
        return
    if firm["revenue_ttm"] and not firm["is_financial"]:
        yield from (("revenue", rise) for rise in REVENUE_RISES)
    most = _largest_plausible_issue(firm)
    least = max(-firm["total_equity"], min(SMALLEST_ISSUE * firm["total_assets"], most / 2))
    yield from (("rights_issue", amount) for amount in ROUND_AMOUNTS.tolist() if least <= amount <= most)


def _largest_plausible_issue(firm: Firm) -> float:
    value, by_assets = firm["market_value"], MOST_OF_ASSETS * firm["total_assets"]
    for_its_size = MOST_OF_MARKET_VALUE * value if value else by_assets
    if evidence.is_untraded(firm):  # nobody is paying that price
        for_its_size = min(for_its_size, by_assets)
    return min(for_its_size, LARGEST_ISSUE.get(firm["currency"], np.inf))


def _each_changed(rows: pd.DataFrame, change: pd.Series, size: pd.Series) -> pd.DataFrame:
    rows = changed(rows, revenue=size * (change == "revenue"), rights_issue=size * (change == "rights_issue"))
    bad = rows["latest_npl_ratio"].astype(float)
    left = (size / bad).where(change == "bad_loans", 1)
    rows = rows.assign(
        latest_audit_opinion=rows["latest_audit_opinion"].mask(change == "clean_opinion"),
        days_overdue=rows["days_overdue"].mask(change == "report_filed", 0),
        latest_npl_ratio=size.where(change == "bad_loans", bad),
        latest_net_npl_ratio=rows["latest_net_npl_ratio"].astype(float) * left,
        latest_npl_coverage=rows["latest_npl_coverage"].astype(float) / left,
    )
    for name, letters in (("petition_ends", PETITION_LETTERS), ("clean_opinion", "D"), ("report_filed", "L")):
        rows = _without_letters(rows, letters, change == name)
    return rows
