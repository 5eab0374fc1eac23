"""What was checked of a financial firm, with each figure and its day, and what was not."""

from collections.abc import Collection, Iterator

from models.forecast.signals import MODIFIED_OPINIONS
from models.watchlist import banks, figure, insurers, reasons
from models.watchlist.banks import Firm
from models.watchlist.verdict import NOT_CHECKED, NOTED, OLD, PASSED, WARNING, Check

# By kind of firm, the measure that its regulator goes by. Of these, filings give only a bank's, and only as a PDF.
MEASURE_OF = {
    "bank": "capital_adequacy", "insurer": "risk_based_capital", "life_insurer": "risk_based_capital",
    "finance_company": "bad_financing", "broker": "net_working_capital",
}  # fmt: skip
# The column of a ratio's day, and the sign that it can give.
OF_A_BANK = {
    "capital_adequacy": ("capital_period_end", "low_capital_adequacy"),
    "npl_ratio": ("bad_loans_period_end", "bad_loans"),
    "net_npl_ratio": ("bad_loans_period_end", "unreserved_bad_loans"),
    "special_mention_ratio": ("bad_loans_period_end", "slipping_loans"),
    "npl_coverage": ("bad_loans_period_end", "thin_loan_reserves"),
    "cost_to_income": ("costs_period_end", "costs_over_income"),
    "loans_to_deposits": ("deposits_period_end", "loans_over_deposits"),
}
RATIOS = OF_A_BANK | {"combined_ratio": ("underwriting_period_end", "claims_over_premiums")}


def checks(firm: Firm, has_recent_statement: bool, has_current_notations: bool) -> tuple[Check, ...]:
    signs = {code.removeprefix("earlier_") for code in banks.signs(firm) + insurers.signs(firm)}
    of_accounts = [*_of_its_kind(firm, signs), *_of_any_kind(firm)]
    if not has_recent_statement:
        of_accounts = [Check(each.name, NOT_CHECKED) for each in of_accounts]
    return (*of_accounts, _notations(firm, has_current_notations))


def unchecked_measure(firm: Firm) -> str | None:
    """Without it a financial firm is never plainly clear."""
    is_on_hand = firm["is_bank"] and banks.is_current(firm, "capital_period_end")
    return MEASURE_OF.get(firm["financial_kind"]) if firm["is_financial"] and not is_on_hand else None


def _of_its_kind(firm: Firm, signs: Collection[str]) -> Iterator[Check]:
    kind = firm["financial_kind"]
    if kind == "bank":
        yield from (_ratio(firm, name, signs) for name in OF_A_BANK)
        yield Check("liquidity", NOT_CHECKED)
        return
    yield Check(MEASURE_OF.get(kind, "investees"), NOT_CHECKED)
    if firm["least_equity"]:
        yield _least_equity(firm)
    if kind == "insurer":
        yield _ratio(firm, "combined_ratio", signs)


def _ratio(firm: Firm, name: str, signs: Collection[str]) -> Check:
    dated_by, sign = RATIOS[name]
    value = firm[f"latest_{name}"]
    if firm.get(name) is not None:  # the latest statement's own, which its sign goes by
        value, dated_by = firm[name], "period_end"
    if value is None:
        return Check(name, NOT_CHECKED)
    outcome = WARNING if sign in signs else PASSED if banks.is_current(firm, dated_by) else OLD
    return Check(name, outcome, value, figure.day_of(firm[dated_by]))


def _least_equity(firm: Firm) -> Check:
    equity, least, raised = insurers.rupiah_equity(firm), firm["least_equity"], firm["raised_least_equity"]
    if equity is None:
        return Check("least_equity", NOT_CHECKED)
    outcome = WARNING if equity < least else NOTED if equity < (raised or 0) else PASSED
    limit = least if outcome == WARNING else raised or least
    return Check("least_equity", outcome, equity, figure.day_of(firm["period_end"]), limit)


def _of_any_kind(firm: Firm) -> Iterator[Check]:
    is_thin = (firm["equity_to_assets"] or 0) < reasons.THIN_CAPITAL
    yield _of_statement(firm, "equity_to_assets", is_thin)
    for name in ("return_on_equity", "intwo"):
        if reasons.stands_from_last_year(firm, name):
            basis = ("parent",) if firm["annual_profit_is_parents"] else ()
            year_end = figure.day_of(firm["annual_period_end"])
            yield Check(name, WARNING, firm[f"annual_{name}"], year_end, basis=basis)
        else:
            yield _of_statement(firm, name, reasons.shows_losses(firm, name))
    if opinion := firm["latest_audit_opinion"]:
        is_current = firm["audited_period_end"] >= (firm["annual_period_end"] or firm["audited_period_end"])
        outcome = WARNING if opinion in MODIFIED_OPINIONS else PASSED if is_current else OLD
        yield Check("audit_opinion", outcome, opinion, figure.day_of(firm["audited_period_end"]))
    else:
        yield Check("audit_opinion", NOT_CHECKED)


def _of_statement(firm: Firm, name: str, is_warning: bool) -> Check:
    if firm[name] is None:
        return Check(name, NOT_CHECKED)
    shown = figure.figure(name if name in figure.KINDS else "nita", firm[name], firm)
    basis = tuple(each for each in shown.basis[:2] if each in ("annualised", "parent"))
    return Check(name, WARNING if is_warning else PASSED, firm[name], shown.day, basis=basis)


def _notations(firm: Firm, are_current: bool) -> Check:
    if not firm["notations_known"]:
        return Check("notations", NOT_CHECKED)
    told = {*reasons.signs_in_notations(firm), *reasons.signs_of_distress(firm)}
    is_warning = bool(told - {"negative_equity", "audit_opinion"})
    letters = firm["notations"]
    outcome = WARNING if is_warning else OLD if not are_current else NOTED if letters else PASSED
    return Check("notations", outcome, letters, figure.day_of(firm["notations_checked_on"]))
