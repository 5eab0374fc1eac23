"""A trained model as a JSON document, named by its content. Loading one runs no code."""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from datetime import date
from functools import cache, cached_property
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any, Self

import pandas as pd

from models.base import Model
from wording import Message

FORMAT = 1
SEED = 0
DATES = ("trained_on", "data_from", "data_to")
READABLE_BYTES = 20_000  # a larger document is mostly arrays, which indenting would only swell


class UnreadableVersion(Exception):
    """A stored model cannot be used. The message says why."""


@dataclass(frozen=True)
class Version:
    model: str
    trained_on: date
    data_from: date
    data_to: date
    training_rows: int
    features: list[str]
    seed: int
    command: str | None  # what produced the shipped model; None for one that a run trained
    state: dict[str, Any]
    # The first and last date of each firm's examples, from which to tell what it has not seen.
    seen: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def train(cls, model: type[Model], history: pd.DataFrame, as_of: date) -> Self:
        state = model.fit(history, SEED).state()
        rows = model.examples(history)
        spans = rows.groupby("ticker")[model.example_date].agg(["min", "max"])
        return cls(
            model=model.name,
            trained_on=as_of,
            data_from=rows["as_of"].min().date(),
            data_to=rows["as_of"].max().date(),
            training_rows=len(rows),
            features=list(model.features),
            seed=SEED,
            command=None,
            state=state,
            seen=dict(zip(spans.index, spans.to_numpy("datetime64[D]").astype(str).tolist(), strict=True)),
        )

    def has_seen(self, model: type[Model], rows: pd.DataFrame) -> pd.Series:
        spans = pd.DataFrame.from_dict(self.seen, "index", columns=["first", "last"]).astype("datetime64[us]")
        first, last = spans.reindex(rows["ticker"]).to_numpy().T
        return rows[model.example_date].between(first, last)

    def for_shipping(self, model: type[Model], command: str) -> Self:
        """Its examples are in no user's warehouse, so which it has seen is left out."""
        return replace(self, command=command, state=model.from_state(self.state).state_to_ship(), seen={})

    def fits(self, model: type[Model]) -> bool:
        """False once a release has changed what the model reads."""
        return self.features == list(model.features)

    @property
    def is_shipped(self) -> bool:
        return self.command is not None

    @cached_property
    def document(self) -> bytes:
        content = {"format": FORMAT, **{each.name: getattr(self, each.name) for each in fields(self)}}
        compact = json.dumps(content, default=date.isoformat, allow_nan=False, separators=(",", ":"))
        text = json.dumps(json.loads(compact), indent=1) if len(compact) < READABLE_BYTES else compact
        return f"{text}\n".encode()

    @cached_property
    def id(self) -> str:
        return version_id(self.document)

    @classmethod
    def from_document(cls, document: bytes) -> Self:
        try:
            content = json.loads(document)
            if (found := content.pop("format")) != FORMAT:
                raise UnreadableVersion(Message("stored_model.other_format", found=found, known=FORMAT))
            return cls(**content | {name: date.fromisoformat(content[name]) for name in DATES})
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            raise UnreadableVersion(Message("stored_model.not_a_model", error=error)) from error


def version_id(document: bytes) -> str:
    return hashlib.sha256(document).hexdigest()[:16]


@cache
def shipped(model: type[Model]) -> Version:
    """A model as fitted on the real market, for a home that has too little to fit one."""
    return Version.from_document(_shipped_files()[f"{model.name}.json"].read_bytes())


def shipped_with_id(model_version: str) -> Version | None:
    for file in _shipped_files().values():
        with suppress(UnreadableVersion):  # the forecasts' records lie beside them
            if (version := Version.from_document(file.read_bytes())).id == model_version:
                return version
    return None


def has_shipped(model: type[Model]) -> bool:
    return f"{model.name}.json" in _shipped_files()


@cache
def _shipped_files() -> dict[str, Traversable]:
    folders = (files("models") / package / "shipped" for package in ("forecast", "methods"))
    return {file.name: file for folder in folders for file in folder.iterdir()}
