"""Standard lines from proved statements of profit or loss and of cash flows."""

import re
from itertools import takewhile

from extractors.pdf.labels.patterns import meaning_of
from extractors.pdf.labels.recipes import Recipe, Recipes, added, outermost, positive
from extractors.pdf.layout.rows import CURRENT
from extractors.pdf.pages.words import letters
from extractors.pdf.proof.sums import Node, confirm, is_expense
from wording import Message

FINANCIAL = ("bank", "insurance", "financing", "securities")

_RESULTS = ("gross_profit", "pretax_income", "net_income", "net_income_parent")
_NET_FLOWS = ("operating_cash_flow", "investing_cash_flow", "financing_cash_flow")
_SALES = "^(?:jumlah|total|net)?(?:pendapatan|penjualan)|(?:revenues?|sales)(?:net)?$|^(?:revenue|sales)"
_RETURNS = "retur|potongan|diskon|discount"
_TAX = "pajak|tax|kini|tangguhan|current|deferred|^final$|tahun(?:sebelumnya|lalu)|prioryear"
_NO_SALES = "bunga|keuangan|kurs|untung|interest|financ|exchange|gain"
_EXPENSES = "beban|penyisihan|cadangan|expense|provisionfor|allowance"
_OTHER_INCOME = "lain|dividen|bunga|keuangan|laba|untung|other|interest|financ|gain|share"


def _as_they_count(nodes: list[Node]) -> Recipe:
    return [(node, node.sign) for node in nodes]


def profit_or_loss(nodes: list[Node], has_minority: bool, industry: str | None) -> Recipes:
    net = _net_income(nodes)
    above = nodes[: nodes.index(net)] if net else nodes
    pretax = next(reversed(_profits_before_tax(above)), None)
    if net and not pretax and _is_after_tax(net):
        pretax = net.parts[0]
    operations = nodes[: nodes.index(pretax)] if pretax else above

    recipes = {} if industry in FINANCIAL else _trading(operations)
    gross = [node for node in operations if not _is_netted(node)]
    for line in ("finance_costs", "depreciation"):
        recipes[line] = positive(outermost(gross, line))
    for line in ("interest_income", "interest_expense", "premium_income", "claims_expense"):
        recipes[line] = positive(outermost(gross, line)[:1])
    if industry == "financing":
        recipes["interest_income"] = positive(outermost(_before_expenses(gross), "interest_income"))
        recipes["interest_expense"] = recipes["finance_costs"]
    if pretax:
        recipes["pretax_income"] = added([pretax])
        if pretax.parent and pretax.parent.parts[0] is pretax:
            recipes["income_tax"] = _as_they_count(list(filter(_is_tax, pretax.parent.parts[1:])))
    if net:
        recipes["discontinued_income"] = _as_they_count(outermost(above, "discontinued_income"))
        recipes |= _attribution(net, nodes[len(above) + 1 :], has_minority)
    eps = next((node for node in nodes[len(above) :] if node.meaning == "eps"), None)
    if eps and not re.search(r"(?i)per 1[.,]?000", _text_around(eps)):
        recipes["eps"] = added([eps])

    if any(has_doubtful_sign("net_income", node) for node in (pretax, net) if node):
        for node in nodes[len(operations) :]:
            node.confirmed.clear()  # tax and the shares of the result then have the wrong sign too
    return recipes


def _before_expenses(nodes: list[Node]) -> list[Node]:
    """A finance company's income. Its provisions, further down, are named after the same kinds of lending."""

    def is_income(node: Node) -> bool:
        return not is_expense(node) and not re.search(_EXPENSES, letters(_text_around(node)))

    return list(takewhile(is_income, nodes))


def _profits_before_tax(nodes: list[Node]) -> list[Node]:
    """Those of continuing operations: discontinued ones may show their own."""
    named = (node for node in nodes if node.meaning == "pretax_income")
    return [node for node in named if not (node.parent and node.parent.meaning == "discontinued_income")]


def _is_netted(node: Node) -> bool:
    """Whether a subtotal sets something off against its namesake, as finance income or reinsurance."""
    amounts = [part.sign * part.amount for part in node.parts]
    return any(part.meaning == node.meaning for part in node.parts) and min(amounts) < 0 < max(amounts)


def _text_around(node: Node) -> str:
    return " ".join(text for label in node.row.labels for text in (*label.above, label.text))


def _is_comprehensive(node: Node) -> bool:
    return bool(re.search("komprehensif|comprehensive", letters(_text_around(node))))


def _is_tax(node: Node) -> bool:
    if node.meaning == "discontinued_income" or _is_comprehensive(node):
        return False
    is_named = node.says(_TAX, but_not="setelah|after|netof")
    return node.meaning == "income_tax" or is_named or (bool(node.parts) and all(map(_is_tax, node.parts)))


def _is_after_tax(node: Node) -> bool:
    return len(node.parts) > 1 and all(map(_is_tax, node.parts[1:]))


