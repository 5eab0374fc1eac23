"""A drift check in words: its alarms, what was done about each, and what should be."""

import json
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple, Self

from models.drift.finding import figure
from reports.public import PublicWords
from wording import Message

Row = dict[str, Any]

KINDS = ("quality", "input", "score", "performance")
NEW_VERSION = ("trained", "promoted")


class Alarms(NamedTuple):
    """Those of one kind and measure, which call for the same answer."""

    kind: str
    measure: str | None  # an earlier release stored none
    rows: list[Row]

    def title(self, t: PublicWords) -> str:
        return t.get(f"drift.alarm.{self.measure}.title", t(f"drift.page.kinds.{self.kind}"))

    def subjects(self, t: PublicWords) -> str:
        return "; ".join(t.name(row["model"] or row["subject"]) for row in self.rows)

    def advice(self, t: PublicWords) -> str:
        return t.get(f"drift.alarm.{self.measure}.advice", t("drift.alarm.psi.advice"))


class DriftSummary(NamedTuple):
    findings: list[Row]  # rows of the `drift` view
    checked_on: date
    runs: Sequence[Row]  # rows of `model_runs`
    run_on: date  # later than `checked_on` while an earlier check still stands
    is_demo: bool

    @classmethod
    def of(cls, rows: list[Row], checked_on: date, runs: Sequence[Row], run_on: date, is_demo: bool) -> Self:
        """Accuracy on a fictional market means nothing, so it is left out."""
        shown = [row for row in rows if not (is_demo and row["kind"] == "performance")]
        return cls(shown, checked_on, runs, run_on, is_demo)

    @property
    def by_kind(self) -> dict[str, list[Row]]:
        return {
            kind: rows for kind in KINDS if (rows := [row for row in self.findings if row["kind"] == kind])
        }

    @property
    def alarms(self) -> list[Alarms]:
        groups = defaultdict(list)
        for row in (row for rows in self.by_kind.values() for row in rows if row["drifted"]):
            groups[row["kind"], row["measure"]].append(row)
        return [Alarms(kind, measure, rows) for (kind, measure), rows in groups.items()]

    def title(self, t: PublicWords) -> str:
        return t("drift.page.title", day=self.checked_on)

    def headline(self, t: PublicWords) -> str:
        alarms = sum(row["drifted"] for row in self.findings)
        made = sum(row["drifted"] or row["value"] is not None for row in self.findings)
        if not made:
            return t("record.no_drift")
        found = t("drift.page.alarms", count=alarms, made=made) if alarms else t("drift.page.calm", made=made)
        unmade = len(self.findings) - made
        return f"{found} {t('drift.page.unmade', checks=unmade)}" if unmade else found

    def done(self, alarms: Alarms, t: PublicWords) -> list[str]:
        if alarms.kind == "quality":
            return [t("drift.done.quality"), t.get(f"drift.alarm.{alarms.measure}.done")]
        models = defaultdict(list)
        for run in self.runs:
            if any(bears_on(row, run) for row in alarms.rows):
                models[self._outcome(run)].append(t.name(run["model"]))
        said = [t(f"drift.done.{outcome}", models=names) for outcome, names in models.items()]
        return said or [t("drift.done.no_model")]

    def retraining(self, t: PublicWords) -> list[str]:
        """What the run did with the models, and how it answered the alarms of an earlier check."""
        new = [t.name(run["model"]) for run in self.runs if run["decision"] in NEW_VERSION]
        said = [
            t("drift.page.retrained" if new else "drift.page.none_retrained", models=new, day=self.run_on)
        ]
        if pinned := [t.name(run["model"]) for run in self.runs if _is_pinned(run)]:
            said.append(t("drift.page.pinned", models=pinned))
        for run in self.runs:
            if subjects := _drift_behind(run["reason"]):
                decision = run["decision"] if run["decision"] in ("promoted", "rejected") else "untried"
                names = [t.name(subject) for subject in subjects]
                said.append(t(f"drift.answered.{decision}", model=t.name(run["model"]), subjects=names))
        return said

    def _outcome(self, run: Row) -> str:
        """A day's check follows its training, so only a later run can have answered an alarm."""
        if not run["model_version"]:
            return "skipped" if run["decision"] == "skipped" else "formula"
        if _is_pinned(run):
            return "pinned"
        if self.run_on == self.checked_on:
            return "just_trained" if run["decision"] in NEW_VERSION else "waiting"
        decision: str = run["decision"]
        return {"trained": "promoted", "scored": "kept"}.get(decision, decision)

    @staticmethod
    def number(x: float | None, t: PublicWords) -> str:
        return "" if x is None else t.message(figure(x))


def _is_pinned(run: Row) -> bool:
    """Also where the shipped version stood in for the pinned one, since nothing is trained then either."""
    return "pinned" in json.loads(run.get("metrics") or "{}")


def bears_on(finding: Row, run: Row) -> bool:
    """As `warehouse.scores.drifted` decides which model is retrained."""
    if finding["model"]:
        return finding["model"] == run["model"]
    return bool(run["model_version"]) and finding["subject"] in (run["features"] or ())


def _drift_behind(reason: object) -> list[str]:
    """The subjects that a run's reason gives as grounds to retrain."""
    if isinstance(reason, Message):
        is_drift = reason.key == "training.reason.drift"
        return reason.arguments["subjects"] if is_drift else _drift_behind([*reason.arguments.values()])
    return [subject for each in reason for subject in _drift_behind(each)] if isinstance(reason, list) else []
