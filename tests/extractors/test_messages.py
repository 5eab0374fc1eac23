"""Refusals and findings keep their keys, and so can be told in Indonesian."""

import pickle
import re

import pytest

from extractors.filing import Hints, UnreadableFile
from extractors.tables.holdings import read_holdings
from extractors.tables.layouts import LAYOUTS
from extractors.typed import parse_typed_number
from flows.reading.workers import read_files
from tests.extractors.pdf.printing import printed
from tests.extractors.pdf.reports import BALANCE, CASH, PROFIT
from tests.extractors.structured.forms import COVER, changed, inline_pages, instance, workbook, zipped
from tests.extractors.tables.saved import as_book, book, read
from wording import Message, message_of, restored, shown, stored
from wording.catalogue import phrases

ENGLISH = re.compile(r"\b(the|is|are|it|its|of|and|or|not|no|has|in|on|to|for|row|sheet|page|column)\b")
PRICES = "ticker,date,close\n"
BAD_FILES = {
    "empty": b" ",
    "no header": "a,b\n1,2\n",
    "not a number": PRICES + "ZZAA,2024-01-02,x\n",
    "two dates": PRICES + "ZZAA,01/02/2024,100\n",
    "bad ticker": PRICES + "?,2024-01-02,100\n",
    "negative": PRICES + "ZZAA,2024-01-02,-100\n",
    "conflict": PRICES + "ZZAA,2024-01-02,100\nZZAA,2024-01-02,200\n",
    "extra cell": PRICES + "ZZAA,2024-01-02,100,5\n",
    "misspelt": "ticker,dates,close\nZZAA,2024-01-02,100\n",
    "holdings": "Kode,Lot\nZZAA,5\n",
    "future sheet": as_book(PRICES + "ZZAA,2099-01-02,100"),
    "damaged workbook": zipped({"xl/workbook.xml": "x"}),
    "no cover date": workbook(cover=COVER | {"CurrentPeriodEndDate": ""}),
    "cut zip": zipped({"a.xbrl": instance()})[:-40],
    "bad members": zipped({"a.csv": " ", "b.csv": PRICES + "?,2024-01-02,1\n", "c.html": "<p>"}),
    "cut instance": instance()[:-40],
    "bad code": instance(cover=COVER | {"EntityCode": "?"}),
    "cut pages": zipped({name: text[:-20] for name, text in inline_pages().items()}),
    "web page": "<html></html>",
    "bad reply": '{"data": [{"StockCode": "?", "Close": 1}]}',
    "cut pdf": printed(BALANCE)[:-900],
    "no balance sheet": printed(PROFIT, CASH),
    "no unit": printed(BALANCE.but(unit=("", ""))),
}
DOUBTFUL_FILES = {
    "panel": "ticker,year,total_assets,revenu,finance_costs\nZZAA,2023,5,1,-1\n",
    "sheets": book(A=[PRICES.strip().split(","), ["ZZAA", "2024-01-02", 100], ["x: y"]], B=[["x"]]),
    "unbalanced": instance(changed("1210000", Assets=(1, 1))),
    "full amounts": workbook(times=10**6),
    "one statement": printed(BALANCE),
}


def without_library_errors(value):
    """What zipfile or lxml said stays in their words."""
    if isinstance(value, Message):
        own = {name: without_library_errors(each) for name, each in value.arguments.items()}
        return Message(value.key, **own | {"error": ""})
    return list(map(without_library_errors, value)) if isinstance(value, list) else value


def assert_translates(message):
    assert isinstance(message, Message)
    indonesian = shown(message, "id")
    assert indonesian != message
    assert not ENGLISH.search(shown(without_library_errors(message), "id"))
    assert shown(pickle.loads(pickle.dumps(message)), "id") == indonesian
    assert shown(restored(stored(message)), "id") == indonesian


def refusal_of(work, *arguments):
    with pytest.raises((UnreadableFile, ValueError)) as raised:
        work(*arguments)
    return message_of(raised.value)


@pytest.mark.parametrize("name", BAD_FILES)
def test_a_refusal_can_be_told_in_indonesian(name):
    assert_translates(refusal_of(read, BAD_FILES[name]))


@pytest.mark.parametrize("name", DOUBTFUL_FILES)
def test_findings_can_be_told_in_indonesian(name):
    contents = read(DOUBTFUL_FILES[name])
    findings = [
        each for filing in contents.filings for each in filing.warnings + filing.repairs + filing.faults
    ]
    assert findings + contents.warnings
    for message in findings + contents.warnings:
        assert_translates(message)


def test_holdings_can_be_told_in_indonesian():
    assert_translates(refusal_of(read_holdings, PRICES.encode() + b"ZZAA,2024-01-02,100\n"))
    (passed_over,) = read_holdings(b"Kode,Lot\nZZAA,5\nZZAB,0\n,7\n").warnings
    assert_translates(passed_over)


def test_keys_come_back_from_a_worker_process(tmp_path):
    (tmp_path / "bad.csv").write_text(BAD_FILES["conflict"])
    (tmp_path / "panel.csv").write_text(DOUBTFUL_FILES["panel"])
    paths = [tmp_path / name for name in ("bad.csv", "absent.csv", "panel.csv")]
    bad, absent, panel = read_files(paths, Hints(), workers=1)
    assert absent.error == "No such file or directory"
    for message in (bad.error, absent.error, *panel.contents.warnings, *panel.contents.filings[0].warnings):
        assert_translates(message)


@pytest.mark.parametrize("text", ["31.12", "1,000.5 to x", "it is empty", "{row}"])
def test_the_names_of_files_sheets_and_cells_stay_as_written(text):
    sheet = book(**{text: [PRICES.strip().split(","), ["ZZAA", text, 100]]})
    refusal = refusal_of(read, zipped({text: sheet, "~": " "}))
    assert refusal.startswith(f"{text}: sheet {text}, row 2: date '{text}' is not a date")
    assert shown(refusal, "id").startswith(f"{text}: lembar {text}, baris 2: date '{text}' bukan tanggal")


def test_the_readings_of_an_unclear_amount_take_the_marks_of_the_language():
    refusal = refusal_of(parse_typed_number, "1.234")
    assert refusal.startswith("'1.234' is ambiguous: it could be 1234 or 1.234.")
    assert shown(refusal, "id").startswith("'1.234' bermakna ganda: bisa 1234 atau 1,234.")


def test_each_layout_has_the_phrases_that_name_it():
    keys = {f"tables.kinds.{layout.table}" for layout in LAYOUTS}
    keys |= {f"tables.layouts.{layout.name}" for layout in LAYOUTS if layout.date_orders}
    assert keys - set(phrases()) == set()
