"""What an issuer's label means, by the `wording` patterns of the mapping table."""

import re
from collections.abc import Iterator
from functools import cache

from extractors.filing import Statement
from extractors.mapping import RULES
from extractors.pdf.layout.rows import NUMBERING, Label, Row
from extractors.pdf.pages.words import letters

MOST_WRAPPED = 4  # lines of one label

TOTALS = {
    "current_assets", "noncurrent_assets", "total_assets", "current_liabilities", "noncurrent_liabilities",
    "total_liabilities", "equity_parent", "total_equity", "liabilities_and_equity", "gross_profit",
    "pretax_income", "net_income", "operating_cash_flow", "investing_cash_flow", "financing_cash_flow",
}  # fmt: skip
# Rows that may be known by the last line of a wrapped label, since their place or a sum bears them out.
_BORNE_OUT = {*TOTALS, "minority", "owners", "comprehensive", "retained_earnings", "revenue", "eps"}
# At times, with a deduction below.
_SHOWN_GROSS = ("trade_receivables", "inventories", "fixed_assets", "undivided_debt", "lease_liabilities")

# Rows that are no standard line, but by which those are found or told apart.
_MINORITY = (
    "(kepentingan|hak|pihak)+ (non|bukan) (se)? pengendali.*"
    "|(?!.*(sebelum|setelah|transaksi|utang|kewajiban)).*minoritas.*"
    "|(non controlling|minority) interests?.*"
)
_OWNERS = (
    "(pemilik|pemegang) (saham|modal|ekuitas|dari)* (entitas|induk|perusahaan|perseroan|bank)+"
    "|(the)? (equity|share|stock)? (owners?|holders?) of (the)? (parent|company|bank|entity)+"
    "|entitas induk|parent (entity|company)|pemilik|owners?"
)
LANDMARKS: dict[Statement, dict[str, str]] = {
    "balance_sheet": {
        "liabilities_and_equity": (
            "(liabilitas|kewajiban|liabilities).* (ekuitas|defisiensi modal|dan modal|equity|deficiency|defi[sc]it)"
            "|(ekuitas dan|equity and).* (liabilitas|kewajiban|liabilities)|pass?iva"
        ),
        "minority": _MINORITY,
    },
    "profit_or_loss": {
        "minority": f"(?!.*(sebelum|before))(.*(kepada|ke|attributable to))? ({_MINORITY})",
        "owners": f"(?!.*(per saham|per share))(.*(kepada|ke|attributable to))? ({_OWNERS})",
        "comprehensive": "(?!.*(per saham|per share)).*(komprehensif|comprehensive).*",
        "net_interest": "pendapatan (bunga|premi).* (neto|bersih)|net interest.*|interest.* net",
    },
    "cash_flow": {},
}

_TOTAL = re.compile(r"(?i)\W*(sub\W*)?(juml?ah|total|j u m l a h|t o t a l)( ?seluruh)?")
_HEADING = re.compile(
    r":$|aktivitas|(lancar|pendek|panjang|tahun|lain)\W*$"
    r"|(current|year|portion|maturities|liabilities|assets|activities)\W*$"
    r"|^(ass?et|aktiva|liabilitas|kewajiban|ekuitas|equity)$"
)
_NET = "(?:netto|neto|bersih|net)"
_EXPLANATION = re.compile(
    r"(?:setelah ?dikurangi|net of )(?! ?(?:defisiensi|capital def))|less (?=acc|allow)"
    r"|\([^)]*(?:\d|saldo|balance|catatan|note|penuh|full|satuan|expressed)[^)]*\)?"
)
_CONTINUED = re.compile(r"(?i)\((?:lanjutan|continued|dipindahkan|pindahan|(?:carried|brought) ?forward)\)")
_PARTY = re.compile(
    "(?:(?:dari|kepada|pada)?(?:pihak)+(?:ketiga|berelasi|(?:yang)?(?:mempunyai)?hubunganistimewa)"
    f"|(?:froma?|toa?)?(?:third|related)part(?:y|ies)|(?:harga|biaya)perolehan|^atcost)+{_NET}?$"
)
_DEDUCTION = re.compile(
    "(?:dikurangi|less)?(?:(?:cadangan|penyisihan)(?:kerugian|penurunan|piutang|persediaan)|allowancefor"
    "|akumulasipenyusutan|accumulateddepreciation|(?:biaya|beban|diskonto).*belumdiamortisasi|unamorti[sz]ed)"
    "|dikurangibagian|lesscurrent"
)


@cache
def _patterns(statement: Statement, industry: str | None) -> list[tuple[str, re.Pattern[str]]]:
    rules = [
        rule
        for rule in sorted(RULES, key=lambda rule: not rule.industry)
        if rule.wording and rule.industry in ("", industry) and rule.statement == statement
    ]
    wordings = [*LANDMARKS[statement].items(), *((rule.line, rule.wording) for rule in rules)]
    return [(name, re.compile(f"(?:{wording.replace(' ', '')}){_NET}?")) for name, wording in wordings]


