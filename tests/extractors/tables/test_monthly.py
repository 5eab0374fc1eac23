"""IDX's monthly table, as its reply and as its workbook."""

import json
from datetime import date

import pytest

from extractors.filing import UnreadableFile
from extractors.market import Arrival
from extractors.reading import read_file
from tests.extractors.tables.saved import book

HEADINGS = {
    "sector": "Sector", "subIndustryCode": "Sub Industry Code", "code": "Code", "stockName": "Stock Name",
    "fsDate": "FS Date", "fiscalYearEnd": "Fiscal Year End", "audit": "Type of FS", "opini": "Auditor's Opinion",
    "assets": "Assets, b.IDR", "liabilities": "Liabilities, b.IDR", "equity": "Equity, b.IDR",
    "sales": "Sales, b.IDR", "ebt": "EBT, b.IDR", "profitPeriod": "Profit for the Period", "eps": "EPS, IDR",
}  # fmt: skip
USUAL = [
    "Energy",
    "A121",
    "ZZAA",
    "Arunika Tbk.",
    "2024-09-30",
    "Dec",
    "U",
    None,
    900.07,
    600,
    300.07,
    50,
    4,
    3,
    9,
]
NAME = "FinancialDataRatio_2024-12.json"


def row(**given):
    return dict(zip(HEADINGS, USUAL, strict=True)) | given


def read(data, name=NAME):
    return read_file(data, arrival=Arrival(name, date(2026, 6, 1)))


def reply(*rows, total=None):
    return json.dumps({"data": rows, "footer": [], "meta": {"totalItems": total or len(rows)}}).encode()


def workbook(*rows, title="Financial Data and Ratio"):
    body = [[None, *each.values()] for each in rows]
    return book([None, title], [], [None, *HEADINGS.values()], *body, [], [None, "Market PER"])


def test_the_workbook_and_both_envelopes_give_the_same():
    rows = [row(audit="A", opini="TMP"), row(code="ZZBB", audit="LR", opini="WDP", sales=0, ebt=None)]
    contents = read(reply(*rows))
    assert read(json.dumps({"totalRecords": 2, "data": rows}).encode()) == contents
    assert read(workbook(*rows), "Financial Data and Ratio - Dec 2024.xlsx") == contents
    first, second = contents.filings
    assert (first.format, first.sector, first.edition) == ("monthly-table", "Energy", date(2024, 12, 31))
    assert (first.audit_status, first.audit_opinion) == ("audited", "disclaimer")
    assert (second.audit_status, second.audit_opinion) == ("reviewed", "qualified")
    assert first.figures["total_assets"] == 900_070_000_000
    assert set(second.figures) == {"total_assets", "total_liabilities", "total_equity", "net_income"}
    assert contents.warnings == []


@pytest.mark.parametrize(
    ("written", "opinion"),
    [
        ("WTM", "unqualified"),
        ("Unqualified Opinion", "unqualified"),
        ("Qualified", "qualified"),
        ("Disclaimer of Opinion", "disclaimer"),
        ("Adverse", "adverse"),
        ("XYZ", None),
    ],
)
def test_an_opinion_is_understood_or_warned_of(written, opinion):
    contents = read(reply(row(opini=written)))
    assert (contents.filings[0].audit_opinion, len(contents.warnings)) == (opinion, opinion is None)


def test_an_empty_or_short_reply_says_so():
    assert "no rows" in read(reply()).warnings[0]
    assert read(reply(row(), total=947)).warnings == ["the reply holds only 1 of 947 rows"]
    with pytest.raises(UnreadableFile, match="row 2"):
        read(reply(row(), row(code="ZZBB", assets={"value": 1})))


def test_a_second_class_of_shares_is_no_firm():
    classes = [row(code="ZZAAP"), row(code="ZZAB", stockName="Arunika (Seri B) Tbk")]
    contents = read(reply(*classes, row(), row(code="ZZAC", stockName="Seri B Tbk", assets=900.08)))
    assert [each.ticker for each in contents.filings] == ["ZZAA", "ZZAC"]


@pytest.mark.parametrize(
    ("name", "edition", "warning"),
    [
        ("Financial Data and Ratio - Des 2024 (1).json", "2024-12-31", None),
        ("rasio_november_2024.json", "2024-11-30", None),
        ("202410.json", "2024-10-31", None),
        ("ratio 01-2025.json", "2025-01-31", None),
        ("GetApiDataPaginated.json", None, "does not say which"),
        ("saved 2025-01-15.json", None, "does not say which"),
        ("Sep 2024.json", None, "cannot be the edition of 2024-09"),
        ("2026-07.json", None, "cannot be the edition of 2026-07"),
    ],
)
def test_the_edition_comes_from_the_name(name, edition, warning):
    contents = read(reply(row()), name)
    assert contents.filings[0].edition == (edition and date.fromisoformat(edition))
    assert [warning in said for said in contents.warnings] == [True] * bool(warning)


def test_the_title_names_the_edition_too_and_the_later_of_two_is_taken():
    titled = workbook(row(), title="Financial Data and Ratio, December 2024")
    assert read(titled, "download.xlsx").filings[0].edition == date(2024, 12, 31)
    renamed = read(titled, "Oct 2024.xlsx")
    assert renamed.filings[0].edition == date(2024, 12, 31)
    assert "different editions" in renamed.warnings[0]


def test_a_whole_market_cannot_have_been_silent_for_a_year():
    contents = read(reply(*(row(code=f"DEMO{n}") for n in range(100))), "2025-12.json")
    assert contents.filings[0].edition is None
    assert "cannot be the edition" in contents.warnings[0]


@pytest.mark.parametrize(
    ("code", "sector", "liabilities", "is_sound"),
    [
        ("G111", "Financials", 100, True),
        ("G511", "Financials", 400, True),
        ("G413", "Financials", 690, True),
        ("G413", "Financials", 1500, False),
        ("G111", "Financials", 690, False),
        ("G211", "Financials", 400, False),
        ("A121", "Energy", 400, False),
    ],
)
def test_only_a_holder_of_participants_funds_need_not_balance(code, sector, liabilities, is_sound):
    (filing,) = read(reply(row(subIndustryCode=code, sector=sector, liabilities=liabilities))).filings
    assert (not filing.faults, filing.warnings) == (is_sound, ())
