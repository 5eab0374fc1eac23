"""What the models decided and scored at each date."""

import json
from datetime import date
from typing import Any

from warehouse.database import Connection
from warehouse.frames import Frame, insert, records, scalar, tuples
from wording import stored

KEPT = "as_of, model, decision, reason, model_version, trained_on, data_from, data_to, training_rows"
WITHOUT_GAPS = """json_merge_patch(coalesce(metrics, '{}'), '{"gaps": null}') AS metrics"""
IS_PINNED = "coalesce(json_exists(metrics, 'pinned'), false)"
# What runs chose by themselves. A pin leaves it as it is, so that unpinning can go back to it.
CHOICES = f"""
SELECT NULL::INTEGER AS turn, {KEPT}, metrics FROM store.model_runs WHERE NOT {IS_PINNED}
UNION ALL FROM store.replaced_runs
"""
LAST_CHOICE_OF_EACH_DAY = f"""
FROM ({CHOICES}) WHERE model = ? QUALIFY 1 = row_number() OVER (PARTITION BY as_of ORDER BY turn DESC NULLS FIRST)
"""
LAST_VERSION = f"SELECT arg_max(model_version, as_of) FROM ({LAST_CHOICE_OF_EACH_DAY}) WHERE as_of <= ?"
TURNING_POINTS = f"""
SELECT {KEPT}, {WITHOUT_GAPS} FROM ({CHOICES}) WHERE model_version IS NOT NULL
QUALIFY decision != 'scored'
    OR model_version IS DISTINCT FROM lag(model_version) OVER (PARTITION BY model ORDER BY as_of, turn NULLS LAST)
ORDER BY as_of, turn NULLS LAST
"""
KEEP_REPLACED = f"""
INSERT INTO store.replaced_runs
SELECT (SELECT count(*) FROM store.replaced_runs) + 1, {KEPT}, {WITHOUT_GAPS} FROM store.model_runs
WHERE as_of = ? AND model_version IS NOT NULL AND NOT {IS_PINNED}
    AND NOT list_contains(?::VARCHAR[], concat_ws(' ', model, decision, model_version))
"""
# What the last drift check before this run found, unless the champion was trained after it.
DRIFT = """
SELECT DISTINCT subject FROM store.drift
WHERE as_of = (SELECT max(as_of) FROM store.drift WHERE as_of < $as_of) AND as_of >= $trained_on AND drifted
    AND kind IN ('input', 'score', 'performance')
    AND coalesce(model = $model, kind != 'input' OR list_contains($features, subject))
ORDER BY subject
"""
LAST_CONTEST = f"""
SELECT arg_max(metrics ->> 'examples', as_of) FROM ({LAST_CHOICE_OF_EACH_DAY}) WHERE as_of < ?
"""
# A run that put off its training and track record marks its metrics so.
PUT_OFF = "SELECT as_of FROM store.model_runs WHERE json_exists(metrics, 'put_off')"
SETBACKS = """
SELECT model, reason FROM store.model_runs
WHERE as_of = ? AND (decision = 'skipped' OR json_exists(metrics, 'put_off') OR in_english(reason) LIKE '% failed:%')
ORDER BY rowid
"""


def last_version(db: Connection, model: str, as_of: date) -> str | None:
    """The one that runs had last chosen by that date, whatever was pinned."""
    return scalar(db, LAST_VERSION, [model, as_of])


def turning_points(db: Connection) -> list[dict[str, Any]]:
    """The rows of `model_runs` with a training, a contest or another version than before, the oldest first."""
    return [row | {"metrics": json.loads(row["metrics"])} for row in records(db, TURNING_POINTS)]


def last_scored_on(db: Connection) -> date | None:
    return scalar(db, "SELECT max(as_of) FROM store.model_runs")


def versions_behind_list(db: Connection, as_of: date) -> dict[str, str | None]:
    """By model, of the last list up to that date."""
    last = "SELECT max(as_of) FROM store.model_runs WHERE as_of <= ?"
    return dict(
        tuples(db, f"SELECT model, model_version FROM store.model_runs WHERE as_of = ({last})", [as_of])
    )


def last_findings(db: Connection) -> list[dict[str, Any]]:
    """Of the latest drift check."""
    return records(db, "FROM store.drift WHERE as_of = (SELECT max(as_of) FROM store.drift) ORDER BY rowid")


def last_contest(db: Connection, model: str, as_of: date) -> str | None:
    """The digest of the examples that the model's last contest before `as_of` was held on."""
    return scalar(db, LAST_CONTEST, [model, as_of])


def drifted(db: Connection, as_of: date, model: str, features: list[str], trained_on: date) -> list[str]:
    asked = {"as_of": as_of, "model": model, "features": features, "trained_on": trained_on}
    return [subject for (subject,) in db.execute(DRIFT, asked).fetchall()]


def setbacks(db: Connection, as_of: date) -> list[tuple[str, str]]:
    """Each model that was skipped, or whose reason tells of a failure or of work put off, with that reason."""
    return tuples(db, SETBACKS, [as_of])


def restate_reason(db: Connection, as_of: date, model: str, reason: str) -> None:
    query = "UPDATE store.model_runs SET reason = ? WHERE as_of = ? AND model = ?"
    db.execute(query, [stored(reason), as_of, model])


def replace(db: Connection, as_of: date, runs: list[dict[str, Any]], scores: Frame) -> None:
    """A decision that is overturned is kept aside, since it says how a version came to be."""
    chosen = (run for run in runs if "pinned" not in json.loads(run.get("metrics") or "{}"))
    repeated = [f"{run['model']} {run['decision']} {run.get('model_version')}" for run in chosen]
    db.execute(KEEP_REPLACED, [as_of, repeated])
    for table in ("model_runs", "scores"):
        db.execute(f"DELETE FROM store.{table} WHERE as_of = ?", [as_of])
    for run in (each | {"reason": stored(each["reason"])} for each in runs):
        places = ", ".join("?" * len(run))
        db.execute(f"INSERT INTO store.model_runs ({', '.join(run)}) VALUES ({places})", list(run.values()))
    insert(db, "store.scores", scores)
