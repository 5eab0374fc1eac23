"""What a subscriber hears, evening after evening, from the ledger to the digest's words."""

import json
from dataclasses import replace
from datetime import date, timedelta
from hashlib import sha256

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from models.watchlist.event import Event
from models.watchlist.moves import moves
from models.watchlist.news import DIRECTIONS, Interest, Item, Market, News, news
from models.watchlist.tiers import TIERS
from models.watchlist.verdict import Evidence, Outlook, Reason, Verdict
from reports.alerts.digest import Digest
from reports.alerts.paragraphs import outline
from reports.words import Words

FIRST_DAY = date(2024, 1, 8)
THIN = Reason.of({"code": "thin_equity", "equity_to_assets": 0.045}, {})
UNCHECKED = {"notations_checked_on": None, "halts_checked_on": None, "unchecked": ("notations", "halts")}
GONE_STALE = {
    "notations_checked_on": FIRST_DAY,
    "halts_checked_on": FIRST_DAY,
    "unchecked": ("notations", "halts"),
}


def firm(day, ticker="AAAA", **changed):
    """A clear firm, checked on the day."""
    usual = {"name": "Fictional", "sector": "Energy", "tier": "clear", "probability": 0.01}
    return Verdict(day, ticker, **usual | {"notations_checked_on": day, "halts_checked_on": day} | changed)


def january(day):
    return date(2024, 1, 1) + timedelta(day - 1)


def marked(letter, day, variant=None):
    severity = "minor" if letter == "X" else "warning"
    return Event("AAAA", "notation", day, day, severity, "notation", "notations", letter, variant, "begins")


def lifted(letter, day):
    return Event("AAAA", "notation_lifted", day, day, "relief", "notation", "notations", letter, spell="ends")


def halted(day, variant=None):
    return Event("AAAA", "halt", day, day, "warning", "halt", "halts", variant=variant, spell="begins")


def resumed(day):
    return Event("AAAA", "halt_ended", day, day, "relief", "halt", "halts", spell="ends")


def report(end, published_on, before=None, **figures):
    details = {
        "statement": {"period_end": end, "currency": "IDR", "cash": 1e9} | figures,
        "statement_before": before,
    }
    return Event(
        "AAAA", "report", date.fromisoformat(end), published_on, "routine", "report", "f", details=details
    )


class Evenings:
    """Each call is the next evening's check of AAAA, beside a clear BBBB, and gives its message or None."""

    def __init__(self, language="en", **interest):
        self.interest, self.words = Interest(**interest or {"holdings": ("AAAA",)}), Words(language)
        self.known, self.last, self.ledger, self.standing = {}, None, [], {}

    def __call__(self, *added, days_later=1, is_stale=False, is_listed=True, **changed):
        day = self.last + timedelta(days_later) if self.last else FIRST_DAY
        self.ledger += added
        verdicts = [firm(day if is_listed else FIRST_DAY, **changed), firm(day, "BBBB")]
        self.standing |= {each.ticker: each for each in moves(self.standing, verdicts[not is_listed :])}
        told = {ticker: move.tier for ticker, move in self.standing.items()}
        found = news(self.interest, Market(day, verdicts, self.ledger, told), self.known, self.last)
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
    assert f"IDX has given it the notation {letter}:" in evening(marked(letter, january(9))).body
    assert evening(marked("X", january(10))) is None
    assert f"IDX has lifted its notation {letter}," in evening(lifted(letter, january(11))).body
    assert evening() is None


def test_a_petition_and_the_tier_that_it_brings_are_one_item(evening):
    title, body = evening(marked("M", january(9)), tier="distress", probability=None, cause="notations")
    assert title == "idxwatch, 9 Jan 2024: AAAA PKPU petition"
    assert body.startswith(
        "Changes since 8 Jan 2024.\n\nWORSE\n\nAAAA Fictional\n"
        "IDX has given it the notation M: a court petition for a debt moratorium (PKPU).\n"
        "In distress (was: Clear).\n"
    )


