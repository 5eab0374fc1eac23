"""The sections of a firm's page that come from its notes."""

import json
import re
from html import unescape

import pytest

from flows.home import Home
from models.watchlist.judging import judge
from reports.site.notes import Notes
from tests.support.builders import store, table
from tests.support.noted_filings import BCA, MANDIRI, bank, borrower, noted
from tests.support.small_market import HTML_NAME, NOW, add_list, publish_on
from warehouse import database, frames

END = "2023-12-31"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    home = Home(tmp_path_factory.mktemp("notes"))
    ages = [("receivables", "not_due", None, 30), ("receivables", "overdue", "361-", 10)]
    with database.rewrite(home.warehouse) as db:
        items = [
            borrower(END, "JATU", [("short", BCA, "IDR", 60), ("long", BCA, "USD", 20)], auditor=HTML_NAME),
            borrower(END, "PKPU", [("short", BCA, "IDR", 50)], short=90, going_concern_remark=HTML_NAME),
            borrower(END, "AMAN", [("short", BCA, "IDR", 300), ("short", MANDIRI, "IDR", 1)], long=8),
            noted(END, ages, {"TradeReceivablesThirdParties": 40}, ticker="PULI"),
            bank(END, "BBCA", {"current": 784, "loss": 16}),
            bank(END, "BANK"),
            table("owners", ("AMAN", "PULI", 55), ("PULI", "JATU", 20.5)),
        ]
        store(db, items)
        add_list(db, NOW)
        db.execute(
            "INSERT INTO store.watchlist SELECT * REPLACE ('BBCA' AS ticker) FROM store.watchlist WHERE ticker = 'BANK'"
        )
        for each in judge(frames.firms(db, NOW), {}):
            checks = json.dumps(each.as_row()["checks"])
            db.execute("UPDATE store.watchlist SET checks = ? WHERE ticker = ?", [checks, each.ticker])
    publish_on(home, NOW)
    return home.site / str(NOW)


def section(site, ticker, name, language=""):
    (path,) = (site / language).glob(f"firm*/{ticker}.html")
    markup = re.search(f'<section id="{name}">(.*?)</section>', path.read_text(encoding="utf-8"), re.S)[1]
    assert "<img" not in markup
    return " ".join(unescape(re.sub("<[^>]*>", " ", markup)).split())


def test_a_firms_page_says_whom_it_owes_and_how_much_is_foreign(site):
    lenders = section(site, "JATU", "lenders")
    assert "Rp 20.0 billion (25.0%) is not in rupiah" in lenders
    assert "Bank Central Asia · BBCA long USD Rp 20.0 billion" in lenders
    assert "dalam mata uang asing" in section(site, "JATU", "lenders", "id")


def test_a_note_that_is_empty_or_does_not_add_up_is_said_to_be(site):
    doubted = section(site, "PKPU", "lenders")
    assert "it comes to Rp 50.0 billion, and the balance sheet shows Rp 90.0 billion" in doubted
    assert "in rupiah" not in doubted
    assert "Rp 8.00 billion of long-term bank loans, whose note is empty" in section(site, "AMAN", "lenders")


def test_a_banks_page_gives_a_floor_from_flagged_firms_whose_notes_add_up(site):
    book = section(site, "BBCA", "bank")
    assert "At least Rp 80.0 billion, from one flagged firm" in book
    assert "This is not known" in section(site, "BANK", "bank")


def test_a_banks_page_lists_what_was_checked_and_what_was_not(site):
    made, not_made = section(site, "BBCA", "checks").split("Not checked")
    assert "(gross NPL) 2.0% 31 Dec 2023 no warning" in made
    assert "Capital adequacy" in not_made and "gross NPL" not in not_made
    assert "NPL bruto" in section(site, "BANK", "checks", "id").split("Belum diperiksa")[1]


def test_receivables_remarks_and_the_group_are_shown_as_facts(site):
    assert "Over 360 days overdue Rp 10.0 billion 25%" in section(site, "PULI", "receivables")
    assert f"going concern: {HTML_NAME}" in section(site, "PKPU", "group")
    assert "JATU Jatuh Tempo Tbk In distress through PULI" in section(site, "AMAN", "group")
    assert "PULI Pulih Kembali Tbk Clear 20.5%" in section(site, "JATU", "group")


def test_last_years_auditor_is_named_only_where_it_was_another():
    def earlier(prior):
        return Notes({"auditor": "KAP Teliti, Cermat & Rekan", "prior_auditor": prior}).earlier_auditor

    assert [earlier(prior) for prior in ("Teliti Cermat dan Rekan", None, "KAP Jeli & Rekan")] == [
        None,
        None,
        "KAP Jeli & Rekan",
    ]
