"""The notes of a fictional report, made to add up to its balance sheet."""

from collections.abc import Iterator, Mapping

from extractors.filing import Note, NoteRow

# By the taxonomy's way of naming them. The real banks that it lists lent nothing to these firms.
LENDERS = ("FictionalStateBank", "FictionalPrivateBank", "OtherForeignBanks")
DEBTS: dict[Note, str] = {"short_term_loans": "short_term_debt", "long_term_loans": "long_term_debt"}


def bank_loans(figures: Mapping[str, float], firm: int) -> Iterator[NoteRow]:
    for note, line in DEBTS.items():
        in_dollars = round(figures[line] * (1 + firm % 4) / 10)
        yield NoteRow(note, LENDERS[firm % 2], "IDR", figures[line] - in_dollars, "")
        yield NoteRow(note, LENDERS[2], "USD", in_dollars, "")


def loan_grades(figures: Mapping[str, float], stress: float) -> Iterator[NoteRow]:
    loans = figures["total_assets"] - figures["cash"] - figures["fixed_assets"]
    slipping, bad = round(loans * (0.03 + 0.1 * stress)), round(loans * (0.015 + 0.06 * stress))
    grades = {"current": loans - slipping - bad, "special_mention": slipping, "loss": bad}
    return (NoteRow("loan_grades", grade, "gross", amount, "") for grade, amount in grades.items())
