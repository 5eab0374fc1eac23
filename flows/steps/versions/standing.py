"""Reads how the models stand. It writes nothing."""

from collections.abc import Sequence
from datetime import date

from flows.home import Home
from flows.steps.versions.record import Record
from models.base import Model
from models.catalogue import MODELS
from reports.drift.summary import bears_on
from reports.model_versions import Checks, Overview, Pinned, Row, Standing
from warehouse import editions, pins, scores
from warehouse.database import Connection

FOUND = ("kind", "subject", "measure", "value", "threshold", "detail")


def overview(db: Connection, home: Home, models: Sequence[type[Model]] = MODELS) -> Overview:
    listed_on, turning_points = scores.last_scored_on(db), scores.turning_points(db)
    findings = scores.last_findings(db)
    checked_on = findings[0]["as_of"] if findings else None
    listed, checked = (
        {run["model"]: run for run in editions.model_runs(db, day)} if day else {}
        for day in (listed_on, checked_on)
    )
    setbacks = dict(scores.setbacks(db, listed_on)) if listed_on else {}
    standings = []
    for model in models:
        record = Record(db, home, model, turning_points) if model.learns else None
        standings.append(
            Standing(
                model.name,
                version=record.fitted(record.in_use) if record else None,
                listed_with=listed.get(model.name, {}).get("model_version"),
                pin=_pinned(record.pin, listed_on) if record and record.pin else None,
                chosen_by_runs=record.chosen if record else None,
                setback=_setback(setbacks.get(model.name), listed.get(model.name), home),
                drift=_checks(findings, checked.get(model.name), record.in_use if record else None, home),
            )
        )
    data_alarms = _alarms([row for row in findings if row["kind"] == "quality"])
    return Overview(listed_on, checked_on, standings, data_alarms, home.is_demo)


def _pinned(pin: pins.Pin, listed_on: date | None) -> Pinned:
    is_rollback, is_waiting = pin.action == pins.ROLLBACK, not pin.holds_on(listed_on or date.max)
    return Pinned(pin.model_version, pin.set_at.date(), is_rollback, pin.holds_from, is_waiting)


def _setback(reason: str | None, run: Row | None, home: Home) -> str | None:
    """A reason may quote a contest, whose figures mean nothing on a fictional market."""
    return None if home.is_demo and run and run["decision"] in ("promoted", "rejected") else reason


def _checks(findings: Sequence[Row], run: Row | None, in_use: str | None, home: Home) -> Checks:
    """`run` is the model's on the day of the check, whose findings say nothing of another version."""
    kinds = ["input"] * bool(in_use) + ["score"] + ["performance"] * (not home.is_demo)
    own = [row for row in findings if run and row["kind"] in kinds and bears_on(row, run)]
    made = [row for row in own if row["drifted"] or row["value"] is not None]
    version, alarms = run["model_version"] if run else None, _alarms(own)
    state = "not_checked" if not made else "alarm" if alarms else "no_alarm"
    inputs = [{row["subject"] for row in rows if row["kind"] == "input"} for rows in (own, made)]
    return Checks(
        findings[0]["as_of"] if findings else None,
        version,
        "other_version" if made and version != in_use else state,
        len(made),
        alarms,
        unchecked=[kind for kind in kinds if all(row["kind"] != kind for row in made)],
        unchecked_inputs=len(inputs[0] - inputs[1]),
    )


def _alarms(findings: Sequence[Row]) -> list[Row]:
    return [{name: row[name] for name in FOUND} for row in findings if row["drifted"]]
