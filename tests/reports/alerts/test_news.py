import json
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.watchlist.tiers import TIERS
from reports.alerts.digest import Digest
from reports.alerts.events import Event
from reports.alerts.news import DIRECTIONS, Interest, Item, News, news
from reports.words import Words

FIRST_DAY = date(2024, 1, 8)
THIN = {"code": "thin_equity", "equity_to_assets": 0.045}
UNCHECKED = {"notations_checked_on": None, "halts_checked_on": None, "unchecked": ["notations", "halts"]}
GONE_STALE = {
    "notations_checked_on": FIRST_DAY,
    "halts_checked_on": FIRST_DAY,
    "unchecked": ["notations", "halts"],
}


def firm(day, ticker="AAAA", **changed):
    """A clear firm, checked on the day."""
    nothing = ("cause", "held_since", "halted_since", "halt_start_is_bound", "figures")
    return dict.fromkeys(nothing) | {
        "ticker": ticker, "name": "Fictional", "sector": "Energy", "tier": "clear", "probability": 0.01,
        "reason_details": [], "unchecked": [], "notations": "", "notations_checked_on": day,
        "halts_checked_on": day, "period_end": date(2023, 9, 30), **changed,
    }  # fmt: skip


class Evenings:
    """Each call is the next evening's check of AAAA, beside a clear BBBB, and gives its message or None."""

    def __init__(self, language="en", **interest):
        self.interest, self.words = Interest(**interest or {"holdings": ("AAAA",)}), Words(language)
        self.known, self.last = {}, None

    def __call__(self, days_later=1, is_stale=False, **changed):
        day = self.last + timedelta(days_later) if self.last else FIRST_DAY
        found = news(self.interest, [firm(day, **changed), firm(day, "BBBB")], self.known, day, is_stale)
        digest = Digest(found, day, self.last, self.words, "https://example.org/", is_stale)
        self.known, self.last = json.loads(json.dumps(found.known)), day
        return digest.message(3500) if found.items or found.gaps else None


@pytest.fixture
def evening():
    """After a first evening on which all was well."""
    evenings = Evenings()
    assert evenings() is None
    return evenings


@pytest.mark.parametrize("letter", "BMEDL")
def test_a_letter_is_told_when_it_comes_and_when_it_goes_though_the_tier_stays(evening, letter):
    assert f"IDX has given it the notation {letter}:" in evening(notations=letter).body
    assert evening(notations=letter + "X") is None
    assert f"IDX has lifted its notation {letter}," in evening(notations="X").body
    assert evening() is None


def test_a_petition_and_the_tier_that_it_brings_are_one_item(evening):
    title, body = evening(notations="M", tier="distress", probability=None, cause="notations")
    assert title == "idxwatch, 9 Jan 2024: AAAA PKPU petition"
    assert body.startswith(
        "Changes since 8 Jan 2024.\n\nWORSE\n\nAAAA Fictional\n"
        "IDX has given it the notation M: a court petition for a debt moratorium (PKPU).\n"
        "In distress (was: Clear).\n"
    )


def test_a_halt_is_told_once_and_so_is_its_end(evening):
    title, body = evening(halted_since=date(2024, 1, 9))
    assert title.endswith("AAAA halted")
    assert body.count("Trading has been halted since 9 Jan 2024.") == 1
    assert evening(halted_since=date(2024, 1, 5)) is None  # added days show that it began earlier
    assert "halted since 1 Feb" in evening(30, halted_since=date(2024, 2, 1)).body
    assert "Its trading halt has ended, as seen on 10 Feb 2024." in evening().body
    assert evening() is None


def test_a_report_is_told_with_what_it_changed():
    evening = Evenings()
    evening(figures={"currency": "IDR", "total_equity": 5e12, "net_income_ttm": 2e11, "cash": 1e9})
    new = {"period_end": date(2023, 12, 31), "probability": 0.04, "reason_details": [THIN]}
    figures = {"currency": "USD", "total_equity": 3e8, "net_income_ttm": -4e6, "cash": None}
    assert (
        "New report, for the period to 31 Dec 2023.\n"
        "Net profit over a year: -US$4.00 million (was: Rp 200 billion). "
        "Equity: US$300 million (was: Rp 5.00 trillion).\n"
        "Clear (as before). Chance of distress within twelve months: 4.0% (was: 1.0%).\n"
        "• equity is only 4.5% of its assets (new)\n"
    ) in evening(**new, figures=figures).body
    assert evening() is None  # set aside by a check
    assert evening(**new) is None  # and let in again


def test_nothing_ends_for_want_of_a_later_look():
    evening = Evenings()
    evening(notations="L", halted_since=FIRST_DAY)
    for day in (FIRST_DAY, date(2023, 12, 1), None):
        assert evening(notations_checked_on=day, halts_checked_on=day) is None
    assert evening(notations="L", halted_since=FIRST_DAY) is None


