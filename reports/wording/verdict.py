"""A firm's verdict in words. Its page and `idxwatch check` both say it through these functions."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from models.watchlist.tiers import DISTRESS, HIGH_FROM, UNSCORED, WATCH_FROM
from reports.wording import MISSING, Words
from reports.wording.reasons import describe, describe_lacking

Row = Mapping[str, Any]

SHARES = ("wknn", "pnn", "ffnn_altman", "ffnn_ohlson", "cnn")  # their value is the bad class's share
UNNUMBERED = ("kmeans",)


class ModelLine(NamedTuple):
    model: str
    name: str
    value: str
    class_name: str
    warns: bool
    meaning: str


def sentence(clause: str) -> str:
    return f"{clause[:1].upper()}{clause[1:]}."


def reasons(details: Iterable[dict[str, Any]], t: Words) -> list[str]:
    return [sentence(describe(detail, t.language)) for detail in details]


def tier_meaning(tier: str, t: Words) -> str:
    return t(f"tiers.{tier}", high=t.percent(HIGH_FROM), watch=t.percent(WATCH_FROM))


def outlook(listing: Row, t: Words) -> str:
    """What the tier rests on, for a row of the watchlist."""
    if listing["probability"] is not None:
        return t("verdict.chance", chance=t.probability(listing["probability"]))
    tier = listing["tier"]
    return t(f"verdict.{tier}" if tier in (DISTRESS, UNSCORED) else "verdict.by_rule")


def lacking(listing: Row, t: Words) -> str:
    kinds = [describe_lacking(kind, t.language) for kind in listing["lacking"] or ()]
    return t("verdict.lacking", kinds="; ".join(kinds)) if kinds else ""


def model_name(model: str, t: Words) -> str:
    return t.get(f"models.{model}.name", model)


def model_lines(scores: Iterable[Row], t: Words) -> list[ModelLine]:
    """Rows of the `scores` view but the forecast's, which the tier has told already."""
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
        if score["model"] != "forecast"
    ]


def silent_models(models: Iterable[str], scores: Iterable[Row], t: Words) -> list[str]:
    """The names of those of `models` that gave the firm no score."""
    heard = {"forecast", *(score["model"] for score in scores)}
    return [model_name(model, t) for model in models if model not in heard]


def _value(score: Row, t: Words) -> str:
    if score["model"] in UNNUMBERED:
        return MISSING
    return t.percent(score["value"]) if score["model"] in SHARES else t.number(score["value"], 2)
