from datetime import date

import pytest

from flows.steps.score import step
from models.forecast import Forecast
from reports.terminal.backtest import issued_text
from reports.words import Words
from tests.support import made_up_market
from warehouse import lists
from warehouse.track_record import issued_record

JUNE, EARLY_DECEMBER, DECEMBER = date(2021, 6, 30), date(2021, 12, 10), date(2021, 12, 31)
NOW = made_up_market.LAST_DAY


@pytest.fixture
def issue(db, home, monkeypatch):
    monkeypatch.setattr(step, "refresh_past", lambda *_: None)
    return lambda *days: [step.score(db, home, day, [Forecast]) for day in days]


def falls(db, listed_on, up_to):
    """By tier, the firms that the market's own rows show to have fallen after that list."""
    rows = made_up_market.market()
    petitions = [(x["ticker"], x["first_seen"]) for x in rows["notations"] if x["notation"] == "M"]
    deficits = [(x["ticker"], x["published_on"]) for x in rows["statements"] if x["total_equity"] < 0]
    fell = {ticker for ticker, day in petitions + deficits if listed_on < day <= up_to}
    tiers = lists.tiers_on(db, listed_on)
    return {tier: {x for x in fell if tiers[x] == tier} for tier in ("high", "watch", "clear", "unscored")}


def test_lists_are_scored_as_outcomes_arrive_and_in_full_after_a_year(db, issue):
    issue(JUNE, EARLY_DECEMBER, DECEMBER, NOW)
    assert issued_record(db, JUNE) is None

    for day, listed_on in ((DECEMBER, JUNE), (NOW, DECEMBER)):  # the first knows nothing of 2022
        record, expected = issued_record(db, day), falls(db, listed_on, day)
        [running] = record["running"]
        assert running["as_of"] == str(listed_on)
        assert {tier: each["fell"] for tier, each in running["tiers"].items()} == {
            tier: len(firms) for tier, firms in expected.items()
        }
        named = {(each["tier"], each["ticker"]) for each in record["fallen"]}
        assert named == {(tier, ticker) for tier, firms in expected.items() for ticker in firms} != set()
    assert "tiers" not in issued_record(db, DECEMBER)

    record, expected = issued_record(db, NOW), falls(db, JUNE, NOW)
    assert (record["lists"], record["last_as_of"]) == (1, str(JUNE))
    assert {each["tier"]: each["positives"] for each in record["tiers"] if each["positives"]} == {
        tier: len(firms) for tier, firms in expected.items() if firms
    }
    printed = issued_text(record, {"tiers": [{"tier": "high", "observed": 0.123}]}, Words("en"))
    assert [line.split()[0] for line in printed.splitlines() if line.endswith("12.3%")] == ["high"]


def test_a_list_whose_forecast_had_hindsight_is_not_scored(db, issue):
    issue(date(2019, 6, 30), date(2019, 9, 30))  # too early to train, so the shipped forecast scored
    assert len(lists.list_dates(db)) == 2
    assert issued_record(db, NOW) is None
