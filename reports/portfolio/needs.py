"""The files that the holdings lack, with where a person finds each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby
from pathlib import Path
from typing import Any

from models.watchlist.inputs import Need
from reports.plain_text import wrapped
from reports.words import Words

ADDRESSES = {
    "summary": "https://www.idx.co.id/id/data-pasar/ringkasan-perdagangan/ringkasan-saham",
    "report": "https://www.idx.co.id/id/perusahaan-tercatat/laporan-keuangan-dan-tahunan",
    "rates": "https://www.bi.go.id/id/statistik/informasi-kurs/jisdor/default.aspx",
}
YEARS_OF_RATES = 3  # back to the earliest report that is asked for


def needs_text(needs: Sequence[Need], as_of: date, inbox: Path, t: Words) -> str:
    if not needs:
        return t("needs.none", day=t.date(as_of))
    paragraphs = [wrapped(t("needs.heading", day=t.date(as_of)))]
    for rank, group in groupby(needs, key=lambda need: need.rank):
        ranked = list(group)
        paragraphs.append("\n".join([t(f"needs.rank_{rank}", count=len(ranked)), *_files(ranked, t)]))
    kinds = [kind for kind in ADDRESSES if any(need.kind == kind for need in needs)]
    places = (f"{wrapped(t(f'needs.where.{kind}'), '  ')}\n    {ADDRESSES[kind]}" for kind in kinds)
    paragraphs.append("\n".join([t("needs.where.heading"), *places]))
    return "\n\n".join([*paragraphs, t("needs.save", inbox=inbox)])


def need_records(needs: Sequence[Need], inbox: Path) -> list[dict[str, Any]]:
    return [
        {
            "rank": need.rank,
            "kind": need.kind,
            "ticker": need.ticker,
            "year": need.period and need.period.year,
            "quarter": need.period and need.period.quarter,
            "date": need.day,
            "url": ADDRESSES[need.kind],
            "folder": str(inbox),
        }
        for need in needs
    ]


def _files(needs: Sequence[Need], t: Words) -> Iterator[str]:
    if days := [t.date(need.day).replace(" ", "~") for need in needs if need.kind == "summary"]:
        # No date is broken over two lines.
        yield wrapped(t("needs.summary", days=", ".join(days)), "  ", "  ").replace("~", " ")
    tickers_by_reports = defaultdict(list)
    for ticker, reports in groupby((need for need in needs if need.ticker), key=lambda need: need.ticker):
        tickers_by_reports[tuple(_report_name(need, t) for need in reports)].append(str(ticker))
    for names, tickers in tickers_by_reports.items():
        yield wrapped(t("needs.reports", reports=t.series([*names]), tickers=t.series(tickers)), "  ", "  ")
    for need in needs:
        if need.kind == "rates":
            first = date(need.day.year - YEARS_OF_RATES, 12, 1)
            yield wrapped(t("needs.rates", first=t.date(first), last=t.date(need.day)), "  ", "  ")


def _report_name(need: Need, t: Words) -> str:
    assert need.period
    name = t("needs.annual" if need.period.is_annual else "needs.quarter", **need.period._asdict())
    return name if need.day == need.period.usual_end else t("needs.ending", report=name, day=t.date(need.day))
