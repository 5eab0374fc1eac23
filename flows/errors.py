"""The error that the command line shows as a message instead of a traceback."""

import errno
import os

from wording import Message
from wording.catalogue import phrases


class Refusal(Exception):
    """Something cannot be done. The message says why, and what the user can do about it."""


def system_cause(error: OSError) -> str:
    """What the system said, without the file's name, for a message that names it already."""
    if not error.errno:
        return str(error)
    key = f"system.{errno.errorcode.get(error.errno)}"
    return Message(key) if key in phrases() else os.strerror(error.errno)
