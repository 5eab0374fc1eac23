"""Markdown in which all that is given stays text, whatever a filing or a file's name holds."""

import re
from collections.abc import Sequence

from reports.plain_text import shortened

LONGEST_CELL = 400
LONGEST_PARAGRAPH = 1500

_MARKS = re.compile(r"[\\`*\[\]|~$#]|(?<![^\W_])_|_(?![^\W_])|^[-+=]")
_LIST_NUMBER = re.compile(r"^(\d+)([.)] )")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
# A bare address becomes a link even when escaped, but not with an invisible word joiner in it.
_IN_AN_ADDRESS = re.compile(r"(?i)(?<=www)(?=\.)|(?=://)|(?=@)")


def escaped(text: str, longest: int = LONGEST_CELL) -> str:
    line = _MARKS.sub(r"\\\g<0>", shortened(text, longest).translate(_ENTITIES))
    return _IN_AN_ADDRESS.sub("\u2060", _LIST_NUMBER.sub(r"\1\\\2", line))


class Markdown:
    def __init__(self) -> None:
        self._blocks: list[str] = []

    def __str__(self) -> str:
        return "\n\n".join(self._blocks)

    def heading(self, text: str) -> None:
        self._blocks.append(f"### {escaped(text)}")

    def paragraph(self, text: str) -> None:
        self._blocks.append(escaped(text, LONGEST_PARAGRAPH))

    def table(self, heads: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        lines = [list(map(escaped, row)) for row in (heads, *rows)]
        lines.insert(1, [":--"] * len(heads))
        self._blocks.append("\n".join(f"| {' | '.join(cells)} |" for cells in lines))
