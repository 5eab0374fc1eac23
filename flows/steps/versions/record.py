"""One model's versions, put together from what runs decided, what the operator pinned and the files."""

from collections.abc import Iterator, Sequence
from datetime import date
from difflib import get_close_matches
from typing import Any

from flows.errors import Refusal
from flows.home import Home
from flows.home.model_store import load_version
from models.base import Model
from models.catalogue import MODELS
from models.forecast import Forecaster
from models.lifecycle.versions import UnreadableVersion, shipped
from reports.model_versions import SHIPPED, UNRECORDED, Contest, Fitted, Row
from warehouse import pins, scores
from warehouse.database import Connection
from wording import Message

SHORTEST_PREFIX = 4  # so that a slip of the hand names no version
NAMES_OF_SHIPPED = (SHIPPED, "bawaan")


def model_named(typed: str) -> type[Model]:
    by_name = {model.name: model for model in MODELS}
    name = typed.strip().lower().replace("-", "_")
    if name not in by_name:
        likely = get_close_matches(name, by_name, n=1)
        key = "versions.refused.misspelt_model" if likely else "versions.refused.unknown_model"
        raise Refusal(Message(key, typed=typed, likely=likely, names=list(by_name)))
    return by_name[name]


class Record:
    """Of a model that learns."""

    def __init__(self, db: Connection, home: Home, model: type[Model], runs: Sequence[Row] | None = None):
        """`runs` are the turning points of all models, if they have been read already."""
        self.model, self._home, self.shipped = model, home, shipped(model).id
        runs = scores.turning_points(db) if runs is None else runs
        self._runs = [run for run in runs if run["model"] == model.name]
        self._log = [pin for pin in pins.log(db) if pin.model == model.name]
        self.pin = self._log[-1] if self._log and self._log[-1].action != pins.UNPIN else None
        self.chosen = scores.last_version(db, model.name, date.max) or self.shipped
        self.listed_on = listed_on = scores.last_scored_on(db) or date.max
        self.in_use = self.pin.model_version if self.pin and self.pin.holds_on(listed_on) else self.chosen
        # They differ while the lists are dated before the pinned version's training.
        self.wanted = self.pin.model_version if self.pin else self.chosen

    def earlier(self) -> str | None:
        """In use before this one, leaving out what a rollback has gone back over. The shipped one comes first."""
        by_runs = [(run["as_of"], False, run["model_version"], None) for run in self._runs]
        by_hand = [(pin.from_day or date.min, True, pin.model_version, pin.action) for pin in self._log]
        line = [self.shipped]
        for *_, version, action in sorted([*by_runs, *by_hand], key=lambda each: each[:2]):
            if action == pins.ROLLBACK and version in line:
                line = line[: line.index(version)]
            line = [*(each for each in line if each != version), version]
        return next((each for each in reversed(line) if each != self.wanted), None)

    def ids(self) -> list[str]:
        """The newest first, and the shipped one last."""
        found = [each for run in self._runs for each in (run["model_version"], _challenger(run))]
        found += [pin.model_version for pin in self._log]
        days = {each: self._first_day(each) for each in found if each and each != self.shipped}
        return [*sorted(days, key=days.__getitem__)[::-1], self.shipped]

    def id_of(self, typed: str) -> str:
        """A version's id, its first few characters, or `shipped`."""
        start, asked = typed.strip().lower(), {"model": self.model.name, "typed": typed}
        if start in NAMES_OF_SHIPPED:
            return self.shipped
        found = [each for each in self.ids() if start and each.startswith(start)]
        if not found:
            raise Refusal(Message("versions.refused.unknown_version", **asked))
        if len(found) > 1:
            raise Refusal(Message("versions.refused.ambiguous", **asked, versions=found))
        if len(start) < SHORTEST_PREFIX:
            raise Refusal(Message("versions.refused.too_short", **asked, fewest=SHORTEST_PREFIX))
        return found[0]

    def fitted(self, id: str) -> Fitted:
        """The rows of runs still say most of it once the file is lost."""
        used = [run for run in self._runs if run["model_version"] == id]
        births = [run for run in used if run["decision"] in ("trained", "promoted")]
        births += [run for run in self._runs if run["decision"] == "rejected" and _challenger(run) == id]
        born = births[0] if births else None
        origin, why = (born["decision"], _grounds(born)) if born else (UNRECORDED, None)
        facts: Row = used[0] if used else {"trained_on": self._first_day(id)}
        fault: Message | None
        try:
            version = load_version(self._home, id)
        except UnreadableVersion:
            fault = Message("stored_model.lost")
        else:
            facts = vars(version)
            fault = None if version.fits(self.model) else Message("stored_model.other_inputs")
            if version.is_shipped:
                origin, why = SHIPPED, _why_not_trained(used[-1]["reason"]) if used else None
        defences = [run for run in used if run["decision"] == "rejected"]
        return Fitted(
            id,
            origin,
            facts["trained_on"],
            why,
            "outcomes" if issubclass(self.model, Forecaster) else "statements",
            facts.get("training_rows"),
            born["metrics"].get("training_events") if born else None,
            facts.get("data_from"),
            facts.get("data_to"),
            self._contest(born) if born else None,
            self._contest(defences[-1]) if defences else None,
            fault,
        )

    def _first_day(self, id: str) -> date:
        days = [run["as_of"] for run in self._runs if id in (run["model_version"], _challenger(run))]
        return min(days or [pin.trained_on for pin in self._log if pin.model_version == id], default=date.min)

    def _contest(self, run: Row) -> Contest | None:
        metrics = run["metrics"]
        if not _challenger(run):
            return None
        is_ranking = metrics["measure"] == Model.loss_name
        sides = metrics["champion"], metrics["challenger"]
        old, new = (
            None if self._home.is_demo else 1 - side["loss"] if is_ranking else side["loss"] for side in sides
        )
        measure, ids = "roc_auc" if is_ranking else "log_loss", [side["version"] for side in sides]
        return Contest(run["as_of"], measure, metrics["held_out_rows"], ids[0], ids[1], old, new)


def _challenger(run: Row) -> str | None:
    return run["metrics"].get("challenger", {}).get("version")


def _grounds(run: Row) -> str:
    """The reason without the contest's figures. An earlier release stored it in English alone."""
    if not _challenger(run):
        return run["reason"]
    found = _arguments(run["reason"], "training.reason.contest")
    return next((each["grounds"] for each in found), run["reason"].partition("; on ")[0])


def _why_not_trained(reason: str) -> str:
    found = _arguments(reason, "training.reason.shipped")
    return next((each["why"] for each in found), reason.partition("; the shipped model")[0])


def _arguments(reason: object, key_start: str) -> Iterator[Any]:
    """Of each message of that key within a reason."""
    if isinstance(reason, Message):
        if reason.key.startswith(key_start):
            yield reason.arguments
        reason = [*reason.arguments.values()]
    for part in reason if isinstance(reason, list) else ():
        yield from _arguments(part, key_start)