def _net_income(nodes: list[Node]) -> Node | None:
    """The first row so called after profit before tax, or a later one that it is a step towards."""
    pretax = _profits_before_tax(nodes)
    below = nodes[nodes.index(pretax[0]) :] if pretax else nodes
    result = list(takewhile(lambda node: node.meaning not in ("comprehensive", "eps"), below))
    net = next((node for node in result if node.meaning == "net_income"), None)
    if net is None:
        # Whatever its label, it is what remains after tax, if nothing is added to that.
        rest = pretax[-1].parent if pretax and not outermost(result, "discontinued_income") else None
        is_last = rest and (not rest.parent or _is_comprehensive(rest.parent) or _is_comprehensive(rest))
        if rest and is_last and _is_after_tax(rest):
            return rest
        steps = [node for node in pretax[-1].ancestors() if node in result] if pretax else []
        return steps[-1] if steps and _is_shared_out(steps[-1], below) else None
    for above in list(net.ancestors()):
        if any(map(_is_comprehensive, nodes[nodes.index(net) + 1 : nodes.index(above) + 1])):
            break
        if above.meaning == "net_income":
            net = above
    return net


def _is_shared_out(result: Node, below: list[Node]) -> bool:
    """Whether shares of the owners and the minority add up to a row, as they do to net income."""
    shares = [node for node in below if node.meaning in ("owners", "minority")]
    return any(confirm(result, list(pair)) for pair in zip(shares[::2], shares[1::2], strict=False))


def _trading(nodes: list[Node]) -> Recipes:
    """Revenue, its cost and gross profit."""
    gross = next((node for node in nodes if node.meaning == "gross_profit"), None)
    if gross and gross.says("sebelum|before"):
        gross = outermost(nodes, "gross_profit")[0]
    gross = gross or next(filter(_is_unlabelled_gross, nodes), None)
    nodes = nodes[: nodes.index(gross)] if gross else nodes
    costs = outermost(nodes, "cost_of_revenue")
    recipes = {"gross_profit": added([gross] if gross else [])}
    if gross and len(gross.parts) == 2:  # then they are revenue and its cost, whatever they are called
        revenue, cost = gross.parts
        if revenue.amount >= 0 >= cost.sign * cost.amount and not revenue.includes(costs):
            if any(part.says("pajakfinal|finaltax") for part in revenue.parts[1:]):
                revenue = revenue.parts[0]
            return recipes | {"revenue": added([revenue]), "cost_of_revenue": [(cost, -cost.sign)]}
    return recipes | {"revenue": _revenue(nodes, has_gross=bool(gross)), "cost_of_revenue": positive(costs)}


def _is_unlabelled_gross(node: Node) -> bool:
    return not node.label and [part.meaning for part in node.parts] == ["revenue", "cost_of_revenue"]


def _is_kind_of_revenue(node: Node) -> bool:
    headings = node.row.labels[0].under
    under_revenue = any(meaning_of(text, "profit_or_loss", None) == "revenue" for text in headings)
    return not is_expense(node) and node.amount >= 0 and (under_revenue or node.says(_SALES, _OTHER_INCOME))


def _first_revenue(nodes: list[Node]) -> Node | None:
    """The top row, or the largest subtotal of revenue that begins with it."""
    top = nodes[0]
    steps = [top, *(node for node in top.ancestors() if node in nodes and node.first_leaf() is top)]
    named = [node for node in steps if node.meaning == "revenue"]
    first = named[-1] if named else top if _is_kind_of_revenue(top) else None
    while first and first.parent in steps and not first.parent.meaning:
        if not all(part is first or _is_kind_of_revenue(part) for part in first.parent.parts):
            break
        first = first.parent
    return first


def _revenue(nodes: list[Node], has_gross: bool) -> Recipe:
    """Kinds of revenue may be listed with no total. They end at the first cost or other income."""
    first = _first_revenue(nodes) if nodes else None
    if not first:
        return []
    is_all_income = not has_gross and any(part.says(_NO_SALES) for part in first.parts[1:])
    if is_all_income and first.parts[0].meaning == "revenue":
        return added(first.parts[:1])
    listed = [first]
    for node in first.parent.parts[1:] if first.parent else []:
        is_listed = _is_kind_of_revenue(node) and (has_gross or node.row.labels[0].under)
        if not is_listed and not node.says(_RETURNS):
            if node.sign * node.amount < 0 or is_expense(node) or node.says(_OTHER_INCOME):
                break
            is_sales = has_gross and node.says("pendapatan|penjualan|revenue|sales|income")
            if node.meaning != "revenue" and not is_sales:
                return []
        listed.append(node)
    return _as_they_count(listed)


