"""Real reports, each with a fault of its own kind."""

import pytest

from tests.extractors.pdf.printing import read

pytestmark = pytest.mark.corpus

REPORTS = {
    "spaces inside amounts": ("PKPK_2024-12-31", {"current_assets": 174_410_660_000}),
    "spaces and dashes reported as other signs": (
        "PKPK_2023-03-31",
        {"total_assets": 79_402_580_000, "trade_payables": 0, "income_tax": 0},
    ),
    "upright text marked as rotated": ("BUMI_2025-03-31", {"cash": 37_120_436, "net_income": 30_068_049}),
    "a newspaper notice, typed over an older one": (
        "ADHI_2009-03-31",
        {"total_assets": 5_063_261e6, "total_equity": 596_624e6, "revenue": 1_358_392e6, "net_income": 490e6},
    ),
    "five columns of two lengths": ("MDIA_2013-09-30", {"revenue": 633_219_297_000, "eps": 245.455}),
    "a row followed by a heading of debts": ("ADRO_2018-09-30", {"short_term_debt": 175_158_000}),
    "real estate among the inventories": ("WMPP_2019-12-31", {"inventories": 937_240_242_332}),
    "a bank's form on one sheet": ("ARTO_2023-12-31", {"retained_earnings": -155_708e6, "cash": 2_954_422e6}),
    "a bank's form on many pages": ("BBHI_2023-06-30", {"operating_cash_flow": 1_003_969e6}),
    "a currency above the columns alone": ("VICO_2014-06-30", {"total_assets": 1_007_327_541_168}),
}


@pytest.mark.parametrize(("name", "figures"), REPORTS.values(), ids=REPORTS)
def test_issuers_own(corpus_filings, name, figures):
    filing = read((corpus_filings / "pdf-issuer" / f"{name}.pdf").read_bytes())
    assert str(filing.period_end) == name[5:]
    assert {line: filing.figures[line] for line in figures} == figures


def test_template_of_a_bank(corpus_filings):
    filing = read((corpus_filings / "pdf-template" / "BBNI_2025-12-31.pdf").read_bytes())
    assert (filing.industry, filing.audit_opinion, filing.warnings) == ("bank", "unqualified", ())
    assert filing.figures["interest_expense"] == 29_060_959e6
