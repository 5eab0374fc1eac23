"""A figure that the statement's own sums do not bear out is left out or refused, never given."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from extractors.filing import UnreadableFile
from extractors.pdf.layout.rows import Label, Row
from extractors.pdf.proof.sums import Node, prove
from tests.extractors.pdf.printing import in_units, printed, read
from tests.extractors.pdf.reports import BALANCE, CASH, FIGURES, OLD_BALANCE, OLD_PROFIT, PROFIT, REPORT


def test_a_misprint_costs_its_section_and_no_more():
    filing = read(printed(BALANCE.rewritten("330519", "380519"), PROFIT, CASH))
    lost = {"cash", "inventories", "trade_receivables"}
    assert in_units(filing.figures) == {line: value for line, value in FIGURES.items() if line not in lost}
    assert filing.warnings == (
        "left out, as the arithmetic of the balance sheet on page 1 does not prove them: "
        "cash, inventories, trade_receivables",
    )
    assert filing.comparatives["inventories"] == 301764e6


def test_rounding_by_a_unit_is_no_fault():
    filing = read(printed(BALANCE.rewritten("330519", "330520"), PROFIT, CASH))
    assert (filing.figures["inventories"], filing.warnings) == (330520e6, ())


def test_a_balance_sheet_that_does_not_balance_is_refused():
    balance = BALANCE.rewritten(
        "905226", "915226", "914566", "924566", "ASSETS | 1598214", "ASSETS | 1608214"
    )
    with pytest.raises(UnreadableFile, match="1,608,214 do not equal liabilities and equity"):
        read(printed(balance, PROFIT, CASH))


def test_a_loss_printed_without_brackets_is_not_given_as_a_profit():
    profit = OLD_PROFIT.rewritten(
        "-53818 | -25298", "53818 | 25298", "2429 | 1730", "-2429 | -1730", "-51389 | -23568", "51389 | 23568",
        "323 | 118", "-323 | -118", "-51066 | -23450", "51066 | 23450",
    )  # fmt: skip
    filing = read(printed(OLD_BALANCE, profit, languages=(0,)))
    assert not {"pretax_income", "income_tax", "net_income", "net_income_parent"} & set(filing.figures)
    assert "net_income" in filing.warnings[0]


def test_a_dormant_firms_unbracketed_costs_are_not_a_profit():
    rows = "Beban usaha | | 4120 | 3977\nLaba (rugi) sebelum pajak | | 4120 | 3977\nLaba (rugi) bersih | | 4120 | 3977"
    filing = read(printed(BALANCE, PROFIT.but(rows=rows), CASH))
    assert not {"pretax_income", "net_income"} & set(filing.figures)


def test_two_profits_before_tax_are_a_doubt():
    profit = PROFIT.rewritten(
        "-38127 | -35442\n",
        "-38127 | -35442\nPendapatan lain | Other income | 5000 | 4000\n"
        "LABA SEBELUM PAJAK FINAL~DAN PAJAK PENGHASILAN | | 153528 | 100115\nPajak final | | -5000 | -4000\n",
    )
    filing = read(printed(BALANCE, profit, CASH))
    assert in_units(filing.figures) == FIGURES
    assert "153,528,000,000 before final tax" in filing.warnings[0]


AMOUNTS = [
    (page, line, row.split("|")[2].strip())
    for page, sheet in enumerate(REPORT)
    for line, row in enumerate(sheet.rows.splitlines())
    if row.count("|") == 3 and "per saham" not in row
]


@settings(max_examples=25)
@given(st.sampled_from(AMOUNTS), st.sampled_from([70, -3000, 500_000]))
@pytest.mark.slow
def test_no_single_wrong_amount_reaches_the_figures(place, error):
    page, line, amount = place
    rows = REPORT[page].rows.splitlines()
    rows[line] = rows[line].replace(f"| {amount} |", f"| {int(amount) + error} |")
    sheets = [*REPORT[:page], REPORT[page].but(rows="\n".join(rows)), *REPORT[page + 1 :]]
    try:
        filing = read(printed(*sheets, languages=(0,)))
    except UnreadableFile:
        assert page == 0
    else:
        figures = in_units(filing.figures)
        assert figures.items() <= FIGURES.items()
        assert filing.warnings or figures == FIGURES


def proved(*cells):
    labels = ["Kas", "Piutang", "Jumlah"]
    nodes = [
        Node(Row(1, (Label(text),), (cell, ())), None, text) for text, cell in zip(labels, cells, strict=True)
    ]
    prove(nodes, signs_vary=False)
    return [node.values[0] if node.confirmed else None for node in nodes]


def test_the_sum_chooses_between_readings_of_a_scan():
    assert proved((1288013, 1286013), (70699748,), (71985761, 71965761)) == [1286013, 70699748, 71985761]


def test_two_ways_to_mend_a_sum_prove_neither():
    assert proved((1288013, 1286013), (70699748, 70697748), (71985761,)) == [None] * 3
