import numpy as np
import pytest

from models.base import OUTCOME
from models.evaluation.outcomes import PETITION, can_be_forecast
from models.forecast import Forecast
from models.forecast.signals import RATIOS, SIGNALS
from models.lifecycle.versions import shipped_forecast
from models.watchlist.reasons import signs_that_moved

NO_PRICES = dict.fromkeys(("close", "mvetl", "return_12m", "volatility_12m", "days_since_trade"), np.nan)
NO_NOTATIONS = {"notations_known": False, "notations": "", "notations_12m": "", "notations_24m": ""}
YOUNG = {"equity_growth": np.nan, "revenue_growth": np.nan}


@pytest.fixture(scope="module")
def forecast(past):
    return Forecast.fit(past, seed=0)


@pytest.fixture(scope="module")
def shipped():
    return Forecast.from_state(shipped_forecast().state)


@pytest.fixture(scope="module")
def sound_firms(firms):
    return firms[can_be_forecast(firms)]


@pytest.mark.parametrize("without", [{}, NO_PRICES, NO_NOTATIONS, NO_PRICES | NO_NOTATIONS | YOUNG])
def test_it_stays_calibrated_without_some_inputs(forecast, past, without):
    rows = Forecast.training_rows(past)
    predicted = forecast.score(rows.assign(**without))["value"]
    assert len(predicted) == len(rows)
    assert predicted.mean() == pytest.approx(rows[OUTCOME].mean(), rel=0.15)


@pytest.mark.parametrize("signal", [s for s in SIGNALS if s.figure in RATIOS], ids=lambda signal: signal.name)
def test_a_worse_figure_never_lowers_the_probability_and_an_absurd_one_adds_nothing(
    shipped, sound_firms, signal
):
    absurd = signal.alarming + 1e6 * (signal.alarming - signal.harmless)
    harmless, alarming, beyond = (
        shipped.score(sound_firms.assign(**{signal.figure: figure}))["value"]
        for figure in (signal.harmless, signal.alarming, absurd)
    )
    assert (alarming >= harmless).all() and alarming.equals(beyond)


def test_with_no_notations_in_its_history_it_forecasts_negative_equity_and_says_so(past, sound_firms):
    forecast = Forecast.fit(past.assign(**NO_NOTATIONS, **{PETITION: np.nan}), seed=0)
    assert not forecast.knows_petitions
    assert forecast.score(sound_firms)["value"].between(0, 1, inclusive="neither").all()


def test_an_unknown_letter_changes_nothing(shipped, sound_firms):
    plain, marked = (sound_firms.assign(notations=x, notations_12m=x, notations_24m=x) for x in ("", "P"))
    assert shipped.score(marked).equals(shipped.score(plain))


def test_the_leading_reason_is_the_figure_that_was_made_worse(shipped, sound_firms):
    safest = sound_firms.loc[[shipped.score(sound_firms)["value"].idxmin()]]
    petitioned = safest.assign(notations_24m="M")
    [moved] = signs_that_moved(shipped, petitioned).values()
    assert next(iter(moved)) == "past_petition"
    rise = shipped.score(petitioned)["value"].item() - shipped.score(safest)["value"].item()
    assert moved["past_petition"] == pytest.approx(rise, rel=0.1)


def test_the_shipped_model_is_of_todays_signs_and_says_how_it_was_made():
    version = shipped_forecast()
    assert version.command == f"idxwatch fit --as-of {version.trained_on} shipped.json"
    assert version.features == list(Forecast.features)
    stored = {name: tuple(each["scale"].values()) for name, each in version.state["signals"].items()}
    assert stored == {s.name: (s.harmless, s.alarming, s.in_logs) for s in SIGNALS}


def test_notations_that_began_after_the_last_outcome_rank_firms_without_raising_the_mean(past):
    is_recent = past[OUTCOME].isna() & (past["as_of"] > past["as_of"][past[OUTCOME].notna()].max())
    late = np.where(is_recent & (past["equity_to_assets"] < 0.2), "LM", "")
    history = past.assign(notations_known=is_recent, notations_12m=late, notations_24m=late)
    forecast, recent = Forecast.fit(history, seed=0), history[is_recent]
    noted, plain = (forecast.score(rows)["value"] for rows in (recent, recent.assign(**NO_NOTATIONS)))
    assert noted.mean() == pytest.approx(plain.mean(), rel=0.05) and noted.max() > plain.max()