def test_a_halt_is_told_once_and_so_is_its_end(evening):
    title, body = evening(halted(january(9)), halted_since=january(9))
    assert title.endswith("AAAA halted")
    assert body.count("Trading has been halted since 9 Jan 2024.") == 1
    evening.ledger = [halted(january(5))]  # added days show that it began earlier
    assert evening(halted_since=january(5)) is None
    again = evening(resumed(january(32)), halted(january(32)), days_later=30, halted_since=january(32))
    assert "halted since 1 Feb" in again.body and again.title.endswith("AAAA halted")
    ended = evening(resumed(january(41)), days_later=2).body
    assert "10 Feb 2024: Its trading halt has ended." in ended and ended.count("10 Feb 2024") == 1
    assert evening() is None


def test_a_report_is_told_with_what_it_changed(evening):
    before = {"period_end": "2023-09-30", "currency": "IDR", "total_equity": 5e12, "net_income_ttm": 2e11}
    new = report(
        "2023-12-31", january(9), before, currency="USD", cash=None, net_income_ttm=-4e6, total_equity=3e8
    )
    assert (
        "New report, for the period to 31 Dec 2023. "
        "Net profit over a year: -US$4.00 million, against Rp 200 billion at 30 Sep 2023. "
        "Equity: US$300 million, against Rp 5.00 trillion at 30 Sep 2023.\n"
        "Clear (as before). Chance of distress within twelve months: 4.0% (was: 1.0%).\n"
        "• equity is only 4.5% of its assets (new)\n"
    ) in evening(new, probability=0.04, reasons=(THIN,)).body
    evening.ledger = []  # set aside by a check
    assert evening() is None
    assert evening(new) is None  # and let in again


def test_a_profit_is_not_set_against_one_of_another_basis(evening):
    before = {"period_end": "2023-09-30", "currency": "IDR", "net_income_ttm": 2e11, "stand_ins": []}
    body = evening(
        report("2023-12-31", january(9), before, net_income_ttm=1e11, stand_ins=["net_income"])
    ).body
    assert "Net profit over a year: Rp 100 billion (the parent's share)." in body


def test_what_arrives_after_a_blocked_week_is_told_with_its_day(evening):
    assert evening(days_later=7) is None
    body = evening(marked("M", january(10)), report("2023-12-31", january(11))).body
    assert "NEWS" in body and "10 Jan 2024: IDX has given it" in body and "11 Jan 2024: New report" in body


def test_added_history_is_no_news(evening):
    evening(marked("L", january(9)), report("2023-09-30", january(9)))
    earlier = [marked("M", january(-300)), lifted("M", january(-200)), report("2022-12-31", january(-250))]
    assert evening(*earlier, halted(january(-90)), resumed(january(-60))) is None


def test_nothing_ends_for_want_of_later_data():
    evening, standing = Evenings(), [marked("L", FIRST_DAY), halted(FIRST_DAY)]
    evening(*standing)
    evening.ledger = []
    assert evening() is None
    assert evening(*standing) is None


def test_what_was_so_on_the_first_day_on_hand_is_not_called_new():
    evening = Evenings()
    evening(**UNCHECKED)
    found = (
        marked("L", january(9), "found"),
        halted(date(2021, 5, 18), "found"),
        report("2023-06-30", january(-150)),
    )
    body = evening(*found, halted_since=date(2021, 5, 18), halt_start_is_bound=True).body
    assert "NOT TOLD BEFORE" in body
    assert "On the first day for which notations are on hand, it had L" in body
    assert "halted since at least 18 May 2021" in body
    assert "New report" not in body


def test_what_the_last_release_had_told_is_not_told_again(evening):
    seen = {"letters": "L", "letters_on": "2024-01-08", "is_halted": True, "halts_on": "2024-01-08"}
    evening.known["seen"]["AAAA"] = seen | {"period_end": "2023-09-30"}
    assert evening(marked("L", january(2)), halted(january(3)), report("2023-09-30", january(4))) is None
    assert "has lifted" in evening(lifted("L", january(10))).body


