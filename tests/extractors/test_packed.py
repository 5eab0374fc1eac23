"""A long table is read in parts, and comes out as if it were read whole."""

import pickle

import pytest

from extractors import packed as packing
from extractors.filing import UnreadableFile
from extractors.packed import Packed, packed
from extractors.reading import read_file
from extractors.tables import grids
from tests.extractors.structured.forms import inline_pages, zipped
from tests.extractors.tables.saved import read
from tests.support.noted_filings import MANDIRI, borrower

HEADER = "Dalam jutaan rupiah\r\nticker,name,year,total_assets,net_income\r\n"
ROWS = [f'DEMO{n:02},"Firm\r\n{n}, Tbk",2023,{9000 + n},{n % 3 or ""}\r\n' for n in range(11)]


@pytest.fixture
def shorten_parts(monkeypatch):
    return lambda: (monkeypatch.setattr(packing, "PART", 3), monkeypatch.setattr(grids, "MEGABYTE", 10))


@pytest.mark.parametrize("count", [3, 4, 6, 8])
def test_it_serves_as_the_list_would(shorten_parts, count):
    shorten_parts()
    items = [(number, str(number)) for number in range(count)]
    sequence = pickle.loads(pickle.dumps(packed(items)))
    assert isinstance(sequence, Packed)
    assert (len(sequence), list(sequence), sequence[1:-1]) == (count, items, items[1:-1])
    assert [sequence[place] for place in range(-count, count)] == items * 2
    with pytest.raises(IndexError):
        sequence[count]


def test_a_table_gives_the_same_in_parts(shorten_parts):
    text = HEADER + "".join([*ROWS[:7], "Total,,2023,1,1\r\n", ROWS[0], *ROWS[7:], "Source: IDX"])
    whole = read(text)
    shorten_parts()
    assert read(text) == whole
    assert [each.figures["total_assets"] for each in whole.filings] == [(9000 + n) * 1e6 for n in range(11)]


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        ("DEMO99,,2023,9x,1", "row 14"),
        ("DEMO01,,2023,5,1", "row 14"),
        ("DEMO99,,2023", "14"),
        ('A,"b\n', "quot"),
    ],
)
def test_it_is_refused_for_the_same_cause_in_parts(shorten_parts, last, cause):
    text = HEADER + "".join([*ROWS, last])
    with pytest.raises(UnreadableFile, match=cause) as whole:
        read(text)
    shorten_parts()
    with pytest.raises(UnreadableFile) as in_parts:
        read(text)
    assert in_parts.value.args == whole.value.args


def test_a_filing_passes_between_processes_whole():
    (inline,) = read_file(zipped(inline_pages())).filings
    for filing in (inline, borrower("2023-12-31", "DEMO01", [("short", MANDIRI, "IDR", 90)])):
        assert repr(pickle.loads(pickle.dumps(filing))) == repr(filing)
