"""The rows of a table of shares. A line that looks like one is proved, or refuses the statement."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from extractors.brokers.codes import (
    ENDING,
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
from extractors.brokers.lines import FEWEST_FIGURES, GROUPED, Line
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
    """Under the first reading of its header that proves every row, and if it can, every cost."""
    refusals, tables = [], []
    for columns in section.readings:
        for size in (1, SHARES_IN_A_LOT) if "count" in columns else (1,):
            rows: list[Row] = []
            try:
                _read(section.lines, columns, size, rows)
            except UnreadableFile as refusal:
                refusals.append((sum(bool(row.figures and row.figures.value) for row in rows), refusal))
                continue
            if rows and "count" in columns and not _shows_size(rows, columns):
                raise UnreadableFile(Message("brokers.lots_or_shares"))
            if not any(row.figures and row.figures.is_cost_wrong for row in rows):
                return Table(section.lines, rows)
            tables.append(Table(section.lines, rows))
    if tables:
        return tables[0]
    raise max(refusals, key=lambda each: each[0])[1]


def _shows_size(rows: Sequence[Row], columns: Columns) -> bool:
    """Whether anything proves that a quantity counts shares, or lots. A close of 0 does not."""
    has_cost = {"cost", "paid"} <= {*columns}
    return any(row.figures and (row.figures.value or (has_cost and row.figures.paid)) for row in rows)


def _figures(line: Line, columns: Columns, size: int) -> Figures | None:
    """Without the row's number, and those in a name that ends on the line, where the name comes first."""
    code, first = code_at_start(line), next(at for at, column in enumerate(columns) if column in FIGURES)
    start = code.place if code and not {"code", "name"} & {*columns[first:]} else 0
    for place, word in enumerate(line.words):
        if "name" in columns[first:] or re.search(r"\d[.,]\d", word.text):
            break
        start = place if ENDING.search(word.text) else start
    figures = Line(line.page, line.words[start:]).figures
    return proved_figures(columns, figures, size) if len(figures) >= FEWEST_FIGURES else None


def _read(lines: Sequence[Line], columns: Columns, size: int, rows: list[Row]) -> None:
    lines = [line for line in lines if not line.is_dated]
    wanted = sum(column in FIGURES for column in columns)
    amounts = [line for line in lines if line.has_amounts and not is_total(line)]
    is_dashed = 2 * sum(code.is_dashed for code in map(code_at_start, lines) if code) > len(amounts)
    has_codes_above = not all(map(code_at_start, amounts))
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
        is_short = len(line.figures) < wanted - 1
        has_code = bool(
            code_within(line, above, columns) if is_code_later else any(map(code_at_start, above))
        )
        is_proved = figures and (figures.value or own or (has_code and figures.shares))
        if not is_proved and (
            (is_short and is_closed) or not _looks_like_a_row(line, has_code and not is_short)
        ):
            above.append(line)
            continue
        if is_code_later:
            code = code_within(line, above, columns)
        else:
            code = code_of(line, above, before, is_dashed, has_codes_above)
            if is_bracketed and not (code and code.is_set_apart):
                code = code_in_brackets(line)
        if not code:
            raise UnreadableFile(Message("brokers.no_code", page=line.page))
        start = above.index(code.line) if code.line in above else len(above)
        if not is_code_later:
            _refuse_orphans(above[:start], before)
        name = " ".join(each.text for each in [*above[start:], line])
        is_fund = bool(FUND.search(name)) and not re.search(r"\btbk\b", name, re.I)
        rows.append(_row(code, line, figures, is_fund))
        above, before, is_closed = [], line, False
    if not is_closed:
        _refuse_orphans(above, before)


def _looks_like_a_row(line: Line, is_full: bool) -> bool:
    """Unlike a line of cash, or a footer's address. `is_full` if it has a code, and a row's figures."""
    is_money = OTHER_MONEY.search(line.text)
    if code_at_start(line) and not CONTACT.match(line.text):
        return line.has_amounts or (not is_money and any(map(GROUPED.search, line.figures)))
    is_aside = (is_money or CONTACT.search(line.text)) and not is_full
    return line.has_amounts and not is_aside


def _row(code: Code, line: Line, figures: Figures | None, is_fund: bool) -> Row:
    kind = (
        "other" if is_fund else "share" if code.is_share else "warrant" if code.text[4:5] == "-" else "other"
    )
    if figures is None and kind != "other":  # a bond's price is a percentage, and a fund's units are split
        raise UnreadableFile(Message("brokers.row_wrong", code=code.text, page=line.page))
    # Beside figures alone, the first may be the quantity.
    number = None if figures and number_of(line) == figures.shares != 1 else number_of(line)
    return Row(code.text, kind, figures, line, code.number or (number if code.is_dashed else None))


def _refuse_orphans(lines: Sequence[Line], before: Line | None) -> None:
    """A code and a name, for which no figures were found."""
    is_name_open = before is not None and not ends_a_name(before)
    for line in lines:
        code = code_at_start(line)
        if code and ((code.number and code.is_dashed) or (ends_a_name(line) and not is_name_open)):
            raise UnreadableFile(Message("brokers.row_unread", code=code.text, page=line.page))
        is_name_open = is_name_open and not ends_a_name(line)
