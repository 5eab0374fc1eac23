"""Trained models in the home folder, and which of them was in use at a date."""

from datetime import date

from flows.errors import system_cause
from flows.home import Home
from flows.home.files import write_whole
from models.base import Model
from models.lifecycle.versions import UnreadableVersion, Version, shipped_with_id, version_id
from warehouse import pins, scores
from warehouse.database import Connection
from wording import Message


def save_version(home: Home, version: Version) -> None:
    path = home.models / f"{version.id}.json"
    try:
        if not path.exists() or path.read_bytes() != version.document:
            write_whole(path, version.document)
    except OSError as error:  # reasons are published, so they hold no path
        raise OSError(Message("about", subject=home.models.name, message=system_cause(error))) from error


def load_version(home: Home, model_version: str) -> Version:
    """The version that `scores` and `model_runs` name, or `UnreadableVersion`."""
    path = home.models / f"{model_version}.json"
    try:
        document = path.read_bytes()
        if version_id(document) != model_version:
            raise UnreadableVersion(Message("stored_model.changed"))
        return Version.from_document(document)
    except (OSError, UnreadableVersion) as error:
        if original := shipped_with_id(model_version):
            return original
        raise UnreadableVersion(Message("stored_model.unusable", path=path, cause=error)) from error


def load_for_use(home: Home, model: type[Model], model_version: str) -> Version:
    """A version that can score today, or `UnreadableVersion` with a cause that may be published."""
    try:
        version = load_version(home, model_version)
    except UnreadableVersion as error:
        raise UnreadableVersion(Message("stored_model.lost")) from error
    if not version.fits(model):
        raise UnreadableVersion(Message("stored_model.other_inputs"))
    return version


def load_champion(db: Connection, home: Home, model: str, as_of: date) -> Version | None:
    """The home's own version that runs had chosen by `as_of`, whatever was pinned, or `UnreadableVersion`."""
    found = scores.last_version(db, model, as_of)
    version = load_version(home, found) if found else None
    return None if version is None or version.is_shipped else version


def champion_at(db: Connection, home: Home, model: str, as_of: date) -> Version | None:
    """The pinned version, or else that champion. None leaves it to the shipped one, as in a run."""
    if pin := pins.holding(db, as_of).get(model):
        return _pinned(home, pin)
    try:
        return load_champion(db, home, model, as_of)
    except UnreadableVersion as error:
        home.voice.say(error.args[0])
        return None


def _pinned(home: Home, pin: pins.Pin) -> Version | None:
    from models.catalogue import MODELS

    [model] = [each for each in MODELS if each.name == pin.model]
    try:
        return load_for_use(home, model, pin.model_version)
    except UnreadableVersion as error:
        why = Message("training.failed.pinned", version=pin.model_version, error=error)
        told = Message("training.reason.shipped", why=why)
        home.voice.say(Message("concerns.model", model=pin.model, reason=told))
        return None
