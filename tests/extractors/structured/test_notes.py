"""The notes and the cover's remarks, from each of IDX's formats."""

import pytest

from extractors.filing import NoteRow
from extractors.reading import read_file
from extractors.scaling import rescaled
from extractors.structured.cover import EMPHASIS
from tests.extractors.structured.forms import COVER, FIGURES, inline_pages, instance, page, workbook, zipped
from tests.support.noted_filings import noted

# In millions: each form's facts as concept, members and amount, with their subtotals.
NOTES = {
    "1693000": [
        ("ShortTermBankLoans", "BankMegaTbk IDR", 30),
        ("ShortTermBankLoans", "BankMegaTbk USD", 12),
        ("ShortTermBankLoanAmountInForeignCurrency", "BankMegaTbk USD", 1),
        ("ShortTermBankLoans", "BankMegaTbk", 42),
        ("ShortTermBankLoans", "BankJagoTbk IDR", 0),
        ("ShortTermBankLoans", "OtherForeignBanks OtherCurrency", 8),
        ("ShortTermBankLoans", "OtherLocalBanks", 5),
    ],
    "1691000a": [
        ("TotalBankLoanGross", "SyndicatedBankLoans JPY", 70),
        ("UnamortizedBankLoanIssuanceCost", "", 2),
    ],
    "1694000a": [("TotalBankLoanGross", "BankMegaTbk IDR", 999)],
    "1620200": [
        ("TradeReceivablesGross", "NotYetDue", 50),
        ("TradeReceivablesGross", "SevenHundredTwentyOneToOneThousandEightyDays Overdue", 9),
        ("TradeReceivablesGross", "MoreThanFiveHundredFourtyDays Overdue", 4),
        ("TradeReceivablesGross", "Overdue", 13),
        ("AllowanceForImpairmentOfTradeReceivables", "", 3),
    ],
    "4612100a": [("TotalLoansGross", "Current", 100)],
    "4613100a": [
        ("TotalLoansGross", "Rupiah Mining Loss", 6),
        ("TotalLoansGross", "Rupiah", 100),
        ("TotalLoansGross", "Current", 94),
        ("TotalLoansGross", "Loss", 6),
        ("TotalLoansGross", "Loss", 6),
        ("AllowanceForImpairmentLossesForLoans", "Loss", 5),
    ],
}
ROWS = [
    ("short_term_loans", "BankMegaTbk", "IDR", 30e6),
    ("short_term_loans", "BankMegaTbk", "USD", 12e6),
    ("short_term_loans", "OtherForeignBanks", "other", 8e6),
    ("short_term_loans", "OtherLocalBanks", None, 5e6),
    ("long_term_loans", "SyndicatedBankLoans", "JPY", 70e6),
    ("receivables", "not_due", None, 50e6),
    ("receivables", "overdue", "721-1080", 9e6),
    ("receivables", "overdue", "541-", 4e6),
    ("deductions", "long_term_loans", None, 2e6),
    ("deductions", "receivables", None, 3e6),
    ("loan_grades", "current", "gross", 94e6),
    ("loan_grades", "loss", "gross", 6e6),
    ("loan_grades", "loss", "reserve", 5e6),
]


def as_inline(context="{period}_{code}{members}", edit=lambda text: text):
    def facts(code):
        for period, more in (("PriorEndYearInstant", 1), ("CurrentYearInstant", 0)):
            for number, (concept, members, amount) in enumerate(NOTES[code]):
                members = "".join(f"_{member}Member" for member in members.split())
                name = context.format(period=period, code=code, members=members)
                yield (
                    f'<ix:nonFraction name="idx-cor:{concept}" contextRef="{name}" unitRef="IDR" id="f{number}" '
                    f'scale="6">{amount + more}</ix:nonFraction>'
                )

    return zipped(inline_pages() | {f"{code}.html": edit(page("".join(facts(code)))) for code in NOTES})


def as_instance():
    extra = []
    for day, more in (("2022-12-31", 1), ("2023-06-30", 0)):
        for code, facts in NOTES.items():
            for concept, members, amount in facts:
                dimensions = "".join(
                    f'<explicitMember xmlns="http://xbrl.org/2006/xbrldi">cor:{member}Member</explicitMember>'
                    for member in members.split()
                )
                extra.append(
                    f'<context id="c{len(extra)}"><period><instant>{day}</instant></period>'
                    f"<scenario>{dimensions}</scenario></context>"
                    f'<cor:{concept} id="IXF{code}E02_{len(extra)}" contextRef="c{len(extra)}" unitRef="IDR">'
                    f"{(amount + more) * 10**6}</cor:{concept}>"
                )
    return instance(extra="".join(extra))


