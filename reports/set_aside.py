"""Market data that failed its checks, in words."""

from collections.abc import Mapping, Sequence
from typing import Any

from reports.plain_text import on_one_line
from reports.wording import Words

Row = Mapping[str, Any]  # of the view `set_aside`


def what(row: Row, t: Words) -> str:
    value = row["value"]
    decimals = 3 if value is not None and value < 100 and value % 1 else 0
    return t(f"set_aside.kind.{row['kind']}", value=t.number(value, decimals))


def set_aside_text(rows: Sequence[Row], t: Words, most: int) -> str:
    lines = [f"{t('set_aside.name')}: {t.number(len(rows))}"]
    for row in rows[:most]:
        subject = f"{row['ticker'] or t('set_aside.market')} {row['date']}, {what(row, t)}"
        file = f" ({row['file_name']})" if row["file_name"] else ""
        lines.append("  " + on_one_line(f"{subject}{file}: {row['reason']}"))
    if len(rows) > most:
        lines.append(
            f"""  {t("set_aside.more", count=t.number(len(rows) - most))} idxwatch sql "FROM set_aside\""""
        )
    return "\n".join(lines)
