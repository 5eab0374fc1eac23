"""Holdings as people type them, such as `BBCA=25 TLKM`. What is not understood raises `ValueError`."""

import re
from collections.abc import Iterator
from contextlib import suppress

from extractors.typed import parse_ticker
from wording import Message


def typed_tickers(text: str) -> list[str]:
    return [_ticker(word) for word in _words(text)]


def typed_lots(text: str) -> Iterator[tuple[str, float | None]]:
    """Each ticker, with its lots if they are given."""
    if re.search(r"[/\\]|\.(csv|tsv|txt|xlsx?|ods|pdf)\W*$", text, re.I):
        raise ValueError(Message("follow.no_file", text=text))
    for word in _words(text):
        name, has_lots, lots = word.partition("=")
        ticker = _ticker(name)
        if "-" in ticker:
            raise ValueError(Message("follow.not_a_share", ticker=ticker, issuer=ticker.partition("-")[0]))
        # Lots are whole, so the mark in 1.200 or 1,200 can only group thousands.
        if has_lots and not re.fullmatch(r"[1-9]\d{0,11}|[1-9]\d{0,2}([.,]\d{3}){1,3}", lots, re.A):
            raise ValueError(Message("follow.no_lots", text=word))
        yield ticker, float(re.sub("[.,]", "", lots)) if has_lots else None


def _words(text: str) -> list[str]:
    """A comma between digits belongs to a number."""
    return [word for word in re.split(r"[\s;]+|,(?!\d)", re.sub(r"\s*=\s*", "=", text)) if word]


def _ticker(text: str) -> str:
    with suppress(ValueError):
        if (ticker := parse_ticker(text))[0].isalpha():
            return ticker
    raise ValueError(Message("follow.no_ticker", text=text))
