"""Rows that a standard line may lack. Sums prove amounts, and cannot show that a label was not understood."""

import re

from extractors.pdf.labels.patterns import TOTALS
from extractors.pdf.labels.recipes import Recipes
from extractors.pdf.pages.words import letters
from extractors.pdf.proof.sums import Node
from wording import Message

_LIKE_DEBT = re.compile(
    "pinjam|obligasi|sukuk|wesel|promes|surat(?:utang|hutang|sanggup)|utangbank|lembagakeuangan|pembiayaan|kredit"
    "|fasilitas|murabahah|musyarakah|anjak|jatuhtempo|bagianlancar|diterbitkan|subordinasi|utangjangkapendek$"
    "|loan|borrowing|bond|notes|debt|financing|facility|factoring|maturit|currentportion"
)
_NO_DEBT = re.compile(
    "bunga|akrual|masihharus|imbalan|provisi|penyisihan|cadangan|estimasi|pajak|muka|tangguh|kontrak|jaminan"
    "|sewa|derivatif|lainlain|usaha|interest|accru|benefit|provision|allowance|estimated|tax|advance|unearned"
    "|deferred|contract|deposit|lease|derivative|otherpayable|trade"
)
_NO_LEASE = re.compile("diterima|muka|jaminan|tangguh|akrual|unearned|advance|deposit|deferred|accru|provisi")
_NO_STOCK = re.compile("muka|advance|prepaid|investasi|investment")
# What else an investing outflow buys.
_NO_CAPITAL_EXPENDITURE = re.compile(
    "(?<!properti)investasi|penyertaan|saham|entitas|anakperusahaan|asosiasi|ventura|bisnis|pengendali|deposito"
    "|efek|berharga|obligasi|reksa|keuangan|penempatan|piutang|pinjam|berelasi|istimewa|jamin|dibatasi|bunga|pajak"
    "|tangguh|lain|hakguna|sewa|investment(?!propert)|share|subsidiar|associate|venture|business|controlling|deposit"
    "|securities|bond|financial|placement|receivable|loan|related|restricted|interest|tax|deferred|other|rightofuse|lease"
)


def omissions(nodes: list[Node], recipes: Recipes, where: Message) -> list[Message]:
    """Warnings that name the unknown rows which read like part of a standard line."""
    warnings = []
    for line, total, may_belong in (
        (Message("pdf.debt"), "total_liabilities", _may_be_debt),
        ("lease_liabilities", "total_liabilities", _may_be_lease),
        ("inventories", "current_assets", _may_be_stock),
        ("capital_expenditure", "investing_cash_flow", _may_buy_assets),
    ):
        rows = filter(may_belong, _unknown(nodes, recipes, total))
        if labels := [repr(node.label[:80]) for node in rows]:
            warnings.append(Message("pdf.understated", line=line, labels=labels, where=where))
    return warnings


def _unknown(nodes: list[Node], recipes: Recipes, total: str) -> list[Node]:
    """The rows within a total that have no meaning, by themselves or through a subtotal."""
    totals = {node for node, _ in recipes.get(total, [])}
    unknown = []
    for node in nodes:
        path = [node, *node.ancestors()]
        is_unknown = all(step.meaning is None or step.meaning in TOTALS for step in path)
        if node.amount and not node.parts and is_unknown and totals.intersection(path):
            unknown.append(node)
    return unknown


def _may_be_debt(node: Node) -> bool:
    with_headings = letters(" ".join([*node.row.labels[0].under, node.label]))
    return bool(_LIKE_DEBT.search(with_headings)) and not _NO_DEBT.search(letters(node.label))


def _may_be_lease(node: Node) -> bool:
    text = letters(node.label)
    return bool(re.search("sewa|lease", text)) and not _NO_LEASE.search(text)


def _may_be_stock(node: Node) -> bool:
    text = letters(node.label)
    return bool(re.search("persediaan|inventor|realestat", text)) and not _NO_STOCK.search(text)


def _may_buy_assets(node: Node) -> bool:
    return node.amount < 0 and not _NO_CAPITAL_EXPENDITURE.search(letters(node.label))
