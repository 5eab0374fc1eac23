"""`follow` on brokers' statements."""

from datetime import date

import pytest

from flows.errors import Refusal
from flows.home import Home
from flows.home.holdings import load_holdings
from flows.steps.portfolio.following import follow_statements
from models.holdings import by_ticker, total_shares
from tests.support.statements import ACCOUNT, CASH, CLIENT, SID, Row, statement

JANUARY, FEBRUARY = date(2024, 1, 31), date(2024, 2, 29)


@pytest.fixture
def home(tmp_path):
    return Home(tmp_path / "home")


@pytest.fixture
def saved(tmp_path):
    def saved(rows, day=JANUARY, broker="stockbit", account=ACCOUNT, **options):
        path = tmp_path / f"SOA_{broker}_{account}_{day}.pdf"
        path.write_bytes(statement(broker, rows, day, account, **options))
        return path

    return saved


def shares(home):
    return {ticker: total_shares(parts) for ticker, parts in by_ticker(load_holdings(home)).items()}


@pytest.mark.parametrize("broker", ["stockbit", "ipot", "bions"])
def test_a_statement_gives_its_shares_and_leaves_nothing_private(investors_home, saved, idxwatch_in, broker):
    rows = [
        Row("AMAN", 1500, 500, name="Aman Sejahtera\nBumi Raya Tbk.", notes="X"),
        Row("AMAN-W", 700, 12),
        Row("JATU", 250, 500),
    ]
    path = saved(rows, broker=broker, password="r4hasia", rows_a_page=2)
    result = idxwatch_in(investors_home, "follow", "--replace", path, answers="salah\nr4hasia\n")
    assert result.stdout == "Following AMAN (15 lots) and JATU (250 shares).\n"
    assert "worth Rp 875,000" in idxwatch_in(investors_home, "portfolio").stdout
    kept = [str(x).encode() + x.read_bytes() for x in investors_home.root.rglob("*") if x.is_file()]
    secrets = (ACCOUNT, CLIENT, SID, CASH, CASH.replace(",", ""), "r4hasia")
    assert [secret for secret in secrets if any(secret.encode() in each for each in kept)] == []


@pytest.mark.parametrize(
    ("options", "answers", "message"),
    [
        ({"password": "a"}, "", "none was given"),
        ({"password": "a"}, "b\n", "is wrong"),
        ({"total": 9}, "", "total"),
    ],
)
def test_a_statement_that_is_refused_changes_nothing(home, saved, idxwatch_in, options, answers, message):
    with pytest.raises(Refusal, match=rf"SOA_.*{message}"):
        idxwatch_in(home, "follow", "ZZCC", saved([("ZZAA", 1500, 258)], **options), answers=answers)
    assert not home.holdings.exists()


def test_a_newer_statement_replaces_its_own_account_and_accounts_add_up(home, saved, idxwatch_in):
    january = saved([("ZZAA", 1500, 258), ("ZZBB", 100, 640)])
    idxwatch_in(home, "follow", "ZZAA=7", "ZZCC=1")
    assert "replaces the earlier amount of ZZAA" in idxwatch_in(home, "follow", january).stderr
    idxwatch_in(home, "follow", saved([("ZZAA", 200, 258)], account="0739155"))
    assert shares(home) == {"ZZAA": 1700, "ZZBB": 100, "ZZCC": 100}
    assert "No longer held: ZZBB" in idxwatch_in(home, "follow", saved([("ZZAA", 900, 260)], FEBRUARY)).stderr
    assert "there is a newer one" in idxwatch_in(home, "follow", january).stderr
    assert shares(home) == {"ZZAA": 1100, "ZZCC": 100}
    idxwatch_in(home, "follow", saved([], date(2024, 3, 31)), january)
    assert shares(home) == {"ZZAA": 200, "ZZCC": 100}
    idxwatch_in(home, "follow", "--replace", january)
    assert shares(home) == {"ZZAA": 1500, "ZZBB": 100}


def test_a_statement_that_is_found_updates_only_an_account_that_is_followed(home, saved, idxwatch_in, capsys):
    mine, relatives = (
        saved([("ZZAA", 1500, 258), ("ZZBB", 100, 640)]),
        saved([("ZZCC", 100, 90)], account="0111222"),
    )
    idxwatch_in(home, "follow", mine)
    idxwatch_in(home, "unfollow", "ZZBB")
    assert follow_statements(home, [mine, relatives], new_accounts=False) == []
    follow_statements(home, [saved([("ZZAA", 900, 260)], FEBRUARY), mine, relatives], new_accounts=False)
    assert shares(home) == {"ZZAA": 900}
    assert ACCOUNT not in capsys.readouterr().err
