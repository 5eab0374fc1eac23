"""The rows of a table of shares. A line that looks like one is proved, or refuses the statement."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from extractors.brokers.codes import (
    Code,
    code_at_start,
    code_in_brackets,
    code_of,
    code_within,
    ends_a_name,
    number_of,
)
from extractors.brokers.figures import FIGURES, SHARES_IN_A_LOT, Figures, proved_figures
from extractors.brokers.headers import Columns
from extractors.brokers.lines import FEWEST_FIGURES, Line
from extractors.brokers.sections import Section
from extractors.brokers.totals import OTHER_MONEY, Row, is_total
from extractors.filing import UnreadableFile
from wording import Message

FUND = re.compile(r"\b(reksa ?dana|ETF|obligasi|sukuk)\b", re.I)
CONTACT = re.compile(r"\b(telp?|phone|fax|npwp|jl|jalan)\b", re.I)


class Table(NamedTuple):
    lines: list[Line]
    rows: list[Row]


def table_of(section: Section) -> Table:
    """Under the first reading of its header that proves every row."""
    refusals = []
    for columns in section.readings:
        for size in (1, SHARES_IN_A_LOT) if "count" in columns else (1,):
            rows: list[Row] = []
            try:
                _read(section.lines, columns, size, rows)
            except UnreadableFile as refusal:
                refusals.append((sum(bool(row.figures and row.figures.value) for row in rows), refusal))
            else:
                return Table(section.lines, rows)
    raise max(refusals, key=lambda each: each[0])[1]


def _figures(line: Line, columns: Columns, size: int) -> Figures | None:
    return proved_figures(columns, line.figures, size) if len(line.figures) >= FEWEST_FIGURES else None


def _read(lines: Sequence[Line], columns: Columns, size: int, rows: list[Row]) -> None:
    lines = [line for line in lines if not line.is_dated]
    wanted = sum(column in FIGURES for column in columns)
    amounts = [line for line in lines if line.has_amounts and not is_total(line)]
    is_dashed = 2 * sum(code.is_dashed for code in map(code_at_start, lines) if code) > len(amounts)
    is_bracketed = all(map(code_in_brackets, amounts)) and not (len(amounts) < 2 and is_dashed)
    is_code_later = "code" in columns and bool({"name", *FIGURES} & {*columns[: columns.index("code")]})
    above: list[Line] = []
    before, is_closed = None, False
    for line in lines:
        own = code_at_start(line)
        figures = _figures(line, columns, size)
        if is_total(line) and not (figures and (own or above) and not is_total(line, is_labelled=True)):
            _refuse_orphans(above, before)
            above, before, is_closed = [], None, bool(rows)
            continue
        is_aside = not own and (OTHER_MONEY.search(line.text) or CONTACT.search(line.text))
        is_short = len(line.figures) < wanted - 1
        is_row = line.has_amounts and not (is_short and (is_aside or is_closed or CONTACT.match(line.text)))
        if not (is_row or (figures and (figures.value or own))):
            above.append(line)
            continue
        if is_code_later:
            code = code_within(line, columns)
        else:
            code = code_of(line, above, before, is_dashed)
            if is_bracketed and not (code and code.is_set_apart):
                code = code_in_brackets(line)
        if not code:
            raise UnreadableFile(Message("brokers.no_code", page=line.page))
        start = above.index(code.line) if code.line in above else len(above)
        _refuse_orphans(above[:start], before)
        name = " ".join(each.text for each in [*above[start:], line])
        is_fund = bool(FUND.search(name)) and not re.search(r"\btbk\b", name, re.I)
        rows.append(_row(code, line, figures, is_fund))
        above, before, is_closed = [], line, False
    if not is_closed:
        _refuse_orphans(above, before)


def _row(code: Code, line: Line, figures: Figures | None, is_fund: bool) -> Row:
    kind = (
        "other" if is_fund else "share" if code.is_share else "warrant" if code.text[4:5] == "-" else "other"
    )
    if figures is None and kind != "other":  # a bond's price is a percentage, and a fund's units are split
        raise UnreadableFile(Message("brokers.row_wrong", code=code.text, page=line.page))
    return Row(code.text, kind, figures, line, code.number or number_of(line))


def _refuse_orphans(lines: Sequence[Line], before: Line | None) -> None:
    """A code and a name, for which no figures were found."""
    is_name_open = before is not None and not ends_a_name(before)
    for line in lines:
        code = code_at_start(line)
        if code and ((code.number and code.is_dashed) or (ends_a_name(line) and not is_name_open)):
            raise UnreadableFile(Message("brokers.row_unread", code=code.text, page=line.page))
        is_name_open = is_name_open and not ends_a_name(line)
