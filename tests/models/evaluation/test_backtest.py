import json
from datetime import date

import pandas as pd
import pytest

from flows.errors import Refusal
from flows.progress import Voice
from flows.steps.score.backtest import run_backtest
from flows.steps.score.step import score
from models.base import OUTCOME
from models.classical import ClassicalScore, Zmijewski
from models.evaluation.backtest import backtest
from models.evaluation.outcomes import EVENT_ON
from models.forecast import Forecast
from models.watchlist.tiers import WATCH_FROM
from reports.terminal.backtest import backtest_text

pytestmark = pytest.mark.slow

MODELS = (Forecast, Zmijewski)
MARCH, JUNE = date(2021, 3, 31), date(2021, 6, 30)


@pytest.fixture(scope="module")
def walked(market_db):
    return run_backtest(market_db, MARCH, JUNE, Voice("en"), MODELS)


def test_its_forecasts_are_those_that_runs_publish(walked, db, home):
    for day in (MARCH, JUNE):
        score(db, home, day, [Forecast])
    published = db.execute(
        "SELECT probability FROM watchlist WHERE probability > 0 ORDER BY as_of, ticker"
    ).df()
    assert (
        walked.predictions.query("model == 'forecast'")["risk"].tolist() == published["probability"].tolist()
    )


def test_its_counts_are_those_of_the_outcomes(walked, past):
    judged = walked.predictions.query("model == 'forecast'").merge(past, on=["as_of", "ticker"])
    measured = walked.result["models"][0]["distress"]
    assert (measured["rows"], measured["positives"]) == (len(judged), judged[OUTCOME].sum())
    assert measured["brier"] == pytest.approx(((judged["risk"] - judged[OUTCOME]) ** 2).mean())
    for parts in (measured["calibration"], walked.result["tiers"]):
        assert sum(part["rows"] * part["observed"] for part in parts) == pytest.approx(measured["positives"])
    highest = judged[judged[OUTCOME] == 1].groupby(["ticker", EVENT_ON])["risk"].max()
    assert sorted(each["ticker"] for each in walked.result["missed"]) == [
        t for t, _ in highest.index[highest < WATCH_FROM]
    ]


def test_a_model_that_knows_the_future_gets_full_marks_and_its_months_of_warning(past):
    failing = past[past["as_of"] == pd.Timestamp(JUNE)].query(f"{OUTCOME} == 1")
    others = failing.index[3:]

    class Oracle(ClassicalScore):
        name, higher_is_worse = "oracle", True
        features = ("knows", "zmijewski_distress")

    knowing = past.assign(knows=past[OUTCOME]).drop(others)
    measured = backtest([Forecast, Oracle], knowing, [JUNE]).result["models"][1]["distress"]
    assert (measured["auc"], measured["auc_low"], measured["top_tenth"], measured["events_warned"]) == (
        1,
        1,
        1,
        3,
    )
    days = (failing[EVENT_ON][:3] - pd.Timestamp(JUNE)).dt.days.median()
    assert measured["months_of_warning"] == pytest.approx(days / 30.44, abs=0.01)


def test_it_never_borrows_the_shipped_model_for_dates_that_it_learned_from(market_db):
    early = run_backtest(market_db, date(2019, 6, 30), date(2019, 6, 30), Voice("en"), MODELS)
    assert set(early.predictions["model"]) == {"zmijewski"}
    assert "cannot stand in" in " ".join(backtest_text(early.result, Voice("en")).split())


def test_dates_whose_year_is_not_covered_are_scored_but_not_measured(past):
    recent = backtest(MODELS, past, [date(2022, 3, 31)])
    assert len(recent.predictions) and recent.result is None


@pytest.mark.parametrize(
    ("start", "end"),
    [(JUNE, MARCH), (date(2021, 4, 1), date(2021, 5, 1)), (date(2001, 1, 1), date(2002, 1, 1))],
)
def test_dates_with_nothing_to_score_are_refused(market_db, start, end):
    with pytest.raises(Refusal, match=str(start)):
        run_backtest(market_db, start, end, Voice("en"), MODELS)


def test_the_result_is_plain_json_and_its_report_has_every_model_under_each_question(walked):
    result = json.loads(json.dumps(walked.result, allow_nan=False))
    for language, title in (("en", "Any distress"), ("id", "Semua jenis kesulitan")):
        text = backtest_text(result, Voice(language))
        assert text.count("\nzmijewski ") == text.count("\nforecast ") == 3 and title in text
