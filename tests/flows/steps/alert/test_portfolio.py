import re
from datetime import date

import pytest

from flows.home.holdings import Holding, save_holdings
from flows.settings import Settings
from flows.steps.alert import tell_operator
from warehouse import database


@pytest.fixture(autouse=True)
def holdings(market):
    save_holdings(market.home, [Holding("AAAA", 1000, date(2024, 1, 2), 7777)])
    market.settings = Settings()


@pytest.fixture
def phone(hook, monkeypatch):
    monkeypatch.setenv("IDXWATCH_PORTFOLIO_URLS", hook.url)
    return hook


def test_with_no_address_the_news_is_shown_once(market, capsys):
    for _ in range(2):
        market.run("2024-01-08", AAAA="high", CCCC="high")
    shown = capsys.readouterr().out
    assert (shown.count("AAAA Fictional"), "CCCC" in shown) == (1, False)
    assert [(row["recipient"], row["status"]) for row in market.alerts()] == [("portfolio", "shown")]
    assert market.undelivered() == []


def test_the_demo_sends_nothing_whatever_the_environment_holds(market, phone):
    market.home.demo_marker.touch()
    market.run("2024-01-08", AAAA="high")
    tell_operator(market.home, market.settings, "The run failed")
    assert (phone.received, market.alerts()[0]["status"]) == ([], "shown")


def test_past_evenings_played_in_turn_are_all_told_in_the_home_s_language(market, phone):
    market.settings = Settings(language="id", alerts={"most_backfill_digests": 1})
    for day, tier in enumerate(["clear", "watch", "high"], 10):
        market.run(f"2024-01-{day}", AAAA=tier)
    assert phone.titles == [f"idxwatch, {day} Jan 2024: AAAA memburuk" for day in (11, 12)]


@pytest.mark.parametrize("amounts", [False, True])
def test_a_subscriber_takes_the_portfolio_over_and_hears_amounts_only_on_request(market, phone, amounts):
    market.subscribe(portfolio=True, amounts=amounts)
    market.run("2024-01-08", AAAA="high", CCCC="high")
    assert [row["recipient"] for row in market.alerts()] == ["desk"]
    assert ("Your holding: Rp 7.78 million." in phone.bodies[0]) is amounts


def test_with_no_operator_a_failed_run_is_told_to_the_investor(market, phone):
    tell_operator(market.home, market.settings, "The run failed")
    assert phone.titles == ["idxwatch needs attention"]


def test_a_home_of_the_first_release_repeats_nothing(market, phone):
    market.run("2024-01-08", AAAA="high")
    with database.rewrite(market.home.warehouse) as db:
        db.execute("DELETE FROM store.known")
    market.run("2024-01-09", AAAA="high")
    assert len(phone.received) == 1


def test_with_no_public_site_a_message_links_only_to_the_exchange(market, phone):
    market.run("2024-01-08", AAAA="high")
    assert re.findall(r"\w+:/\S+", phone.bodies[0]) == [
        "https://www.idx.co.id/en/listed-companies/company-profiles/AAAA"
    ]
