"""Absence is not change: what a later list may say, given the last one."""

import json
import random
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd
import pytest

from flows.home import Home
from flows.home.model_store import save_version
from flows.steps.published import events_since, market_on, verdicts_on
from flows.steps.score.issuing import issue_list, thin_lists
from flows.steps.score.judging import draw_up
from models.forecast import Forecast
from models.lifecycle.policy import Decision
from models.lifecycle.versions import shipped
from models.watchlist import changes
from models.watchlist.news import Interest, news
from models.watchlist.tiers import FLAGGED, TIERS
from models.watchlist.verdict import Evidence, Verdict
from reports.sentences import events, verdict
from reports.words import Words
from tests.support.builders import day, filing, table, warehouse_of
from warehouse import frames, lists

APRIL, JULY, AUGUST = day("2024-04-30"), day("2024-07-31"), day("2024-08-02")
TICKERS = [f"Z{number:03}" for number in range(40)]
MOVES = ("new", "worse", "better", "recovered")
EN = Words("en")


def report(ticker, end, chance):
    equity, profit = chance.choice([-40, 60, 150, 300, 600]), chance.uniform(-50, 40)
    year = day(end).month / 12
    return filing(
        end, ticker=ticker, total_equity=equity, total_liabilities=1000 - equity, net_income=profit * year,
        current_liabilities=chance.uniform(100, 380), cash=chance.uniform(5, 90),
        revenue=chance.uniform(400, 600) * year, retained_earnings=chance.uniform(-300, 50),
    )  # fmt: skip


