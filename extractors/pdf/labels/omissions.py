"""Rows that a standard line may lack. Sums prove amounts, and cannot show that a label was not understood."""

import re

from extractors.pdf.labels.patterns import TOTALS
from extractors.pdf.labels.recipes import Recipes
from extractors.pdf.pages.words import letters
from extractors.pdf.proof.sums import Node
from wording import Message

_LIKE_DEBT = (
    "pinjam|obligasi|sukuk|wesel|promes|surat(?:utang|hutang|sanggup)|utangbank|lembagakeuangan|pembiayaan|kredit"
    "|fasilitas|murabahah|musyarakah|anjak|jatuhtempo|bagianlancar|diterbitkan|subordinasi|utangjangkapendek$"
    "|loan|borrowing|bond|notes|debt|financing|facility|factoring|maturit|currentportion"
)
_NO_DEBT = (
    "bunga|akrual|masihharus|imbalan|provisi|penyisihan|cadangan|estimasi|pajak|muka|tangguh|kontrak|jaminan"
    "|sewa|derivatif|lainlain|usaha|interest|accru|benefit|provision|allowance|estimated|tax|advance|unearned"
    "|deferred|contract|deposit|lease|derivative|otherpayable|trade"
)
_NO_LEASE = "diterima|muka|jaminan|tangguh|akrual|unearned|advance|deposit|deferred|accru|provisi"
_STOCK = "persediaan|inventor|realestat"
_NO_STOCK = "muka|advance|prepaid|investasi|investment"
# What else an investing outflow buys.
_NO_CAPITAL_EXPENDITURE = (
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
        ("lease_liabilities", "total_liabilities", lambda node: node.says("sewa|lease", _NO_LEASE)),
        ("inventories", "current_assets", lambda node: node.says(_STOCK, _NO_STOCK)),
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
    return bool(re.search(_LIKE_DEBT, with_headings)) and not node.says(_NO_DEBT)


def _may_buy_assets(node: Node) -> bool:
    return node.amount < 0 and not node.says(_NO_CAPITAL_EXPENDITURE)
