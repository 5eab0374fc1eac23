"""Why a chance moved: the parts sum to the move, and each is what it says it is."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flows.home import Home
from flows.home.model_store import save_version
from flows.settings import Settings
from flows.steps.alert.drafting import Run, drafts
from flows.steps.published import market_on, verdicts_on
from flows.steps.score.explaining import splitter, with_readings
from flows.steps.score.issuing import issue_list, thin_lists
from flows.steps.score.judging import draw_up
from models.forecast import Forecast
from models.forecast.apportioning import apportioned
from models.forecast.model import SIGNS
from models.forecast.signals import SIGNALS_BY_NAME, excess_of
from models.lifecycle.policy import Decision
from models.lifecycle.versions import shipped
from models.watchlist import shift
from models.watchlist.evidence import evidence_of
from models.watchlist.news import Interest, news
from models.watchlist.placement import plain_rows
from models.watchlist.verdict import Shift, Verdict
from reports.alerts.digest import Digest
from reports.sentences import shift as say
from reports.site.rendering import Place, render
from reports.words import Words
from tests.models.watchlist.test_changes import APRIL, AUGUST, JULY, market
from tests.support.builders import day, warehouse_of
from warehouse import alerts, frames, scores
from wording.catalogue import phrase

EN, ID = Words("en"), Words("id")
SHIPPED = shipped(Forecast)
OF_PRICES = {"falling_price", "low_market_value", "penny_price"}
ACCOUNTS = ["equity_to_assets", "tlta", "nita", "return_on_equity", "reta", "cash_ratio", "revenue_to_bills"]
OF_ACCOUNTS = {"thin_equity", "equity_burn", "deficit", "little_cash", "bills_against_revenue"}
PRICES = ["close", "return_12m", "volatility_12m", "mvetl"]
SEEDS = range(5)


@cache
def retrained(seed=0):
    chance, state = np.random.default_rng(seed), SHIPPED.state
    routes = {
        route: {name: weight * chance.uniform(0.8, 1.2) for name, weight in weights.items()}
        for route, weights in state["routes"].items()
    }
    signals = {name: sign | {"typical": sign["typical"] * 0.9} for name, sign in state["signals"].items()}
    return replace(SHIPPED, state=state | {"routes": routes, "signals": signals}, command=None)


@pytest.fixture(scope="module")
def db():
    earlier, later = market()
    with warehouse_of(
        *(item for inputs in (earlier, later) for items in inputs.values() for item in items)
    ) as db:
        yield db


@pytest.fixture(scope="module")
def april(db):
    return frames.firms(db, APRIL)


@pytest.fixture(scope="module")
def july(db):
    return frames.firms(db, JULY)


def chances(firms, version):
    """Each from the forecast's own scoring, with its reading as it comes back from storage."""
    scored = Forecast.from_state(version.state).score(firms)["value"]
    verdicts = [
        Verdict(
            firm["as_of"].date(), firm["ticker"], "clear", probability=chance, evidence=evidence_of(firm, "")
        )
        for firm, chance in zip(plain_rows(firms.loc[scored.index]), scored, strict=True)
    ]
    read = with_readings(verdicts, firms.assign(model_version=version.id))
    return {each.ticker: each.chance._make(json.loads(json.dumps(each.chance))) for each in read}


def shifts(before, after, old=SHIPPED, new=SHIPPED):
    then, now, load = chances(before, old), chances(after, new), {new.id: Forecast.from_state(new.state)}.get
    found = [shift.shift(then[ticker], now[ticker], load) for ticker in then if ticker in now]
    assert len(found) > 15
    for each in found:
        assert sum(each.parts.values()) == pytest.approx(each.after - each.before, abs=1e-10)
    return found


def names(found):
    return {name for each in found for name in each.parts}


def shaken(firms, columns, seed, lost=0):
    chance = np.random.default_rng(seed)
    factors = chance.lognormal(0, 0.6, (len(firms), len(columns)))
    factors[chance.random(factors.shape) < lost] = np.nan
    return firms.assign(**{name: firms[name] * each for name, each in zip(columns, factors.T, strict=True)})


