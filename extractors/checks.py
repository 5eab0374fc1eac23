"""The checks that one filing can be put to alone: its arithmetic, its size and its dates."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from math import inf, isclose, isfinite
from typing import NamedTuple

from extractors.filing import Filing
from wording import Message

# From well under the smallest listed shell to twice the largest bank.
PLAUSIBLE_ASSETS_IDR = (1e8, 6e15)
# Size is judged in powers of a thousand, for which any dollar rate of recent decades will do.
ROUGH_IDR_PER_UNIT = {"IDR": 1, "USD": 14_000}

# The key of the warning on a table's row that may be in thousands or millions, which the warehouse acts on.
UNIT_IN_DOUBT = "tables.row_unit_in_doubt"

LONGEST_PERIOD_DAYS = 550  # a change of year end can make one long year
DOUBTFUL_GAP = 0.005
UNFIT_GAP = 0.02
MOST_FUND_DEFICIT = 0.15  # an insurer's tabarru fund can be below zero


class Identity(NamedTuple):
    total: str
    parts: tuple[str, ...]  # a leading minus subtracts, and a trailing ? may be absent


BALANCES = (
    Identity("total_assets", ("total_liabilities", "total_equity", "participant_funds?")),
    Identity("total_assets", ("total_liabilities", "total_equity")),
)
SUBTOTALS = (
    Identity("total_assets", ("current_assets", "noncurrent_assets")),
    Identity("total_liabilities", ("current_liabilities", "noncurrent_liabilities")),
    Identity("gross_profit", ("revenue", "-cost_of_revenue")),
    Identity("net_income", ("pretax_income", "income_tax", "discontinued_income?")),
    Identity("net_income", ("net_income_parent", "net_income_minority")),
)
REVENUES = ("revenue", "interest_income", "premium_income")
COSTS = (
    "cost_of_revenue", "finance_costs", "interest_expense", "claims_expense", "depreciation",
    "capital_expenditure", "lease_payments",
)  # fmt: skip
POSITIVE_COSTS = ("cost_of_revenue", "finance_costs", "capital_expenditure", "lease_payments")
MOST_REVENUE_TO_ASSETS = 200  # traders reach 20
MOST_PROFIT_TO_ASSETS = 50  # only an emptied shell goes beyond
DEBTS = ("short_term_debt", "long_term_debt", "undivided_debt", "lease_liabilities")
PARTS_OF_ASSETS = ("cash", "trade_receivables", "inventories", "current_assets", "fixed_assets")


def is_plausible_size(total_assets: float, currency: str) -> bool:
    low, high = PLAUSIBLE_ASSETS_IDR
    return currency not in ROUGH_IDR_PER_UNIT or low <= total_assets * ROUGH_IDR_PER_UNIT[currency] <= high


def outsized_profit(figures: Mapping[str, float]) -> str | None:
    """The line of profit or loss, if any, that is out of all proportion to total assets."""
    most = MOST_PROFIT_TO_ASSETS * figures["total_assets"]
    profits = ("net_income", "pretax_income", "ebit")
    return next((line for line in profits if abs(figures.get(line, 0)) > most), None)


@cache
def _terms(identity: Identity) -> list[tuple[str, int, bool]]:
    """Each part's line, its sign, and whether it must be there."""
    return [(part.strip("-?"), -1 if part[0] == "-" else 1, part[-1] != "?") for part in identity.parts]


def _gap(identity: Identity, filing: Filing) -> tuple[float, Message] | None:
    """By what share of its largest term the identity fails, and that in words. None if it is not seen to fail."""
    figures, terms = filing.figures, []
    for line, sign, is_needed in _terms(identity):
        if line in figures:
            terms.append(sign * figures[line])
        elif is_needed:
            return None
    total = figures.get(identity.total)
    if total is None or abs(total - sum(terms)) <= len(terms) * (filing.rounding or 1):
        return None
    parts = " + ".join(part.rstrip("?") for part in identity.parts if part.strip("-?") in figures)
    formula = parts.replace("+ -", "- ")
    words = Message("filing.sum_fails", line=identity.total, total=total, formula=formula, parts=sum(terms))
    return (total - sum(terms)) / max(map(abs, [total, *terms])), words


