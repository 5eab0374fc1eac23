"""Filings with notes, whose amounts are given in billions."""

from extractors.filing import NoteRow, ReportedLine
from tests.support.builders import BILLION, filing

BCA, MANDIRI, OTHERS = "BankCentralAsiaTbk", "BankMandiriPerseroTbk", "OtherLocalBanks"


def noted(end, notes=(), lines=None, unit=BILLION, **given):
    """`notes` are (note, item, part, amount), and `lines` the statements' amounts by concept."""
    return filing(
        end,
        unit=unit,
        notes=tuple(
            NoteRow(note, item, part, amount * (1 if note == "stated_ratios" else unit), f"note#{place}")
            for place, (note, item, part, amount) in enumerate(notes)
        ),
        lines=tuple(
            ReportedLine("balance_sheet", concept, None, amount * unit, None, "sheet")
            for concept, amount in (lines or {}).items()
        ),
        **{"total_equity": 400, "total_liabilities": 600, "net_income": 20, **given},
    )


def borrower(end, ticker, loans, short=None, long=None, **given):
    """`loans` are (term, lender, currency, amount). The balance sheet agrees with them, unless told otherwise."""
    owed = {term: sum(loan[3] for loan in loans if loan[0] == term) for term in ("short", "long")}
    lines = {"ShortTermBankLoans": short or owed["short"], "LongTermBankLoans": long or owed["long"]}
    notes = [(f"{term}_term_loans", *rest) for term, *rest in loans]
    debts = {"short_term_debt": lines["ShortTermBankLoans"], "long_term_debt": lines["LongTermBankLoans"]}
    return noted(end, notes, lines, ticker=ticker, **debts, **given)


def bank(end, ticker, grades=None, reserves=None, note="loan_grades", lines=None, **given):
    """With loans of 800 and deposits of 500."""
    notes = [(note, grade, "gross", amount) for grade, amount in (grades or {}).items()]
    notes += [(note, grade, "reserve", amount) for grade, amount in (reserves or {}).items()]
    lines = {
        "LoansThirdParties": 700,
        "LoansRelatedParties": 100,
        "SavingsThirdParties": 500,
        **(lines or {}),
    }
    return noted(end, notes, lines, ticker=ticker, industry="bank", **given)


def insurer(end, ticker, claims=60, **given):
    """With earned premiums of 100, running costs of 30 and investment income of 50."""
    lines = {
        "RevenueFromInsurancePremiums": 140,
        "ReinsurancePremiums": 40,
        "ClaimExpenses": claims,
        "GeneralAndAdministrativeExpenses": 30,
        "NetInvestmentIncome": 50,
        "ProfitLossBeforeIncomeTax": 120 - claims,
    }
    return noted(end, (), lines, ticker=ticker, industry="insurance", **given)
