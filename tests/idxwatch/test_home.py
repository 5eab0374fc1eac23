import json
from datetime import date

import pandas as pd
import pytest

import idxwatch
from tests.support.small_market import EARLIER, NOW
from warehouse import database

pytestmark = pytest.mark.filterwarnings("ignore:These verdicts are")


@pytest.fixture(scope="module")
def home(investors_home_to_read):
    return idxwatch.open(investors_home_to_read.root)


def test_the_watchlist_is_the_latest_or_the_one_that_stood(home):
    latest, earlier = home.watchlist(), home.watchlist(pd.Timestamp(NOW) - pd.Timedelta(days=1))
    assert set(latest["as_of"].dt.date) == {NOW} and set(earlier["as_of"].dt.date) == {EARLIER}
    assert latest["tier"].iloc[0] == "distress" and latest["probability"].dtype == float
    assert "not checked" in latest.set_index("ticker").loc["BANK", "verdict"]


def test_the_portfolio_is_the_commands_and_warns_of_its_age(home, investors_home_to_read, idxwatch_in):
    printed = json.loads(idxwatch_in(investors_home_to_read, "portfolio", "--json").stdout)
    with pytest.warns(idxwatch.Caution, match="days old"):
        held = home.portfolio()
    assert list(held) == list(printed[0])
    assert held[["ticker", "tier", "reasons"]].to_numpy().tolist() == [
        [each["ticker"], each["tier"], each["reasons"]] for each in printed
    ]


def test_a_firm_shows_itself_and_its_name_stays_text(home):
    firm = home.firm("jatu.jk")
    assert (firm.ticker, firm.tier, firm.halted_since) == ("JATU", "distress", date(2024, 2, 29))
    assert firm.reasons[0] in firm._repr_html_() and "IN DISTRESS" in repr(firm)
    assert set(firm.statements["ticker"]) == {"JATU"} and firm.statements["published_on"].max().date() <= NOW
    marked_up = home.firm("HTML")
    assert "<" in marked_up.name and marked_up.name not in marked_up._repr_html_()


def test_sql_gives_a_frame_and_only_reads(home, tmp_path):
    assert home.sql("select ticker from issuers where ticker = ?", ["AMAN"]).to_dict("list") == {
        "ticker": ["AMAN"]
    }
    for query in ("DELETE FROM store.watchlist", f"COPY issuers TO '{tmp_path}/out.csv'", "from nowhere"):
        with pytest.raises(idxwatch.Refusal):
            home.sql(query)
    assert list(tmp_path.iterdir()) == []


def test_an_open_home_writes_nothing_holds_up_no_writer_and_sees_its_work(investors_home):
    def files():
        return {path: path.stat().st_mtime_ns for path in investors_home.root.rglob("*")}

    before, home = files(), idxwatch.open(investors_home.root)
    home.firm(home.watchlist()["ticker"].iloc[0])
    assert len(home.portfolio()) == 6 and files() == before
    with database.rewrite(investors_home.warehouse) as db:
        db.execute("DELETE FROM store.watchlist WHERE as_of = ?", [NOW])
    assert set(home.watchlist()["as_of"].dt.date) == {EARLIER}


def test_mistakes_are_refused_in_plain_words(home, tmp_path):
    mistakes = {
        "no home yet": lambda: idxwatch.open(tmp_path / "typo"),
        "Did you mean AMAN": lambda: home.firm("AMAM"),
        "YYYY-MM-DD": lambda: home.watchlist("28/06/2024"),
        "first watchlist": lambda: home.watchlist("2001-01-01"),
        "language": lambda: idxwatch.open(home.path, "fr"),
    }
    for words, mistake in mistakes.items():
        with pytest.raises(idxwatch.Refusal, match=words):
            mistake()
    assert not (tmp_path / "typo").exists()
