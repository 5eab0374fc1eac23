"""The files that the verdicts lack, with what each adds and where a person finds it."""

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
    "table": "https://www.idx.co.id/id/data-pasar/laporan-statistik/digital-statistic/monthly/"
    "financial-report-and-ratio-of-listed-companies/financial-data-and-ratio",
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
    """Those of one rank, by kind."""
    for kind in ADDRESSES:
        if of_kind := [need for need in needs if need.kind == kind]:
            # No date is broken over two lines.
            yield from (wrapped(line, "  ", "  ").replace("~", " ") for line in _names(of_kind, t))
            if adds := t.get(f"needs.adds.{kind}_{needs[0].rank}"):
                yield wrapped(f"({adds})", "    ")


def _names(needs: Sequence[Need], t: Words) -> Iterator[str]:
    """Those of one kind."""
    days = [t.date(need.day).split() for need in needs]
    match needs[0].kind:
        case "table":
            yield t("needs.table", months=", ".join("~".join(day[1:]) for day in days))
        case "summary":
            yield t("needs.summary", days=", ".join(map("~".join, days)))
        case "rates":
            first = date(needs[0].day.year - YEARS_OF_RATES, 12, 1)
            yield t("needs.rates", first=t.date(first), last=t.date(needs[0].day))
        case "report":
            yield from _reports(needs, t)


def _reports(needs: Sequence[Need], t: Words) -> Iterator[str]:
    tickers_by_reports = defaultdict(list)
    for ticker, reports in groupby(needs, key=lambda need: need.ticker):
        tickers_by_reports[tuple(_report_name(need, t) for need in reports)].append(str(ticker))
    for names, tickers in tickers_by_reports.items():
        yield t("needs.reports", reports=t.series([*names]), tickers=t.series(tickers))


def _report_name(need: Need, t: Words) -> str:
    assert need.period
    name = t("needs.annual" if need.period.is_annual else "needs.quarter", **need.period._asdict())
    return name if need.day == need.period.usual_end else t("needs.ending", report=name, day=t.date(need.day))
