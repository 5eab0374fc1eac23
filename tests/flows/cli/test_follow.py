"""`follow` and `unfollow`."""

import os
from datetime import date, datetime

import pytest

from flows.clock import today
from flows.errors import Refusal
from flows.home import Home
from flows.home.holdings import Holding, followed, load_holdings
from models.holdings import by_ticker, total_shares

EXPORT = """Portofolio per 28/06/2024

Kode Saham;Lot;Harga Terakhir;Nilai Pasar
PADI;1.200;86;10.320.000
BATU;25;9.925;24.812.500
PADI-W;10;;
"""


@pytest.fixture
def home(tmp_path):
    return Home(tmp_path / "home")


@pytest.fixture
def export(tmp_path):
    path = tmp_path / "my broker.csv"
    path.write_text(EXPORT, encoding="utf-8")
    return path


def shares(home):
    return {ticker: total_shares(parts) for ticker, parts in by_ticker(load_holdings(home)).items()}


def test_an_export_is_kept_with_its_day_and_prices_where_only_its_owner_can_read_it(
    home, export, idxwatch_in
):
    result = idxwatch_in(home, "follow", export)
    day = date(2024, 6, 28)
    assert load_holdings(home) == [Holding("PADI", 120_000, day, 86), Holding("BATU", 2_500, day, 9925)]
    assert result.stdout == "Following PADI (1,200 lots) and BATU (25 lots).\n"
    assert "PADI-W" in result.stderr
    kept = [path for path in home.root.rglob("*") if path.is_file()]
    assert {path.name for path in kept} == {"holdings.json"}
    assert os.name == "nt" or all(path.stat().st_mode & 0o077 == 0 for path in kept)


@pytest.mark.parametrize(
    "words",
    [["padi", "BATU.JK=1.200"], ["PADI, batu = 1,200"], ["PADI;BATU=1200", "padi"], ["PADI,BATU=1200"]],
)
def test_tickers_are_taken_as_people_type_them(home, idxwatch_in, words):
    idxwatch_in(home, "follow", *words)
    assert load_holdings(home) == [Holding("PADI"), Holding("BATU", 120_000, today())]


def test_following_again_replaces_a_count_and_never_doubles_or_forgets_it(home, export, idxwatch_in):
    idxwatch_in(home, "follow", "KAIN=3", "PADI=1")
    assert "not named this time: KAIN" in idxwatch_in(home, "follow", export, export).stderr
    idxwatch_in(home, "follow", "PADI")
    assert shares(home) == {"KAIN": 300, "PADI": 120_000, "BATU": 2_500}
    idxwatch_in(home, "follow", "--replace", export)
    assert followed(home) == ("PADI", "BATU")


def test_two_brokers_are_summed(home, export, idxwatch_in):
    other = export.with_name("other.csv")
    other.write_text("Ticker,Shares\nPADI,50\n", encoding="utf-8")
    idxwatch_in(home, "follow", export, other)
    assert shares(home) == {"PADI": 120_050, "BATU": 2_500}


def test_an_export_without_a_date_is_as_old_as_its_file_unless_a_day_is_given(home, export, idxwatch_in):
    export.write_text("Ticker,Lot\nPADI,5\n", encoding="utf-8")
    os.utime(export, (datetime(2024, 3, 5, 12).timestamp(),) * 2)
    idxwatch_in(home, "follow", export)
    assert load_holdings(home)[0].counted_on == date(2024, 3, 5)
    idxwatch_in(home, "follow", export, "--as-of", "2024-01-02")
    assert load_holdings(home)[0].counted_on == date(2024, 1, 2)


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("missing.csv", "no file missing.csv"),
        ("PADI-W", "Follow its issuer, PADI"),
        ("25", "Lots are written as"),
        ("BATU=2,5", "whole number of lots"),
        ("BATU=-3", "whole number of lots"),
        ("<b>", "neither a file nor a ticker"),
    ],
)
def test_one_bad_word_changes_nothing(home, idxwatch_in, word, message):
    with pytest.raises(Refusal, match=message):
        idxwatch_in(home, "follow", "KAIN", word)
    assert not home.holdings.exists()


def test_a_file_that_is_refused_is_named(home, export, idxwatch_in):
    export.write_text("Ticker,Side,Lot\nPADI,Buy,5\nPADI,Swap,5\n", encoding="utf-8")
    with pytest.raises(Refusal, match=r"my broker\.csv.*row 3.*neither Buy nor Sell"):
        idxwatch_in(home, "follow", export)


def test_a_slip_in_a_ticker_is_pointed_out_and_still_followed(investors_home, idxwatch_in):
    assert "Did you mean PKPU?" in idxwatch_in(investors_home, "follow", "PKPY").stderr
    assert "PKPY" in followed(investors_home)


def test_unfollow_removes_all_that_it_names_or_nothing(home, idxwatch_in):
    idxwatch_in(home, "follow", "PADI BATU KAIN")
    with pytest.raises(Refusal, match="Not followed: BESI"):
        idxwatch_in(home, "unfollow", "PADI", "BESI")
    idxwatch_in(home, "unfollow", "batu")
    assert followed(home) == ("PADI", "KAIN")
    assert idxwatch_in(home, "unfollow").exit_code == 2
    idxwatch_in(home, "unfollow", "--all")
    assert followed(home) == ()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": 1, "holdings": [{"ticker": "PADI", "shares": "many"}]}', "damaged"),
        ('{"format": 1, "holdings": [{"tick', "damaged"),
        ("[]", "damaged"),
        ('{"format": 3}', "newer idxwatch"),
    ],
)
def test_holdings_that_cannot_be_read_are_not_overwritten(home, idxwatch_in, text, message):
    home.root.mkdir()
    home.holdings.write_text(text, encoding="utf-8")
    with pytest.raises(Refusal, match=rf"holdings\.json.*{message}"):
        idxwatch_in(home, "follow", "PADI")
    assert home.holdings.read_text(encoding="utf-8") == text
