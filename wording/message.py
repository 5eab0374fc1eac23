"""A message is a key and its arguments until it is shown, in the language of whoever reads it."""

import errno
import json
from collections.abc import Iterable
from functools import partial
from typing import Any, Literal, Self

from wording.catalogue import phrase
from wording.filling import Keyed, fill
from wording.formats import Language

STORED_START = '{"key":'


class Message(str, Keyed):
    """Reads as its English, which is what logs, JSON, the SQL views and the library's callers get.

    To build on one, make it an argument of another. Adding or formatting it leaves only the English.
    """

    def __new__(cls, key: str, /, **arguments: object) -> Self:
        plain = {name: _plain(value) for name, value in arguments.items()}
        message = super().__new__(cls, fill(key, plain, "en"))
        message.key, message.arguments = key, plain
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Message, self.key, **self.arguments), ()


def _plain(value: Any) -> Any:
    """As JSON can hold it, so that a message is the same after it was stored."""
    if value is None or type(value) in (str, int, float, bool, Message):
        return value
    if isinstance(value, BaseException):
        return message_of(value)
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return _plain(value.item()) if hasattr(value, "dtype") else str(value)


def joined(
    parts: Iterable[str], form: Literal["clauses", "words", "lines", "commas", "run_on"] = "clauses"
) -> Message:
    """One message of several. With no parts it is empty, and so false."""
    return Message(f"joined.{form}", parts=list(parts))


def message_of(error: BaseException) -> str:
    """The error's message. Another program's words stay as they are, but for the system's commonest."""
    if len(error.args) == 1 and isinstance(error.args[0], Message):
        return error.args[0]
    if isinstance(error, OSError) and phrase(key := f"system.{errno.errorcode.get(error.errno or 0)}"):
        cause = Message(key)
        return Message("about", subject=error.filename, message=cause) if error.filename else cause
    return str(error)


def shown(text: str | None, language: Language) -> str:
    """A message in that language. Any other text is left as it is."""
    return fill(text.key, text.arguments, language) if isinstance(text, Message) else text or ""


def stored(text: str) -> str:
    """A message as JSON. It holds its English too, for SQL and for a release that has dropped the key."""
    if not isinstance(text, Message) and not text.startswith(STORED_START):
        return text
    document = _document(text) if isinstance(text, Message) else {"key": None}
    return json.dumps(document | {"en": str.__str__(text)}, separators=(",", ":"), ensure_ascii=False)


def restored(text: str) -> str:
    """The reverse of `stored`. What an earlier release stored is English alone, and stays so."""
    if not text.startswith(STORED_START):
        return text
    try:
        document = json.loads(text)
    except ValueError:
        return text
    try:
        return _message(document)
    except (KeyError, TypeError, ValueError):
        return document.get("en", text)


def _document(value: Any) -> Any:
    if isinstance(value, Message):
        return {"key": value.key, "arguments": {name: _document(x) for name, x in value.arguments.items()}}
    return [_document(each) for each in value] if isinstance(value, list) else value


def _message(value: Any) -> Any:
    if isinstance(value, dict):
        return Message(value["key"], **{name: _message(x) for name, x in value["arguments"].items()})
    return [_message(each) for each in value] if isinstance(value, list) else value
