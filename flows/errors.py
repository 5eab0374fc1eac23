"""The error that the command line shows as a message instead of a traceback."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from wording import Message, message_of


class Refusal(Exception):
    """Something cannot be done. The message says why, and what the user can do about it."""


def system_cause(error: OSError) -> str:
    """What the system said, without the file's name, for a message that names it already."""
    known = message_of(OSError(error.errno, None))
    return known if isinstance(known, Message) else os.strerror(error.errno) if error.errno else str(error)


@contextmanager
def refusing(*kinds: type[Exception], about: object = None) -> Iterator[None]:
    """Turns a lower layer's error, which has a message of its own, into a refusal."""
    try:
        yield
    except kinds as error:
        cause = Message("about", subject=about, message=error) if about else message_of(error)
        raise Refusal(cause) from None
