"""Says which columns of the new tables were used, in a few lines however many the files."""

from collections.abc import Iterable, Iterator

from extractors.market import ColumnsRead
from wording import Message

MOST_HEADERS_TOLD = 8
MOST_PASSED_OVER = 25
LONGEST_HEADING = 60


def columns_told(tables: Iterable[tuple[str, ColumnsRead]]) -> Iterator[Message]:
    """Files with one header are told together, and so are all of one kind once the headers are many."""
    groups: dict[ColumnsRead | str, list[tuple[str, ColumnsRead]]] = {}
    for file_name, columns in tables:
        is_apart = columns in groups or len(groups) < MOST_HEADERS_TOLD
        groups.setdefault(columns if is_apart else columns.kind, []).append((file_name, columns))
    return map(_told, groups.values())


def _told(group: list[tuple[str, ColumnsRead]]) -> Message:
    first, *others = dict.fromkeys(file_name for file_name, _ in group)
    files = Message("columns.and_other_files", file=first, count=len(others)) if others else first
    used = [
        name if text == name else Message("columns.read_as", text=text[:LONGEST_HEADING], name=name)
        for text, name in dict.fromkeys(pair for _, columns in group for pair in columns.used)
    ]
    passed = list(dict.fromkeys(text[:LONGEST_HEADING] for _, each in group for text in each.passed_over))
    if (more := len(passed) - MOST_PASSED_OVER) > 1:
        passed[MOST_PASSED_OVER:] = [Message("columns.more", count=more)]
    kind, rest = Message(f"tables.kinds.{group[0][1].kind}"), passed or Message("columns.none")
    return Message("columns.told", files=files, kind=kind, used=used, passed_over=rest)
