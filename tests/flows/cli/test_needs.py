import json
import re
from datetime import date
from functools import partial

import pytest

from flows.errors import Refusal
from flows.home import Home
from flows.home.holdings import Holding, save_holdings
from models.watchlist.inputs import Need, Period
from reports.portfolio.needs import ADDRESSES, link_to, needs_text


def test_an_empty_home_is_told_what_to_save_where_to_find_it_and_where_it_goes(tmp_path, idxwatch_in):
    home = Home(tmp_path)
    idxwatch_in(home, "follow", "PADI", "BATU")
    text = idxwatch_in(home, "needs", "--as-of", "2024-06-30").stdout
    _, first, second, *_ = text.split("\n\n")
    assert first.startswith("Needed for a verdict (2):")
    assert '"Financial Data and Ratio" of Jun 2024\n' in first and "Stock summary of 28 Jun 2024\n" in first
    assert "  Report of PADI, 2024 Q1\n    (cash, debts" in second and "Report of BATU, 2024 Q1\n" in second
    assert "ringkasan-saham" in text and "Laporan Keuangan dan Tahunan" in text and "JISDOR" in text
    assert str(home.inbox) in text and home.inbox.is_dir()


@pytest.mark.parametrize("language", ["en", "id"])
def test_ten_files_are_listed_with_their_links_and_the_rest_on_request(tmp_path, idxwatch_in, language):
    home = Home(tmp_path)
    save_holdings(home, [Holding(f"ZZA{letter}") for letter in "ABCDEFGH"])
    needs = partial(idxwatch_in, home, "needs", "--as-of", "2024-06-30", "--language", language)
    links, short, whole = json.loads(needs("--json").stdout), needs().stdout, needs("--all").stdout
    listed = [each for each in links if f"    {each['link']}" in short.splitlines()]
    assert (len(listed), len(links)) == (10, 62)
    assert [each["ticker"] for each in listed if each["ticker"]] == ["ZZAA", "ZZAB", "ZZAC", "ZZAD"]
    assert re.search(r"\b52 (files matter less|berkas lainnya kurang penting)", short)
    assert {f"    {each['link']}" for each in links} <= set(whole.splitlines()) and "--all" not in whole
    assert max(len(line) for line in (short + whole).splitlines() if "/" not in line) <= 80


def test_a_link_leads_to_the_month_the_day_or_the_report():
    day = date(2025, 11, 30)
    assert link_to(Need(1, "table", day)).endswith(
        "-ratio?filter=eyJ5ZWFyIjoiMjAyNSIsIm1vbnRoIjoiMTEiLCJxdWFydGVyIjowLCJ0eXBlIjoibW9udGhseSJ9"
    )
    assert "/GetStockSummary?date=20251130&" in link_to(Need(1, "summary", day))
    for quarter, folder in {1: "TW1", 4: "Audit"}.items():
        need = Need(1, "report", Period(2023, quarter).usual_end, "ZZAA", Period(2023, quarter))
        assert link_to(need).endswith(f"//Laporan%20Keuangan%20Tahun%202023/{folder}/ZZAA/instance.zip")
    assert link_to(need._replace(day=date(2024, 3, 31))) == ADDRESSES["report"]


def test_files_that_a_verdict_needs_are_not_said_to_matter_less(tmp_path):
    period = Period(2023, 4)
    needs = [Need(1, "report", period.usual_end, f"ZZA{letter}", period) for letter in "ABCDEFGHIJKL"]
    assert "Verdicts need 2 more" in needs_text(needs, date(2024, 6, 30), tmp_path, Home(tmp_path).voice)


def test_a_run_on_an_empty_home_names_the_two_files_and_their_pages(tmp_path, idxwatch_in):
    with pytest.raises(Refusal, match=r"(?s)/financial-data-and-ratio\n.*/ringkasan-saham\n.*inbox"):
        idxwatch_in(Home(tmp_path), "run")


def test_what_is_on_hand_is_not_asked_for_and_the_date_is_that_of_the_last_run(investors_home, idxwatch_in):
    save_holdings(investors_home, [Holding("AMAN")])
    needs = json.loads(idxwatch_in(investors_home, "needs", "--json").stdout)
    assert [
        (need["rank"], need["kind"], need["date"]) for need in needs if need["rank"] == 1 or need["ticker"]
    ] == [
        (1, "report", "2024-03-31"),
        (2, "report", "2023-03-31"),
    ]
    days = [need["date"] for need in needs if need["kind"] == "summary"]
    assert (days[0], len(days)) == ("2024-04-30", 22)
    assert "2023-12-29" not in days
    assert "rates" not in [need["kind"] for need in needs]  # it reports in rupiah
