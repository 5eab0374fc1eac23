"""Standard lines from a proved balance sheet. A label says what a row may be, and its place says if it is."""

import re
from collections import defaultdict
from itertools import chain, takewhile

from extractors.filing import UnreadableFile
from extractors.pdf.labels.patterns import TOTALS, key, meaning_of, says_total
from extractors.pdf.labels.position import BY_TERM
from extractors.pdf.labels.recipes import Recipes, added, less, outermost
from extractors.pdf.layout.rows import CURRENT
from extractors.pdf.pages.words import letters
from extractors.pdf.proof.sums import Node, confirm
from wording import Message

_EQUITY = ("total_equity", "equity_parent", "minority")
_ASSETS, _LIABILITIES = ((*parts, total) for total, parts in BY_TERM.items())
# The totals under which each kind of row counts.
_SECTIONS = {
    "trade_receivables": ("current_assets", "total_assets"),
    "inventories": ("current_assets", "total_assets"),
    "fixed_assets": ("noncurrent_assets", "total_assets"),
    "trade_payables": ("current_liabilities", "total_liabilities"),
    "lease_liabilities": _LIABILITIES,
    "retained_earnings": (*_EQUITY, "liabilities_and_equity"),
}
_CURRENT_ONLY = ("trade_receivables", "inventories", "trade_payables")
_NONCURRENT = re.compile(
    "(?!.*(?:jatuhtempo|maturit|bagianlancar|currentportion))"
    ".*(?:panjang|tidaklancar|noncurrent|longterm|pajaktangguhan|deferredtax|pasca|postemploy|tetap|fixed)"
    "|.*(?:dikurangibagian|netofcurrent)"
)
_APPROPRIATED = re.compile(
    "(?!.*(?:belum|tidak|unappropriated)).*(?:cadang|ditentukan|penggunaan|app?ropria|reserve)"
)


def balance_sheet(nodes: list[Node], is_bank: bool) -> Recipes:
    nodes = _first_sheet(nodes)
    # The end of a wrapped label ("Other Non- / Current Assets") can read like a total that stands elsewhere.
    certain = [node for node in nodes if node.meaning in TOTALS and (node.parts or says_total(node.label))]
    for node in nodes:
        if node not in certain and any(node.meaning == total.meaning for total in certain):
            node.meaning = None
    assets, claims = _balance(nodes)
    recipes = {"total_assets": added([assets]), **_claims(assets, claims, nodes)}
    for line in (*_ASSETS[:2], *_LIABILITIES[:2]):
        recipes[line] = added(outermost(nodes, line)[-1:])
    for current, noncurrent, total in (_ASSETS, _LIABILITIES):
        if not recipes[current] and len(recipes[total]) == 1:
            recipes[current] = added(_under_heading(current, noncurrent, recipes[total][0][0]))
        if recipes[current] and recipes[total] and not recipes[noncurrent]:
            recipes[noncurrent] = less(recipes[total], recipes[current])
    # A bank's "cash" is only its notes and coins. Its cash and equivalents close the statement of cash flows.
    return recipes | _details(nodes, recipes) | ({"cash": []} if is_bank else {})


def _first_sheet(nodes: list[Node]) -> list[Node]:
    """The rows down to where the two sides agree. What follows is another table, and must not be added in."""
    assets = None
    for place, node in enumerate(nodes):
        if not node.parts:
            continue
        if node.meaning == "total_assets":
            assets = node
        elif node.meaning == "liabilities_and_equity" and assets and node.amount == assets.amount:
            return nodes[: place + 1]
    return nodes


def _under_heading(current: str, noncurrent: str, total: Node) -> list[Node]:
    """The parts of a total that stand under the heading of its current section, where that has no subtotal."""
    headings = [part.first_leaf().row.labels[0].above for part in total.parts]
    meanings = [{meaning_of(text, "balance_sheet", None) for text in above} for above in headings]
    if not meanings or current not in meanings[0]:
        return []
    end = next((place for place, found in enumerate(meanings) if noncurrent in found), None)
    # With no second heading, all of it is current only if no row says otherwise.
    texts = [
        letters(" ".join([*above, part.label])) for above, part in zip(headings, total.parts, strict=True)
    ]
    return total.parts[:end] if end or not any(map(_NONCURRENT.match, texts)) else []


