from datetime import date

import numpy as np
import pandas as pd
import pytest

from models.base import HALT, LASTING, LOSS, OUTCOME
from models.evaluation.outcomes import EVENT, FATE, NOTATION_COVER, PETITION, Events, known_at, with_outcomes

LONG_AGO, END = "2020-01-01", "2022-06-30"
DAY = "datetime64[us]"


def history_of(
    spells=(),
    recorded=(LONG_AGO, END),
    negative_from=None,
    filed_until=END,
    market_filed_until=END,
    halts=(),
    exits=(),
    profit_of_2021=0.05,
    until=END,
):
    """Firm A, as described, and two others that file on time."""

    def row(day, ticker, last_filed):
        end = min(day, pd.Timestamp(last_filed)) - pd.offsets.QuarterEnd()
        year_end = pd.offsets.YearEnd().rollback(end)
        is_negative = ticker == "A" and day >= pd.Timestamp(negative_from)
        return {
            "as_of": day,
            "ticker": ticker,
            "period_end": end,
            "published_on": day - pd.Timedelta(days=20),
            "statement_age_days": (day - end).days,
            "equity_to_assets": 0.3,
            "nita": 0.05,
            "is_financial": False,
            "negative_equity": is_negative,
            "in_distress": is_negative,
            "notations_from": pd.Timestamp(recorded[0]),
            "notations_to": min(pd.Timestamp(recorded[1]), day) if recorded[1] else pd.NaT,
            "discontinued_notations": "",
            "implied_notations": "",
            "disclaimer_published_on": pd.NaT,
            "halted_since": pd.NaT,
            "halts_checked_on": day,
            "annual_period_end": year_end,
            "next_year_end": year_end + pd.offsets.YearEnd(),
            "annual_nita": profit_of_2021 if year_end.year == 2021 else 0.05,
            "annual_equity_to_assets": 0.3,
        }

    def events(rows, *columns):
        frame = pd.DataFrame([dict(zip(columns, each, strict=False)) for each in rows], columns=[*columns])
        dates = {"first_seen", "last_seen", "date"} & {*columns}
        return frame.assign(ticker="A").astype(dict.fromkeys(dates, DAY))

    filed = {"A": filed_until, "B": market_filed_until, "C": market_filed_until}
    days = pd.date_range("2021-06-30", until, freq="QE")
    recorded_events = Events(
        events(spells, "notation", "first_seen", "last_seen"),
        events(halts, "first_seen", "last_seen", "trading_days"),
        events(exits, "date", "reason"),
    )
    return with_outcomes(
        pd.DataFrame([row(day, *firm) for day in days for firm in filed.items()]), recorded_events
    )


def first(**story):
    return history_of(**story).iloc[0]


@pytest.mark.parametrize(
    ("letter", "day", "fell", "petitioned"),
    [
        ("M", "2021-07-01", 1, 1),
        ("B", "2022-06-30", 1, 1),
        ("E", "2022-01-10", 1, 0),
        ("D", "2022-01-10", 1, 0),
        ("M", "2022-07-01", 0, 0),
        ("M", "2021-06-01", 0, 0),
        ("X", "2022-01-10", 0, 0),
        ("L", "2022-01-10", 0, 0),
        ("P", "2022-01-10", 0, 0),
    ],
)
def test_only_a_distress_letter_first_seen_within_twelve_months_is_an_event(letter, day, fell, petitioned):
    row = first(spells=[(letter, day)])
    assert (row[OUTCOME], row[PETITION]) == (fell, petitioned)


def test_a_petition_counts_though_another_event_came_first():
    row = first(spells=[("E", "2021-08-01"), ("M", "2022-01-10")])
    assert (row[EVENT], row[PETITION]) == ("E", 1)


@pytest.mark.parametrize("recorded", [(None, None), (LONG_AGO, END)])
def test_newly_published_negative_equity_is_an_event_with_or_without_an_e(recorded):
    row = first(recorded=recorded, negative_from="2022-03-31")
    assert (row[OUTCOME], row[EVENT]) == (1, "negative_equity")


