"""Each statement as one table of rows, gathered from the panels that it spreads over."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import dropwhile

from extractors.filing import Statement, UnreadableFile
from extractors.pdf.layout.amounts import is_grouped
from extractors.pdf.layout.captions import Unit, dates_in
from extractors.pdf.layout.columns import Choice, choose_columns, heading_unit
from extractors.pdf.layout.panels import Panel, panels_of
from extractors.pdf.layout.rows import CURRENT, Row, rows_of
from extractors.pdf.pages.titles import Kind
from extractors.pdf.pages.words import Word
from wording import Message

MOST_ROWS = 500
FEWEST_REPEATED = 5  # rows: a last page may hold only totals that stand on the page before


@dataclass
class Table:
    page: int  # the first
    choice: Choice
    headings: list[str]
    rows: list[Row]


@dataclass
class Tables:
    found: dict[Statement, Table] = field(default_factory=dict)
    refused: dict[Statement, Message] = field(default_factory=dict)  # why each was found unreadable


def read_tables(words_by_page: Mapping[int, list[Word]], mosaics: Collection[int] = ()) -> Tables:
    """`mosaics` are the pages to cut into boxes."""
    tables = Tables()
    for statement, panels in _by_statement(words_by_page, mosaics).items():
        try:
            tables.found[statement] = _table(panels, tables.found.get("balance_sheet"))
        except UnreadableFile as refusal:
            tables.refused[statement] = Message("pdf.on_page", page=panels[0].page, cause=refusal)
    return tables


def _by_statement(
    words_by_page: Mapping[int, list[Word]], mosaics: Collection[int]
) -> dict[Statement, list[Panel]]:
    """The first unbroken run of panels of each statement. A later one is another entity's, or a note."""
    runs: dict[Statement, list[Panel]] = {}
    kind: Kind | None = None
    for page, words in sorted(words_by_page.items()):
        for panel in panels_of(words, page, page in mosaics):
            if panel.kind not in (None, kind):
                kind = "other" if panel.kind in runs else panel.kind
            if kind and kind != "other":
                runs.setdefault(kind, []).append(panel)
    return runs


def _table(panels: list[Panel], sheet: Table | None) -> Table:
    panels = list(dropwhile(lambda panel: not panel.captions, panels))
    if not panels:
        raise UnreadableFile(Message("pdf.no_dates"))
    first = panels[0]
    stated = heading_unit(first.headings)
    choice = choose_columns(first, stated)
    if sheet and not any(choice.unit) and _shares_amount(panels, sheet):
        stated = sheet.choice.unit
        choice = choice._replace(unit=stated)
    if choice.unit.currency is None or choice.unit.scale is None:
        raise UnreadableFile(Message("pdf.no_scale" if choice.unit.currency else "pdf.no_currency"))
    latest = max((day for heading in first.headings for day in dates_in(heading)), default=choice.end)
    # A heading left over from last year's report is a slip. A column years ahead of it is a stamp's date.
    if latest > choice.end or choice.end.year > latest.year + 1:
        raise UnreadableFile(Message("pdf.heading_disagrees", heading=latest, column=choice.end))

    rows: list[Row] = []
    spans, positions = first.spans, choice.positions
    for panel in panels:
        if panel is not first and (own := _own_choice(panel, first, stated)):
            is_other_length = own.months and choice.months and own.months != choice.months
            if is_other_length or (own.end, own.unit) != (choice.end, choice.unit):
                break
            is_same_prior = own.prior_year == choice.prior_year
            spans, positions = panel.spans, (own.positions[0], own.positions[1] if is_same_prior else None)
        elif len(panel.spans) == len(spans):
            spans = panel.spans
        added = rows_of(panel.body, spans, positions, panel.page)
        if not _repeats(added, rows):
            rows += added
    if len(rows) > MOST_ROWS:
        raise UnreadableFile(Message("pdf.too_many_rows", most=MOST_ROWS))
    return Table(first.page, choice, first.headings, rows)


def _shares_amount(panels: list[Panel], sheet: Table) -> bool:
    """Whether an amount of the balance sheet recurs, as closing cash does: then the unit is the same."""
    amounts = {f"{value:.0f}" for row in sheet.rows for value in row.readings[CURRENT] if value % 1000}
    words = (word.text for panel in panels for line in panel.body for word in line)
    return any(len(text) > 5 and is_grouped(text) and re.sub(r"\D", "", text) in amounts for text in words)


def _repeats(added: list[Row], rows: list[Row]) -> bool:
    """Whether a page is bound in twice, or follows itself in the other language."""
    amounts = {row.readings for row in added if any(map(any, row.readings))}
    return len(amounts) >= FEWEST_REPEATED and amounts <= {row.readings for row in rows}


def _own_choice(panel: Panel, first: Panel, stated: Unit) -> Choice | None:
    """What a continuation's own captions say, with the first panel's heading to complete them."""
    if not panel.captions:
        return None
    unit = heading_unit(panel.headings)
    try:
        completed = panel._replace(kind=first.kind, headings=first.headings + panel.headings)
        return choose_columns(completed, unit if all(unit) else stated)
    except UnreadableFile:
        return None
