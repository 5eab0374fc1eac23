"""The folders that are watched besides the inbox."""

import os
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from flows.home import Home
from flows.settings.section import Section
from wording import Message


def _folder(text: str) -> str:
    # In double quotes, TOML reads the \t of "D:\tmp" as a tab.
    if not text.strip() or any(letter < " " for letter in text):
        raise ValueError(Message("settings.not_a_folder"))
    return text.strip()


def _as_list(value: object) -> object:
    return [value] if isinstance(value, str) else value


class InboxSettings(Section):
    """Files that you save yourself."""

    watch: Annotated[tuple[Annotated[str, AfterValidator(_folder)], ...], BeforeValidator(_as_list)] = Field(
        default=(),
        examples=[["~/Downloads"]],
        description="Folders from which each run copies the downloads of IDX and of price sites. "
        "Other files there are neither kept nor named.",
    )

    def folders(self, home: Home) -> list[Path]:
        """A relative path starts at the home, since a scheduled run may start anywhere."""
        expanded = (os.path.expandvars(os.path.expanduser(each)) for each in self.watch)  # noqa: PTH111
        return [] if home.is_demo else list(dict.fromkeys(home.root / each for each in expanded))
