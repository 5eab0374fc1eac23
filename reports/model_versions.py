"""How each model stands: its versions, its pin and its drift alarms."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

Row = dict[str, Any]

SHIPPED, UNRECORDED = "shipped", "unrecorded"  # a version's other origins are decisions of `model_runs`


class Contest(NamedTuple):
    held_on: date
    measure: str  # log_loss, where lower is better, or roc_auc, where higher is
    examples: int
    champion: str
    challenger: str
    champion_scored: float | None  # None on a fictional market
    challenger_scored: float | None


class Fitted(NamedTuple):
    """A version, and how it came to be."""

    id: str
    origin: str  # trained, promoted, rejected, shipped or unrecorded
    trained_on: date | None
    why: str | None  # it was fitted, or the shipped one stood in
    learned_from: str  # outcomes, or labelled statements
    examples: int | None
    bad_examples: int | None
    data_from: date | None
    data_to: date | None
    contest: Contest | None  # against the one before
    last_defence: Contest | None  # the last challenger that it beat
    fault: str | None  # why it cannot be used

    def is_later_than(self, listed_on: date | None) -> bool:
        """It has learned what was still to come at that list's date, so no pin on it would hold."""
        return (self.trained_on or date.min) > (listed_on or date.max)


class Pinned(NamedTuple):
    version: str
    set_on: date
    is_rollback: bool
    holds_from: date
    is_waiting: bool  # the latest list is of an earlier date, so runs still choose


class Checks(NamedTuple):
    """What the last drift check found of one model."""

    checked_on: date | None
    version: str | None  # that was checked
    state: str  # alarm, no_alarm, not_checked, or other_version, whose alarms these are
    made: int
    alarms: Sequence[Row]  # rows of the `drift` view
    unchecked: Sequence[str]  # input, score or performance, where nothing was measured
    unchecked_inputs: int


class Standing(NamedTuple):
    model: str
    version: Fitted | None  # that the next run starts from; a fixed formula has none
    listed_with: str | None  # the version behind the latest list
    pin: Pinned | None
    chosen_by_runs: str | None  # what unpinning goes back to
    setback: str | None  # the latest run's reason, if it skipped the model or something failed
    drift: Checks


class Overview(NamedTuple):
    listed_on: date | None
    checked_on: date | None
    models: Sequence[Standing]
    data_alarms: Sequence[Row]  # which concern no one model
    is_demo: bool


def as_json(value: Any) -> Any:
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {name: as_json(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(each) for each in value]
    return value.isoformat() if isinstance(value, date) else value
