"""Pins, unpins and rolls back. Each is one write of the warehouse, so it happens wholly or not at all."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from flows.clock import utc_now
from flows.errors import Refusal
from flows.home import Home
from flows.home.model_store import load_version, save_version
from flows.steps.versions.record import Record, model_named
from reports.model_versions import SHIPPED, Fitted
from warehouse import database, pins, scores
from wording import Message


def pin(home: Home, name: str, typed: str | None = None) -> list[Message]:
    """Holds that version, or else the one in use. Like the others, it gives what to tell the operator."""
    with _alone_with(home, name) as record:
        version = record.fitted(record.in_use if typed is None else record.id_of(typed))
        if record.pin and version.id == record.wanted and not version.fault:
            return [Message("versions.done.already_pinned", model=record.model.name, version=_named(version))]
        return _hold(home, record, version, pins.PIN)


def rollback(home: Home, name: str) -> list[Message]:
    """Holds the version that was in use before this one."""
    with _alone_with(home, name) as record:
        if not (earlier := record.earlier()):
            named = _named(record.fitted(record.wanted))
            raise Refusal(Message("versions.refused.nothing_earlier", model=record.model.name, version=named))
        return _hold(home, record, record.fitted(earlier), pins.ROLLBACK)


def unpin(home: Home, name: str) -> list[Message]:
    """Goes back to the version that runs had last chosen."""
    with _alone_with(home, name) as record:
        model, version = record.model.name, record.fitted(record.chosen)
        if not record.pin:
            return [Message("versions.done.not_pinned", model=model)]
        _write(home, model, pins.UNPIN, version)
        how = "unpinned_to_unusable" if version.fault else "unpinned"
        told = Message(f"versions.done.{how}", model=model, version=_named(version), fault=version.fault)
        return [told] if version.id == record.in_use else [told, Message("versions.done.next_list")]


@contextmanager
def _alone_with(home: Home, name: str) -> Iterator[Record]:
    """It does not wait for a run, after which "the version in use" could be one that the operator never saw."""
    model = model_named(name)
    if not model.learns:
        raise Refusal(Message("versions.refused.formula", model=model.name))
    if not database.exists(home.warehouse):
        raise Refusal(Message("warehouse_file.none_yet", path=home.warehouse))
    with database.lock(home.warehouse, Refusal(Message("versions.refused.busy", folder=home.root))):
        with database.read(home.warehouse) as db:
            record = Record(db, home, model)
        yield record


def _hold(home: Home, record: Record, version: Fitted, action: str) -> list[Message]:
    model = record.model.name
    if version.fault:
        key = f"versions.refused.cannot_{action}"
        raise Refusal(Message(key, model=model, version=version.id, fault=version.fault))
    if version.is_later_than(record.listed_on):  # it would do nothing but lift the pin that is in force
        days = {"day": version.trained_on, "listed_on": record.listed_on}
        raise Refusal(Message("versions.refused.too_new", model=model, version=_named(version), **days))
    save_version(home, load_version(home, version.id))  # a later release may ship another
    written = _write(home, model, action, version)
    before = _named(record.fitted(record.wanted))
    told = [Message(f"versions.done.{action}", model=model, version=_named(version), before=before)]
    if version.origin == "rejected":
        told.append(Message("versions.done.lost_its_contest"))
    if written.from_day and version.id != record.in_use:
        told.append(Message("versions.done.next_list"))
    return [*told, Message("versions.done.until", model=model)]


def _write(home: Home, model: str, action: str, version: Fitted) -> pins.Pin:
    with database.rewrite(home.warehouse) as db:
        trained_on = version.trained_on or date.min
        written = pins.Pin(utc_now(), scores.last_scored_on(db), model, action, version.id, trained_on)
        pins.add(db, written)
    return written


def _named(version: Fitted) -> Message:
    key = "shipped" if version.origin == SHIPPED else "own" if version.trained_on else "undated"
    return Message(f"versions.named.{key}", id=version.id, day=version.trained_on)
