"""Whole statements in each layout, drawn in each way."""

from datetime import date
from io import BytesIO

import pytest
from PIL import Image

from extractors.brokers.statement import Locked, read_statement
from extractors.filing import UnreadableFile
from extractors.holdings import Holding
from tests.extractors.pdf.printing import printed
from tests.extractors.pdf.reports import BALANCE
from tests.support.statements import (
    ACCOUNT,
    BROKERS,
    CASH,
    CLIENT,
    DAY,
    SID,
    Row,
    drawn,
    pages_of,
    parts_of,
    statement,
)
from wording import shown

ROWS = [
    Row("ZZAA", 1500, 258, 250, "Sumber Contoh\nJAYA Tbk.", "X"),
    Row("ZZAA-W", 300, 12, 0, "Waran Seri I"),
    Row("ZZBB", 2037, 1000, 1200, "BANK Contoh 46\nAsia Tbk.", "E L"),
    Row("ZZCC", 100, 0, 50, "Total Contoh 2000 Tbk."),
    Row("ZZDD", 250_000, 9025, 6350),
]
HELD = [
    Holding("ZZAA", 1500, 258, 387_000, 250),
    Holding("ZZBB", 2037, 1000, 2_037_000, 1200),
    Holding("ZZCC", 100, None, None, 50),
    Holding("ZZDD", 250_000, 9025, 2_256_250_000, 6350),
]
TOTAL = 2_258_677_600
each_broker = pytest.mark.parametrize("broker", BROKERS)


def refusal(data):
    with pytest.raises(UnreadableFile) as raised:
        read_statement(data)
    return raised.value.args[0]


def keys(holdings):
    return {warning.key.removeprefix("brokers.") for warning in holdings.warnings} - {"other_assets"}


@each_broker
@pytest.mark.parametrize("style", ["lines", "cells", "table"])
def test_holdings_across_a_page_break_with_wrapped_names_a_warrant_and_notations(broker, style):
    pages = pages_of(parts_of(broker, ROWS), rows_a_page=3, repeats_header=style != "lines")
    holdings = read_statement(drawn(pages, style))
    assert (holdings.rows, holdings.day) == (HELD, DAY)
    assert "warrants and rights are passed over: ZZAA-W" in holdings.warnings
    assert keys(holdings) == {"warrants", "no_close"}
    said = repr(holdings) + "".join(shown(warning, "id") for warning in holdings.warnings)
    assert [secret for secret in (ACCOUNT, SID, CASH, *CLIENT.split()[::2]) if secret in said] == []


@pytest.mark.parametrize("broker", ["ipot", "bions"])
def test_without_a_header(broker):
    assert read_statement(drawn(pages_of(parts_of(broker, ROWS)._replace(header=None)), "lines")).rows == HELD


@each_broker
def test_a_wrong_total_is_refused_with_both_sums(broker):
    cause = refusal(statement(broker, ROWS, total=TOTAL + 100))
    assert "Rp 2,258,677,700" in cause
    assert "Rp 2,258,677,600" in cause


@each_broker
def test_a_wrong_row_is_refused_by_its_code_though_the_total_agrees(broker):
    rows = [Row("ZZAA", 100, 50), Row("ZZBB", 1500, 258, value=378_000)]
    assert "the row of ZZBB on page 1 does not add up" in refusal(statement(broker, rows))


@pytest.mark.parametrize(("close", "total"), [(250, 400_000), (258, 375_000), (258, 762_000)])
def test_a_cost_or_a_gain_that_equals_the_sum_is_no_proof(close, total):
    assert refusal(statement("stockbit", [("ZZAA", 1500, close)], total=total)).key == "brokers.total_wrong"


def test_a_total_may_leave_out_the_warrants_and_stand_on_the_next_page():
    parts = parts_of("stockbit", ROWS, total=TOTAL - 3600)
    pages = [[*parts.head, *parts.before, parts.header, *parts.rows], [*parts.head, parts.total]]
    assert keys(read_statement(drawn(pages))) == {"warrants", "no_close"}


@each_broker
def test_an_empty_portfolio(broker):
    holdings = read_statement(statement(broker, []))
    assert (holdings.rows, keys(holdings)) == ([], set())
    assert refusal(statement(broker, [], total=387_000)).key == "brokers.total_wrong"


def test_without_a_total_the_rows_are_taken_unless_some_are_seen_to_be_missing():
    parts = parts_of("ipot", ROWS)._replace(total=None)
    holdings = read_statement(drawn(pages_of(parts)))
    assert (holdings.rows, "no_total" in keys(holdings)) == (HELD, True)
    assert "row 3 is missing" in refusal(
        drawn(pages_of(parts._replace(rows=parts.rows[:2] + parts.rows[3:])))
    )
    assert "only 1 of its 2 pages" in refusal(drawn(pages_of(parts, rows_a_page=3)[:1]))


def test_a_password_is_needed_and_checked():
    data = statement("ipot", ROWS, password="rahasia")
    assert read_statement(data, "rahasia").rows == HELD
    for password, cause in ((None, "needs its password"), ("salah", "does not open")):
        with pytest.raises(Locked, match=cause):
            read_statement(data, password)
    assert read_statement(statement("ipot", ROWS[:1], password=""), "needless").rows == HELD[:1]


def test_a_fingerprint_is_of_the_account_and_not_of_the_month():
    def account(broker, **changes):
        return read_statement(statement(broker, ROWS[:1], **changes)).account

    own = [account(broker) for broker in BROKERS]
    assert [x.broker for x in own] == ["Stockbit", "Indo Premier", "BNI Sekuritas", "Contoh Makmur Sekuritas"]
    assert own == [account(broker, day=date(2026, 2, 28)) for broker in BROKERS]
    others = [account(broker, account="0739155") for broker in BROKERS]
    assert len({each.fingerprint for each in own + others}) == 8


@pytest.mark.parametrize("client", ["Mr. BUDI CONTOH ({})", "BUDI CONTOH / {}", "{} - BUDI CONTOH"])
def test_an_account_without_a_label_is_found_and_a_periods_end_is_not_taken_for_it(client):
    def account(number, month):
        head = ["PT BNI SEKURITAS", "CLIENT STATEMENT", f"Period 01-{month}-2026 to 28-{month}-2026"]
        parts = parts_of("bions", ROWS[:1])._replace(head=[*head, client.format(number)])
        return read_statement(drawn(pages_of(parts))).account

    assert account("7712345", "Apr") == account("7712345", "May") != account("7799999", "May")


def test_two_statements_in_one_file_are_not_added_up():
    january = pages_of(parts_of("stockbit", ROWS[:1]))
    february = pages_of(parts_of("stockbit", ROWS[2:3], day=date(2026, 2, 28)))
    assert refusal(drawn(january + february)).key == refusal(drawn(january * 2)).key == "brokers.several"


def test_what_is_no_statement_of_the_past():
    scan = BytesIO()
    Image.new("L", (600, 800), 255).save(scan, "PDF")
    assert "scan" in refusal(scan.getvalue())
    assert "idxwatch ingest" in refusal(printed(BALANCE))
    assert "truncated" in refusal(statement("ipot", ROWS)[:-300])
    assert "2099-01-31, which has not come" in refusal(statement("stockbit", ROWS[:1], day=date(2099, 1, 31)))