def market():
    """Each input up to April, and what came of it from then to July. Every other firm reports again."""
    chance = random.Random(13)
    month_ends = [date(2023 + month // 12, month % 12 + 1, 1) - timedelta(1) for month in range(8, 20)]
    drifts = {ticker: chance.uniform(0.86, 1.04) for ticker in TICKERS}
    prices = [
        (ticker, str(end), round(400 * drifts[ticker] ** month * chance.uniform(0.92, 1.08)), 1e9, str(end))
        for ticker in TICKERS
        for month, end in enumerate(month_ends)
    ]
    earlier = {
        "reports": [report(ticker, "2023-12-31", chance) for ticker in TICKERS],
        "prices": [table("prices", *(row for row in prices if row[1] <= str(APRIL)))],
        "notations": [table("notations", ("Z001", "M", "2024-04-29"), ("Z002", "L", "2024-04-02"))],
    }
    later = {
        "reports": [report(ticker, "2024-03-31", chance) for ticker in TICKERS[::2]],
        "prices": [table("prices", *(row for row in prices if row[1] > str(APRIL)))],
        "notations": [table("notations", *((ticker, "B", "2024-07-30") for ticker in TICKERS[20:28]))],
    }
    return earlier, later


@pytest.fixture(scope="module")
def snapshots(db):
    """July's snapshot with all inputs, with none since April, and with each one stopped or gone altogether."""
    earlier, later = market()

    def taken(*kept, on=JULY):
        with warehouse_of(*(item for inputs in kept for items in inputs.values() for item in items)) as db:
            return frames.firms(db, on)

    return {
        "april": frames.firms(db, APRIL),
        "april without prices": taken(earlier | {"prices": []}, on=APRIL),
        "stale": frames.firms(db, JULY),
        "whole": taken(earlier, later),
        **{f"{kind} stopped": taken(earlier, later | {kind: []}) for kind in later},
        **{
            f"{kind} gone": taken(earlier | {kind: []}, later | {kind: []})
            for kind in ("prices", "notations")
        },
    }


@pytest.fixture(scope="module")
def db():
    with warehouse_of(*(item for items in market()[0].values() for item in items)) as db:
        yield db


@pytest.fixture
def issue(db, tmp_path):
    """Issues a list on a snapshot, and gives it by ticker."""
    home = Home(tmp_path)

    def issued(firms, as_of=None, version=None):
        version = version or shipped(Forecast)
        as_of = as_of or firms["as_of"].iloc[0].date()
        firms = firms.assign(as_of=firms["as_of"] + (as_of - firms["as_of"].iloc[0].date()))
        decision = Decision(Forecast, "scored", "", version)
        save_version(home, version)
        db.execute(
            "INSERT INTO store.model_runs (as_of, model, decision, reason, model_version) "
            "VALUES (?, 'forecast', 'scored', '', ?)",
            [as_of, version.id],
        )
        issue_list(db, home, firms, draw_up(firms, [(decision, decision.score(firms))]).verdicts)
        return {row.ticker: row for row in verdicts_on(db, as_of)}

    yield issued
    db.execute(
        "DELETE FROM store.watchlist; DELETE FROM store.model_runs; DELETE FROM store.forecast_history;"
        "DELETE FROM store.moves"
    )


def those(listed, *moves):
    return {ticker for ticker, row in listed.items() if row.change in moves}


def tiers_of(listed):
    return {ticker: row.tier for ticker, row in listed.items()}


def test_a_run_on_stale_data_holds_every_verdict_and_says_how_old_it_is(snapshots, issue):
    april, july = issue(snapshots["april"]), issue(snapshots["stale"])
    for ticker, row in july.items():
        assert (row.change, row.held_since) == ("unchanged", APRIL)
        assert (row.probability, row.reasons) == (
            april[ticker].probability,
            april[ticker].reasons,
        )
    assert verdict.tier_line(july["Z001"], EN).startswith(
        "In distress, held since 30 Apr 2024; court petitions"
    )
    assert "stock summary" in verdict.remedy(july.values(), EN)
    assert {row.held_since for row in issue(snapshots["stale"], AUGUST).values()} == {APRIL}


def test_the_same_data_would_have_moved_tiers_had_there_been_no_list_to_hold(snapshots, issue):
    unheld = tiers_of(issue(snapshots["stale"]))
    assert unheld != tiers_of(issue(snapshots["april"]))


def test_a_list_that_recorded_no_basis_is_held_too(snapshots, issue, db):
    april = issue(snapshots["april"])
    db.execute("UPDATE store.watchlist SET basis = NULL")
    assert tiers_of(issue(snapshots["stale"])) == tiers_of(april)


def test_absence_is_no_change_from_a_reconstructed_list_either(snapshots, issue, db):
    april = issue(snapshots["april"])
    db.execute("INSERT INTO store.forecast_history BY NAME SELECT as_of, ticker, tier FROM store.watchlist")
    db.execute("DELETE FROM store.watchlist; DELETE FROM store.moves")
    july = issue(snapshots["stale"])
    assert tiers_of(july) != tiers_of(april) and not those(july, *MOVES)


def test_data_that_comes_back_ends_the_hold_and_is_news(snapshots, issue):
    issue(snapshots["april"]), issue(snapshots["stale"])
    august = issue(snapshots["whole"], AUGUST)
    assert not any(row.held_since for row in august.values())
    assert {august[ticker].cause for ticker in those(august, *MOVES)} >= {"report", "notations"}
    assert those(august, "better", "recovered")


@pytest.mark.parametrize(
    "loss", ["reports stopped", "prices stopped", "notations stopped", "prices gone", "notations gone"]
)
def test_taking_any_one_input_away_never_sends_good_news(snapshots, issue, loss):
    april = issue(snapshots["april"])
    whole, partial = issue(snapshots["whole"]), issue(snapshots[loss])  # the second replaces the first
    assert those(whole, "better", "recovered")
    eased = {
        ticker
        for ticker, row in partial.items()
        if april[ticker].tier in FLAGGED and TIERS.index(row.tier) > TIERS.index(april[ticker].tier)
    }
    assert eased <= those(whole, "better", "recovered")


def test_a_run_that_completes_a_blocked_one_gives_the_causes_of_a_whole_one(snapshots, issue, db):
    issue(snapshots["april"])
    whole = issue(snapshots["whole"])
    db.execute("DELETE FROM store.watchlist WHERE as_of = ?", [JULY])
    blocked, completed = issue(snapshots["reports stopped"]), issue(snapshots["whole"])
    foreseen = [each for each in those(whole, *MOVES) if blocked[each].tier == whole[each].tier]
    assert any(blocked[each].cause != whole[each].cause for each in foreseen)
    assert [completed[each].cause for each in foreseen] == [whole[each].cause for each in foreseen]


def test_a_petition_is_told_however_much_else_is_missing(snapshots, issue):
    april, july = issue(snapshots["april"]), issue(snapshots["prices stopped"])
    sued = [ticker for ticker in TICKERS[20:28] if april[ticker].tier != "distress"]
    assert sued and all(july[ticker].tier == "distress" for ticker in sued)
    assert set(sued) <= those(july, "new", "worse")


def test_a_move_that_a_new_model_makes_says_so(snapshots, issue):
    usual = shipped(Forecast)
    milder = replace(usual, state=usual.state | {"ceiling": usual.state["ceiling"] / 4})
    april = issue(snapshots["april"])
    next_day = snapshots["april"].assign(last_priced_on=snapshots["april"]["last_priced_on"] + timedelta(1))
    may = issue(next_day, APRIL + timedelta(1), milder)
    moved = [row for ticker, row in may.items() if row.tier != april[ticker].tier]
    assert moved and {(row.cause, row.change) for row in moved} == {("model", None)}
    assert "because of a new model" in verdict.previously(moved[0], EN)


def version_times(factor):
    usual = shipped(Forecast)
    return replace(usual, command=None, state=usual.state | {"ceiling": usual.state["ceiling"] * factor})


def way(before, after):
    places = [min(TIERS.index(row.tier), len(FLAGGED)) for row in (before, after)]
    return (places[1] > places[0]) - (places[1] < places[0])


def test_on_an_evening_with_news_and_another_version_only_the_news_is_the_firms(snapshots, issue, db):
    april, usual = issue(snapshots["april"]), issue(snapshots["whole"])
    db.execute(f"DELETE FROM store.watchlist WHERE as_of = '{JULY}'")
    july = issue(snapshots["whole"], version=version_times(0.25))
    kinds = dict(
        db.execute("SELECT ticker, kind FROM events WHERE topic = 'tier' AND known_on = ?", [JULY]).fetchall()
    )
    moved = [ticker for ticker in TICKERS if way(april[ticker], july[ticker])]
    real = {
        ticker for ticker in moved if way(april[ticker], usual[ticker]) == way(april[ticker], july[ticker])
    }
    assert {kinds[ticker] for ticker in real if ticker in kinds} >= {"new", "recovered"}
    assert all(july[ticker].cause != "model" for ticker in real)
    others = {(july[ticker].cause, july[ticker].change, kinds[ticker]) for ticker in {*moved} - real}
    assert others == {("model", None, "reassessed")}


def test_news_that_comes_late_with_another_version_is_told_apart_from_it(snapshots, issue):
    issue(snapshots["april"])
    early, usual = issue(snapshots["reports stopped"]), issue(snapshots["whole"])
    issue(snapshots["reports stopped"])
    late = issue(snapshots["whole"], version=version_times(0.25))
    moved = [ticker for ticker in TICKERS if way(early[ticker], late[ticker])]
    causes = {(late[x].cause, way(early[x], usual[x]) == way(early[x], late[x])) for x in moved}
    assert {("report", True), ("model", False)} <= causes and ("report", False) not in causes


def test_the_move_is_split_without_the_last_version_if_that_is_lost(snapshots, issue, db, tmp_path):
    def causes():
        db.execute(f"DELETE FROM store.watchlist WHERE as_of = '{JULY}'")
        july = issue(snapshots["whole"])
        return {ticker: july[ticker].cause for ticker in TICKERS if july[ticker].tier != april[ticker].tier}

    april = issue(snapshots["april"], version=version_times(0.5))
    asked = causes()
    (tmp_path / "models" / f"{version_times(0.5).id}.json").unlink()
    assert causes() == asked and {"model", "report"} <= {*asked.values()}


def test_a_held_verdict_is_set_against_its_own_version(snapshots, issue):
    april = issue(snapshots["april"])
    issue(snapshots["stale"], version=version_times(0.25))
    by_version = issue(snapshots["whole"], AUGUST, version_times(0.25))
    usual = issue(snapshots["whole"], AUGUST)
    moved = [x for x in TICKERS if by_version[x].tier != april[x].tier == usual[x].tier]
    assert moved and {by_version[ticker].cause for ticker in moved} == {"model"}


def test_a_feed_entrys_title_says_that_a_version_moved_it(snapshots, issue, db):
    issue(snapshots["april"]), issue(snapshots["whole"], version=version_times(0.25))
    titles = {
        (x.kind, "new model" in events.brief(x, EN)) for x in events_since(db, JULY, APRIL) if x.verdict
    }
    assert {kind for kind, says_so in titles if says_so} == {"reassessed"}


def judged(tier, model, day=APRIL, **more):
    """The verdict on a firm whose price is that day's."""
    evidence = Evidence(
        str(day), model, "f", "2023-12-31", "2024-03-31", 0, "", str(day), "current", str(day), 1, []
    )
    return Verdict(day, "Z000", tier, probability=0.1, evidence=evidence, **more)


def set_against(last, fresh, by_last_model=None):
    by_ticker = {"Z000": by_last_model} if by_last_model else {}
    period = {"Z000": last.previous_tier or last.tier}
    return changes.compared(
        fresh, changes.Earlier(last.as_of, True, {"Z000": last}, APRIL, period, by_ticker)
    )


@pytest.mark.parametrize(
    ("by_last_model", "cause", "change"),
    [
        ("watch", "model", None),
        ("high", "model", None),
        (None, "model", None),
        ("clear", "prices", "recovered"),
    ],
)
def test_a_firm_recovers_only_if_the_last_version_would_have_said_so(by_last_model, cause, change):
    told = set_against(judged("watch", "a"), judged("clear", "b", JULY), by_last_model)
    assert (told.cause, told.change) == (cause, change)


def test_what_remains_of_a_versions_move_is_never_called_new():
    moved = set_against(judged("clear", "a"), judged("high", "b", JULY), "clear")
    eased = set_against(moved, judged("watch", "b", AUGUST))
    same = set_against(eased, judged("watch", "b", AUGUST + timedelta(1)))
    worse = set_against(same, judged("high", "b", AUGUST + timedelta(2)))
    assert [each.change for each in (moved, eased, same, worse)] == [None, None, None, "new"]


def test_a_list_made_again_by_another_version_calls_nobody_new_but_shows_news_that_was_hidden():
    replaced = judged("clear", "b", JULY, change="unchanged")
    fresh = judged("watch", "a", JULY, change="new", cause="prices", previous_tier="clear")
    once = changes.repeated(replaced, fresh)
    assert (once.cause, once.change) == ("model", None)
    assert changes.repeated(once, fresh) == once
    assert changes.repeated(replaced, fresh, last=judged("clear", "a")) == fresh


@pytest.fixture
def hear(db):
    """What a holder of every firm is told of their tiers after the latest list."""
    state = {"known": {}, "on": None}

    def heard():
        as_of = max(lists.list_dates(db))
        found = news(Interest(holdings=(*TICKERS,)), market_on(db, as_of, APRIL), state["known"], state["on"])
        state.update(known=json.loads(json.dumps(found.known)), on=as_of)
        return {each.verdict.ticker: each.direction for each in found.items if each.before}

    return heard


def public(db):
    return [
        db.execute(query).fetchall()
        for query in ("FROM watchlist ORDER BY as_of, ticker", "FROM store.moves ORDER BY as_of, ticker")
    ]


@pytest.mark.parametrize("factor", [0.25, 0.6, 2])
@pytest.mark.parametrize("last_list", ["issued", "reconstructed", None])
def test_a_date_run_under_a_pin_and_again_without_is_no_news_and_gives_the_first_list_back(
    snapshots, issue, db, hear, last_list, factor
):
    if last_list:
        issue(snapshots["april"]), hear()
    if last_list == "reconstructed":
        db.execute(
            "INSERT INTO store.forecast_history BY NAME SELECT as_of, ticker, tier FROM store.watchlist;"
            "DELETE FROM store.watchlist; DELETE FROM store.moves; DELETE FROM store.model_runs"
        )
    first, published = issue(snapshots["whole"]), public(db)
    assert not last_list or "worse" in hear().values()
    hear()
    pinned = issue(snapshots["whole"], version=version_times(factor))
    assert {*hear().values()} == {"reassessed"}
    assert those(pinned, "new", "worse") <= those(first, "new", "worse")
    issue(snapshots["whole"])
    assert {*hear().values()} == {"reassessed"}
    assert public(db) == published


def test_a_real_move_stays_in_the_ledger_when_the_pinned_version_makes_less_of_it(snapshots, issue, db):
    april, first = issue(snapshots["april"]), issue(snapshots["whole"], version=version_times(3))
    pinned = issue(snapshots["whole"])
    tiers = ("clear", "high", "watch")
    real = [x for x in TICKERS if (april[x].tier, first[x].tier, pinned[x].tier) == tiers]
    assert real and {*real} <= told(db, "new")
    assert all((pinned[x].cause, pinned[x].change) == (first[x].cause, "new") for x in real)


def test_a_subscriber_who_missed_the_pinned_list_hears_no_news_of_it_a_day_later(snapshots, issue, hear):
    issue(snapshots["april"]), issue(snapshots["whole"]), hear()
    for as_of in (JULY, JULY, JULY + timedelta(1)):
        issue(snapshots["whole"], as_of, version_times(0.4))
    assert {*hear().values()} == {"reassessed"}


def test_a_subscriber_who_missed_the_first_list_hears_its_news_from_the_pinned_one(snapshots, issue, hear):
    issue(snapshots["april"]), hear(), issue(snapshots["whole"], version=version_times(3))
    pinned = issue(snapshots["whole"])
    heard, moved = hear(), [x for x in those(pinned, "new") if pinned[x].shown]
    assert moved and {heard[ticker] for ticker in moved} == {"worse"}


def test_news_that_a_version_hid_is_told_once(snapshots, issue, hear):
    issue(snapshots["april"])
    told = []
    for version in (version_times(0.25), None) * 2:
        issue(snapshots["whole"], version=version)
        told.append({*hear().values()})
    assert "worse" in told[1] and told[2:] == [{"reassessed"}] * 2


def test_a_move_that_added_data_made_is_still_no_news_after_a_pin_is_lifted(snapshots, issue, db):
    issue(snapshots["april without prices"]), issue(snapshots["april"])
    published = public(db)
    issue(snapshots["april"], version=version_times(0.25)), issue(snapshots["april"])
    assert public(db) == published


@pytest.mark.parametrize("days_later", [0, 1])
def test_a_move_that_added_data_makes_says_so(snapshots, issue, days_later):
    before = issue(snapshots["april without prices"])
    after = issue(snapshots["april"], APRIL + timedelta(days_later))
    moved = [row for ticker, row in after.items() if row.tier != before[ticker].tier]
    assert moved and {(row.cause, row.change) for row in moved} == {("added_data", None)}


def test_a_verdict_on_a_withdrawn_report_is_neither_held_nor_a_recovery(snapshots, issue):
    july, august = issue(snapshots["whole"]), issue(snapshots["reports stopped"], AUGUST)
    moved = [row for ticker, row in august.items() if row.tier != july[ticker].tier]
    assert moved and not those(august, "better", "recovered")
    assert {row.cause for row in moved if row.tier != "distress"} == {"missing_data"}


def test_a_hold_ends_after_a_year_and_that_is_no_news(snapshots, issue):
    issue(snapshots["april"])
    later = issue(snapshots["stale"], APRIL + timedelta(366))
    assert not any(row.held_since for row in later.values()) and not those(later, *MOVES)


def test_old_evenings_are_dropped_but_no_months_last_list(snapshots, issue, db):
    few = snapshots["april"].head(2)
    for evening in ("04-30", "05-02", "05-31", "06-27", "06-28", "07-30", "07-31"):
        issue(few, day(f"2024-{evening}"))
    thin_lists(db, AUGUST)
    kept = ["04-30", "05-31", "06-28", "07-30", "07-31"]
    assert lists.list_dates(db) == [day(f"2024-{evening}") for evening in kept]


@pytest.mark.parametrize(
    ("earlier", "expected"),
    [
        ([("03-28", True), ("03-31", False), ("04-02", True)], ("03-28", True)),
        ([("03-31", False), ("04-02", True)], ("03-31", False)),
        ([("04-01", True), ("04-02", True)], ("04-02", True)),
    ],
)
def test_a_quarter_is_compared_with_the_last_issued_list_before_it(earlier, expected):
    found = changes.last_period([(day(f"2024-{end}"), was_issued) for end, was_issued in earlier], APRIL)
    assert found == (day(f"2024-{expected[0]}"), expected[1])


def test_a_recovery_on_prices_alone_waits_on_the_list_as_it_does_in_the_ledger(snapshots, issue, db):
    def with_prices_of(day, **changed):
        return snapshots["april"].assign(
            last_priced_on=pd.Timestamp(day), notations_checked_on=pd.Timestamp(day), **changed
        )

    june, july = day("2024-06-28"), day("2024-07-01")
    sunk = issue(with_prices_of(june, return_12m=-0.95, mvetl=0.01), june)
    early = issue(with_prices_of(july), july)
    eased = {each for each in TICKERS if sunk[each].is_flagged and early[each].tier == "clear"}
    told = "SELECT list(ticker) FROM events WHERE kind = 'recovered'"
    assert eased and not those(early, "better", "recovered") and frames.scalar(db, told) is None
    assert those(issue(with_prices_of(JULY), JULY), "recovered") == eased == set(frames.scalar(db, told))


def test_a_monthly_row_and_a_full_report_are_never_mixed_into_a_change(issue):
    weak = {"total_equity": 100, "total_liabilities": 900, "revenue": 200, "net_income": -80}
    sound = {"total_equity": 600, "total_liabilities": 400, "revenue": 200, "net_income": 30}
    lines = {"current_liabilities": 350, "cash": 5, "retained_earnings": -300}
    row = {"format": "monthly-table", "edition": APRIL}
    unaudited = {"audit_opinion": "unqualified", "audit_status": "unaudited"}
    on_hand = [
        filing("2024-03-31", ticker="FILLED", **row, **weak | {"net_income": 5}),
        filing("2023-12-31", ticker="ROSY", audit_opinion="qualified", **weak, **lines),
    ]
    added = [
        filing("2024-03-31", ticker="FILLED", **weak, **lines),
        filing("2024-06-30", ticker="ROSY", **sound, **row | {"edition": JULY}, **unaudited),
    ]
    with warehouse_of(*on_hand, *added) as db:
        april, july = frames.firms(db, APRIL), frames.firms(db, JULY)
    before, after = issue(april), issue(july)
    assert [each["FILLED"].evidence_level for each in (before, after)] == ["table", "filings"]
    assert before["FILLED"].tier != after["FILLED"].tier
    assert (after["FILLED"].cause, after["FILLED"].change) == ("added_data", None)
    rosy = after["ROSY"]
    assert (rosy.tier, rosy.held_since) == (before["ROSY"].tier, APRIL) and "full_report" in rosy.unchecked
    assert july.set_index("ticker")["latest_audit_opinion"]["ROSY"] == "qualified"


def told(db, *kinds):
    return set(
        frames.scalar(db, "SELECT list(ticker) FROM events WHERE list_contains(?, kind)", [kinds]) or ()
    )


@pytest.mark.parametrize(
    "untraded", [{"halted_since": pd.Timestamp("2023-05-08")}, {"days_since_trade": 787}]
)
def test_a_firm_that_cannot_be_sold_is_never_better_though_its_petition_ends(snapshots, issue, db, untraded):
    issue(
        snapshots["april"].assign(
            notations="M", moratorium_petition_on=pd.Timestamp(APRIL), in_distress=True, **untraded
        )
    )
    july = issue(snapshots["whole"].assign(**untraded))
    eased = {ticker for ticker, row in july.items() if row.tier != "distress"}
    assert eased and not those(july, "better", "recovered") and told(db, "reassessed") == eased
    assert {july[ticker].cause for ticker in eased} == {"untraded"}
    assert "not being traded" in verdict.previously(july[min(eased)], EN)


def test_a_warning_that_only_lapses_is_no_improvement(snapshots, issue, db):
    def priced_on(day, **changed):
        return snapshots["april"].assign(last_priced_on=pd.Timestamp(day), **changed)

    first, second = day("2024-05-01"), day("2024-05-02")
    before = issue(priced_on(first, notations_12m="L", notations_24m="EL"), first)
    after = issue(priced_on(second), second)
    eased = [row for ticker, row in after.items() if row.tier != before[ticker].tier]
    assert eased and {(row.cause, row.change) for row in eased} == {("lapsed", None)}
    assert not told(db, "better", "recovered")


@pytest.fixture
def on(snapshots, issue):
    """Issues April's firms on a later day, with that day's market data."""

    def issued(text, **changed):
        days = dict.fromkeys(("last_priced_on", "notations_checked_on"), pd.Timestamp(text))
        return issue(snapshots["april"].assign(**days, **changed), day(text))

    return issued


def test_a_lost_line_still_counts_when_the_price_eases_the_tier_on_a_later_day(on):
    sunk, thin = {"return_12m": -0.95, "mvetl": 0.01}, {"net_income": float("nan")}
    before = on("2024-06-28", **sunk)
    assert tiers_of(on("2024-07-01", **sunk, **thin)) == tiers_of(before)
    assert not those(on("2024-07-31", **thin), "better", "recovered")
    assert those(on("2024-08-01"), "recovered")


@pytest.fixture
def sunk_then(on):
    """The firms that a fall had flagged, as a month later's list has them."""

    def later(**changed):
        before, after = on("2024-06-28", return_12m=-0.95), on("2024-07-31", **changed)
        return [after[ticker] for ticker, row in before.items() if row.is_flagged and falls_in(row)]

    return later


def falls_in(row):
    reasons = (*row.reasons, *(each for outlook in row.outlooks.values() for each in outlook.reasons))
    return {each.figures["return_12m"].value for each in reasons if "return_12m" in each.figures}


def test_a_held_verdict_quotes_no_fall_that_newer_prices_have_undone(sunk_then):
    held = [row for row in sunk_then(return_12m=0.4, net_income=float("nan")) if row.held_since]
    assert held and not any(map(falls_in, held))


def test_a_fall_that_may_have_been_a_rights_issue_is_neither_held_nor_a_recovery(sunk_then):
    rows = sunk_then(return_12m=float("nan"))
    assert any(not row.is_flagged for row in rows)
    assert not any(falls_in(row) or row.change in ("better", "recovered") for row in rows)


def test_a_held_verdict_does_not_say_that_a_share_which_trades_again_cannot(on):
    def halted(listed):
        return [row for row in listed.values() if any(each.code == "halted" for each in row.reasons)]

    halt = {"halted_since": pd.Timestamp("2024-06-03"), "has_no_bid": True, "halts_24m": 1}
    before = halted(on("2024-06-28", halts_checked_on=pd.Timestamp("2024-06-28"), **halt))
    after = on("2024-07-31", halts_checked_on=pd.Timestamp("2024-07-31"), close=float("nan"))
    assert any(after[row.ticker].held_since for row in before) and not halted(after)