def later(firms, *columns, days=30):
    return firms.assign(**{name: firms[name] + np.timedelta64(days, "D") for name in ("as_of", *columns)})


@pytest.mark.parametrize("seed", SEEDS)
def test_the_parts_of_every_move_sum_to_it_whatever_has_changed(april, july, seed):
    columns = [*ACCOUNTS[1:], *PRICES]
    before, after = shaken(april, columns, seed, lost=0.2), shaken(july, columns, seed + 99, lost=0.2)
    found = shifts(before, after, retrained(seed), SHIPPED)
    assert names(found) >= {"known", "lost", "model", "equity_burn", "falling_price"}


ROWS = st.lists(st.none() | st.floats(-0.5, 1), min_size=len(SIGNS), max_size=len(SIGNS))
OWNERS = st.lists(st.sampled_from("abcd"), min_size=len(SIGNS), max_size=len(SIGNS))


@settings(max_examples=60, derandomize=True, deadline=None)
@given(ROWS, ROWS, OWNERS)
def test_any_two_sets_of_signs_are_split_exactly_and_the_way_back_is_the_opposite(before, after, owners):
    forecast = Forecast.from_state(SHIPPED.state)
    count = len(forecast.signs)
    start, end, owners = np.array(before[:count], float), np.array(after[:count], float), owners[:count]
    there, back = apportioned(forecast, start, end, owners), apportioned(forecast, end, start, owners)
    move = forecast.chance_of_row(end) - forecast.chance_of_row(start)
    assert sum(there.values()) == pytest.approx(move, abs=1e-12)
    assert [there.get(owner, 0) for owner in "abcd"] == pytest.approx(
        [-back.get(o, 0) for o in "abcd"], abs=1e-12
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sign_s_part_is_what_it_adds_as_all_move_together_in_small_steps(april, seed):
    forecast, chance = Forecast.from_state(SHIPPED.state), np.random.default_rng(seed)
    start = excess_of(april, SHIPPED.state["signals"])[seed]
    move, moved = np.zeros(len(start)), chance.choice(np.flatnonzero(np.isfinite(start)), 4, replace=False)
    move[moved] = chance.uniform(-0.3, 0.3, 4)
    parts = apportioned(forecast, start, start + move, forecast.signs)
    assert {*parts} <= {forecast.signs[place] for place in moved}
    for place in moved:
        half_step = np.eye(len(start))[place] * move / 40
        middles = [start + move * (step + 0.5) / 20 for step in range(20)]
        added = sum(
            forecast.chance_of_row(at + half_step) - forecast.chance_of_row(at - half_step) for at in middles
        )
        assert parts.get(forecast.signs[place], 0) == pytest.approx(added, rel=0.02)


def test_two_signs_that_cancel_each_other_out_both_have_a_part():
    forecast = Forecast.from_state(
        SHIPPED.state | {"routes": {"accounts": SHIPPED.state["routes"]["accounts"]}}
    )
    start, end = np.zeros((2, len(forecast.signs)))
    weights = forecast.weighing("accounts", np.isfinite(start)).weights
    up, down = forecast.signs.index("thin_equity"), forecast.signs.index("equity_burn")
    end[[up, down]] = 0.1 / weights[up], -0.1 / weights[down]
    parts = apportioned(forecast, start, end, forecast.signs)
    assert parts["thin_equity"] == pytest.approx(-parts["equity_burn"]) and parts["thin_equity"] > 1e-5


@pytest.mark.parametrize("seed", SEEDS)
def test_when_only_prices_move_only_their_signs_have_parts(april, seed):
    assert names(shifts(april, later(shaken(april, PRICES, seed), "last_priced_on"))) == OF_PRICES


def test_a_part_has_the_direction_of_its_sign(april):
    halved = later(april.assign(close=april["close"] / 2), "last_priced_on")
    assert all(each.parts["penny_price"] > 0 for each in shifts(april, halved) if each.after != each.before)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_later_report_moves_signs_but_the_same_figures_for_the_same_period_became_known(april, seed):
    other = shaken(april, ACCOUNTS, seed)
    assert names(shifts(april, later(other, "period_end"))) == OF_ACCOUNTS
    restated = shifts(april, later(other))
    assert names(restated) == {"known"} and {each.known for each in restated} == {("statements",)}
    assert names(shifts(later(april, "period_end"), later(other, days=31))) == {"lost"}


@pytest.mark.parametrize("seed", SEEDS)
def test_when_only_the_model_changes_only_it_has_a_part(april, seed):
    assert names(shifts(april, later(april), SHIPPED, retrained(seed))) == {"model"}


def test_a_new_model_takes_none_of_the_signs_parts(april, july):
    changed, same = shifts(april, july, retrained(), SHIPPED), shifts(april, july)
    assert [each.parts for each in same] == [
        {name: size for name, size in each.parts.items() if name != "model"} for each in changed
    ]


@pytest.mark.parametrize(("columns", "kind"), [(["reta", "cash_ratio"], "statements"), (PRICES, "prices")])
def test_data_that_is_added_became_known_and_its_loss_is_the_opposite(april, columns, kind):
    thin = april.assign(**dict.fromkeys(columns, np.nan))
    moved_on = ("period_end", "last_priced_on")
    added, taken = shifts(thin, later(april, *moved_on)), shifts(april, later(thin, *moved_on))
    assert (names(added), names(taken)) == ({"known"}, {"lost"})
    assert {each.known for each in added} == {each.lost for each in taken} == {(kind,)}
    assert [each.parts["known"] for each in added] == pytest.approx([-each.parts["lost"] for each in taken])


def test_added_history_became_known_though_new_days_came_with_it(april):
    short = april.assign(months_priced=3, return_12m=april["return_12m"] / 3)
    assert names(shifts(short, later(april, "last_priced_on", days=1))) == {"known"}
    marked = later(april.assign(notations_24m="M"), "notations_checked_on", days=1)
    assert names(shifts(april, marked)) == {"past_petition"}
    longer = marked.assign(notations_from=marked["notations_from"] - np.timedelta64(30, "D"))
    assert names(shifts(april, longer)) == {"known"}


def test_time_alone_makes_a_report_overdue_and_lets_a_mark_lapse(april):
    assert names(shifts(april, later(april.assign(days_overdue=90)))) == {"overdue_report"}
    assert names(shifts(april.assign(notations_24m="M"), later(april))) == {"past_petition"}


def test_a_chance_that_its_reading_does_not_give_is_not_split(april, july):
    [before, now], load = (
        (chances(each, SHIPPED)["Z010"] for each in (april, july)),
        lambda _: Forecast(SHIPPED.state),
    )
    assert shift.shift(before, now, load).parts
    for pair in (
        (before._replace(probability=before.probability + 1e-6), now),
        (before, now._replace(probability=now.probability + 1e-6)),
        (before._replace(reading=None), now),
        (before._replace(reading=[0, *before.reading[1:]]), now),
    ):
        assert shift.shift(*pair, load).parts is None
    assert shift.shift(before, now, lambda _: None).parts is None


@pytest.fixture
def home(tmp_path):
    return Home(tmp_path)


@pytest.fixture
def issue(db, home):
    """Stores a snapshot's scores and list, and gives the list by ticker."""

    def issued(firms, version=SHIPPED):
        as_of, decision = firms["as_of"].iloc[0].date(), Decision(Forecast, "scored", "", version)
        save_version(home, version)
        drawn_up = draw_up(firms, [(decision, decision.score(firms))])
        scores.replace(db, as_of, [{"as_of": as_of} | decision.as_row()], drawn_up.scores)
        issue_list(db, home, firms, drawn_up.verdicts)
        return {each.ticker: each for each in verdicts_on(db, as_of)}

    yield issued
    for table in ("watchlist", "scores", "model_runs", "forecast_history", "moves", "known"):
        db.execute(f"DELETE FROM store.{table}")


def checked(then, now):
    """Each move is from the chance on the earlier list, and sums; a firm that lacks either chance has none."""
    for ticker, each in now.items():
        if None in (then[ticker].probability, each.probability):
            assert each.why_moved is None
        else:
            assert each.why_moved[:3] == (then[ticker].as_of, then[ticker].probability, each.probability)
            move = each.probability - then[ticker].probability
            assert sum(each.why_moved.parts.values()) == pytest.approx(move, abs=1e-10)
    return [each.why_moved for each in now.values() if each.why_moved]


def test_a_list_is_explained_from_what_was_shown_and_not_from_hindsight(issue, april, july):
    then = issue(april.assign(reta=np.nan))
    issue(shaken(july, PRICES, 1))
    now = issue(july)  # the date is run again
    assert any(each.tier == "distress" and then[ticker].probability for ticker, each in now.items())
    assert all("known" in each.parts for each in checked(then, now))


def test_the_earlier_model_need_not_be_on_hand(issue, home, april, july):
    then = issue(april, retrained())
    (home.models / f"{retrained().id}.json").unlink()
    assert all("model" in each.parts for each in checked(then, issue(july)) if each.after != each.before)


def test_a_held_verdict_has_not_moved_and_is_explained_from_its_own_inputs(db, issue, april, july):
    issue(later(april, days=-1))
    no_prices = april.assign(**dict.fromkeys(PRICES, np.nan))
    held = {ticker: each for ticker, each in issue(no_prices).items() if each.held_since and each.probability}
    assert len(held) > 10 and all(each.why_moved.parts == {} for each in held.values())
    thin_lists(db, JULY)
    assert db.execute("SELECT DISTINCT as_of FROM scores").fetchall() == [(APRIL,)]
    found = checked(held, {ticker: each for ticker, each in issue(july).items() if ticker in held})
    assert names(found) >= OF_PRICES and not any("prices" in each.known for each in found)


def test_a_list_of_an_earlier_release_is_read_from_its_scores_or_else_not_split(db, issue, april, july):
    then, usual = issue(april), issue(july)
    db.execute("""UPDATE store.watchlist SET basis = json_merge_patch(basis, '{"reading": null}')""")
    for old, new in zip(checked(then, issue(july)), checked(then, usual), strict=True):
        assert old.parts == pytest.approx(new.parts, abs=1e-10)
    db.execute("UPDATE store.scores SET inputs = '{}'")
    unsplit = max(
        (each for each in issue(july).values() if each.why_moved), key=lambda each: each.probability
    )
    assert unsplit.why_moved.parts is None
    [line] = say.lines(replace(unsplit, why_moved=unsplit.why_moved._replace(before=0.001)), EN)
    assert line.startswith("Its chance of distress was 0.1% on 30 Apr 2024, and is now")


def test_a_reconstructed_list_was_never_shown_so_the_first_issued_one_serves(db, issue, april, july):
    db.execute(
        "INSERT INTO store.forecast_history (as_of, ticker, tier, probability) "
        "SELECT '2024-06-30', unnest(?), 'clear', 0.01",
        [april["ticker"].tolist()],
    )
    first = issue(july)
    assert {(each.previous_as_of, each.why_moved) for each in first.values()} == {(day("2024-06-30"), None)}
    issue(later(july, days=1))
    now = issue(later(shaken(july, PRICES, 0), "last_priced_on", days=(AUGUST - JULY).days))
    assert names(checked(first, now)) == OF_PRICES


def worse(firms, days, equity):
    """Z010 has reported again, with so much equity."""
    firms = later(firms, "period_end", "last_priced_on", "notations_checked_on", days=days)
    mine = firms["ticker"] == "Z010"
    figures = {
        "equity_to_assets": equity,
        "tlta": 1 - equity,
        "nita": -0.1,
        "return_on_equity": -0.1 / equity,
    }
    changed = {name: firms[name].mask(mine, value) for name, value in figures.items()}
    return firms.assign(**changed, filing_id=f"filing {days}", published_on=firms["as_of"])


def test_a_digest_explains_the_move_since_it_last_told_of_the_firm(db, issue, home, april):
    known, last, bodies, shown = {}, None, [], []
    for days, equity in enumerate((0.3, 0.29, 0.03)):
        verdict = issue(worse(april, days, equity))["Z010"]
        found = news(
            Interest(("Z010",), lowest_tier="clear"),
            market_on(db, verdict.as_of, APRIL)._replace(split=splitter(home)),
            known,
            last,
        )
        bodies.append(found.items and Digest(found, verdict.as_of, last, EN, None).message(3000).body)
        known, last = json.loads(json.dumps(found.known)), verdict.as_of
        shown.append(EN.probability(verdict.probability))
        db.execute("DELETE FROM store.scores")  # as when their evening's list is thinned
    assert not bodies[1] and shown[0] != shown[1]
    [line] = [
        each for each in bodies[2].splitlines() if each.startswith("The move since 30 Apr 2024, in points: +")
    ]
    assert f"{shown[2]} (was: {shown[0]}).\n" in bodies[2] and "from its equity against its debts" in line
    points = [float(each.split()[0]) for each in line.split(": ")[1].split("; ")]
    assert sum(points) == pytest.approx(float(shown[2][:-1]) - float(shown[0][:-1]))


def test_a_run_s_own_digests_give_the_parts(db, issue, home, april):
    desk = {"name": "desk", "urls_env": "DESK_URLS", "tickers": ["Z010"]}
    chosen = Settings.model_validate({"alerts": {"subscribers": [desk]}})
    for days, equity in enumerate((0.3, 0.03)):
        as_of = issue(worse(april, days, equity))["Z010"].as_of
        draft = next(drafts(Run(db, home, chosen, as_of, None)))
        alerts.remember(db, "desk", as_of, draft.known)
    assert "The move since 30 Apr 2024, in points: +" in draft.message.body


def moved(before, parts, **more):
    after = before + sum(parts.values())
    return Verdict(
        JULY, "AAAA", "high", probability=after, why_moved=Shift(APRIL, before, after, parts, **more)
    )


def test_the_largest_parts_are_named_in_both_languages():
    parts = {
        "equity_burn": 0.1004,
        "known": 0.0334,
        "model": -0.0104,
        "falling_price": 0.0004,
        "deficit": 0.0004,
    }
    verdict = moved(0.12, parts, known=("statements", "prices"))
    assert say.lines(verdict, EN) == [
        "Its chance of distress has risen from 12.0% on 30 Apr 2024 to 24.4%, by 12.4 percentage points:",
        "Its profit or loss, and the change in its equity: +10.1",
        "More being known of its accounts and its trading: +3.3",
        "A new version of the forecast: -1.0",
    ]
    assert say.lines(verdict, ID)[3] == "Versi baru model prakiraan: -1,0"


def test_a_trivial_move_is_not_told():
    verdict = moved(0.12, {"equity_burn": 0.004})
    assert (say.lines(verdict, EN), say.in_brief(verdict.why_moved, EN)) == ([], "")


def test_the_page_gives_the_same_lines():
    verdict = moved(0.12, {"equity_burn": 0.1, "model": -0.01})
    _, page = render(
        "verdict", Place("firms/AAAA.html", "en"), EN, verdict=verdict, is_demo=True, backtest=None
    )
    assert all(line in page.decode() for line in say.lines(verdict, EN)) and b": +10.0<li>" in page


def test_every_sign_has_a_name():
    assert all(phrase(f"shift.signs.{shift.STORY_OF.get(sign, sign)}") for sign in SIGNS)
    assert all(phrase(f"shift.sources.{SIGNALS_BY_NAME[sign].needs}") for sign in SIGNS)


@settings(max_examples=200, derandomize=True, deadline=None)
@given(
    st.floats(0.0001, 0.4) | st.sampled_from([0.05996, 0.14999]),
    st.dictionaries(st.sampled_from(SIGNS), st.floats(-0.02, 0.04), min_size=1, max_size=12),
)
def test_the_figures_that_are_shown_add_up_too(before, parts):
    moved_by = moved(before, parts).why_moved
    start, end = (0 if x < 0.001 else round(10 * float(EN.probability(x)[:-1])) for x in moved_by[1:3])
    if moved_by.after > 0:
        whole, brief = say.shown_parts(moved_by, 6), say.shown_parts(moved_by, 3)
        assert sum(whole.values()) == sum(brief.values()) == end - start
        for name in brief.keys() - {"rest"}:
            assert brief[name] == whole[name] == pytest.approx(1000 * parts[name], abs=2)
            assert brief[name] * parts[name] >= 0