def as_workbook(mega=30):
    grades = ("", "Current", "Loss", "Substandard", "Doubtful", "Special mention")
    return workbook(
        sheets={
            "1693000": [
                ("", "", "Valas", "Utang bank jangka pendek", "Valas", "Tahun lalu"),
                ("BankMegaTbk", "IDR", "", mega, "", 31),
                ("", "USD", 1, 12),
                ("", "Mata uang", "", 42),
                ("Bank asing lainnya", "Mata uang lainnya", "", 8),
                ("Bank lokal lainnya", "IDR", "", "", "", 77),
                ("", "Mata uang", "", 5),
                ("Kreditur nama bank", "IDR", "", 35),
            ],
            "1691000a": [("Pinjaman sindikasi", "JPY", 600, 70), ("Biaya penerbitan utang bank", 2, 3)],
            "1620200": [
                ("Belum jatuh tempo", "1 - 30 hari", 50),
                ("", "Umur", 50),
                ("Telah jatuh tempo", "721 - 1.080 hari", 9),
                ("", "Lebih dari 540 hari", 4),
                ("", "Umur", 13),
                ("Jatuh tempo", "Umur", 63, 3, 60),
            ],
            "4613100a": [
                ("Rupiah", "Pertambangan", 94, "", "", "", 6),
                grades,
                ("Jumlah pinjaman, kotor", 94, 6),
                ("Cadangan kerugian penurunan nilai", "", 5),
                ("Jumlah pinjaman, bersih", 94, 1),
                grades,
                ("Jumlah pinjaman, kotor", 80, 7, 3),
            ],
        }
    )


def read(data):
    (filing,) = read_file(data).filings
    return filing


@pytest.mark.parametrize(
    ("data", "first_location"),
    [
        (as_inline(), "1693000.html#f0"),
        (as_inline("{period}{members}_2"), "1693000.html#f0"),
        (as_instance(), "fact IXF1693000E02_22"),
        (as_workbook(), "1693000!D2"),
    ],
    ids=["inline", "inline of 2022", "instance", "workbook"],
)
def test_every_format_gives_the_periods_rows_without_subtotals(data, first_location):
    filing = read(data)
    assert [row[:4] for row in filing.notes] == ROWS
    assert filing.notes[0].location == first_location
    assert filing.figures.items() >= {line: FIGURES[line] for line in ("total_assets", "revenue")}.items()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (as_inline(edit=lambda text: text.replace(">30<", ">thirty<")), "1693000.html: ShortTermBankLoans"),
        (as_inline(edit=lambda text: text[:-30]), "is cut short"),
        (as_workbook(mega="1.234"), "cell 1693000!D2"),
    ],
    ids=["word", "cut short", "unclear cell"],
)
def test_a_damaged_note_costs_the_notes_and_not_the_statements(data, cause):
    filing = read(data)
    assert (filing.notes, filing.faults, filing.figures["total_assets"]) == ((), (), FIGURES["total_assets"])
    assert [cause in warning for warning in filing.warnings if "notes are left out" in warning] == [True]


def test_a_repair_of_scale_reaches_amounts_and_not_stated_ratios():
    notes = [("short_term_loans", "BankMegaTbk", "IDR", 3), ("stated_ratios", "capital_adequacy", None, 0.2)]
    assert rescaled(noted("2023-12-31", notes, unit=1), 1000).notes == (
        NoteRow("short_term_loans", "BankMegaTbk", "IDR", 3000, "note#0"),
        NoteRow("stated_ratios", "capital_adequacy", None, 0.2, "note#1"),
    )


@pytest.mark.parametrize(
    "write",
    [instance, workbook, lambda cover: zipped(inline_pages(cover=cover))],
    ids=["xbrl", "xlsx", "inline"],
)
def test_the_cover_names_the_auditor_and_the_controller(write):
    stated = {
        "CurrentYearAuditor": "KAP  Teliti &amp; Rekan",
        "PriorYearAuditor": "-",
        "ControllingShareholderInformation": "National and Foreign Corporation",
        EMPHASIS: "Kelangsungan Usaha",
    }
    filing = read(write(cover=COVER | stated))
    assert (filing.auditor, filing.prior_auditor) == ("KAP Teliti & Rekan", None)
    assert filing.controlling_shareholder == "local_and_foreign_companies"
    assert filing.going_concern_remark == "Kelangsungan Usaha"


DOUBT = "Ada ketidakpastian material atas kelangsungan usaha Grup."


@pytest.mark.parametrize(
    ("concept", "text", "remark"),
    [
        (EMPHASIS, f"Grup merugi Rp1.000. {DOUBT} Opini kami tidak dimodifikasi.", DOUBT),
        (EMPHASIS, "Going Concern", "Going Concern"),
        (EMPHASIS, "Penyajian kembali laporan keuangan", None),
        (EMPHASIS, "Tidak terdapat ketidakpastian material atas kelangsungan usaha", None),
        (EMPHASIS, "There is no material uncertainty about going concern", None),
        ("KeyAuditMattersParagraph", DOUBT, DOUBT),
        ("KeyAuditMattersParagraph", "Basis akuntansi kelangsungan usaha entitas anak", None),
    ],
)
def test_only_a_doubt_about_going_concern_is_kept(concept, text, remark):
    assert read(instance(cover=COVER | {concept: text})).going_concern_remark == remark