def test_without_notations_nothing_is_known_of_petitions():
    row = first(recorded=(None, None))
    assert row[OUTCOME] == 0 and np.isnan(row[PETITION])


def test_a_spell_seen_on_the_first_day_of_the_record_is_neither_an_event_nor_its_absence():
    outcomes = history_of(spells=[("M", "2021-12-30")], recorded=("2021-12-30", END))
    assert np.isnan(outcomes[OUTCOME][0])
    assert outcomes[OUTCOME][1] == 0
    assert outcomes[NOTATION_COVER][1] == pytest.approx(0.5, abs=0.01)


def test_silence_is_no_outcome_unless_notations_were_watching():
    assert np.isnan(first(recorded=(None, None), filed_until="2021-06-30")[OUTCOME])
    assert first(filed_until="2021-06-30")[OUTCOME] == 0


def test_nothing_matures_where_the_data_ends_before_the_twelve_months():
    ended = {
        "recorded": (LONG_AGO, "2021-10-01"),
        "filed_until": "2021-09-30",
        "market_filed_until": "2021-09-30",
    }
    assert history_of(spells=[("M", "2021-08-01")], **ended)[OUTCOME].isna().all()


def test_a_firm_in_distress_already_has_no_outcome():
    assert np.isnan(first(negative_from=LONG_AGO, spells=[("M", "2022-01-10")])[OUTCOME])


def test_an_early_event_stays_hidden_until_its_twelve_months_have_ended():
    history = history_of(spells=[("M", "2021-07-01")])
    assert known_at(history, date(2022, 6, 29))[[OUTCOME, EVENT, PETITION]].isna().all().all()
    assert known_at(history, date(2022, 6, 30))[OUTCOME][0] == 1


def test_months_in_which_the_notations_break_off_have_no_outcome():
    assert np.isnan(first(recorded=(LONG_AGO, "2021-09-15"))[OUTCOME])
    assert first(recorded=(LONG_AGO, "2021-01-15"))[OUTCOME] == 0


@pytest.mark.parametrize(("lifted", "lasted"), [("2021-09-15", 0), ("2021-11-15", 1), (None, 1)])
def test_a_petition_that_is_lifted_within_ninety_days_is_not_lasting(lifted, lasted):
    row = first(spells=[("M", "2021-08-01", lifted)])
    assert (row[OUTCOME], row[LASTING.column]) == (1, lasted)


@pytest.mark.parametrize(
    ("halt", "is_long"),
    [
        (("2021-08-02", "2021-10-29", 62), 1),
        (("2021-08-02", "2021-10-22", 57), 0),
        (("2021-08-02", None, None), 1),
        (("2021-06-01", "2021-06-20", 13), 0),
    ],
)
def test_only_a_halt_of_sixty_trading_days_counts(halt, is_long):
    assert first(halts=[halt])[HALT.column] == is_long


def test_a_halts_final_length_is_not_known_while_it_runs():
    history = history_of(halts=[("2022-06-20", "2022-12-20", 125)], until="2022-12-31")
    assert np.isnan(known_at(history, date(2022, 6, 30))[HALT.column][0])
    assert known_at(history, date(2022, 9, 30))[HALT.column][0] == 1


@pytest.mark.parametrize(("profit", "lost"), [(0.01, 0), (-0.01, 1)])
def test_a_loss_is_that_of_the_next_annual_report_and_is_known_when_that_is(profit, lost):
    history = history_of(profit_of_2021=profit)
    assert np.isnan(known_at(history, date(2021, 12, 31))[LOSS.column][0])
    assert known_at(history, date(2022, 3, 31))[LOSS.column][0] == lost


@pytest.mark.parametrize(("reason", "fell"), [("forced", 1), ("voluntary", 0), ("unknown", np.nan)])
def test_a_forced_exit_is_an_outcome(reason, fell):
    row = first(exits=[("2022-01-10", reason)])
    np.testing.assert_equal([row[OUTCOME], row[FATE]], [fell, fell])
