"""Wording for a reader who cannot run idxwatch: what is missing, and never what to type."""

import re
from contextlib import suppress
from functools import cache
from typing import Any

from reports.quoting import marked_if_foreign, without_foreign_asides
from reports.words import Words
from wording import Language, Message
from wording.catalogue import phrase
from wording.filling import fill

_COMMAND = re.compile(r"`idxwatch\b|\bidxwatch serve\b|(?<![\w-])--[a-z]{2}")
_SENTENCE_END = re.compile(r"(?<=[.!?])\s+(?=[A-Z`-])")
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_CODE = re.compile(r"`([^`]+)`")
# The arguments that hold a name from the code, and those that hold another program's words.
_NAMING, _FOREIGN = ("model", "subjects", "column", "line", "measure", "format"), ("error", "cause")
_NAMED_IN = (
    "drift.subjects.{}",
    "models.{}.name",
    "ratios.{}",
    "lines.{}",
    "lacked.{}",
    "lacked.{}_ttm",
    "formats.{}",
)


class PublicWords(Words):
    """Prefers the phrase `public.KEY` to `KEY`. Any other loses the clauses that name a command."""

    def __call__(self, key: str, /, **arguments: object) -> str:
        if arguments:
            return without_commands(fill(_public_key(key), arguments, self.language))
        return _fixed_phrase(key, self.language)

    def get(self, key: str, default: str = "") -> str:
        return _fixed_phrase(key, self.language) if phrase(key) else default

    def message(self, text: str | None) -> str:
        # What an earlier release stored is English alone.
        said = super().message(_for_public(text, "error", self.language))
        return without_commands(without_foreign_asides(said))

    def name(self, subject: str) -> str:
        """Of a model, a column or a check's subject."""
        return super().message(_named(subject))


def without_commands(text: str) -> str:
    if "`" not in text and "--" not in text and "idxwatch " not in text:
        return text
    if _COMMAND.search(text):
        text = " ".join(filter(None, map(_without_command_clauses, _SENTENCE_END.split(text))))
    return _CODE.sub(r"\1", text)


def _without_command_clauses(sentence: str) -> str:
    kept = "; ".join(clause for clause in sentence.split("; ") if not _COMMAND.search(clause))
    return f"{kept}." if kept and sentence.endswith(".") and not kept.endswith(".") else kept


@cache
def _fixed_phrase(key: str, language: Language) -> str:
    return without_commands(fill(_public_key(key), {}, language))


@cache
def _public_key(key: str) -> str:
    return f"public.{key}" if phrase(f"public.{key}") else key


def _named(subject: str) -> str:
    return next((Message(key) for form in _NAMED_IN if phrase(key := form.format(subject))), subject)


def _for_public(value: Any, argument: str, language: Language) -> Any:
    if isinstance(value, Message):
        arguments = {name: _for_public(each, name, language) for name, each in value.arguments.items()}
        return Message(_public_key(value.key), **arguments)
    if isinstance(value, list):
        return [_for_public(each, argument, language) for each in value]
    if not isinstance(value, str):
        return value
    if _DAY.fullmatch(value):
        with suppress(ValueError):  # a finding may be about a day that does not exist
            return Message("fresh.day", day=value)
    if argument in _NAMING:
        return _named(value)
    return marked_if_foreign(without_commands(value), language, is_english=argument in _FOREIGN)
