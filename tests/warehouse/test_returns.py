"""Returns across splits, bonus issues and rights issues, and the days of last trades and petitions."""

import pytest

from flows.steps.portfolio.valuation import value_of
from models.holdings import Holding
from tests.support.builders import day, rows, table, warehouse_of
from tests.support.quotes import plain, prices, summary

BEFORE = ["2023-12-29", "2024-01-31", "2024-02-29", "2024-03-28"]
# The exchange was shut on 23 and 24 April.
APRIL = ["2024-04-18", "2024-04-19", "2024-04-22", "2024-04-25", "2024-04-26", "2024-04-30"]
AFTER = ["2024-05-31", "2024-06-28"]
DAYS, MONTH_ENDS = [*BEFORE, *APRIL, *AFTER], [*BEFORE, APRIL[-1], *AFTER]
EX, MAY, JUNE = "2024-04-22", *AFTER


def share(ticker, close, issued=1, *, ex=EX, listed=MAY, days=DAYS):
    """At 1,000, then restated to `close`, with `issued` times the shares once they are listed."""
    return [
        summary(ticker, when, close if when >= ex else 1000, shares=1e9 * (issued if when >= listed else 1))
        for when in days
    ]


def ex_rights(quotes):
    return [(*row, None, "XR") if row[1] == APRIL[-1] else row for row in quotes]


def reported(ticker, when, ratio):
    return (ticker, when, *[None] * 4, "vendor", *[None] * 7, ratio)


def without_trades(ticker, traded_until, days, letters=""):
    return [
        summary(ticker, when, letters=letters, state="traded" if when <= traded_until else "empty")
        for when in days
    ]


@pytest.fixture(scope="module")
def db():
    exchange = prices(
        *(row for number in range(25) for row in share(f"FLAT{number}", 1000)),
        *share("RIGHTS", 200, 21),
        *share("BONUS", 500, 2),
        *share("SPLIT", 200, 5, listed=EX),
        *share("REVERSE", 10000, 0.1, listed=EX),
        *share("HOLIDAY", 700, 3, ex="2024-04-25"),
        *share("BOTH", 200, 5, listed=EX),
        *share("EARLY", 200, 5, listed=EX),
        *share("SITES", 800, 3, days=MONTH_ENDS),
        *share("MONTHLY", 200, 5, listed=EX, days=MONTH_ENDS),
        *share("UNSEEN", 200, 21, days=MONTH_ENDS),
        *ex_rights(share("MARKED", 200, 21, days=MONTH_ENDS)),
        *ex_rights(share("SLIGHT", 950, 1.1, days=MONTH_ENDS)),
        *ex_rights(share("WHOLE", 200, 21, days=[*BEFORE, *APRIL[:3], APRIL[-1]])),
        *share("MISSED", 700, 3, ex="2024-04-10"),
        *share("SKIPPED", 700, days=[when for when in DAYS if when != "2024-04-19"]),
        *share("PLACED", 700, 1.1, days=MONTH_ENDS),
        *share("COLLAPSE", 200, 1.3, days=MONTH_ENDS),
        *share("CONVERTED", 1000, 3, days=MONTH_ENDS),
        *share("SPARSE", 900, days=[BEFORE[0], *MONTH_ENDS[3:]]),
        *(summary("FROZEN", when, 240 if when < EX else 204, state="empty") for when in APRIL),
        *without_trades("SEEN", "2024-04-18", DAYS),
        *without_trades("BETWEEN", BEFORE[1], MONTH_ENDS),
        *without_trades("NEVER", "", MONTH_ENDS, "B"),
        *(plain("TOLD", when, 1000, last_trade="2019-01-29") for when in BEFORE),
        *without_trades("TOLD", "", AFTER),
        *(plain("BARE", when, 1000) for when in MONTH_ENDS),
        *(summary("FILED", when, letters="M" * (when >= EX)) for when in DAYS),
        *(summary("TWICE", when, letters="M") for when in BEFORE[1:]),
    )
    sites = prices(
        reported("BOTH", EX, 5), reported("EARLY", "2024-04-18", 5), reported("SITES", EX, 1.25037)
    )
    spells = table("notations", ("TWICE", "M", "2024-01-10", "2024-02-05"), ("TWICE", "M", "2024-02-20"))
    with warehouse_of(exchange, sites, spells) as db:
        yield db


@pytest.fixture(scope="module")
def on(db):
    days = ("2024-04-30", JUNE)
    return {when: {row["ticker"]: row for row in rows(db, "FROM market_as_of(?)", when)} for when in days}


