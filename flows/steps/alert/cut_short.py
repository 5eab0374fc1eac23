"""Tells of a Prefect run that ended without being able to tell of it itself."""

import time
from contextlib import suppress
from datetime import date, timedelta

from flows.clock import today
from flows.home import Home
from flows.settings import Settings, load_settings
from flows.steps.alert.closing import tell_of_failure
from flows.steps.alert.delivery import tell_operator
from flows.steps.pulse import read_pulse
from wording import Message

REMEMBERED_FOR = timedelta(days=30)


def tell_of_end(home: Home, attempt: str, message: Message, asked: date | None, is_fault: bool) -> None:
    """Once for each attempt, though its own process, the one that began it and `serve` may each learn of it."""
    if _is_told(home, attempt):
        return
    settings = Settings(alerts=read_pulse(home).alerts)
    with suppress(Exception):
        settings = load_settings(home)
    home.voice.say(message)
    if is_fault:
        tell_of_failure(home, settings, asked or today(), message)
    else:
        tell_operator(home, settings, message)
    note_told(home, attempt)


def _is_told(home: Home, attempt: str) -> bool:
    return (home.prefect / "told" / attempt).exists()


def note_told(home: Home, attempt: str) -> None:
    folder = home.prefect / "told"
    with suppress(OSError):  # the receipt still keeps the same words from going twice
        folder.mkdir(parents=True, exist_ok=True)
        (folder / attempt).touch()
        for mark in folder.iterdir():
            if time.time() - mark.stat().st_mtime > REMEMBERED_FOR.total_seconds():
                mark.unlink()
