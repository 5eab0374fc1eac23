"""XBRL instances, inline XBRL and workbooks."""

import re
from datetime import date, datetime
from io import BytesIO

import openpyxl
import pytest

from extractors.filing import UnreadableFile
from extractors.reading import read_file
from extractors.structured.cover import ROUNDING
from tests.extractors.structured.forms import (
    CONTEXTS,
    COVER,
    FIGURES,
    FORMS,
    changed,
    inline_pages,
    instance,
    page,
    workbook,
    zipped,
)


def read(data):
    (filing,) = read_file(data).filings
    return filing


def inline(*arguments, edit=lambda text: text, **options):
    return zipped({name: edit(text) for name, text in inline_pages(*arguments, **options).items()})


WRITERS = {"instance": instance, "inline": inline, "workbook": workbook}
every_format = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)


@pytest.mark.parametrize("format", WRITERS)
def test_every_format_gives_the_same_filing(format):
    filing = read(WRITERS[format]())
    assert (filing.format, filing.ticker, filing.name) == (format, "DEMO01", "Fictional Sugar & Salt Tbk")
    assert (filing.period_end, filing.prior_year_end) == (date(2023, 6, 30), date(2022, 12, 31))
    assert (filing.currency, filing.rounding, filing.audit_opinion) == ("IDR", 10**6, "qualified")
    assert (filing.industry, filing.sector, filing.has_listed_shares) == (
        "general",
        "Consumer Non-Cyclicals",
        True,
    )
    assert filing.figures == FIGURES
    assert (filing.comparatives["short_term_debt"], filing.comparatives["eps"]) == (4_000e6, 0.75)
    assert filing.warnings == filing.repairs == filing.faults == ()


@every_format
def test_a_line_with_no_mapping_is_kept_with_its_place(write):
    (line,) = (line for line in read(write()).lines if line.standard_line is None)
    assert (line.statement, line.value, line.comparative) == ("balance_sheet", 7e6, None)
    assert "1210000" in line.location


@every_format
@pytest.mark.parametrize(
    "nest", [lambda data: {"a.bin": data}, lambda data: {"x/a": zipped({"../../b": data})}]
)
def test_files_are_known_by_content_however_they_are_zipped(write, nest):
    assert read(zipped(nest(write()))).figures == FIGURES


@every_format
@pytest.mark.parametrize("concept", ["FinanceCosts", "InterestAndFinanceCosts"])
def test_both_taxonomies_give_finance_costs(write, concept):
    assert read(write(changed("1311000", **{concept: (33, 1)}))).figures["finance_costs"] == 33e6


@every_format
def test_a_bank_balances_with_its_syirkah_funds(write):
    forms = {
        "4220000": {
            "Assets": (900, 1),
            "Liabilities": (300, 1),
            "TemporarySyirkahFunds": (501, 1),
            "Equity": (99, 1),
        },
        "4312000": {
            "InterestIncome": (70, 60),
            "ThirdPartiesShareOnReturnOfTemporarySyirkahFunds": (-20, -9),
        },
    }
    filing = read(write(forms, COVER | {"EntityMainIndustry": "Keuangan dan Syariah / Financial and Sharia"}))
    assert (filing.industry, filing.faults, filing.warnings) == ("bank", (), ())
    assert (filing.figures["interest_income"], filing.figures["interest_expense"]) == (70e6, 20e6)
    assert "revenue" not in filing.figures


def test_the_cash_flows_closing_balance_stands_in_for_cash_and_its_opening_one_does_not():
    balances = {"PriorEndYearInstant": 5, "CurrentYearInstant": 8}
    extra = "".join(
        f'<cor:CashAndCashEquivalentsCashFlows contextRef="{context}" unitRef="IDR">{value}'
        "</cor:CashAndCashEquivalentsCashFlows>"
        for context, value in balances.items()
    )
    assert read(instance(changed("1210000", CashAndCashEquivalents=None), extra=extra)).figures["cash"] == 8
    assert read(instance(extra=extra)).figures["cash"] == FIGURES["cash"]


