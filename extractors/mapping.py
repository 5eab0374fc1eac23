"""Maps reported lines to standard lines through mapping.csv, the one table for all formats.

A standard line is the signed sum of its reported rows that have the lowest `choice`.
"""

import csv
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from importlib.resources import files
from typing import NamedTuple

from extractors.filing import STANDARD_LINES, ReportedLine


class Rule(NamedTuple):
    line: str
    choice: int
    sign: int
    industry: str  # the one industry to which it applies, or "" for all
    statement: str  # where it is reported, which the table states only if the standard line is on another
    concept: str
    labels: tuple[str, ...]  # in IDX's template
    wording: str  # a pattern for issuers' own labels, on a row that has no concept; see docs/pdf.md


class Mapped(NamedTuple):
    lines: tuple[ReportedLine, ...]
    figures: dict[str, float]
    comparatives: dict[str, float]


@lru_cache(maxsize=8192)
def label_key(label: str) -> str:
    """A label without the case, spaces and punctuation that vary between printings."""
    return re.sub(r"[^a-z0-9]", "", label.lower())


with (files("extractors") / "mapping.csv").open(encoding="utf-8") as _table:
    RULES = [
        Rule(
            row["line"],
            int(row["choice"]),
            -1 if row["sign"] == "-" else 1,
            row["industry"],
            row["statement"] or STANDARD_LINES[row["line"]].statement,
            row["concept"],
            tuple(filter(None, row["labels"].split("|"))),
            row["wording"],
        )
        for row in csv.DictReader(_table)
    ]

_BY_CONCEPT: dict[str, list[Rule]] = {}
for _rule in RULES:
    if _rule.concept:
        _BY_CONCEPT.setdefault(_rule.concept, []).append(_rule)
_BY_LABEL = {(rule.statement, label_key(label)): rule for rule in RULES for label in rule.labels}


def rule_for_concept(concept: str) -> Rule | None:
    """The first, where a concept counts towards a second line in some industry."""
    return _BY_CONCEPT[concept][0] if concept in _BY_CONCEPT else None


def rule_for_label(statement: str, label: str, translation: str = "") -> Rule | None:
    """The rule for a label of IDX's template, in either language."""
    return _BY_LABEL.get((statement, label_key(label))) or _BY_LABEL.get((statement, label_key(translation)))


def without_note_totals(
    from_notes: Iterable[ReportedLine], on_face: list[ReportedLine]
) -> list[ReportedLine]:
    """The notes' lines that belong on a statement and are not there.

    A note gives an amount both whole and split by term. Only the form that the balance sheet uses is kept.
    """
    shown = {line.concept for line in on_face}
    is_classified = "CurrentAssets" in shown
    kept = []
    for line in from_notes:
        concept = line.concept or ""
        standard = rule.line if (rule := rule_for_concept(concept)) else None
        is_whole = standard in ("inventories", "undivided_debt") and not concept.startswith("Current")
        is_split = standard in ("short_term_debt", "long_term_debt")
        if concept not in shown and not (is_whole if is_classified else is_split):
            shown.add(concept)
            kept.append(line)
    return kept


def map_lines(reported: Iterable[ReportedLine], industry: str | None) -> Mapped:
    """Sums lines that name their concept into standard lines, and marks those that counted."""
    lines = list(reported)
    rules: dict[Rule, int] = {}
    for place, line in enumerate(lines):
        for rule in _BY_CONCEPT.get(line.concept or "", ()):
            if rule.industry in ("", industry):
                rules.setdefault(rule, place)  # a concept that two statements show counts once
    best_choice: dict[str, int] = {}
    for rule, place in rules.items():
        if lines[place].value is not None:
            best_choice[rule.line] = min(rule.choice, best_choice.get(rule.line, rule.choice))

    figures: dict[str, float] = defaultdict(float)
    comparatives: dict[str, float] = defaultdict(float)
    for rule, place in rules.items():
        if best_choice.setdefault(rule.line, rule.choice) == rule.choice:
            line = lines[place]
            lines[place] = line._replace(standard_line=line.standard_line or rule.line)
            if line.value is not None:
                figures[rule.line] += rule.sign * line.value
            if line.comparative is not None:
                comparatives[rule.line] += rule.sign * line.comparative
    return Mapped(tuple(lines), dict(figures), dict(comparatives))