def test_days_that_are_asked_for_together_come_as_each_does_alone(db, on):
    query = "FROM unnest(?::DATE[]) AS asked(asked_day), market_as_of(asked.asked_day)"
    together = {when: {} for when in on}
    for row in rows(db, query, [*on]):
        together[str(row.pop("asked_day"))][row["ticker"]] = row
    assert together == on


@pytest.mark.parametrize(
    "ticker", ["RIGHTS", "BONUS", "SPLIT", "REVERSE", "HOLIDAY", "BOTH", "EARLY", "SITES", "MONTHLY"]
)
def test_an_action_is_allowed_for_once_before_and_after_its_shares_are_listed(on, ticker):
    for firms in on.values():
        assert (firms[ticker]["return_12m"], firms[ticker]["volatility_12m"]) == pytest.approx(
            (0, 0), abs=1e-3
        )


@pytest.mark.parametrize(("ticker", "until_then"), [("UNSEEN", -0.8), ("MISSED", -0.3)])
def test_the_return_is_unknown_from_the_day_that_the_count_shows_an_unseen_issue(on, ticker, until_then):
    assert on["2024-04-30"][ticker]["return_12m"] == pytest.approx(until_then)
    assert on[JUNE][ticker]["return_12m"] is None


@pytest.mark.parametrize(
    ("ticker", "fall"), [("SKIPPED", -0.3), ("PLACED", -0.3), ("COLLAPSE", -0.8), ("CONVERTED", 0)]
)
def test_a_real_fall_stands(on, ticker, fall):
    assert on[JUNE][ticker]["return_12m"] == pytest.approx(fall)


def test_idxs_mark_of_ex_rights_puts_a_fall_in_doubt_before_the_shares_are_listed(db, on):
    returns = [on["2024-04-30"][ticker]["return_12m"] for ticker in ("MARKED", "SLIGHT", "WHOLE")]
    assert returns == [None, pytest.approx(-0.05), pytest.approx(0)]
    values = rows(db, "SELECT market_value FROM derived.prices WHERE ticker = 'MARKED' ORDER BY date")
    assert [row["market_value"] for row in values[-4:]] == [1e12, None, 4.2e12, 4.2e12]


def test_a_return_tells_the_months_that_it_spans(on):
    assert on[JUNE]["SPARSE"]["months_priced"] == 6


def test_the_firm_keeps_its_value_until_the_new_shares_are_listed(db):
    query = "SELECT market_value FROM derived.prices WHERE ticker = ? ORDER BY date"
    assert {row["market_value"] for ticker in ("BONUS", "SPLIT") for row in rows(db, query, ticker)} == {1e12}


@pytest.mark.parametrize(
    ("ticker", "last", "is_bound"),
    [
        ("RIGHTS", JUNE, False),
        ("SEEN", "2024-04-18", False),
        ("TOLD", "2019-01-29", False),
        ("BETWEEN", "2024-02-28", True),
        ("NEVER", "2023-12-28", True),
        ("BARE", None, False),
    ],
)
def test_a_price_is_dated_by_the_last_trade_or_the_latest_that_it_can_be(db, on, ticker, last, is_bound):
    firm = on[JUNE][ticker]
    assert (firm["last_traded_on"], firm["last_trade_is_bound"]) == (last and day(last), is_bound)
    assert value_of(db, [Holding(ticker, 100)], day(JUNE)).priced_on == day(last or JUNE)


def test_a_price_that_an_ex_date_set_during_a_halt_is_not_dated_before_it(db):
    before, after = (value_of(db, [Holding("FROZEN", 100)], day(when)) for when in ("2024-04-19", EX))
    assert (before.price, before.priced_on) == (240, day("2024-04-17"))
    assert (after.price, after.priced_on) == (204, day(EX))


def test_a_petition_that_stood_on_the_first_day_may_be_older(on):
    never, filed = on[JUNE]["NEVER"], on[JUNE]["FILED"]
    assert (never["bankruptcy_petition_on"], never["bankruptcy_petition_is_bound"]) == (day(BEFORE[0]), True)
    assert (filed["moratorium_petition_on"], filed["moratorium_petition_is_bound"]) == (day(EX), False)


def test_month_ends_do_not_join_two_petitions(on):
    firm = on["2024-04-30"]["TWICE"]
    assert (firm["first_petition_on"], firm["first_petition_is_bound"]) == (day("2024-01-10"), False)
    assert firm["moratorium_petition_on"] == day("2024-02-20")