@cache
def vocabulary() -> frozenset[str]:
    """The words that the patterns are made of, against which OCR's spelling is corrected."""
    wordings = [rule.wording for rule in RULES]
    wordings += [wording for marks in LANDMARKS.values() for wording in marks.values()]
    return frozenset(re.findall("[a-z]{3,}", " ".join(wordings)))


def says_total(text: str) -> bool:
    return bool(_TOTAL.match(NUMBERING.sub("", text)))


def key(text: str) -> str:
    """A label's letters, without "total", explanations, or whether the other party is related."""
    text = _CONTINUED.sub("", NUMBERING.sub("", text.lower()))
    if total := _TOTAL.match(text):
        text = text[total.end() :]
    if explanation := _EXPLANATION.search(text):
        rest = text[explanation.end() :] if explanation[0].endswith(")") else ""
        text = text[: explanation.start()] + rest
    return _PARTY.sub("", letters(text))[:200]


def meaning_of(text: str, statement: Statement, industry: str | None) -> str | None:
    wording, patterns = key(text), _patterns(statement, industry)
    meaning = next((name for name, pattern in patterns if pattern.fullmatch(wording)), None)
    is_long_term_part = meaning == "noncurrent_liabilities" and re.search("dikurangi|netof", letters(text))
    return None if is_long_term_part else meaning or _in_two_languages(text, statement, industry)


def _in_two_languages(text: str, statement: Statement, industry: str | None) -> str | None:
    """What "Laba bruto/Gross profit" means. The halves must agree, as those of "Laba/rugi kurs" do not."""
    if text.count("/") != 1:
        return None
    first, second = (meaning_of(half, statement, industry) for half in text.split("/"))
    return first if first == second else None


def _wordings(labels: list[Label]) -> Iterator[tuple[str, bool]]:
    """The ways in which a label may have been wrapped, the likeliest first, and if each can be all of it.

    "Aset Tetap" is not all of "Uang Muka Pembelian / Aset Tetap", but is all of a row under a heading.
    """
    first = labels[0]
    is_wrapped = first.is_wrapped and not _is_heading(first.above[-1], first.text)
    doubtful = []
    for label in labels:
        surplus = len(label.above) - len(first.above) if first.text else 0
        fewest = min(is_wrapped + max(surplus, 0), len(label.above))
        for count in range(min(len(label.above), MOST_WRAPPED), 0, -1):
            heading = " ".join(label.above[-count:])
            wording = f"{heading} {label.text}".strip()
            if not key(label.text) or key(wording) != key(heading):
                yield wording, count >= fewest or not key(label.text)
            elif not heading.endswith(":"):  # "net of ..." runs on into this line, or heads a list
                doubtful.append((wording, True))
        yield label.text, fewest == 0
    yield from doubtful
    for label in labels:
        if key(label.text):
            yield from ((" ".join([label.text, *label.below[:count]]), False) for count in (1, 2))


def _is_heading(above: str, text: str) -> bool:
    return (above.isupper() and not text.isupper()) or bool(_HEADING.search(above.lower()))


def interpret(rows: list[Row], statement: Statement, industry: str | None) -> list[tuple[str | None, str]]:
    """Each row's meaning and its whole label. The left-hand language decides, where it is understood."""
    found = []
    gross: str | None = None
    for labels in _under_headings(rows):
        own = next((label for label in labels if label.text), labels[0])
        whole = " ".join([*own.above[-1:], own.text]) if is_party(own.text) else own.whole
        meanings = (
            (meaning, wording)
            for wording, is_whole in _wordings(labels)
            if (meaning := meaning_of(wording, statement, industry)) and (is_whole or meaning in _BORNE_OUT)
        )
        is_deduction = _DEDUCTION.match(letters(own.text))
        meaning, wording = (gross, whole) if is_deduction else next(meanings, (None, whole))
        label = own.text if says_total(own.text) else wording if own.text in wording else whole
        found.append((meaning, label))
        if meaning or key(own.text) or is_party(own.text):
            gross = meaning if meaning in _SHOWN_GROSS else None
    return found


def _under_headings(rows: list[Row]) -> Iterator[list[Label]]:
    """Each row's labels, where "Pihak berelasi" is given the heading that the row before it has."""
    headings: dict[int, tuple[str, ...]] = {}
    for row in rows:
        labels = list(row.labels)
        for side, label in enumerate(labels):
            text = label.text or "".join(label.above[-1:])  # amounts may have slipped below their label
            if is_party(text):
                above = (line for line in label.above if not is_party(line) and not _CONTINUED.search(line))
                headings[side] = tuple(above) or headings.get(side, ())
                labels[side] = label._replace(text=text, above=headings[side], below=())
            else:
                headings[side] = (*label.above, label.text) if _PARTY.search(letters(label.text)) else ()
        yield labels


def is_party(text: str) -> bool:
    return not key(text) and bool(letters(text)) and not says_total(text)
