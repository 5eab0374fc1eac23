import json

import pytest

from flows.errors import Refusal
from flows.home import Home
from flows.home.holdings import Holding, save_holdings


def test_an_empty_home_is_told_what_to_save_where_to_find_it_and_where_it_goes(tmp_path, idxwatch_in):
    home = Home(tmp_path)
    idxwatch_in(home, "follow", "PADI", "BATU")
    text = idxwatch_in(home, "needs", "--as-of", "2024-06-30").stdout
    _, first, second, *_ = text.split("\n\n")
    assert first.startswith("Needed for a verdict (2):")
    assert '"Financial Data and Ratio" of Jun 2024\n' in first and "Stock summary of 28 Jun 2024\n" in first
    assert "  Reports (2024 Q1 and 2023 annual) of PADI and BATU\n    (cash, debts" in second
    assert "ringkasan-saham" in text and "Laporan Keuangan dan Tahunan" in text and "JISDOR" in text
    assert str(home.inbox) in text and home.inbox.is_dir()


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
