"""What is taken for a broker's statement, and so is kept out of the archive."""

import subprocess
import sys

import pytest

from extractors.brokers.recognising import is_locked, is_statement
from extractors.filing import UnreadableFile
from extractors.reading import PRIVATE, read_file
from tests.extractors.pdf.printing import printed
from tests.extractors.pdf.reports import BALANCE
from tests.extractors.structured.forms import instance, zipped
from tests.support.statements import BROKERS, drawn, parts_of, statement

ROWS = [("ZZAA", 1500, 258)]
TABLE = "Stock  Shares  Close  Market Value\nZZAA  1,500  258  387,000"
OTHERS = {
    "bank": "PT Bank Contoh Tbk\nAccount Statement\nBUDI QQ\nPT Contoh Sekuritas\nNo. Rekening : 1234567\n"
    "05/01/2026  Dividen saham ZZAA  50,000\nClosing balance  Value date",
    "bank without letterhead": "Statement of Account\nAccount No : 1234567\n"
    "05/01/2026  TRANSFER KE STOCKBIT SEKURITAS DIGITAL  50,000",
    "fact sheet": f"PT Contoh Sekuritas\nFund Fact Sheet\nNo. Rekening : 1234567\n{TABLE}",
    "research": f"PT Indo Premier Sekuritas\nOur model portfolio for clients\n{TABLE}",
    "own report": f"PT Contoh Sekuritas Tbk\nLaporan Keuangan\nRekening nasabah 123.456\n{TABLE}",
    "invoice": "Invoice\nCustomer : 12345\nCode  Qty  Price  Value\nAB12  2  500  1,000\nLast day to pay",
}


@pytest.mark.parametrize("broker", BROKERS)
def test_a_statement_is_known_even_if_its_holdings_begin_on_a_later_page(broker):
    parts = parts_of(broker, ROWS)
    assert is_statement(statement(broker, ROWS))
    assert is_statement(drawn([[*parts.head, *parts.before[:2]], [parts.header, *parts.rows]]))


@pytest.mark.parametrize("kind", OTHERS)
def test_other_documents_are_not(kind):
    assert not is_statement(drawn([OTHERS[kind].split("\n")]))


def test_nothing_raises_and_only_a_password_is_a_lock():
    locked, free = (statement("ipot", ROWS, password=password) for password in ("rahasia", ""))
    files = [locked, free, printed(BALANCE), b"", b"%PDF-1.7\n%%EOF", free[:-200]]
    assert [(is_locked(data), is_statement(data)) for data in files] == [
        (True, False),
        (False, True),
        *[(False, False)] * 4,
    ]


def test_recognising_imports_nothing_slow():
    code = "import sys, extractors.brokers.recognising; print({'pdfplumber', 'pandas'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("password", [None, "rahasia"])
def test_a_statement_or_a_locked_pdf_is_refused_as_private_even_in_a_zip(password):
    data = statement("stockbit", ROWS, password=password)
    for file in (data, zipped({"a.xbrl": instance(), "b.pdf": data})):
        with pytest.raises(UnreadableFile, match="idxwatch follow") as raised:
            read_file(file)
        assert raised.value.args[0] in PRIVATE
