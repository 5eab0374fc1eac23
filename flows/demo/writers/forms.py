"""Lays a filing's figures out on the three statements of IDX's template.

forms.csv is an abridged template. A row's amount is a sum of standard lines, in which a leading minus
subtracts and a trailing ? may be absent; the "other" rows take what is left, so every statement adds up.
It is kept apart from the readers' mapping, so that reading a written file back is a test of that mapping.
"""

import csv
from collections.abc import Mapping
from datetime import date
from importlib.resources import files
from typing import NamedTuple

from extractors.filing import Filing, ReportedLine
from extractors.structured.cover import INDUSTRIES
from extractors.structured.facts import CASH_BALANCES, CURRENT, PRIOR

with (files("flows.demo.writers") / "forms.csv").open(encoding="utf-8") as _table:
    TEMPLATE = list(csv.DictReader(_table))

CLOSING_CASH = "CashAndCashEquivalentsCashFlows"
# The layout that each industry follows, and its name in Indonesian and English.
INDUSTRY_FORMS = {
    "general": ("trade", "Umum", "General"),
    "property": ("trade", "Properti", "Property"),
    "infrastructure": ("trade", "Infrastruktur", "Infrastructure"),
    "bank": ("bank", "Keuangan dan Syariah", "Financial and Sharia"),
}
INDUSTRY_DIGITS = {industry: digit for digit, industry in INDUSTRIES.items()}
NAMES = {
    "balance_sheet": ("Laporan posisi keuangan", "Statement of financial position"),
    "profit_or_loss": (
        "Laporan laba rugi dan penghasilan komprehensif lain",
        "Statement of profit or loss and other comprehensive income",
    ),
    "cash_flow": ("Laporan arus kas", "Statement of cash flows"),
}
# Each form's code after the industry's digit, and the rest of its title.
VARIANTS = {
    ("balance_sheet", "trade"): ("210000", " presented using current and non-current"),
    ("balance_sheet", "bank"): ("220000", " presented using order of liquidity"),
    ("profit_or_loss", "trade"): ("311000", ", OCI components presented net of tax, by function"),
    ("profit_or_loss", "bank"): ("312000", ", OCI components presented net of tax, by nature"),
    ("cash_flow", "trade"): ("510000", ", direct method"),
    ("cash_flow", "bank"): ("510000", ", direct method"),
}


class Cell(NamedTuple):
    context: str  # by IDX's name for it
    amount: float | None  # in full units


class Row(NamedTuple):
    concept: str
    indonesian: str
    english: str
    depth: int
    kind: str  # heading, deducted, per_share, opening, closing, or "" for a plain amount
    cells: tuple[Cell, Cell]  # the current period and its comparative

    def unit_size(self, filing: Filing) -> int:
        return 1 if self.kind == "per_share" else filing.rounding or 1

    def printed(self, amount: float, filing: Filing) -> str:
        """In the filing's unit, with no sign."""
        return digits(abs(amount) / self.unit_size(filing), ",")

    def is_bracketed(self, amount: float) -> bool:
        return (amount < 0) != (self.kind == "deducted")


class Form(NamedTuple):
    code: str
    title: str
    indonesian: str
    english: str
    column_dates: tuple[date, date | None]
    rows: list[Row]


def digits(number: float, grouping: str = "") -> str:
    """A number with no exponent and no needless decimals."""
    return f"{number:{grouping}.6f}".rstrip("0").rstrip(".") if number % 1 else f"{int(number):{grouping}d}"


def closing_cash(now: float, year_before: float) -> ReportedLine:
    """The one reported line that is used: no standard line has an interim report's cash of a year before."""
    return ReportedLine("cash_flow", CLOSING_CASH, None, now, year_before, "")


def _amount(formula: str, figures: Mapping[str, float]) -> float | None:
    terms = formula.split()
    if not terms or any(not term.endswith("?") and term.strip("-") not in figures for term in terms):
        return None
    return sum(figures.get(term.strip("-?"), 0) * (-1 if term.startswith("-") else 1) for term in terms)


def _contexts(statement: str, kind: str) -> list[str]:
    if kind in ("opening", "closing"):
        return [name for name, (is_opening, _) in CASH_BALANCES.items() if is_opening == (kind == "opening")]
    return [names[0 if statement == "balance_sheet" else 1] for names in (CURRENT, PRIOR)]


def _row(entry: Mapping[str, str], filing: Filing) -> Row:
    comparatives = dict(filing.comparatives)
    if entry["statement"] == "cash_flow" and filing.prior_period_end != filing.prior_year_end:
        comparatives.pop("cash", None)  # it is last year end's, and this column ends on another day
        for line in filing.lines:
            if line.concept == CLOSING_CASH and line.comparative is not None:
                comparatives["cash"] = line.comparative
    current, prior = _contexts(entry["statement"], entry["kind"])
    formula = entry["amount"]
    cells = Cell(current, _amount(formula, filing.figures)), Cell(prior, _amount(formula, comparatives))
    labels = entry["concept"], entry["indonesian"], entry["english"]
    return Row(*labels, int(entry["depth"]), entry["kind"], cells)


def forms_of(filing: Filing) -> list[Form]:
    industry = filing.industry or "general"
    if industry not in INDUSTRY_FORMS:
        raise ValueError(f"there is no form for the {industry} industry")
    layout, _, industry_name = INDUSTRY_FORMS[industry]
    entries = [entry for entry in TEMPLATE if entry["layout"] in ("", layout)]
    if homeless := {*filing.figures, *filing.comparatives} - {entry["amount"] for entry in entries}:
        raise ValueError(f"the {industry} forms have no row for {', '.join(sorted(homeless))}")
    forms = []
    for statement, (indonesian, english) in NAMES.items():
        number, variant = VARIANTS[statement, layout]
        code = INDUSTRY_DIGITS[industry] + number
        prior_date = filing.prior_year_end if statement == "balance_sheet" else filing.prior_period_end
        rows = [_row(entry, filing) for entry in entries if entry["statement"] == statement]
        title = f"[{code}] {english}{variant} - {industry_name} Industry"
        forms.append(Form(code, title, indonesian, english, (filing.period_end, prior_date), rows))
    return forms
