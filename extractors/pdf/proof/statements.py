"""One statement's reported lines and standard lines, with those that are not proved left out."""

import re
from dataclasses import dataclass, field

from extractors.filing import ReportedLine, Statement
from extractors.pdf.labels.balance import balance_sheet
from extractors.pdf.labels.income import (
    FINANCIAL,
    cash_flow,
    final_tax_doubt,
    has_doubtful_sign,
    profit_or_loss,
)
from extractors.pdf.labels.omissions import omissions
from extractors.pdf.labels.patterns import interpret
from extractors.pdf.labels.position import name_by_place
from extractors.pdf.labels.recipes import Recipe
from extractors.pdf.layout.rows import COLUMNS, CURRENT, PRIOR
from extractors.pdf.layout.tables import Table
from extractors.pdf.pages.titles import name_of
from extractors.pdf.pages.words import letters
from extractors.pdf.proof.sums import Node, prove
from extractors.text import all_of
from wording import Message

# Lines that every such statement has, so that to find none is a doubt about the reading.
_EXPECTED: dict[Statement, tuple[str, ...]] = {
    "balance_sheet": ("total_liabilities", "total_equity", "retained_earnings"),
    "profit_or_loss": ("revenue", "net_income"),
    "cash_flow": ("operating_cash_flow",),
}


@dataclass
class Reading:
    lines: list[ReportedLine] = field(default_factory=list)
    figures: dict[str, float] = field(default_factory=dict)
    comparatives: dict[str, float] = field(default_factory=dict)
    warnings: list[Message] = field(default_factory=list)
    has_minority: bool = False


def read_statement(
    statement: Statement, table: Table, industry: str | None, is_scanned: bool, has_minority: bool = False
) -> Reading:
    meanings = interpret(table.rows, statement, industry)
    nodes = [Node(row, *meaning) for row, meaning in zip(table.rows, meanings, strict=True)]
    prove(nodes, signs_vary=statement == "profit_or_loss")
    name_by_place(nodes, statement, industry)
    if statement == "balance_sheet":
        found = balance_sheet(nodes, industry == "bank")
    elif statement == "profit_or_loss":
        found = profit_or_loss(nodes, has_minority, industry)
    else:
        found = cash_flow(nodes)

    scale = table.choice.unit.scale or 1
    reading = Reading(has_minority=any(node.meaning == "minority" for node in nodes))
    counted: dict[Node, str] = {}
    doubted = []
    for line, recipe in found.items():
        for column, figures in zip(COLUMNS, (reading.figures, reading.comparatives), strict=True):
            if all(node.values[column] is None for node, _ in recipe) and not (is_scanned and recipe):
                continue
            if _is_trusted(line, recipe, column, is_scanned):
                total = sum(sign * (node.values[column] or 0) for node, sign in recipe)
                figures[line] = total if line == "eps" else total * scale
            elif column == CURRENT and line != "eps":
                doubted.append(line)
        is_difference = len({sign for _, sign in recipe}) > 1
        for node, _ in recipe if line in reading.figures else ():
            if node.meaning == line or (node not in counted and not is_difference):
                counted[node] = line
    reading.lines = [_reported(statement, node, counted.get(node), scale, is_scanned) for node in nodes]

    where = Message("pdf.statement_at", statement=name_of(statement), page=table.page)
    if doubted:
        reading.warnings.append(not_proved(doubted, where))
    if "pretax_income" in reading.figures and (doubt := final_tax_doubt(nodes, scale)):
        reading.warnings.append(doubt)
    reading.warnings += omissions(nodes, found, where)
    expected = [line for line in _EXPECTED[statement] if line != "revenue" or industry not in FINANCIAL]
    if "net_income" in reading.figures:
        expected.append("net_income_parent")
    if missing := [line for line in expected if line not in (*reading.figures, *doubted)]:
        reading.warnings.append(Message("pdf.lines_not_found", lines=all_of(missing), where=where))
    return reading


def not_proved(lines: list[str], where: Message) -> Message:
    return Message("pdf.lines_not_proved", where=where, lines=sorted(lines))


def _is_trusted(line: str, recipe: Recipe, column: int, is_scanned: bool) -> bool:
    if line == "eps":
        return not is_scanned  # no sum proves it
    return all(column in node.confirmed and not has_doubtful_sign(line, node) for node, _ in recipe)


def _reported(
    statement: Statement, node: Node, line: str | None, scale: int, is_scanned: bool
) -> ReportedLine:
    texts = [text for label in node.row.labels for text in (label.text, *label.above[-2:])]
    is_per_share = statement == "profit_or_loss" and re.search(
        "per(lembar)?saham|pershare|^dasar|^dilusi|^basic|^diluted",
        letters(node.label) + letters(" ".join(texts)),
    )
    value, comparative = (
        None
        if (amount := node.values[column]) is None or (is_scanned and column not in node.confirmed)
        else amount * (1 if is_per_share else scale)
        for column in (CURRENT, PRIOR)
    )
    location = f"page {node.row.page}"
    return ReportedLine(statement, None, node.label or None, value, comparative, location, line)
