from datetime import date

import numpy as np
import pandas as pd
import pytest

from models.base import OUTCOME
from models.evaluation.outcomes import EVENT, NOTATION_COVER, PETITION, known_at, with_outcomes

QUARTER_ENDS = pd.date_range("2021-06-30", "2022-06-30", freq="QE")
LONG_AGO, END = "2020-01-01", "2022-06-30"


def history_of(
    spells=(), recorded=(LONG_AGO, END), negative_from=None, filed_until=END, market_filed_until=END
):
    """Firm A, as described, and two others that file on time."""
    rows = [
        {
            "as_of": day,
            "ticker": ticker,
            "period_end": (end := min(day, pd.Timestamp(last_filed)) - pd.offsets.QuarterEnd()),
            "published_on": day - pd.Timedelta(days=20),
            "statement_age_days": (day - end).days,
            "equity_to_assets": 0.3,
            "is_financial": False,
            "negative_equity": (is_negative := ticker == "A" and day >= pd.Timestamp(negative_from)),
            "in_distress": is_negative,
            "notations_from": pd.Timestamp(recorded[0]),
            "notations_to": pd.Timestamp(recorded[1]),
        }
        for day in QUARTER_ENDS
        for ticker, last_filed in {"A": filed_until, "B": market_filed_until, "C": market_filed_until}.items()
    ]
    spell_rows = pd.DataFrame(
        [("A", *spell) for spell in spells], columns=["ticker", "notation", "first_seen"]
    )
    return with_outcomes(pd.DataFrame(rows), spell_rows.astype({"first_seen": "datetime64[us]"}))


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
