"""Sending through Apprise. A URL holds passwords and tokens, so nothing that leaves here quotes one."""

import hashlib
import logging
import os
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from logging.handlers import BufferingHandler

from reports.alerts.digest import Message

SECONDS_TO_SEND = 60
BETWEEN_URLS = re.compile(r"[\s,]+(?=[A-Za-z][A-Za-z0-9]*://)")
# These log the addresses that they call.
TALKATIVE_LOGGERS = ("apprise", "urllib3", "requests_oauthlib")
# What Apprise's log may show, and the words that are kept in its place.
CAUSES = {
    r"error=([1-5]\d\d)\b": r"the service answered HTTP \1",
    r"\b53[045], b?['\"]|authenticat": "the service refused the login",
    r"\b([45]\d\d), b?['\"]": r"the mail server answered \1",
    r"certificate": "the service's certificate was not accepted",
    r"timed out": "the service did not answer in time",
    r"connection": "the service could not be reached",
}

_one_at_a_time = threading.Lock()


@dataclass(frozen=True)
class Destination:
    place: int  # among its variable's URLs, from 1
    url: str = field(repr=False)

    @property
    def scheme(self) -> str:
        found = re.match(r"([A-Za-z][A-Za-z0-9]{1,19})://", self.url)
        return found[1].lower() if found else "unknown"

    def __str__(self) -> str:
        return f"URL {self.place} ({self.scheme})"

    def fingerprint(self, salt: str) -> str:
        """Slow and short, so that a receipt gives no way to guess a password."""
        return hashlib.pbkdf2_hmac("sha256", os.fsencode(self.url), salt.encode(), 20_000, 4).hex()

    def send(self, message: Message) -> str | None:
        """Why the message was not accepted, or None if it was."""
        from apprise import Apprise, AppriseAsset, NotifyFormat, OverflowMode

        with _one_at_a_time, _logs_withheld() as records:
            try:
                asset = AppriseAsset(app_id="idxwatch", app_desc="idxwatch", image_url_mask="")
                service = Apprise.instantiate(self.url, asset=asset)
                if service is None:
                    hint = (
                        "; a webhook starts with json:// or jsons://"
                        if self.scheme.startswith("http")
                        else ""
                    )
                    return f"it is not a URL that Apprise can use{hint}"
                is_too_long = len("\r\n".join(message)) > service.body_maxlen
                if is_too_long and service.overflow_mode == OverflowMode.UPSTREAM:
                    service.overflow_mode = OverflowMode.SPLIT  # else it would be refused for ever
                sent = Apprise(service, asset=asset).notify(
                    message.body, message.title, body_format=NotifyFormat.TEXT, timeout=SECONDS_TO_SEND
                )
            except Exception as error:
                return f"Apprise failed with {type(error).__name__}"
            return None if sent else _cause("\n".join(record.getMessage() for record in records))


def destinations(variable: str) -> list[Destination]:
    """Quotes that an env file has left round the value are dropped, and so is a repeated URL."""
    urls = BETWEEN_URLS.split(os.environ.get(variable, "").strip(" \t\r\n\"',"))
    return [Destination(place, url) for place, url in enumerate(dict.fromkeys(urls), 1) if url]


def _cause(log: str) -> str:
    for pattern, words in CAUSES.items():
        if found := re.search(pattern, log, re.IGNORECASE):
            return found.expand(words)
    return "the service did not accept the message"


@contextmanager
def _logs_withheld() -> Iterator[list[logging.LogRecord]]:
    """Gathers Apprise's records, and lets none reach a handler of Prefect's or the user's."""
    gathered = BufferingHandler(capacity=10_000)
    gathered.addFilter(logging.Filter("apprise"))
    gathered.addFilter(lambda record: "payload" not in str(record.msg).lower())
    loggers = [logging.getLogger(name) for name in TALKATIVE_LOGGERS]
    before = [(logger.handlers, logger.propagate, logger.level) for logger in loggers]
    for logger in loggers:
        logger.handlers, logger.propagate = [gathered], False
        logger.setLevel(logging.DEBUG)
    try:
        yield gathered.buffer
    finally:
        for logger, (handlers, propagate, level) in zip(loggers, before, strict=True):
            logger.handlers, logger.propagate = handlers, propagate
            logger.setLevel(level)
