"""Meanings that a row takes from its headings and its place in the sums, where its label gives none."""

import re
from collections import Counter
from collections.abc import Iterator

from extractors.filing import Statement
from extractors.pdf.labels.patterns import MOST_WRAPPED, TOTALS, is_party, key, meaning_of, says_total
from extractors.pdf.labels.recipes import outermost
from extractors.pdf.pages.words import letters
from extractors.pdf.proof.sums import Node

_RESTRICTED = re.compile("(?<!tidakdi)batas|jamin|(?<!un)restricted|pledged")
_DEPOSITS = re.compile("deposito(?:berjangka)?|timedeposits?")
BY_TERM = {
    "total_assets": ("current_assets", "noncurrent_assets"),
    "total_liabilities": ("current_liabilities", "noncurrent_liabilities"),
}
_KINDS = {
    "cash", "trade_receivables", "inventories", "fixed_assets", "trade_payables", "undivided_debt",
    "lease_liabilities",
}  # fmt: skip


def name_by_place(nodes: list[Node], statement: Statement, industry: str | None) -> None:
    if statement == "balance_sheet":
        _name_indented(nodes, industry)
        _name_deposits(nodes)
    elif statement == "cash_flow":
        _name_payments(nodes, industry)
    _name_subtotals(nodes, statement, industry)
    if statement == "balance_sheet":
        _name_sections(nodes)
        _unname_mixed(nodes)


def _name_indented(nodes: list[Node], industry: str | None) -> None:
    """Unknown rows in a list under "Cash and cash equivalents" or "Retained earnings" are parts of those."""
    listed = [node for node in nodes if not node.parts and not node.claims_total]
    sizes = Counter(heading for node in listed for heading in node.row.labels[0].under)
    for node in listed:
        label = node.row.labels[0]
        for heading in label.under if node.meaning is None else ():
            meaning = meaning_of(heading, "balance_sheet", industry) if sizes[heading] > 1 else None
            if meaning == "cash" and not _RESTRICTED.search(letters(" ".join([*label.under, label.text]))):
                node.meaning = meaning
            elif meaning == "retained_earnings":  # whose wording knows the reserves that are not
                node.meaning = meaning_of(f"{heading} {label.text}", "balance_sheet", industry)


def _name_deposits(nodes: list[Node]) -> None:
    """Time deposits that end an unindented list of "Cash and cash equivalents: / On hand / In banks"."""
    for on_hand, in_banks, node in zip(nodes, nodes[1:], nodes[2:], strict=False):
        first, own = on_hand.row.labels[0], node.row.labels[0]
        is_listed = on_hand.meaning == in_banks.meaning == "cash" and not is_party(first.text)
        is_last = not own.above and abs(own.indent - first.indent) < 2 and _DEPOSITS.fullmatch(key(own.text))
        if is_listed and is_last and re.search("setara|equivalent", letters("".join(first.above[-1:]))):
            node.meaning = "cash"


def _name_payments(nodes: list[Node], industry: str | None) -> None:
    """Outflows listed as "Payments of: / Lease liabilities", or as "Fixed assets / Acquisitions"."""
    for node in nodes:
        label = node.row.labels[0]
        if node.meaning or node.parts or not label.under or any((value or 0) > 0 for value in node.values):
            continue
        for wording in (f"{label.under[-1]} {label.text}", f"{label.text} {label.under[-1]}"):
            if (meaning := meaning_of(wording, "cash_flow", industry)) not in TOTALS:
                node.meaning = node.meaning or meaning


def _name_subtotals(nodes: list[Node], statement: Statement, industry: str | None) -> None:
    """A subtotal whose own label is blank or unknown is named by the heading above its first row."""
    for line in (line for sections in BY_TERM.values() for line in sections):
        namesakes = [node for node in outermost(nodes, line) if node.parts]
        for node in namesakes if len(namesakes) > 1 else []:
            node.meaning = None  # one of them is mislabelled
    named = {node.meaning for node in nodes}
    for node in nodes:
        if node.meaning or not node.parts:
            continue
        is_blank = key(node.label) in ("", "neto", "bersih", "net")
        is_beside_flows = bool(node.parent and _has_net_flow(node.parent.parts))
        if is_blank or is_beside_flows or says_total(node.label):
            # The subtotals within an activity have no headings of their own.
            is_activity = statement == "cash_flow" and not _has_net_flow(node.parts[1:])
            headings = _headings_of(node, inner=0 if is_activity else _inner_subtotals(node))
            meaning = next(filter(None, (meaning_of(text, statement, industry) for text in headings)), None)
            is_of_its_parts = is_blank and meaning in {part.meaning for part in node.parts}
            if is_of_its_parts or (meaning not in named and (is_blank or meaning in TOTALS)):
                node.meaning = meaning


def _has_net_flow(nodes: list[Node]) -> bool:
    return any((node.meaning or "").endswith("cash_flow") for node in nodes)


def _inner_subtotals(node: Node) -> int:
    """How many smaller subtotals start at the same row, each under a heading of its own."""
    first = node.parts[0]
    return 1 + _inner_subtotals(first) if first.parts else 0


def _headings_of(node: Node, inner: int) -> Iterator[str]:
    leaf = node.first_leaf()
    inner += _passing_headings(leaf)
    for label in leaf.row.labels:
        above = label.above[: max(len(label.above) - inner, 0)]
        yield from (" ".join(above[-count:]) for count in range(MOST_WRAPPED, 0, -1))


def _passing_headings(leaf: Node) -> int:
    """How many headings above a sum's first row end before that sum does, as "Trade payables" may."""
    label = leaf.row.labels[0]
    parts = leaf.parent.parts if leaf.parent else []
    others = [part.first_leaf().row.labels[0] for part in parts[1:] if part.row.page == leaf.row.page]
    ended = sum(
        heading in label.under and any(other.text and heading not in other.under for other in others)
        for heading in label.above
    )
    # Without indents: a heading of parties covers no more than the other party and its allowances.
    goes_further = len(others) > 2 or any(other.above for other in others)
    return ended or int(is_party(label.text) and goes_further)


def _name_sections(nodes: list[Node]) -> None:
    """Current and non-current add up to the total, so two of the three name the other."""
    for total, (current, noncurrent) in BY_TERM.items():
        for node in (node for node in nodes if len(node.parts) == 2):
            meanings = [part.meaning for part in node.parts]
            if set(meanings) == {current, noncurrent}:
                node.meaning = total
            elif meanings == [total, noncurrent]:  # no total leaves out its own non-current part
                node.meaning, node.parts[0].meaning = total, current
            elif node.meaning == total and meanings == [None, noncurrent] and node.parts[0].parts:
                node.parts[0].meaning = current


def _unname_mixed(nodes: list[Node]) -> None:
    """A subtotal of loans and leases is neither, whatever it is called: its parts count by themselves."""
    for node in nodes:
        kinds = {part.meaning for part in node.parts} & _KINDS
        if node.meaning in _KINDS and kinds - {node.meaning}:
            node.meaning = None
