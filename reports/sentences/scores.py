"""What the models that are no forecast say of a firm."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from models.lifecycle.gaps import Lines, named
from models.watchlist.tiers import NOTABLE_FROM
from reports.words import MISSING, Words

Score = Mapping[str, Any]  # a row of the `scores` view, with `estimated` once it is `marked`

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


def marked(scores: Iterable[Score], lacks: Mapping[str, Lines]) -> list[Score]:
    """One firm's scores, each with whether it rests on stand-ins. `lacks` is by model."""
    return [{**score, "estimated": bool(lacks.get(score["model"]))} for score in scores]


def model_lines(scores: Iterable[Score], t: Words) -> list[ModelLine]:
    """Scores of the `scores` view but the forecasts', which are told apart."""
    return [
        ModelLine(
            score["model"],
            model_name(score["model"], t),
            _value(score, t),
            _class(score, t),
            bool(score["flagged"]),
            t.get(f"models.{score['model']}.meaning"),
        )
        for score in scores
        if score["model"] not in FORECASTS
    ]


def gap_notes(
    models: Iterable[str], scores: Sequence[Score], lacks: Mapping[str, Lines], t: Words
) -> Iterator[str]:
    """What the estimated scores went without, and why the others of `models` gave the firm none."""
    if lines := [line for score in scores for line in lacks.get(score["model"], ())]:
        yield t("verdict.estimated_note", lines=named(lines))
    heard = {*FORECASTS, *(score["model"] for score in scores)}
    alike: dict[Lines | None, list[str]] = {}
    for model in models:
        if model not in heard:
            alike.setdefault(lacks.get(model), []).append(model_name(model, t))
    for lacked, names in alike.items():
        key = "silent" if lacked is None else "silent_for_lack" if lacked else "silent_out_of_range"
        yield t(f"verdict.{key}", models="; ".join(names), lines=named(lacked or ()))


def _class(score: Score, t: Words) -> str:
    name = t.get(f"classes.{score['class']}", score["class"] or MISSING)
    return t("verdict.estimated", name=name) if score.get("estimated") else name


def _value(score: Score, t: Words) -> str:
    if score["model"] in UNNUMBERED:
        return MISSING
    return t.percent(score["value"]) if score["model"] in SHARES else t.number(score["value"], 2)