@every_format
def test_another_industrys_interest_income_is_not_a_banks(write):
    assert "interest_income" not in read(write(changed("1311000", InterestIncome=(5, 4)))).figures


@every_format
def test_a_balance_sheet_that_does_not_balance_is_unfit(write):
    (fault,) = read(write(changed("1210000", Equity=(4_001, 1)))).faults
    assert "total_assets is 100,003,000,000, but total_liabilities + total_equity is 64,003,000,000" in fault


@every_format
def test_a_subtotal_that_does_not_add_up_is_a_doubt(write):
    filing = read(write(changed("1311000", CostOfSalesAndRevenue=(30_000, 1), GrossProfit=(2_000, 1))))
    assert (len(filing.warnings), filing.faults) == (1, ())


@every_format
@pytest.mark.parametrize(
    ("concept", "text", "cause"),
    [
        ("EntityCode", "", "entity code"),
        ("CurrentPeriodEndDate", "06/07/2023", "not a clear date"),
        ("DescriptionOfPresentationCurrency", "Euro", "currency is 'Euro'"),
    ],
)
def test_a_cover_that_leaves_the_figures_in_doubt_is_refused(write, concept, text, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read(write(FORMS, COVER | {concept: text}))


@pytest.mark.parametrize("write", [instance, inline])
def test_figures_tagged_in_another_currency_than_the_covers_are_unfit(write):
    assert "tagged IDR" in read(write(FORMS, COVER | {"DescriptionOfPresentationCurrency": "USD"})).faults[0]


def test_an_instance_takes_facts_shared_with_notes_but_not_the_notes_own_totals():
    forms = changed("1210000", CurrentMaturitiesOfBankLoans=None)
    shared = {"CurrentMaturitiesOfBankLoans": 2_500_000_000, "BankLoans": 9, "LoanCovenantLimit": 9}
    extra = "".join(
        f'<cor:{concept} id="IXF1691000E02" contextRef="CurrentYearInstant" unitRef="IDR">{value}</cor:{concept}>'
        for concept, value in shared.items()
    )
    filing = read(instance(forms, extra=extra))
    assert filing.figures == FIGURES
    assert "LoanCovenantLimit" not in {line.concept for line in filing.lines}


def test_a_balance_sheet_without_terms_does_not_take_a_notes_split_of_its_bonds():
    note = {"BondsPayable": (9, 8), "CurrentMaturitiesOfBondsPayable": (4, 4), "LongTermBondsPayable": (5, 4)}
    forms = {"8220000": {"Assets": (100, 90)}}
    extra = "".join(
        f'<cor:{concept} id="IXF8634000E02" contextRef="CurrentYearInstant" unitRef="IDR">{value}e6</cor:{concept}>'
        for concept, (value, _) in note.items()
    )
    assert read(instance(forms, extra=extra)).figures == {"total_assets": 100e6, "undivided_debt": 9e6}


FUNDS = {"1210000": {"TemporarySyirkahFunds": (30, 1), "AccumulatedTabarrusFunds": (5, 1)}}
FUNDING = {"1311000": {"InterestExpenses": (3, 1), "InterestAndFinanceCosts": (70, 1)}}


@pytest.mark.parametrize(
    ("industry", "forms", "figures"),
    [
        (
            "Asuransi / Insurance",
            FUNDS,
            {"participant_funds": 30e6},
        ),  # there, the total holds the tabarru funds
        ("Keuangan / Financial", FUNDS, {"participant_funds": 35e6}),
        ("Pembiayaan / Financing", FUNDING, {"interest_expense": 73e6, "finance_costs": 70e6}),
    ],
)
def test_what_a_concept_counts_towards_may_depend_on_the_industry(industry, forms, figures):
    assert read(instance(forms, COVER | {"EntityMainIndustry": industry})).figures == figures


def test_a_loss_out_of_all_proportion_to_assets_is_doubted():
    [warning] = read(instance(changed("1311000", ProfitLoss=(-9_000_000, 1)))).warnings
    assert "net_income of -9,000,000,000,000 may not be in the scale" in warning


def test_debts_above_total_liabilities_are_doubted():
    [warning] = read(instance(changed("1210000", ShortTermLoans=(60_000, 1)))).warnings
    assert "exceed total liabilities" in warning


def test_an_instance_skips_contexts_with_dimensions():
    extra = (
        '<context id="Part"><period><instant>2023-06-30</instant></period><scenario><member/></scenario></context>'
        '<cor:Equity contextRef="Part" unitRef="IDR">1</cor:Equity>'
    )
    filing = read(instance(extra=extra))
    assert (filing.figures, filing.faults) == (FIGURES, ())


def test_two_values_for_one_fact_are_unfit():
    extra = '<cor:Assets id="IXF1210000" contextRef="CurrentYearInstant" unitRef="IDR">1</cor:Assets>'
    assert read(instance(extra=extra)).faults == ("Assets is given two different values",)


def test_contexts_with_other_names_are_known_by_their_dates():
    def rename(text):
        return re.sub(r'"(Current|Prior)', r'"c\1', text)

    assert read(re.sub(' id="IXF[^"]*"', "", rename(instance().decode())).encode()).figures == FIGURES
    assert (
        read(inline(edit=lambda text: rename(text.replace("<table>", f"{CONTEXTS}<table>")))).figures
        == FIGURES
    )


def test_an_instance_whose_facts_are_dated_unlike_its_cover_is_a_doubt():
    assert (
        "facts are dated 2023-06-30"
        in read(instance(FORMS, COVER | {"CurrentPeriodEndDate": "2023-03-31"})).warnings[0]
    )


@pytest.mark.parametrize(
    "edit",
    [
        lambda text: re.sub("nonFraction|nonNumeric|contextRef|unitRef", lambda name: name[0].lower(), text),
        lambda text: text.replace("ix:", "tag:").replace("xmlns:ix", "xmlns:tag"),
        lambda text: text.replace('"', "'"),
        lambda text: text.replace('xsi:nil="true"/>', 'xsi:nil="true"></ix:nonFraction>'),
        lambda text: re.sub(r"\n ([\d,.]+)<", r"<span>(\1)</span><", text),
        lambda text: re.sub(r"\n [\d,.]+", lambda n: n[0].translate(str.maketrans(",.", ".,")), text).replace(
            "numcommadot", "numdotcomma"
        ),
        lambda text: text.replace("<table>", f"<!-- {inline_pages(scale=3)['1210000.html']} --><table>"),
        lambda text: text.encode("utf-16"),
    ],
    ids=["case", "prefix", "quotes", "nil", "parentheses", "decimal comma", "comment", "utf-16"],
)
def test_inline_markup_may_vary(edit):
    filing = read(inline(edit=edit))
    assert (filing.figures, filing.faults) == (FIGURES, ())


def test_inline_keeps_labels_and_the_zips_time_stamp():
    filing = read(inline(FORMS, COVER | {"CurrentPeriodEndDate": "June 30, 2023"}))
    assert (filing.lines[0].label, filing.period_end) == ("Row CashAndCashEquivalents", date(2023, 6, 30))
    assert filing.created_at == datetime(2023, 7, 28, 9, 30)


@pytest.mark.parametrize("middle", ["", "_1611000"])
def test_depreciation_comes_from_the_total_of_the_fixed_asset_note(middle):
    def addition(member, value):
        context = f"CurrentYearDuration{middle}_CarryingAmountAccumulatedDepreciationMember{member}"
        return (
            f'<ix:nonFraction name="idx-cor:AdditionInPropertyPlantAndEquipment" contextRef="{context}" '
            f'unitRef="IDR" scale="6">{value}</ix:nonFraction>'
        )

    note = {"1611000.html": page(addition("_DirectlyOwnedMember", 40) + addition("", 55))}
    assert read(zipped(inline_pages() | note)).figures == FIGURES | {"depreciation": 55e6}


def test_an_inline_scale_that_gives_an_impossible_size_yields_to_the_cover():
    filing = read(inline(scale=12))
    assert (filing.figures, len(filing.repairs), filing.warnings) == (FIGURES, 1, ())


def test_an_inline_scale_that_contradicts_the_cover_with_no_evidence_is_a_doubt():
    filing = read(inline(scale=9))
    assert (filing.figures["total_assets"], filing.repairs) == (100_003e9, ())
    assert "the scale is in doubt" in filing.warnings[0]


def test_a_page_that_is_cut_short_or_alone_is_refused():
    pages = inline_pages()
    with pytest.raises(UnreadableFile, match=r"1311000\.html is cut short"):
        read(zipped(pages | {"1311000.html": pages["1311000.html"][:-300]}))
    with pytest.raises(UnreadableFile, match="without its cover"):
        read(pages["1210000.html"].encode())


def test_a_workbook_that_states_millions_and_holds_full_amounts_is_repaired():
    filing = read(workbook(times=10**6))
    assert (filing.figures, len(filing.repairs), filing.warnings) == (FIGURES, 1, ())


def test_a_workbook_that_states_full_amounts_and_holds_millions_is_a_doubt():
    assert (
        "the scale is in doubt"
        in read(workbook(FORMS, COVER | {ROUNDING: "Satuan Penuh / Full Amount"})).warnings[0]
    )


def test_a_workbook_takes_from_its_notes_what_its_statements_leave_blank():
    forms = changed("1311000", SalesAndRevenue=None)
    del (forms := forms | {"1210000": dict(forms["1210000"])})["1210000"]["CurrentMaturitiesOfBankLoans"]
    notes = {
        "1617000": [("Tipe pendapatan", "", 52_000, "Type of revenue", "Tipe pendapatan", "", 48_000)],
        "1691000a": [("Jatuh tempo", 2_500, "", "Current maturities of bank loans")],
        "1611000PY": [("Akumulasi depresiasi", "Aset tetap", 1, 2)],
    }
    filing = read(workbook(forms, sheets=notes))
    assert (filing.figures, filing.comparatives["revenue"]) == (FIGURES, 48_000e6)


def resaved(edit):
    book, saved = openpyxl.load_workbook(BytesIO(workbook())), BytesIO()
    edit(book)
    book.save(saved)
    return saved.getvalue()


def test_a_workbook_saved_again_with_real_dates_and_the_ticker_true_still_reads():
    def edit(book):
        book["1000000"]["B2"], book["1000000"]["B7"] = True, datetime(2023, 6, 30)
        book["1210000"]["B5"] = "1234"

    filing = read(resaved(edit))
    assert (filing.ticker, filing.period_end, filing.figures) == ("TRUE", date(2023, 6, 30), FIGURES)


@pytest.mark.parametrize(
    ("cell", "text", "cause"), [("B5", "1.234", "1210000!B5"), ("C4", "30 June 2023", "second column")]
)
def test_a_workbook_that_could_be_misread_is_refused(cell, text, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read(resaved(lambda book: book["1210000"].__setitem__(cell, text)))


def test_an_inline_cover_is_checked_against_its_contexts():
    cover = COVER | {"CurrentPeriodEndDate": "2023-12-31"}
    filing = read(inline(FORMS, cover, edit=lambda text: text.replace("<table>", f"{CONTEXTS}<table>")))
    assert "facts are dated 2023-06-30" in filing.warnings[0]


def test_a_negative_cost_is_turned_round_on_proof_and_otherwise_left_out():
    costs = {"CostOfSalesAndRevenue": (-30_000, 1), "GrossProfit": (22_000, 1), "FinanceCosts": (-33, 1)}
    filing = read(instance(changed("1311000", **costs)))
    assert (filing.figures["cost_of_revenue"], "finance_costs" in filing.figures) == (30_000e6, False)
    assert (len(filing.repairs), len(filing.warnings)) == (1, 1)


def test_flows_in_another_scale_than_the_balance_sheet_are_unfit():
    assert (
        "cannot be in the scale"
        in read(instance(changed("1311000", SalesAndRevenue=(52_000_000, 1)))).faults[0]
    )


def test_text_that_looks_like_a_nil_fact_is_kept():
    name = 'One xsi:nil="true"/> Two'
    assert read(instance(FORMS, COVER | {"EntityName": name})).name == name
