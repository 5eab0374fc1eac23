"""Writes an answer into idxwatch.toml, and leaves the user's other lines and comments as they are."""

import json
import re
import tomllib
from contextlib import suppress
from typing import Any

from flows.errors import Refusal
from flows.home import Home
from flows.home.files import write_whole
from flows.settings.loading import load_settings
from flows.settings.template import commented_settings
from wording import Message


def set_setting(home: Home, name: str, value: str | bool | list[str]) -> None:
    """`name` is such as `language` or `pull.scope`. A home without settings gets the commented file."""
    load_settings(home)  # which names any mistake that the file has already
    text = home.settings_text() if home.settings.exists() else commented_settings()
    section, _, key = name.rpartition(".")
    wanted: dict[str, Any] = tomllib.loads(text)
    table = wanted.setdefault(section, {}) if section else wanted
    if table.get(key) == value:
        return
    written = json.dumps(value, ensure_ascii=False)  # TOML has no escape for half a character
    table[key], line = value, f"{key} = {written}"
    edited = "\n".join(_with_line(text.splitlines(), section, key, line)) + "\n"
    with suppress(tomllib.TOMLDecodeError):
        if tomllib.loads(edited) == wanted:
            return write_whole(home.settings.resolve(), edited.encode())
    raise Refusal(Message("settings.cannot_edit", file=home.settings, name=name, value=written))


def _with_line(lines: list[str], section: str, key: str, line: str) -> list[str]:
    def places(pattern: str, among: range) -> list[int]:
        return [place for place in among if re.match(rf"\s*{pattern}", lines[place])]

    headings = places(rf"\[\s*{section}\s*\]", range(len(lines))) if section else [-1]
    if not headings:
        return [*lines, "", f"[{section}]", line]
    start = headings[0] + 1
    body = range(start, min(places(r"\[", range(start, len(lines))), default=len(lines)))
    # The setting itself, else the comment that shows its default.
    if found := places(rf"{key}\s*=", body) or places(rf"#\s*{key}\s*=", body):
        return [*lines[: found[0]], line, *lines[found[0] + 1 :]]
    return [*lines[:start], line, *lines[start:]]
