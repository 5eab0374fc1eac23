"""Messages and progress on standard error: a bar in a terminal, and an occasional line in a log."""

import sys
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

from reports.old_messages import in_indonesian
from reports.plain_text import printable
from reports.words import Words
from wording import Language, Message

T = TypeVar("T")

SECONDS_BETWEEN_LINES = 10


_language: Language = "en"


def speak(language: Language) -> None:
    """Sets the language of all that this process says from now on."""
    global _language
    _language = language


def spoken(message: str) -> str:
    return printable(in_indonesian(message) if _language == "id" else message)


def say(message: str) -> None:
    print(spoken(message), file=sys.stderr, flush=True)


class Voice(Words):
    """Speaks to whoever started the command. A home has one, as `home.voice`."""

    def text(self, message: str) -> str:
        return printable(self.message(message))

    def say(self, message: Message) -> None:
        print(self.text(message), file=sys.stderr, flush=True)

    def track(self, items: Iterable[T], what: Message, total: int) -> Iterator[T]:
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.progress import track as bar

            yield from bar(items, self.text(what), total=total, console=Console(stderr=True), transient=True)
            return
        last_line = time.monotonic()
        for done, item in enumerate(items, 1):
            yield item
            if time.monotonic() - last_line > SECONDS_BETWEEN_LINES:
                self.say(Message("progress", what=what, done=done, total=total))
                last_line = time.monotonic()


def track(items: Iterable[T], what: str, total: int) -> Iterator[T]:
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import track as bar

        yield from bar(items, spoken(what), total=total, console=Console(stderr=True), transient=True)
        return
    last_line = time.monotonic()
    for done, item in enumerate(items, 1):
        yield item
        if time.monotonic() - last_line > SECONDS_BETWEEN_LINES:
            say(f"{what}: {done:,} of {total:,}")
            last_line = time.monotonic()