def _may_hide_funds(filing: Filing, gap: float) -> bool:
    """Syirkah and tabarru funds are neither liabilities nor equity, and a table or a PDF may not show them.

    warehouse/sql/hidden_funds.sql allows the same where only another file says what the firm is.
    """
    if "participant_funds" in filing.figures or filing.format in ("instance", "inline", "workbook"):
        return False
    if filing.industry == "insurance":
        return gap > -MOST_FUND_DEFICIT
    is_holding = filing.industry in (None, "general") and filing.sector == "Financials"
    return gap > 0 and (filing.industry == "bank" or is_holding)


def _findings(filing: Filing) -> Iterator[tuple[bool, Message]]:
    """Each thing that is wrong, with whether it makes the figures unfit for use."""
    figures, start, end = filing.figures, filing.period_start, filing.period_end
    if not 0 < (end - start).days <= LONGEST_PERIOD_DAYS:
        yield True, Message("filing.not_a_period", start=start, end=end)
    elif round((end - start).days / 30.4) % 3:
        yield False, Message("filing.not_whole_quarters", start=start, end=end)
    if not 1950 < end.year < 2200:
        yield True, Message("filing.odd_year", year=end.year)
    if not all(map(isfinite, [*figures.values(), *filing.comparatives.values()])):
        yield True, Message("filing.amount_too_large")
        return
    assets = figures.get("total_assets")
    if assets is None or assets <= 0:
        key = "filing.no_assets" if assets is None else "filing.assets_not_positive"
        yield True, Message(key, assets=assets)
        return
    if not is_plausible_size(assets, filing.currency):
        yield False, Message("filing.implausible_size", currency=filing.currency, assets=assets)
    if figures.get("total_liabilities", 0) < 0:
        yield True, Message("filing.negative_liabilities")
    if figures.get("revenue", 0) > MOST_REVENUE_TO_ASSETS * assets:
        yield True, Message("filing.outsized_revenue", revenue=figures["revenue"], assets=assets)
    for line in (*PARTS_OF_ASSETS, "working_capital"):
        if figures.get(line, 0) > assets * (1 + DOUBTFUL_GAP):
            yield True, Message("filing.exceeds_assets", line=line, amount=figures[line], assets=assets)

    if profit := outsized_profit(figures):
        yield False, Message("filing.outsized_profit", line=profit, amount=figures[profit], assets=assets)
    debts = sum(figures.get(line, 0) for line in DEBTS)
    if debts > figures.get("total_liabilities", inf) * (1 + DOUBTFUL_GAP) > 0:
        yield False, Message("filing.debts_exceed_liabilities", debts=debts)

    # Some insurers count participants' funds within liabilities or equity.
    gaps = list(filter(None, (_gap(identity, filing) for identity in BALANCES)))
    if len(gaps) == len(BALANCES):
        gap, words = min(gaps, key=lambda found: abs(found[0]))
        if abs(gap) > DOUBTFUL_GAP and not _may_hide_funds(filing, gap):
            yield abs(gap) > UNFIT_GAP, words
    for gap, words in filter(None, (_gap(identity, filing) for identity in SUBTOTALS)):
        if abs(gap) > DOUBTFUL_GAP:
            yield False, words


def _with_positive_costs(filing: Filing) -> Filing:
    """A negative cost is turned round where gross profit proves the slip, and is otherwise left out."""
    figures, repairs, warnings = dict(filing.figures), list(filing.repairs), list(filing.warnings)
    for line in POSITIVE_COSTS:
        if (cost := figures.get(line, 0)) >= 0:
            continue
        del figures[line]
        margin = figures["revenue"] + cost if line == "cost_of_revenue" and "revenue" in figures else None
        if margin is not None and isclose(margin, figures.get("gross_profit", inf), rel_tol=DOUBTFUL_GAP):
            figures[line] = -cost
            repairs.append(Message("filing.cost_turned", line=line))
        else:
            warnings.append(Message("filing.cost_left_out", line=line, cost=cost))
    if figures == filing.figures:
        return filing
    return replace(filing, figures=figures, repairs=tuple(repairs), warnings=tuple(warnings))


def check(filing: Filing) -> Filing:
    """The filing with what its checks found added to its faults and warnings."""
    filing = _with_positive_costs(filing)
    findings = list(_findings(filing))
    filing = filing.with_faults(*(words for is_unfit, words in findings if is_unfit))
    return filing.with_warnings(*(words for is_unfit, words in findings if not is_unfit))