def test_a_gap_is_told_once_a_spell_and_names_no_firm(evening):
    title, body = evening(days_later=20, **GONE_STALE)
    assert title.endswith("data is missing")
    assert "court petitions and halts not checked since 8 Jan 2024" in body
    assert "`idxwatch needs`" in body
    assert "AAAA" not in body
    assert evening(**GONE_STALE | {"unchecked": ("notations", "halts", "prices")}) is None
    assert evening() is None
    assert evening(days_later=20, **GONE_STALE)


def test_a_failed_pull_is_no_news_of_the_firms(evening):
    assert evening(is_stale=True) is None


@pytest.mark.parametrize("tier", ["clear", "watch", "unscored"])
def test_missing_data_sends_no_good_news_and_the_tier_s_return_is_no_bad_news(tier):
    evening = Evenings(sectors=("Energy",))
    evening(tier="high")
    assert evening(tier=tier, cause="missing_data") is None
    assert evening(tier="high", cause="added_data") is None


@pytest.mark.parametrize(("cause", "words"), [("model", "a new model"), ("added_data", "more is known")])
def test_a_change_that_is_not_the_firm_s_says_so(evening, cause, words):
    title, body = evening(tier="high", cause=cause)
    assert title.endswith("AAAA reassessed")
    assert words in body
    assert "WORSE" not in body


def test_a_price_on_a_tier_s_edge_does_not_ring_each_evening(evening):
    assert evening(tier="watch", cause="prices")
    assert [evening(tier=tier, cause="prices") for tier in ("clear", "watch", "clear")] == [None] * 3
    assert evening(days_later=28, tier="clear", cause="prices").title.endswith("AAAA better")


def test_good_news_says_what_was_not_checked():
    evening = Evenings()
    evening(**UNCHECKED, tier="high")
    body = evening(**UNCHECKED, cause="report").body
    assert "Clear on its accounts; court petitions and halts not checked (was: High risk)." in body


def test_a_whole_market_hears_of_flagged_firms_events_and_of_no_reports():
    evening = Evenings(lowest_tier="high")
    evening()
    assert evening(marked("L", january(9))) is None
    assert evening(tier="high")
    assert evening(report("2023-12-31", january(11)), tier="high") is None
    assert evening(halted(january(12)), tier="high", halted_since=january(12))


def test_an_empty_portfolio_is_not_the_whole_market():
    assert Evenings(holdings=())(tier="distress") is None


def test_a_clear_holding_that_leaves_the_exchange_is_told(evening):
    assert "No longer listed (was: Clear)" in evening(is_listed=False).body
    assert evening(is_listed=False) is None


def test_news_in_indonesian():
    evening = Evenings("id")
    evening()
    assert evening(marked("M", january(9))).title == "idxwatch, 9 Jan 2024: AAAA permohonan PKPU"


def test_a_line_of_tickers_keeps_the_unchecked_apart_from_the_clear():
    firms = [firm(FIRST_DAY, f"Z{n:03}", **UNCHECKED if n % 2 else {}) for n in range(30)]
    found = News([Item(each, "better", "high") for each in firms], {}, {})
    body = Digest(found, FIRST_DAY, FIRST_DAY, Words("en"), "https://example.org/").message(1000).body
    lines = dict(line.split(": ", 1) for line in body.split("\n") if "Z02" in line)
    assert "Z028" in lines["Clear"]
    assert "Z029" in lines["Clear, but not fully checked"]


@settings(max_examples=40)
@given(
    changes=st.lists(st.tuples(st.sampled_from([*TIERS, None]), st.sampled_from(DIRECTIONS)), min_size=1),
    copies=st.sampled_from([1, 30]),
    name=st.text(),
    language=st.sampled_from(["en", "id"]),
)
def test_no_digest_outgrows_its_limit_and_no_name_adds_a_line(changes, copies, name, language):
    items = [
        Item(
            firm(FIRST_DAY, f"Z{n:03}", name=f"¤{name}¤", tier=tier or "high"),
            direction,
            "high",
            [marked("M", FIRST_DAY)],
            is_listed=tier is not None,
        )
        for n, (tier, direction) in enumerate(changes * copies)
    ]
    digest = Digest(News(items, {}, {}), FIRST_DAY, FIRST_DAY, Words(language), "https://example.org/", True)
    body = digest.message(1000).body
    assert len(body) <= 1000
    assert all(line.isprintable() and line[0] == "Z" for line in body.split("\n") if "¤" in line)