def _attribution(net: Node, below: list[Node], has_minority: bool) -> Recipes:
    """Net income and its shares. Those of comprehensive income have the same labels, but another sum."""
    whole = added([net])
    deducted = [(node, -node.sign) for node in net.parts[1:] if node.meaning == "minority"]
    if deducted:  # until 2011, "net income" was what remained after the minority's share
        before = added(net.parts[:1]) if len(net.parts) == 2 else whole + deducted
        return {"net_income": before, "net_income_parent": whole, "net_income_minority": deducted}

    owners = [node for node in below if node.meaning == "owners"]
    minorities = [node for node in below if node.meaning == "minority"]
    for owner in owners:
        recipes = {"net_income": whole, "net_income_parent": added([owner])}
        place = below.index(owner) + 0.5
        nearest = sorted(minorities, key=lambda node: abs(below.index(node) - place))[:1]
        if confirm(net, [owner, *nearest]):
            return recipes | {"net_income_minority": added(nearest)}
        if owner.parent and confirm(net, [owner.parent]):  # more than two shares, with their total
            return recipes
    if shares := _shares_by_place(net, below):
        return {"net_income": whole} | shares
    if owners:
        owners[0].confirmed.clear()  # it may add up to something, but not to net income
        return {"net_income": whole, "net_income_parent": added(owners[:1])}
    return {"net_income": whole, "net_income_parent": [] if minorities or has_minority else whole}


def _shares_by_place(net: Node, below: list[Node]) -> Recipes:
    """Neighbouring rows that add up to net income, of which only one may be known by its label."""
    for count in (2, 3):
        for start in range(len(below) - count + 1):
            *others, last = shares = below[start : start + count]
            is_by_operation = all(node.says("dilanjutkan|dihentikan|continu") for node in others)
            if last.meaning == "minority" and (count == 2 or is_by_operation):
                parent = others
            elif others[0].meaning == "owners" and (count == 2 or last.meaning == "minority"):
                parent = others[:1]
            else:
                continue
            if net not in others[0].parts and any(node.amount for node in parent) and confirm(net, shares):
                return {"net_income_parent": added(parent), "net_income_minority": added([last])}
    return {}


def final_tax_doubt(nodes: list[Node], scale: int) -> Message | None:
    """Issuers differ on which of two profits before tax they file in the structured formats."""
    steps = _profits_before_tax(nodes)
    if len(steps) < 2 or not steps[0].says("final") or steps[0].amount == steps[-1].amount:
        return None
    return Message("pdf.final_tax", amount=steps[0].amount * scale)


def has_doubtful_sign(line: str, node: Node) -> bool:
    """Whether a loss or an outflow may have been printed without brackets: its sums hold just as well."""
    if node.amount <= 0 or node.meaning == "minority" or line not in (*_RESULTS, *_NET_FLOWS):
        return False
    if line in _NET_FLOWS:
        return not node.parent and node.says("gunakan|used", but_not="dari|provided|from")
    while node.parts:
        node = next((part for part in node.parts if part.amount), node.parts[0])
        if node.sign * node.amount < 0:
            return False
    return is_expense(node) or node.says("rugi|loss", but_not="laba|profit|income")


def _whole_activity(flow: Node, nodes: list[Node]) -> Node:
    """The subtotal that is added to the other activities' flows, where `flow` is only a step towards it."""
    others = [node for node in nodes if node.meaning in _NET_FLOWS and node.meaning != flow.meaning]
    for above in flow.ancestors():
        if above.includes(others):
            break
        if above.parent and any(other.parent is above.parent for other in others):
            return above
    return flow


def _activity_opened(node: Node) -> str | None:
    """The activity whose heading stands above the first row of a sum."""
    headings = (
        " ".join(label.above[start : start + count])
        for label in node.first_leaf().row.labels
        for start in reversed(range(len(label.above)))
        for count in (1, 2, 3)
    )
    meanings = (meaning_of(heading, "cash_flow", None) for heading in headings)
    return next((meaning for meaning in meanings if meaning in _NET_FLOWS), None)


def _sole_row_of(node: Node) -> str | None:
    """The activity that has only this row and no total, so that the row enters the change in cash itself."""
    if node.parts or not node.parent:
        return None
    siblings = node.parent.parts
    following = siblings[siblings.index(node) + 1 :]
    is_alone = not following or _activity_opened(following[0]) or following[0].says("kurs|exchange")
    has_others = any(_activity_opened(other) for other in siblings if other is not node)
    return _activity_opened(node) if is_alone and has_others else None


def cash_flow(nodes: list[Node]) -> Recipes:
    # Only a bank's wordings name it. The first row of its breakdown can read like it, but is no sum.
    closing = [node for node in nodes if node.meaning == "cash" and node.parts]
    recipes = {"cash": added(closing[:1])}
    for line in _NET_FLOWS:
        # A subtotal before interest and tax can have the same label as the net flow below it.
        found = [node for node in nodes if node.meaning == line]
        recipes[line] = added([node for node in found if node.first_leaf() is found[0].first_leaf()][-1:])
        if len(found) > 1 and CURRENT not in found[-1].adds_up:
            recipes[line] = added(found[-1:])
        recipes[line] = added([_whole_activity(node, nodes) for node, _ in recipes[line]])
        recipes[line] = recipes[line] or added([node for node in nodes if _sole_row_of(node) == line][:1])
    if all(recipes[line] for line in _NET_FLOWS):  # what follows may list purchases that took no cash
        nodes = nodes[: max(nodes.index(node) for line in _NET_FLOWS for node, _ in recipes[line]) + 1]
    for line in ("capital_expenditure", "lease_payments"):
        recipes[line] = positive(outermost(nodes, line))
    return recipes
