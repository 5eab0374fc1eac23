"""Messages keep their keys in the tables, so that each reader gets their own language. The views give English."""

from collections.abc import Callable
from string import Formatter
from typing import Any

from wording import Message
from wording.catalogue import phrase

# A column of one of these names holds a stored message, or a list of them.
MESSAGE_COLUMNS = {
    "detail", "disagreement", "error", "faults", "file_warnings", "finding", "reason", "repairs", "stale_reason",
    "warnings",
}  # fmt: skip


def converted(cell: Any, convert: Callable[[str], str]) -> Any:
    return [convert(text) for text in cell] if isinstance(cell, list | tuple) else cell and convert(cell)


def figure(digits: str) -> Message:
    """Exactly these digits, in the reader's marks."""
    whole, _, decimals = digits.rstrip(".").partition(".")
    return Message("digits.decimal" if decimals else "digits.whole", whole=int(whole), decimals=decimals)


def quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def sql_message(key: str, /, **arguments: str) -> str:
    """SQL for a stored message, from SQL for its arguments. One of the form `clauses` is a list of messages."""
    english, values = [], []
    for literal, name, form, _ in Formatter().parse((phrase(key) or {})["en"]):
        english.append(quoted(literal))
        if name and form == "clauses":
            english.append(f"array_to_string(each_in_english({arguments[name]}), '; ')")
            values.append(f"'{name}', as_arguments({arguments[name]})")
        elif name:
            english.append(f"format('{{:{form}}}', {arguments[name]})")
            values.append(f"'{name}', {arguments[name]}")
    return f"stored_message('{key}', json_object({', '.join(values)}), {' || '.join(english)})"