@pytest.mark.parametrize("tier", ["clear", "high"])
def test_full_reports_that_were_public_all_along_tell_only_that_more_is_known(tier):
    evening = Evenings()
    evening(report("2023-09-30", date(2023, 10, 31)), evidence_level="table")
    fuller = {"evidence_level": "filings", "tier": tier, "probability": 0.2, "cause": "added_data"}
    message = evening(report("2022-12-31", date(2023, 3, 31)), **fuller)
    assert message.title.endswith("AAAA more is known") and "WORSE" not in message.body
    assert "More is known of it now" in message.body and "20.0% (was: 1.0%)" in message.body
    assert evening(**fuller) is None


def test_an_older_full_report_behind_a_row_is_told_and_so_is_the_rows_own():
    def row(level, *unknown):
        evidence = Evidence("", "", "", "", "", 0, "", "", "current", "", None, [*unknown], True)
        return {"evidence_level": level, "evidence": evidence}

    evening = Evenings()
    evening(**row("table", "reta", "cash_ratio", "cfotl"))
    assert evening(**row("editions", "reta", "cash_ratio", "cfotl")) is None
    for fuller in (row("editions"), {"evidence_level": "full"}):
        assert evening(**fuller).title.endswith("AAAA more is known")


def test_a_full_report_that_has_just_come_out_is_news_of_the_firm():
    evening = Evenings()
    evening(evidence_level="table")
    message = evening(report("2023-12-31", january(9)), evidence_level="full")
    assert "NEWS" in message.body and "More is known" not in message.body


def test_a_first_message_leaves_out_no_holding_with_a_warning_and_tells_it_once():
    evening, losing = Evenings("id"), {"loss": Outlook("loss", 0.74, year_end=date(2024, 12, 31))}
    body = evening(outlooks=losing).body
    assert "(Ada peringatan: 1)" in body and "Peluang 74,0% tahun buku" in body
    assert "Risiko rendah" not in body
    assert evening(outlooks=losing) is None


def test_a_warning_that_only_another_version_gives_is_no_news_unless_something_happened():
    basis = Evidence("", None, None, "", "", 0, "", "", "current", "", None, [], high_by_version=["halt"])
    halt, loss = {"halt": Outlook("halt", 0.2)}, {"loss": Outlook("loss", 0.7)}

    def told(*events, **outlooks):
        evening = Evenings()
        evening()
        return evening(*events, evidence=basis, outlooks=outlooks)

    assert told(**halt).title.endswith("AAAA reassessed") and "NO NEWS OF THE FIRM" in told(**halt).body
    assert "NO NEWS" not in told(**halt, **loss).body
    assert "NO NEWS" not in told(report("2023-12-31", january(9)), **halt).body


def test_a_forecast_that_hovers_at_the_edge_is_told_once(evening):
    told = [evening(outlooks={"halt": Outlook("halt", chance)}) for chance in (0.11, 0.09, 0.11, 0.01, 0.11)]
    assert [message is not None for message in told] == [True, False, False, False, True]
    assert told[0].title.endswith("AAAA 11.0% chance of a long halt")


@pytest.mark.parametrize(
    ("interest", "is_told"), [({"tickers": ("AAAA",)}, True), ({"sectors": ("Energy",)}, False)]
)
def test_the_monitoring_board_is_news_only_to_whoever_chose_the_firm(interest, is_told):
    evening, on_board = Evenings(**interest), {"notations": "X", "on_monitoring_board": True}
    evening()
    entered = evening(marked("X", january(98)), days_later=90, **on_board)
    assert (entered is not None and "can fall to Rp 1" in entered.body) == is_told
    assert evening(**on_board) is None
    left = evening(replace(lifted("X", january(100)), severity="minor"))
    assert (left is not None and "has lifted its notation X" in left.body) == is_told


