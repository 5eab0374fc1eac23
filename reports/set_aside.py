"""Market data that failed its checks, in words."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from reports.plain_text import on_one_line
from reports.words import Words


class SetAside(NamedTuple):
    kind: str
    ticker: str | None
    date: date
    value: float | None
    reason: str
    file_name: str | None
    later_days: int  # on which the same file's figure was set aside too

    def what(self, t: Words) -> str:
        decimals = 3 if self.value is not None and self.value < 100 and self.value % 1 else 0
        first = t(f"set_aside.kind.{self.kind}", value=t.number(self.value, decimals))
        return t("set_aside.and_later", count=self.later_days, first=first) if self.later_days else first


def set_aside_text(rows: Sequence[SetAside], t: Words, most: int) -> str:
    lines = [f"{t('set_aside.name')}: {t.number(len(rows))}"]
    for row in rows[:most]:
        subject = f"{row.ticker or t('set_aside.market')} {row.date}, {row.what(t)}"
        file = f" ({row.file_name})" if row.file_name else ""
        lines.append("  " + on_one_line(f"{subject}{file}: {t.message(row.reason)}"))
    if len(rows) > most:
        more = t("set_aside.more", count=len(rows) - most)
        lines.append(f'  {more} idxwatch sql "FROM set_aside"')
    return "\n".join(lines)
