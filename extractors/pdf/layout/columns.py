"""What each value column of a panel stands for, and which two of them are wanted."""

import re
from collections.abc import Callable
from datetime import date
from typing import NamedTuple, TypeVar

from extractors.filing import UnreadableFile
from extractors.pdf.layout.captions import (
    Unit,
    bare_scale,
    dates_in,
    day_and_month_in,
    lengths_in,
    make_date,
    unit_in_caption,
    unit_in_heading,
    years_back,
    years_in,
)
from extractors.pdf.layout.panels import Panel, Span, reach
from extractors.pdf.pages.words import Word, letters, phrases_of, text_of
from extractors.typed import sole
from wording import Message

Fact = TypeVar("Fact")


class Column(NamedTuple):
    year: int
    end: date | None  # None where neither the caption nor the heading gives a day to the year
    months: int | None
    unit: Unit
    is_consolidated: bool | None


class Choice(NamedTuple):
    """The positions of the current and the comparative column, and what they stand for."""

    positions: tuple[int, int | None]
    end: date
    months: int | None
    unit: Unit
    prior_year: int | None
    prior_end: date | None


def heading_unit(headings: list[str]) -> Unit:
    units = [unit_in_heading(heading) for heading in headings]
    currencies = {unit.currency for unit in units} - {None}
    scales = ({unit.scale for unit in units} if currencies else set(map(bare_scale, headings))) - {None}
    if len(currencies) > 1 or len(scales) > 1:
        raise UnreadableFile(Message("pdf.headings_disagree"))
    return Unit(next(iter(currencies), None), next(iter(scales), None))


def choose_columns(panel: Panel, stated: Unit) -> Choice:
    """The latest column, year-to-date, consolidated and in the reporting currency, and its comparative."""
    columns = dict(enumerate(_columns(panel, stated)))
    known = {position: column for position, column in columns.items() if column}
    if len(known) < len(columns) and not (known and min(known) == 0 and _is_descending(list(known.values()))):
        raise UnreadableFile(Message("pdf.column_undated"))
    currency = stated.currency or next((c.unit.currency for c in known.values() if c.unit.currency), None)
    known = {
        position: column
        for position, column in known.items()
        if column.unit.currency in (currency, None) and column.is_consolidated is not False
    } or known
    year = max(column.year for column in known.values())
    latest = {position: column for position, column in known.items() if column.year == year}
    dated = [(column.end, column.months or 0) for column in latest.values() if column.end]
    if len(dated) < len(latest):
        raise UnreadableFile(Message("pdf.no_day", year=year))
    end, months = max(dated)
    current = [p for p, column in latest.items() if (column.end, column.months or 0) == (end, months)]
    if len(current) > 1:
        raise UnreadableFile(Message("pdf.twin_columns", count=len(current), end=end))
    chosen = known[current[0]]
    prior = _comparative(known, chosen, end, panel.kind == "balance_sheet")
    prior_year, prior_end = (None, None) if prior is None else (known[prior].year, known[prior].end)
    return Choice((current[0], prior), end, chosen.months, chosen.unit, prior_year, prior_end)


def _is_descending(columns: list[Column]) -> bool:
    """Whether the current column is plainly the first, so that an undated later one cannot be."""
    return len(columns) > 1 and columns[0].year > columns[1].year


def _comparative(columns: dict[int, Column], current: Column, end: date, is_balance: bool) -> int | None:
    earlier = {
        position: column
        for position, column in columns.items()
        if column.unit == current.unit and (column.end < end if column.end else column.year < end.year)
    }
    if is_balance:
        ends = {position: (column.year, column.end or date.min) for position, column in earlier.items()}
        return sole(position for position in ends if ends[position] == max(ends.values()))
    return sole(
        position
        for position, column in earlier.items()
        if column.year == end.year - 1
        and (column.end is None or column.end.month == end.month)
        and column.months in (current.months, None)
    )


def _columns(panel: Panel, stated: Unit) -> list[Column | None]:
    words = [word for line in panel.captions for word in line]
    phrases = [phrase for line in panel.captions for phrase in phrases_of(line)]
    heading_dates = {day for heading in panel.headings for day in dates_in(heading)}
    # A first of the month opens a period, or is the opening balance of a restated year.
    heading_dates = {day for day in heading_dates if day.day > 1} or heading_dates
    heading_lengths = {months for heading in panel.headings for months in lengths_in(heading)}
    columns: list[Column | None] = []
    for span in reach(panel.spans, words[0].height):
        own = text_of(word for word in words if span.holds(word))
        years = years_in(own)
        back = years_back(own)
        if not years and back is not None and heading_dates:
            years = [max(heading_dates).year - back]
        if not years:
            columns.append(None)
            continue
        in_heading = [day for day in heading_dates if day.year == years[-1]]
        day_and_month = day_and_month_in(own)
        if not day_and_month and len(in_heading) != 1:
            day_and_month = _shared(phrases, span, day_and_month_in)
        end = make_date(years[-1], *day_and_month) if day_and_month else sole(in_heading)
        months = _length(own) or _shared(phrases, span, _length) or sole(heading_lengths)
        is_consolidated = _is_consolidated(own)
        if is_consolidated is None:
            is_consolidated = _shared(phrases, span, _is_consolidated)
        unit = _unit(own, phrases, span, stated)
        columns.append(Column(years[-1], end, months, unit, is_consolidated))
    return columns


def _shared(phrases: list[Word], span: Span, read: Callable[[str], Fact | None]) -> Fact | None:
    """What the nearest caption that speaks of a thing says: one caption may span several columns."""
    speaking = [phrase for phrase in phrases if read(phrase.text) is not None]
    nearest = min(speaking, key=lambda phrase: abs(phrase.centre - sum(span) / 2), default=None)
    return read(nearest.text) if nearest else None


def _length(text: str) -> int | None:
    return sole(lengths_in(text))


def _is_consolidated(text: str) -> bool | None:
    if re.search("konsolidasi|consolidated|group|grup", letters(text)):
        return True
    return False if re.search("individual|induk|parent|^bank|^company|^perusahaan", letters(text)) else None


def _unit(own: str, phrases: list[Word], span: Span, stated: Unit) -> Unit:
    def named(text: str) -> Unit | None:
        unit = unit_in_caption(text)
        return unit if unit.currency else None

    caption = unit_in_caption(own)
    if not any(caption) and (not stated.currency or len({named(p.text) for p in phrases} - {None}) > 1):
        caption = _shared(phrases, span, named) or caption
    usual = (None, stated.currency)
    if not caption.scale and caption.currency in usual:
        spanning = [phrase for phrase in phrases if unit_in_caption(phrase.text).currency in usual]
        caption = caption._replace(scale=_shared(spanning, span, lambda text: unit_in_caption(text).scale))
    if caption.currency and caption.currency != stated.currency:
        is_plain = not re.search(r"(?i)(rp|\$|usd|idr)\W*(m|b|k|t|rb|\d{1,3})\b", own)
        scale = caption.scale or (None if stated.currency else stated.scale)
        return Unit(caption.currency, scale or (1 if is_plain else None))
    if caption.scale and stated.scale not in (None, 1, caption.scale):
        raise UnreadableFile(Message("pdf.captions_disagree"))
    return Unit(stated.currency, caption.scale or stated.scale)
