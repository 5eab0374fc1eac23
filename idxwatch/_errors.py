"""One error and one warning stand for all that the command line would print."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from extractors.filing import UnreadableFile
from flows.errors import Refusal
from reports.words import Words
from warehouse.query import TROUBLES
from wording import Message, message_of

__all__ = ["Caution", "Refusal"]


class Caution(UserWarning):
    """Something was assumed, is old or is in doubt, and a frame has no place to say so."""


@contextmanager
def as_refusal(t: Words, subject: Message | None = None) -> Iterator[None]:
    """In the caller's language, since a traceback shows it as it is."""
    try:
        yield
    except (Refusal, UnreadableFile, *TROUBLES) as error:
        cause = Message("about", subject=subject, message=error) if subject else message_of(error)
        raise Refusal(t.message(cause)) from None


def caution(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, Caution, stacklevel=3)
