"""What the models that are no forecast say of a firm."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from models.watchlist.tiers import NOTABLE_FROM
from reports.words import MISSING, Words

Score = Mapping[str, Any]  # a row of the `scores` view

SHARES = ("wknn", "pnn", "ffnn_altman", "ffnn_ohlson", "cnn")  # their value is the bad class's share
UNNUMBERED = ("kmeans",)
FORECASTS = ("forecast", *NOTABLE_FROM)


class ModelLine(NamedTuple):
    model: str
    name: str
    value: str
    class_name: str
    warns: bool
    meaning: str


def model_name(model: str, t: Words) -> str:
    return t.get(f"models.{model}.name", model)


def model_lines(scores: Iterable[Score], t: Words) -> list[ModelLine]:
    """Scores of the `scores` view but the forecasts', which are told apart."""
    return [
        ModelLine(
            score["model"],
            model_name(score["model"], t),
            _value(score, t),
            t.get(f"classes.{score['class']}", score["class"] or MISSING),
            bool(score["flagged"]),
            t.get(f"models.{score['model']}.meaning"),
        )
        for score in scores
        if score["model"] not in FORECASTS
    ]


def silent_models(models: Iterable[str], scores: Iterable[Score], t: Words) -> list[str]:
    """The names of those of `models` that gave the firm no score."""
    heard = {*FORECASTS, *(score["model"] for score in scores)}
    return [model_name(model, t) for model in models if model not in heard]


def _value(score: Score, t: Words) -> str:
    if score["model"] in UNNUMBERED:
        return MISSING
    return t.percent(score["value"]) if score["model"] in SHARES else t.number(score["value"], 2)
