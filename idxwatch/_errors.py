"""One error and one warning stand for all that the command line would print."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from extractors.filing import UnreadableFile
from flows.errors import Refusal
from warehouse.query import TROUBLES

__all__ = ["Caution", "Refusal"]


class Caution(UserWarning):
    """Something was assumed, is old or is in doubt, and a frame has no place to say so."""


@contextmanager
def as_refusal(subject: str = "") -> Iterator[None]:
    try:
        yield
    except (UnreadableFile, *TROUBLES) as error:
        raise Refusal(f"{subject}: {error}" if subject else str(error)) from None


def caution(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, Caution, stacklevel=3)
