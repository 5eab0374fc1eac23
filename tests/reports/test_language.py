import csv
import io
import re
from datetime import date

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.catalogue import MODELS
from models.methods.shared.inputs import NINETEEN
from reports.exports import csv_bytes, xlsx_bytes
from reports.site.figures import KEY_LINES, RATIOS
from reports.words import Words
from wording import LANGUAGES
from wording.catalogue import phrases
from wording.formats import format_date, format_money, format_number


@pytest.mark.parametrize(
    ("amount", "currency", "english", "indonesian"),
    [
        (21_512_371e6, "IDR", "Rp 21.5 trillion", "Rp21,5 triliun"),
        (999.7e9, "IDR", "Rp 1.00 trillion", "Rp1,00 triliun"),
        (-398.8e6, "USD", "-US$399 million", "-US$399 juta"),
        (12_500, "IDR", "Rp 12,500", "Rp12.500"),
        (-0.2, "EUR", "EUR 0", "EUR 0"),
    ],
)
def test_money_is_written_as_each_language_writes_it(amount, currency, english, indonesian):
    assert [format_money(amount, currency, language) for language in LANGUAGES] == [english, indonesian]


def test_numbers_dates_and_probabilities():
    assert format_number(-1234567.891, "id", 2) == "-1.234.567,89"
    assert format_number(-0.001, "en", 1) == "0.0"
    assert format_date(date(2024, 8, 7), "id") == "7 Agu 2024"
    assert [Words("id").probability(p) for p in (0.0, 0.123, 1.0)] == ["<0,1%", "12,3%", ">99%"]


@pytest.mark.parametrize(
    ("probability", "written"), [(0.0599, "5.9%"), (0.06, "6.0%"), (0.14999, "14.9%"), (0.1234, "12.3%")]
)
def test_a_probability_is_not_rounded_into_the_next_tier(probability, written):
    assert Words("en").probability(probability) == written


def test_every_model_line_and_ratio_has_a_name():
    needed = {
        *(f"models.{model.name}.name" for model in MODELS),
        *(f"classes.{verdict}" for model in MODELS for verdict in getattr(model, "classes", ())),
        *(f"lines.{line}" for line in KEY_LINES),
        *(f"ratios.{ratio}" for ratio in (*NINETEEN, *(each.column for each in RATIOS))),
    }
    assert needed - phrases().keys() == set()


def test_csv_keeps_numbers_and_writes_lists_as_json():
    row = [-1.5, "-2", None, True, date(2024, 1, 2), ["a"], "-x", "a\x1b[2Jb"]
    assert csv_bytes(["=h"], [row]) == b"""'=h\n-1.5,-2,,true,2024-01-02,"[""a""]",'-x,a [2Jb\n"""


@given(st.text(' =+-@;,"\t\r\nA', min_size=1))
def test_no_csv_cell_starts_a_formula_whichever_separator_a_spreadsheet_assumes(text):
    written = csv_bytes(["name"], [[text]]).decode()
    for separator in ",;\t":
        for row in csv.reader(io.StringIO(written), delimiter=separator):
            assert not any(re.match(r"\s*[=+\-@]", cell) for cell in row)


@pytest.mark.parametrize("text", ["=1+1", "{=1+1}", "https://example.org/", "007"])
def test_xlsx_text_stays_text(text):
    book = openpyxl.load_workbook(io.BytesIO(xlsx_bytes(["name"], [[text]], date(2024, 1, 2), [])))
    cell = book["watchlist"]["A2"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)
