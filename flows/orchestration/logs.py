"""Copies what a run says to the logs of its Prefect run, and to those only: the console has it already."""

import logging
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import copy_context
from threading import Lock

from prefect.logging import get_logger
from prefect.logging.handlers import APILogHandler

from flows.progress import Voice
from wording import Message

MOST_ALIKE = 20  # in one step
LONGEST_LINE = 4000
SECONDS_BETWEEN_PROGRESS = 60
# All else that is said to an investor is a warning, and so are these details.
ROUTINE = {"columns.told", "delivery.delivered", "ingest.summary", "job.nothing_new", "pull.from_site"}
ROUTINE |= {"follow.statement_taken", "delivery.backfill", "delivery.later_list"}
TROUBLING_DETAILS = {"pull.notice_failed", "stored_model.unusable"}


class RunLog(logging.Handler):
    """It is a handler too, for the layers that have no voice."""

    def __init__(self, voice: Voice, discreet: Callable[[str], str]) -> None:
        super().__init__()
        self._voice, self._discreet = voice, discreet
        self._logger = logging.Logger("idxwatch", get_logger("flow_runs").getEffectiveLevel())
        self._logger.addHandler(APILogHandler())
        self._context, self._alike = copy_context(), Counter[tuple[int, str]]()
        self._next_progress, self._counting = 0.0, Lock()

    @contextmanager
    def listening(self) -> Iterator[None]:
        logging.getLogger("idxwatch").addHandler(self)
        self._voice.listener = self._hear
        try:
            with self.here():
                yield
        finally:
            self._voice.listener = None
            logging.getLogger("idxwatch").removeHandler(self)

    @contextmanager
    def here(self) -> Iterator[None]:
        """Lines go to the task or flow that enters this, from whichever thread they come."""
        outer = self._context, self._alike
        self._context, self._alike = copy_context(), Counter()
        try:
            yield
        finally:
            for (level, _), count in list(self._alike.items()):
                if count > MOST_ALIKE:
                    self.write(level, Message("journal.more_lines", count=count - MOST_ALIKE))
            self._context, self._alike = outer

    def write(self, level: int, text: str) -> None:
        """For text that is fit to be shown."""
        self._context.copy().run(self._logger.log, level, self._voice.text(text)[:LONGEST_LINE])

    def emit(self, record: logging.LogRecord) -> None:
        self._pass_on(record.levelno, record.msg if isinstance(record.msg, Message) else record.getMessage())

    def _hear(self, message: Message, is_detail: bool) -> None:
        key = getattr(message, "key", "")
        is_warning = key in TROUBLING_DETAILS if is_detail else key not in ROUTINE
        if not key.startswith("job.steps."):  # Prefect names the task on each line
            self._pass_on(logging.WARNING if is_warning else logging.INFO, message)

    def _pass_on(self, level: int, message: str) -> None:
        key = getattr(message, "key", "")
        with self._counting:
            if key == "progress":
                if time.monotonic() < self._next_progress:
                    return
                self._next_progress = time.monotonic() + SECONDS_BETWEEN_PROGRESS
            else:
                self._alike[level, key] += 1
                if self._alike[level, key] > MOST_ALIKE:
                    return
        with suppress(Exception):  # no line is worth a run
            self.write(level, self._discreet(message))
