import numpy as np
import pytest

from models.base import LASTING, OUTCOME
from models.evaluation.outcomes import PETITION, PETITION_ON, can_be_forecast
from models.forecast import FORECASTS, Forecast, halt
from models.forecast.model import SIGNS
from models.forecast.signals import DERIVED, SIGNALS
from models.lifecycle.versions import shipped as shipped_version
from models.watchlist.reasons import signs_that_moved

NO_PRICES = dict.fromkeys(("close", "mvetl", "return_12m", "volatility_12m", "days_since_trade"), np.nan)
NO_NOTATIONS = {"notations_known": False, "notations": "", "notations_12m": "", "notations_24m": ""}
WEIGHED = {"forecast": SIGNS, "halt": halt.EXPECTED, "loss": ()}
YOUNG = {"equity_growth": np.nan, "revenue_growth": np.nan}


@pytest.fixture(scope="module")
def forecast(past):
    return Forecast.fit(past, seed=0)


@pytest.fixture(scope="module")
def shipped():
    return Forecast.from_state(shipped_version(Forecast).state)


@pytest.fixture(scope="module")
def sound_firms(firms):
    return firms[can_be_forecast(firms)]


@pytest.fixture(scope="module")
def uncapped(past):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("models.forecast.model.CEILING", 1.0)
        return Forecast.fit(past, seed=0)


@pytest.mark.parametrize("without", [{}, NO_PRICES, NO_NOTATIONS, NO_PRICES | NO_NOTATIONS | YOUNG])
def test_it_stays_calibrated_without_some_inputs(forecast, uncapped, past, without):
    rows = Forecast.training_rows(past)
    predicted = forecast.score(rows.assign(**without))["value"]
    assert len(predicted) == len(rows)
    assert predicted.mean() == pytest.approx(forecast.score(rows)["value"].mean(), rel=0.05)
    observed = rows[OUTCOME].mean()
    assert uncapped.score(rows.assign(**without))["value"].mean() == pytest.approx(observed, rel=0.15)
    # Nobody rescues a made-up firm, so the weakest fail almost surely. The ceiling of 25% a route, which suits
    # the real market, cannot give them that chance, and so the mean falls short here by a fifth.
    assert 0.75 * observed < predicted.mean() < observed


@pytest.mark.parametrize(
    "signal",
    [s for s in SIGNALS if s.figure not in DERIVED and s.name in SIGNS],
    ids=lambda signal: signal.name,
)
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
    [moved] = signs_that_moved(shipped, petitioned, shipped.score(petitioned)["value"]).values()
    assert next(iter(moved)) == "past_petition"
    rise = shipped.score(petitioned)["value"].item() - shipped.score(safest)["value"].item()
    assert moved["past_petition"] == pytest.approx(rise, rel=0.1)


@pytest.mark.parametrize("model", FORECASTS, ids=lambda model: model.name)
def test_the_shipped_models_are_of_todays_signs_and_say_how_they_were_made(model):
    version = shipped_version(model)
    assert version.command == f"idxwatch fit --as-of 2025-06-30 --model {model.name} {model.name}.json"
    assert version.features == list(model.features)

    def scales(state):
        return {name: each["scale"] for name, each in state.get("signals", {}).items()}

    today = {each.name: each.as_stored(0)["scale"] for each in SIGNALS}
    assert scales(version.state) == {name: today[name] for name in WEIGHED[model.name]}


@pytest.mark.parametrize("model", FORECASTS, ids=lambda model: model.name)
def test_a_profit_above_total_assets_gets_no_probability(model, sound_firms):
    scorer = model.from_state(shipped_version(model).state)
    assert len(scorer.score(sound_firms)) and scorer.score(sound_firms.assign(nita=1.5)).empty


def test_each_petition_counts_once_among_those_against_firms_like_this_one(past):
    cases = past[past[PETITION] == 1].sort_values("as_of").groupby(["ticker", PETITION_ON]).last()
    lasting = past.assign(nita=-0.01, **{LASTING.column: (past["ticker"] < "ZC").astype(float)})
    forecast, lasted = Forecast.fit(lasting, seed=0), sum(ticker < "ZC" for ticker, _ in cases.index)
    assert forecast.petitions_like(-0.2) == {"kind": "losing", "cases": len(cases), "lasted": lasted}
    assert forecast.petitions_like(0.2) is None  # it has seen none against a firm in profit


def test_notations_that_began_after_the_last_outcome_rank_firms_without_raising_the_mean(past):
    is_recent = past[OUTCOME].isna() & (past["as_of"] > past["as_of"][past[OUTCOME].notna()].max())
    late = np.where(is_recent & (past["ticker"].str[2] < "G"), "LM", "")
    history = past.assign(notations_known=is_recent, notations_12m=late, notations_24m=late)
    forecast, recent = Forecast.fit(history, seed=0), history[is_recent]
    noted, plain = (forecast.score(rows)["value"] for rows in (recent, recent.assign(**NO_NOTATIONS)))
    assert noted.mean() == pytest.approx(plain.mean(), rel=0.05)
    is_marked = recent["notations_24m"][noted.index] == "LM"
    assert (noted > plain)[is_marked].mean() > 0.95 and (noted < plain)[~is_marked].mean() > 0.95