def _balance(nodes: list[Node]) -> tuple[Node, list[Node]]:
    """Total assets, and the rows on the other side that add up to them."""
    named = outermost(nodes, *_LIABILITIES, "participant_funds", *_EQUITY)
    candidates = [node for node in nodes if node.meaning == "total_assets" and node.amount] or [
        node for node in nodes if node.amount and _sums_assets(node)
    ]
    if not candidates:
        raise UnreadableFile(Message("pdf.no_total_assets"))
    for assets in candidates:
        for total in reversed(nodes):
            is_other_side = total.meaning in ("liabilities_and_equity", None) and not total.includes([assets])
            has_claims = len(total.parts) > 1 and CURRENT in total.adds_up and total.includes(named)
            if is_other_side and has_claims and confirm(assets, [total]):
                return assets, _opened(total.parts, named)
        # Where a sum is broken the rows are not linked, so the largest totals are taken by name.
        by_line = {node.meaning: node for node in named}
        liabilities = ["total_liabilities"] if "total_liabilities" in by_line else list(_LIABILITIES)
        for others in (["total_equity"], ["total_equity", "minority"], ["equity_parent", "minority"]):
            claims = [by_line[line] for line in (*liabilities, *others) if line in by_line]
            claims += outermost(named, "participant_funds")
            if len(claims) > 1 and confirm(assets, claims):
                return assets, claims
    raise UnreadableFile(Message("pdf.unbalanced", assets=candidates[-1].amount))


def _sums_assets(node: Node) -> bool:
    """Whether a row with an unknown label stands where total assets do."""
    is_outermost = _is_bare_subtotal(node) and node.parent is None
    return is_outermost and any(part.meaning in (*_ASSETS, "cash") for part in node.parts)


def _opened(parts: list[Node], named: list[Node]) -> list[Node]:
    """Parts, with a subtotal such as "liabilities and syirkah funds" replaced by its own."""
    opened = (_opened(part.parts, named) if part.includes(named) else [part] for part in parts)
    return list(chain.from_iterable(opened))


def _claims(assets: Node, claims: list[Node], nodes: list[Node]) -> Recipes:
    funds = [node for node in claims if node.meaning == "participant_funds"]
    liabilities = [node for node in claims if node.meaning == "total_liabilities"]
    # Until 2011 the minority interest stood between liabilities and equity. It is equity now.
    equity = [node for node in claims if node.meaning in _EQUITY]
    others = [node for node in claims if node not in funds + liabilities + equity]
    if all(node.meaning == "minority" for node in equity):
        equity = [*equity, *others] if liabilities and len(others) == 1 else []
    recipes = {"participant_funds": added(funds), "total_equity": added(equity)}
    recipes["total_liabilities"] = added(liabilities or (others if equity else []))

    minority = outermost(nodes, "minority")[-1:]
    parent = [node for node in nodes if node.meaning == "equity_parent"][-1:]
    if minority and equity and any(node in equity for node in [minority[0], *minority[0].ancestors()]):
        others = [node for node in equity[0].parts if node not in minority] if len(equity) == 1 else []
        parent = parent or (others if len(others) == 1 else [])
        recipes["equity_parent"] = added(parent) or less(added(equity), added(minority))
    elif parent or (not minority and all(CURRENT in node.adds_up for node in equity)):
        recipes["equity_parent"] = added(parent or equity)
    return recipes


def _is_bare_subtotal(node: Node) -> bool:
    return node.meaning is None and bool(node.parts)


def _details(nodes: list[Node], totals: Recipes) -> Recipes:
    """Rows count under the first total below them: receivables among non-current assets do not."""
    closers = (*_ASSETS, *_LIABILITIES, *_EQUITY[:2])
    closing = {node: node.meaning for node in nodes if node.meaning in closers}
    closing |= {node: "participant_funds" for node, _ in totals["participant_funds"]}
    closing |= {node: "total_liabilities" for node, _ in totals["total_liabilities"] if node not in closing}
    for line in ("current_assets", "current_liabilities"):
        closing |= {node: line for node, _ in totals[line][-1:]}
    section: str | None = "liabilities_and_equity"
    sections = {}
    for node in reversed(nodes):
        section = sections[node] = closing.get(node, section)
    is_classified = bool(totals["current_liabilities"])
    debts = {
        "current_liabilities": "short_term_debt",
        "noncurrent_liabilities": "long_term_debt",
        "total_liabilities": "long_term_debt" if is_classified else "undivided_debt",
    }

    recipes: Recipes = defaultdict(list)
    cash = [node for node in outermost(nodes, "cash") if sections[node] in _ASSETS]
    if cash:  # restricted cash can have the same label further down, under a heading
        below = nodes[nodes.index(cash[0]) :]
        adjoining = takewhile(lambda node: node.meaning == "cash" or _is_bare_subtotal(node), below)
        recipes["cash"] = added([node for node in adjoining if node in cash])
    for line, allowed in _SECTIONS.items():
        if is_classified and line in _CURRENT_ONLY:
            allowed = allowed[:1]
        recipes[line] = [(node, node.sign) for node in outermost(nodes, line) if sections[node] in allowed]
    if all(_APPROPRIATED.match(letters(node.label)) for node, _ in recipes["retained_earnings"]):
        recipes["retained_earnings"] = []  # the larger part was not recognised
    for node in nodes:  # "Bank", in a list of what is owed
        if node.meaning == "cash" and sections[node] in _LIABILITIES and key(node.label).endswith("bank"):
            node.meaning = "undivided_debt"
    for node in outermost(nodes, "undivided_debt"):
        if debt := debts.get(sections[node] or ""):
            recipes[debt].append((node, node.sign))
    return recipes
