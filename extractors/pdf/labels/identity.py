"""Whose report it is, in which industry, and what its auditor said."""

import re
from collections import Counter
from typing import NamedTuple

from extractors.filing import Hints, UnreadableFile
from extractors.names import name_key
from extractors.pdf.layout.rows import Row
from extractors.pdf.pages.words import letters
from extractors.typed import sole
from wording import Message

_NAME = re.compile(
    r"\bP\.?T\b\.? ?(.{3,120}?(?:\bTbk\b|(?= (?:dan ?entitas|dan ?anak|and (?:its )?subsidiar|laporan|neraca"
    r"|interim|consolidated|statements? of|balance sheet|Jl\.))|$))",
    re.IGNORECASE,
)
_PUBLISHER = re.compile(
    r"(?i)(?:laporan keuangan(?: publikasi| konsolidasian| triwulanan)*|financial statements of|direksi,?|\d{4})"
    r" (PT\b\.? (?:(?!PT\b)[a-z(),.]+ ){1,9}?Tbk)\b(?!\W{0,3}\d+[.,]\d+ ?%)"
)
_TICKER = re.compile(
    r"(?i:kode (?:saham|emiten)|stock code|ticker(?: code| symbol)?)[\s:/\"\u201c]+([A-Z]{4})\b"
)

# Balance-sheet rows that only one kind of firm has. A group that merely owns such a firm splits its assets
# into current and non-current, and a bank that owns an insurer is a bank.
_INDUSTRY_ROWS = {
    "bank": "giropadabankindonesia|penempatanpadabankindonesia|(?:accounts?|placements?)withbankindonesia"
    "|giropadabanklain|simpanandaribanklain|depositsfromotherbanks|currentaccountswithotherbanks",
    "insurance": "piutangpremi|asetreasuransi|kontrak(?:re)?asuransi|premiums?receivable|reinsuranceassets"
    "|insurancecontract",
    "securities": "lembagakliring|transaksiperantara|piutangnasabah|clearingandguarantee|brokerage",
    "financing": "piutangpembiayaan|sewapembiayaanneto|investasi(?:neto|bersih)?(?:dalam)?sewa|anjakpiutang"
    "|(?<!utang)pembiayaan(?:multiguna|modalkerja)|financingreceivable|financeleasereceivable|factoring",
}

_MODIFIED_OPINIONS = {
    "disclaimer": "basis(?:untuk)?(?:opini)?tidak(?:menyatakan|memberikan)|basisfordisclaimer",
    "adverse": "basis(?:untuk)?opinitidakwajar|basisforadverseopinion",
    "qualified": "basis(?:untuk)?opiniwajardenganpengecualian|basisforqualifiedopinion",
}
_CLEAN_OPINION = re.compile(
    "menurut(?:opini|pendapat)kami(?!kecuali)[a-z]{0,120}menyajikansecarawajar"
    "|inouropinion(?!except)[a-z]{0,120}presents?fairly"
)
_RESERVATION = re.compile("(?:opini|pendapat)kami(?:kecuali|karena)|ouropinion(?:except|because)")


class OtherTicker(UnreadableFile):
    """The report can be read, and is not the one that was meant."""


class Identity(NamedTuple):
    name: str | None
    ticker: str | None
    doubt: Message | None = None


def refuse_other_ticker(printed: str | None, hints: Hints) -> None:
    if printed and hints.ticker and hints.ticker.upper() != printed:
        raise OtherTicker(Message("pdf.other_ticker", printed=printed, given=hints.ticker))


def _published_by(page: str) -> str | None:
    """The name in a notice's banner or signature. Its list of shareholders names other listed firms."""
    names = {name_key(name): name for name in _PUBLISHER.findall(" ".join(page.split()))}
    return sole(names.values())


def identify(headings: list[str], front_pages: list[str], hints: Hints, page: str) -> Identity:
    """The name above the statements, and a ticker only if it is printed, given, or that name's alone."""
    names = Counter(f"PT {found[1].strip(' ,')}" for heading in headings if (found := _NAME.search(heading)))
    name = names.most_common(1)[0][0] if names else _published_by(page)
    wanted = name_key(name or "")
    namesakes = (code for code, known in hints.issuers.items() if name_key(known or "") == wanted)
    by_name = sole(namesakes) if wanted else None

    # An annual report also prints the tickers of listed parents and subsidiaries.
    codes = {code for text in front_pages for code in _TICKER.findall(text)}
    is_own = any(wanted and _TICKER.search(text) and wanted in name_key(text) for text in front_pages)
    printed = sole(codes) if is_own else None
    if by_name and printed != by_name:
        printed = None
    refuse_other_ticker(printed, hints)

    given = hints.ticker.upper() if hints.ticker else None
    if given and by_name and given != by_name:
        return Identity(name, given, Message("pdf.ticker_in_doubt", given=given, name=name, known=by_name))
    return Identity(name, printed or given or by_name)


def industry_of(rows: list[Row]) -> str | None:
    """The industry that a balance sheet shows, or None where it could be any."""
    text = "|".join(letters(" ".join([*label.above, label.text])) for row in rows for label in row.labels)
    has_inventories = re.search("persediaan|inventor", text)
    if not re.search("(?:aset|aktiva)lancar|currentassets", text):
        for industry, pattern in _INDUSTRY_ROWS.items():
            if re.search(pattern, text) and (industry == "bank" or not has_inventories):
                return industry
    return "general" if has_inventories else None


def audit_opinion(front_pages: list[str], year: int) -> str | None:
    """The opinion of a typeset auditor's report before the statements, if it reads one way only."""
    pages = [letters(text) for text in front_pages]
    title = re.compile("auditorindependen|independentauditor")
    first = next((place for place, text in enumerate(pages) if title.search(text)), None)
    if first is None or not any(str(year) in text for text in front_pages[first:]):
        return None
    report = "".join(pages[first:])
    if modified := [name for name, pattern in _MODIFIED_OPINIONS.items() if re.search(pattern, report)]:
        return sole(modified)
    return "unqualified" if _CLEAN_OPINION.search(report) and not _RESERVATION.search(report) else None
