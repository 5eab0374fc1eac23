"""The files that the verdicts lack, with what each adds and a link to it."""

import json
from base64 import b64encode
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from pathlib import Path
from typing import Any
from urllib.parse import quote

from models.watchlist.inputs import Need, Period
from reports.plain_text import wrapped
from reports.words import Words

ADDRESSES = {
    "table": "https://www.idx.co.id/id/data-pasar/laporan-statistik/digital-statistic/monthly/"
    "financial-report-and-ratio-of-listed-companies/financial-data-and-ratio",
    "summary": "https://www.idx.co.id/id/data-pasar/ringkasan-perdagangan/ringkasan-saham",
    "report": "https://www.idx.co.id/id/perusahaan-tercatat/laporan-keuangan-dan-tahunan",
    "rates": "https://www.bi.go.id/id/statistik/informasi-kurs/jisdor/default.aspx",
}
# The folder of every report in IDX's index, whose doubled slash must stay.
REPORTS = (
    "https://www.idx.co.id/Portals/0/StaticData/ListedCompanies/Corporate_Actions/New_Info_JSX/Jenis_Informasi/"
    "01_Laporan_Keuangan/02_Soft_Copy_Laporan_Keuangan//Laporan%20Keuangan%20Tahun%20"
)
SUMMARIES = "https://www.idx.co.id/primary/TradingSummary/GetStockSummary"
KINDS_BY_USE = ("table", "summary", "rates", "report")
YEARS_OF_RATES = 3  # back to the earliest report that is asked for
MOST_LISTED = 10
WIDTH = 80


def narrow(text: str, indent: str = "", hanging: str = "") -> str:
    return wrapped(text, indent, hanging, WIDTH)


def link_to(need: Need) -> str:
    """The file itself where its address is known, or else its page."""
    match need:
        case Need(kind="table", day=day):
            month = {"year": str(day.year), "month": str(day.month), "quarter": 0, "type": "monthly"}
            chosen = b64encode(json.dumps(month, separators=(",", ":")).encode())
            return f"{ADDRESSES['table']}?filter={quote(chosen, safe='')}"
        case Need(kind="summary", day=day):
            return f"{SUMMARIES}?date={day:%Y%m%d}&start=0&length=9999"
        # IDX's year for a report is only sure where the firm's ends in December.
        case Need(ticker=str(ticker), period=Period() as period) if need.day == period.usual_end:
            folder = "Audit" if period.is_annual else f"TW{period.quarter}"
            return f"{REPORTS}{period.year}/{folder}/{quote(ticker)}/instance.zip"
    return ADDRESSES[need.kind]


def needs_text(needs: Sequence[Need], as_of: date, folder: Path, t: Words, everything: bool = False) -> str:
    if not needs:
        return t("needs.none", day=t.date(as_of))
    listed = list(needs) if everything else _most_useful(needs)
    paragraphs = [narrow(t("needs.heading", day=t.date(as_of)))]
    for rank, group in groupby(listed, key=lambda need: need.rank):
        ranked = list(group)
        paragraphs.append("\n".join([t(f"needs.rank_{rank}", count=len(ranked)), *_files(ranked, t)]))
    if rest := [need for need in needs if need not in listed]:
        key = "needs.more_needed" if rest[0].rank == 1 else "needs.rest"
        paragraphs.append(narrow(t(key, count=len(rest), needed=sum(need.rank == 1 for need in rest))))
    places = [t("needs.where.heading")]
    for kind, page in ADDRESSES.items():
        if links := {link_to(need) for need in listed if need.kind == kind}:
            places.append(narrow(t(f"needs.where.{kind}"), "  "))
            places += [] if any(link.startswith(page) for link in links) else [f"    {page}"]
    return "\n\n".join([*paragraphs, "\n".join(places), t("needs.save", folder=folder)])


def need_records(needs: Sequence[Need], folder: Path) -> list[dict[str, Any]]:
    return [
        {
            "rank": need.rank,
            "kind": need.kind,
            "ticker": need.ticker,
            "year": need.period and need.period.year,
            "quarter": need.period and need.period.quarter,
            "date": need.day,
            "url": ADDRESSES[need.kind],
            "link": link_to(need),
            "folder": str(folder),
        }
        for need in needs
    ]


def _most_useful(needs: Sequence[Need]) -> list[Need]:
    """In each rank the tables, which serve every firm. Then each holding, and the summaries, take turns."""
    turns: Counter[tuple[object, ...]] = Counter()
    places = {}
    for need in needs:
        turns[series := (need.rank, need.kind, need.ticker)] += 1
        places[need] = (need.rank, need.kind != "table", turns[series], KINDS_BY_USE.index(need.kind))
    return sorted(needs, key=places.__getitem__)[:MOST_LISTED]


def _files(needs: Sequence[Need], t: Words) -> Iterator[str]:
    """Those of one rank, by kind. A link is never broken, so that a terminal can open it."""
    for kind in ADDRESSES:
        for place, need in enumerate(need for need in needs if need.kind == kind):
            yield narrow(_name(need, t), "  ", "  ")
            if not place and (adds := t.get(f"needs.adds.{kind}_{need.rank}")):
                yield narrow(f"({adds})", "    ")
            yield f"    {link_to(need)}"


def _name(need: Need, t: Words) -> str:
    day = t.date(need.day)
    match need.kind:
        case "table":
            return t("needs.table", month=day.split(maxsplit=1)[1])
        case "summary":
            return t("needs.summary", day=day)
        case "rates":
            return t("needs.rates", first=t.date(date(need.day.year - YEARS_OF_RATES, 12, 1)), last=day)
    assert need.period
    name = t("needs.annual" if need.period.is_annual else "needs.quarter", **need.period._asdict())
    report = name if need.day == need.period.usual_end else t("needs.ending", report=name, day=day)
    return t("needs.report", report=report, ticker=need.ticker)
