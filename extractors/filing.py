"""What every reader returns: one financial report, in full units of its currency."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date, datetime
from importlib.resources import files
from operator import attrgetter
from typing import Any, Literal, NamedTuple, Self

from wording import Message

Format = Literal[
    "instance", "inline", "workbook", "table", "pdf-template", "pdf-issuer", "pdf-scanned", "monthly-table"
]
Statement = Literal["balance_sheet", "profit_or_loss", "cash_flow"]
Note = Literal[
    "short_term_loans",  # item: the lender; part: the loan's currency
    "long_term_loans",  # the same, with what falls due within a year
    "bonds",  # item: the row of the form, as BondName1; part: the bond's currency
    "sukuk",  # the same
    "notes_payable",  # item: the holder's row of the form; part: the note's currency
    "receivables",  # item: not_due or overdue; part: the days overdue, as 31-60 or 91-
    "loan_grades",  # item: the grade of a bank's loans; part: gross or reserve
    "sharia_grades",  # the same, for its sharia financing
    "deductions",  # item: the note whose rows are net of this amount on the balance sheet
    "stated_ratios",  # item: a bank ratio's column in the `ratios` view; the amount is a fraction
]


class UnreadableFile(Exception):
    """A file was refused. Its `Message` gives the cause, and the caller adds the file's name."""


class StandardLine(NamedTuple):
    line: str
    statement: str
    description: str


with (files("extractors") / "standard_lines.csv").open(encoding="utf-8") as _table:
    STANDARD_LINES = {row["line"]: StandardLine(**row) for row in csv.DictReader(_table)}

# What the warehouse works out itself, unless a table supplies it. No report has these as lines.
SUPPLIED_LINES = {
    each.line: each
    for each in (
        StandardLine("ebit", "profit_or_loss", "Earnings before interest and tax"),
        StandardLine("working_capital", "balance_sheet", "Current assets less current liabilities"),
        StandardLine("market_value", "balance_sheet", "Market value of equity, in the statement's currency"),
        StandardLine(
            "market_value_idr", "balance_sheet", "The same in full rupiah, whatever the statement's unit"
        ),
    )
}
FIGURES = STANDARD_LINES | SUPPLIED_LINES


class ReportedLine(NamedTuple):
    """One line as the issuer reported it."""

    statement: Statement
    concept: str | None  # the XBRL concept, where the format names one
    label: str | None
    value: float | None
    comparative: float | None
    location: str  # member and fact, sheet and cell, or page
    standard_line: str | None = None  # the standard line that it counts towards


class NoteRow(NamedTuple):
    """One amount of a note, at the period's end. It is never a subtotal of other rows."""

    note: Note
    item: str
    part: str | None
    amount: float
    location: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Filing:
    """A report's cover facts, its reported lines, and the standard lines made from them.

    Flows are year-to-date. A comparative is at `prior_year_end` on the balance sheet, and for the
    period to `prior_period_end` elsewhere. A line that was not reported is absent, never zero.
    """

    format: Format
    ticker: str | None
    period_start: date
    period_end: date
    currency: str
    name: str | None = None
    industry: str | None = None  # general, property, infrastructure, bank, securities, insurance, financing
    sector: str | None = None
    has_listed_shares: bool | None = None  # False for an issuer of bonds alone
    prior_year_end: date | None = None
    prior_period_start: date | None = None
    prior_period_end: date | None = None
    rounding: int | None = None  # as stated: 1, 1000, 1000000 or 1000000000
    conversion_rate: float | None = None  # rupiah per unit of `currency`, as stated
    audit_opinion: str | None = None  # unqualified, qualified, adverse or disclaimer
    audit_status: str | None = None  # audited, reviewed or unaudited
    audit_date: date | None = None
    auditor: str | None = None
    prior_auditor: str | None = None
    controlling_shareholder: str | None = None  # its kind: see CONTROLLER_WORDS in structured/cover.py
    going_concern_remark: str | None = None  # the auditor's doubt, as the cover repeats it
    created_at: datetime | None = None  # the file's own time stamp, which orders undated versions
    edition: date | None = None  # the last day of the month whose monthly table holds it
    lines: tuple[ReportedLine, ...] = ()
    notes: tuple[NoteRow, ...] = ()
    figures: dict[str, float] = field(default_factory=dict)  # by line of `FIGURES`
    comparatives: dict[str, float] = field(default_factory=dict)
    warnings: tuple[Message, ...] = ()  # doubts about the figures
    repairs: tuple[Message, ...] = ()  # what was corrected, and on what evidence
    faults: tuple[Message, ...] = ()  # failed checks that make the figures unfit for use

    def __reduce__(self) -> tuple[Any, ...]:
        """As plain tuples, which pass between processes several times faster."""
        return _filing_of, (_values_of(self), [*map(tuple, self.lines)], [*map(tuple, self.notes)])

    def with_warnings(self, *warnings: Message) -> Self:
        return replace(self, warnings=(*self.warnings, *warnings)) if warnings else self

    def with_faults(self, *faults: Message) -> Self:
        return replace(self, faults=(*self.faults, *faults)) if faults else self


FILING_FIELDS = [each.name for each in fields(Filing) if each.name not in ("lines", "notes")]
_values_of = attrgetter(*FILING_FIELDS)


def _filing_of(values: tuple[Any, ...], lines: list[Any], notes: list[Any]) -> Filing:
    return Filing(
        **dict(zip(FILING_FIELDS, values, strict=True)),
        lines=tuple(map(ReportedLine._make, lines)),
        notes=tuple(map(NoteRow._make, notes)),
    )


@dataclass(frozen=True, slots=True)
class Hints:
    """What the caller knows, for a PDF that does not print its ticker."""

    ticker: str | None = None
    issuers: Mapping[str, str] = field(default_factory=dict)  # name by ticker