def test_what_a_first_look_finds_is_not_called_new():
    evening = Evenings()
    evening(**UNCHECKED, period_end=None)
    body = evening(notations="L", halted_since=date(2021, 5, 18), halt_start_is_bound=True).body
    assert "NOT TOLD BEFORE" in body
    assert "checked for the first time, and it has L" in body
    assert "halted since at least 18 May 2021" in body
    assert "New report" not in body


def test_a_gap_is_told_once_a_spell_and_names_no_firm(evening):
    title, body = evening(20, **GONE_STALE)
    assert title.endswith("data is missing")
    assert "court petitions and halts not checked since 8 Jan 2024" in body
    assert "`idxwatch needs`" in body
    assert "AAAA" not in body
    assert evening(**GONE_STALE | {"unchecked": ["notations", "halts", "prices"]}) is None
    assert evening() is None
    assert evening(20, **GONE_STALE)


def test_an_investor_hears_once_that_the_pull_has_failed(evening):
    assert "silence is not good news" in evening(is_stale=True).body
    assert evening(is_stale=True) is None


@pytest.mark.parametrize("tier", ["clear", "watch", "unscored"])
def test_missing_data_sends_no_good_news_and_the_tier_s_return_is_no_bad_news(tier):
    evening = Evenings(sectors=("Energy",))
    evening(tier="high")
    assert evening(tier=tier, cause="missing_data") is None
    assert evening(tier="high", cause="added_data") is None


@pytest.mark.parametrize(("cause", "words"), [("model", "a new model"), ("added_data", "data was added")])
def test_a_change_that_is_not_the_firm_s_says_so(evening, cause, words):
    title, body = evening(tier="high", cause=cause)
    assert title.endswith("AAAA reassessed")
    assert words in body
    assert "WORSE" not in body


def test_a_price_on_a_tier_s_edge_does_not_ring_each_evening(evening):
    assert evening(tier="watch", cause="prices")
    assert [evening(tier=tier, cause="prices") for tier in ("clear", "watch", "clear")] == [None] * 3
    assert evening(28, tier="clear", cause="prices").title.endswith("AAAA better")


def test_good_news_says_what_was_not_checked():
    evening = Evenings()
    evening(**UNCHECKED, tier="high")
    body = evening(**UNCHECKED, cause="report").body
    assert "Clear on its accounts; court petitions and halts not checked (was: High risk)." in body


def test_a_whole_market_hears_of_flagged_firms_events_and_of_no_reports():
    evening = Evenings(lowest_tier="high")
    evening()
    assert evening(notations="L") is None
    assert evening(notations="L", tier="high")
    assert evening(notations="L", tier="high", period_end=date(2023, 12, 31)) is None
    assert evening(notations="L", tier="high", halted_since=date(2024, 1, 12))


def test_an_empty_portfolio_is_not_the_whole_market():
    assert Evenings(holdings=())(tier="distress") is None


def test_a_clear_holding_that_leaves_the_exchange_is_told(evening):
    assert "No longer listed (was: Clear)" in evening(tier=None).body
    assert evening(tier=None) is None


def test_news_in_indonesian():
    evening = Evenings("id")
    evening()
    assert evening(notations="M").title == "idxwatch, 9 Jan 2024: AAAA permohonan PKPU"


def test_a_line_of_tickers_keeps_the_unchecked_apart_from_the_clear():
    firms = [firm(FIRST_DAY, f"Z{n:03}", **UNCHECKED if n % 2 else {}) for n in range(30)]
    found = News([Item(each, "better", "high") for each in firms], {}, {})
    body = Digest(found, FIRST_DAY, FIRST_DAY, Words("en"), "https://example.org/").message(1000).body
    lines = dict(line.split(": ", 1) for line in body.split("\n") if "Z02" in line)
    assert "Z028" in lines["Clear"]
    assert "Z029" in lines["Clear, but not fully checked"]


@settings(max_examples=40)
@given(
    moves=st.lists(st.tuples(st.sampled_from([*TIERS, None]), st.sampled_from(DIRECTIONS)), min_size=1),
    copies=st.sampled_from([1, 30]),
    name=st.text(),
    language=st.sampled_from(["en", "id"]),
)
def test_no_digest_outgrows_its_limit_and_no_name_adds_a_line(moves, copies, name, language):
    items = [
        Item(
            firm(FIRST_DAY, f"Z{n:03}", name=f"¤{name}¤", tier=tier),
            direction,
            "high",
            [Event("marked", "M")],
        )
        for n, (tier, direction) in enumerate(moves * copies)
    ]
    digest = Digest(News(items, {}, {}), FIRST_DAY, FIRST_DAY, Words(language), "https://example.org/", True)
    body = digest.message(1000).body
    assert len(body) <= 1000
    assert all(line.isprintable() and line[0] == "Z" for line in body.split("\n") if "¤" in line)
