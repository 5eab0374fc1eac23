"""Messages and progress on standard error: a bar in a terminal, and an occasional line in a log."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from getpass import getpass
from typing import ClassVar, TypeVar

from reports.plain_text import printable
from reports.words import Words
from wording import Message

T = TypeVar("T")

SECONDS_BETWEEN_LINES = 10


class Voice(Words):
    """Speaks to whoever started the command. A home has one, as `home.voice`."""

    # Of the whole process. On unless a command turns it off, so `serve` and the evening check's log have it all.
    is_verbose: ClassVar[bool] = True
    # Hears every message too, and whether it is a detail.
    listener: Callable[[Message, bool], None] | None = None

    def text(self, message: str) -> str:
        return printable(self.message(message))

    def say(self, message: Message) -> None:
        self._tell(message, is_detail=False)

    def detail(self, message: Message) -> None:
        """Of how a run works, which an operator wants and an investor does not."""
        self._tell(message, is_detail=True)

    def _tell(self, message: Message, is_detail: bool) -> None:
        if self.is_verbose or not is_detail:
            print(self.text(message), file=sys.stderr, flush=True)
        if self.listener:
            self.listener(message, is_detail)

    def ask_secret(self, question: Message) -> str:
        """A terminal does not show what is typed. A script gives it as a line of standard input."""
        if sys.stdin.isatty():
            with suppress(EOFError):
                return getpass(f"{self.text(question)} ")
            return ""
        self.say(question)
        return sys.stdin.readline().rstrip("\r\n")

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
                self.detail(Message("progress", what=what, done=done, total=total))
                last_line = time.monotonic()


@contextmanager
def verbosity(is_verbose: bool) -> Iterator[None]:
    before, Voice.is_verbose = Voice.is_verbose, is_verbose
    try:
        yield
    finally:
        Voice.is_verbose = before
