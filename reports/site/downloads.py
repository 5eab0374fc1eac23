"""The watchlist as CSV, XLSX and JSON."""

import json
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

from models.watchlist.verdict import Verdict
from reports.exports import csv_bytes, json_bytes, xlsx_bytes
from reports.public import PublicWords
from reports.sentences import shift
from reports.sentences.reasons import describe_all
from reports.site.edition import Edition, Row
from reports.words import Words
from wording import LANGUAGES

JSON_FORMAT = 1
DOWNLOADS = ("watchlist.csv", "watchlist.xlsx", "watchlist.json")
LINES_SCRIPT = "watchlist.js"
COLUMNS = (
    "as_of", "ticker", "name", "sector", "tier", "probability", "change", "previous_tier", "previous_as_of",
    "reasons", "lacking", "models_flagging", "models_scoring", "period_end",
)  # fmt: skip
# At the end, so that earlier columns keep their places.
LATER_COLUMNS = (
    "halted_since",
    "halt_probability",
    "loss_probability",
    "unchecked",
    "held_since",
    "cause",
    "evidence",
    "return_12m",
    "months_priced",
    "loss_year_end",
    "move",
    "in_default_since",
    "halt_reason",
)


def downloads(edition: Edition) -> dict[str, Callable[[], bytes]]:
    """What makes each file, so that one can fail alone."""
    listed = cache(lambda: [_record(firm.verdict) for firm in edition.firms])
    table = cache(lambda: _table(listed(), edition.is_demo))
    lines = cache(lambda: [csv_bytes(row, []) for row in (table()[0], *table()[1])])
    notes = [note for language in LANGUAGES for note in _notes(edition, PublicWords(language))]
    makers = (
        lambda: b"".join(lines()),
        lambda: xlsx_bytes(*table(), edition.as_of, notes),
        lambda: json_bytes(_document(edition, listed())),
    )
    return {
        **dict(zip(DOWNLOADS, makers, strict=True)),
        LINES_SCRIPT: lambda: _lines_script(edition, lines()),
    }


def _document(edition: Edition, records: list[Row]) -> Row:
    english, stale = PublicWords("en"), edition.freshness.stale_reason
    return {
        "format": JSON_FORMAT,
        "as_of": edition.as_of,
        "fictional": edition.is_demo,
        **({"notice": english("demo")} if edition.is_demo else {}),
        "disclaimer": english("disclaimer"),
        "freshness": edition.freshness._asdict() | {"stale_reason": stale and english.message(stale)},
        "firms": [each | _reasons(firm.verdict) for firm, each in zip(edition.firms, records, strict=True)],
    }


def firm_record(verdict: Verdict) -> Row:
    return _record(verdict) | _reasons(verdict)


def _lines_script(edition: Edition, lines: list[bytes]) -> bytes:
    """The CSV's lines by ticker, from which a page puts together the firms that it shows."""
    first, *others = (line.decode() for line in lines)
    firms = dict(zip(edition.names, others, strict=True))
    return f"window.watchlistLines = {json.dumps({'header': first, 'firms': firms})};\n".encode()


def watchlist_table(verdicts: list[Verdict], is_demo: bool) -> tuple[list[str], list[list[Any]]]:
    """The header and rows for a spreadsheet."""
    return _table(map(_record, verdicts), is_demo)


def _table(records: Iterable[Row], is_demo: bool) -> tuple[list[str], list[list[Any]]]:
    notice = {"notice": Words("en")("demo")} if is_demo else {}
    flat = [
        row | {kinds: " ".join(row[kinds]) or None for kinds in ("lacking", "unchecked")} | notice
        for row in records
    ]
    header = [*COLUMNS, "reasons_id", *notice, *LATER_COLUMNS]
    return header, [[row[column] for column in header] for row in flat]


def _record(verdict: Verdict) -> Row:
    row = verdict.as_row()
    row["reasons"] = describe_all(verdict.reasons, Words("en")) or None
    row["reasons_id"] = describe_all(verdict.reasons, Words("id")) or None
    row["move"] = shift.in_brief(verdict.why_moved, Words("en")) or None
    return {column: row[column] for column in (*COLUMNS, "reasons_id", *LATER_COLUMNS)}


def _reasons(verdict: Verdict) -> Row:
    figures = {name: figure for reason in verdict.reasons for name, figure in reason.figures.items()}
    return {
        "reason_details": [reason.detail for reason in verdict.reasons],
        "figures": {name: vars(each) | {"basis": each.basis._asdict()} for name, each in figures.items()},
        "why_moved": verdict.why_moved and verdict.why_moved.detail,
    }


def _notes(edition: Edition, t: Words) -> Iterator[str]:
    yield t("market.title", day=t.date(edition.as_of))
    if edition.is_demo:
        yield t("demo")
    if edition.freshness.stale_reason:
        yield f"{t('fresh.stale')} {t.message(edition.freshness.stale_reason)}"
    yield t("disclaimer")
    yield ""