def test_news_says_how_old_the_accounts_are_and_what_can_follow_once(evening):
    late = {"notations": "L", "period_end": date(2022, 12, 31)}
    body = evening(marked("L", january(9)), **late).body
    assert "Judged on its accounts to 31 Dec 2022, which are 12 months old." in body
    assert body.count("halts trading from day 91") == 1
    later = evening(report("2023-03-31", january(10)), **late).body
    assert "IDX marks it with L" in later and "day 91" not in later


def test_a_report_that_brings_a_warning_is_not_said_to_change_nothing(evening):
    body = evening(report("2023-12-31", january(9)), outlooks={"loss": Outlook("loss", 0.6)}).body
    assert "Has warnings. Chance" in body


def test_each_holding_has_its_warning_and_its_date_when_the_details_do_not_fit():
    wordy = {"reasons": (THIN,) * 12, "notations": "L", "period_end": date(2022, 12, 31)}
    items = [Item(firm(FIRST_DAY, x * 4, **wordy), "standing", is_chosen=True) for x in "ABCDEFGHIJK"]
    body = Digest(News(items, {}, {}), FIRST_DAY, None, Words("en"), None).message(3500).body
    assert len(body) <= 3500
    assert body.count("statements overdue") == body.count("31 Dec 2022") == 11


def test_the_earlier_tier_is_named_as_it_was_told_and_a_letter_is_new_only_once(evening):
    assert "Has warnings" in evening(marked("L", january(9)), notations="L").body
    late = Reason.of({"code": "late_filing", "notations": "L"}, {})
    worse = {
        "tier": "watch",
        "probability": 0.1,
        "reasons": (THIN, late),
        "notations": "L",
        "cause": "report",
    }
    body = evening(report("2023-12-31", january(10)), **worse).body
    assert "Watch (was: Has warnings)" in body and body.count("(new)") == 1


def test_a_move_on_prices_alone_says_so(evening):
    assert "with its share price" in evening(tier="watch", probability=0.1, cause="prices").body


def test_an_outline_ends_with_what_happened_last():
    story = [lifted("M", january(9)), marked("M", january(10)), lifted("M", january(11))]
    _, happened, *_ = outline(Item(firm(january(11)), "news", events=story), Words("en"))
    assert happened.count(";") == 1 and happened.endswith("lifted.")


def test_a_firm_with_an_event_is_not_headed_as_without_news(evening):
    body = evening(marked("L", january(9)), tier="watch", probability=0.1, cause="model").body
    assert "NEWS\n" in body and "REASSESSED" not in body


def test_an_event_s_id_rests_on_its_facts_and_not_on_when_or_how_it_was_learnt():
    def pieces(event, day):
        market = Market(day, [firm(day)], [event])
        return news(Interest(holdings=("AAAA",)), market, {}, None).items[0].pieces

    [piece] = pieces(marked("M", FIRST_DAY), FIRST_DAY)
    # Receivers keep these, so a release must not change them.
    assert piece == (
        sha256(b"2024-01-08/AAAA/notation/M").hexdigest()[:16],
        "AAAA",
        "notation",
        "M",
        "2024-01-08",
    )
    assert pieces(replace(marked("M", FIRST_DAY), known_on=january(10), source="other"), january(12)) == [
        piece
    ]
    others = marked("B", FIRST_DAY), marked("M", january(9)), halted(FIRST_DAY)
    assert len({piece.id, *(pieces(event, january(9))[0].id for event in others)}) == 4


@pytest.mark.parametrize("language", ["en", "id"])
def test_a_missing_report_names_the_chosen_firms_and_gives_a_link(language):
    lacking = [firm(FIRST_DAY, ticker) for ticker in ("AAAA", "BBBB", "CCCC")]
    found = News([], {"report": lacking}, {}, chosen={"AAAA", "CCCC"})
    body = Digest(found, FIRST_DAY, FIRST_DAY, Words(language), None).message(3500).body
    assert "AAAA, CCCC, 1 " in body
    assert "/AAAA\n" in body
    assert "BBBB" not in body
