"""Files that cannot be read are refused with their cause, and with no other kind of error."""

import random

import pytest

from extractors.filing import UnreadableFile
from extractors.pdf.pages import document
from tests.extractors.pdf.printing import in_units, printed, read
from tests.extractors.pdf.reports import BALANCE, BALANCE_FIGURES, CASH, PROFIT


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"unit": ("", "")}, "does not state its currency"),
        ({"unit": ("(Dalam rbuan Rupiah)", "")}, "does not state its scale"),
        ({"unit": ("(Dalam ribuan Rupiah)", "(In millions of Rupiah)")}, "different units"),
        ({"captions": ("2023~Rp'000", "2022~Rp'000")}, "different scales"),
        ({"unit": ("(Dalam ribuan Dolar Singapura)", "")}, "in SGD"),
        ({"captions": ("Kini", "Lalu")}, "no dates"),
        ({"dated": ("", "")}, "which day of 2023"),
        ({"captions": ("31 Des 2022", "31 Des 2021")}, "heading says 2023-12-31"),
    ],
)
def test_nothing_is_guessed(changes, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read(printed(BALANCE.but(**changes)))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "not a PDF"),
        (printed(BALANCE, password="rahasia"), "encrypted"),
        (printed(BALANCE, PROFIT)[:-900], "truncated"),
        (b"%PDF-1.7\nnothing\n%%EOF", "damaged"),
        (printed("Undangan rapat umum pemegang saham", ""), "holds no financial statements"),
        (printed(PROFIT, CASH), "no balance sheet"),
    ],
    ids=["empty", "encrypted", "truncated", "damaged", "no statements", "no balance sheet"],
)
def test_unusable_files(data, cause):
    with pytest.raises(UnreadableFile, match=cause):
        read(data)


def test_a_file_that_only_forbids_editing_is_read():
    assert in_units(read(printed(BALANCE, password="")).figures) == BALANCE_FIGURES


def test_too_many_pages(monkeypatch):
    monkeypatch.setattr(document, "MOST_PAGES", 2)
    with pytest.raises(UnreadableFile, match="3 pages"):
        read(printed(BALANCE, PROFIT, CASH))


@pytest.mark.slow
def test_damage_gives_a_refusal_or_true_figures():
    whole, chance = printed(BALANCE, languages=(0,), is_compressed=False), random.Random(5)
    refused = 0
    for _ in range(40):
        data = bytearray(whole)
        for _ in range(chance.choice([1, 3, 30])):
            data[chance.randrange(len(data))] = chance.randrange(256)
        try:
            figures = in_units(read(bytes(data)).figures)
        except UnreadableFile:
            refused += 1
        else:
            assert figures["total_assets"] == BALANCE_FIGURES["total_assets"]
    assert 0 < refused < 40
