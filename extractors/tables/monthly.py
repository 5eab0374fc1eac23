"""IDX's monthly table "Financial Data and Ratio": each firm's latest statement, in a few rounded lines."""

import re
from dataclasses import replace
from datetime import date, timedelta

from extractors.filing import Filing
from extractors.idx.summary import is_second_class, plain_name
from extractors.market import Contents
from extractors.sectors import SECTORS
from extractors.structured.cover import OPINION_WORDS, first_match
from extractors.tables.cells import is_missing
from extractors.tables.statements import ends_no_month, filings_of
from extractors.tables.table import Table
from extractors.tables.texts import answer_in
from extractors.tables.units import scale
from extractors.typed import clear_date, month_end, month_in, month_within
from wording import Message

# By the start of the IDX-IC code.
INDUSTRIES = {"G1": "bank", "G2": "financing", "G3": "securities", "G4": "insurance"}
AUDIT_WORDS = {
    "reviewed": "^lr$|review|reviu|telaah",
    "unaudited": "^u$|un-?audit|(not|non|tidak|belum).*audit",
    "audited": "^a$|audit",
}
CLASS_OF_SHARES = re.compile(r"\b(seri(es)? [a-z]|prefer\w+|MVS)\b", re.I)
BILLIONS = 9
ROUNDING = 10_000_000
# In an edition of this many firms, some firm's period has ended within that time.
WHOLE_MARKET, LONGEST_SILENCE = 100, timedelta(270)


def monthly_table(table: Table) -> Contents:
    """Flows are year-to-date, and all is in billions of rupiah, a dollar filer's too. Its EPS is of twelve months."""
    sheet = table.sheet
    sheet.has_read_unit = True
    _keep_firms(table)
    table.read()
    if not len(table):
        return Contents(warnings=[Message("replies.no_rows")])
    if not (unit := sheet.headings["total_assets"].power):
        sheet.warn(Message("tables.billions_assumed"))
    scale(table, unit or BILLIONS)
    _keep_month_ends(table)
    _keep_first_classes(table)
    values = table.values
    table.fill("currency", "IDR")
    values["name"] = list(map(plain_name, values["name"]))
    codes = [code or "" for code in values["idx_ic"]]
    values["industry"] = [INDUSTRIES.get(code[:2]) for code in codes]
    values["sector"] = [
        sector or SECTORS.get(code[:1], [None])[0]
        for sector, code in zip(values["sector"], codes, strict=True)
    ]
    values["audit_opinion"] = _answers(table, "opinion", OPINION_WORDS)
    values["audit_status"] = _answers(table, "audit_status", AUDIT_WORDS)
    values["period_end"] = values["fs_date"]
    if None in values["fiscal_year_end"]:
        sheet.warn(Message("tables.december_assumed"))
    values["period_start"] = [_year_start(table, place) for place in range(len(table))]
    table.settle()
    edition = _edition(table)
    rows = zip(filings_of(table), values["sector"], values["audit_status"], strict=True)
    return Contents([_row(*row, edition) for row in rows], [table.as_market_table("issuers")])


def _row(filing: Filing, sector: str | None, audit_status: str | None, edition: date | None) -> Filing:
    """IDX writes zero for a line that it did not find, and for one that rounds to nothing."""
    return replace(
        filing,
        format="monthly-table",
        figures={line: amount for line, amount in filing.figures.items() if amount},
        sector=sector,
        audit_status=audit_status,
        edition=edition,
        rounding=ROUNDING,
    )


def _keep_firms(table: Table) -> None:
    """Between the firms stand sectors and averages, and below them the market's ratios and notes."""
    sheet = table.sheet
    rows = list(zip(*(sheet.columns[name] for name in ("ticker", "fs_date", "total_assets")), strict=True))
    lacking = [
        (is_missing(code), is_missing(day), is_missing(assets) or not assets) for code, day, assets in rows
    ]
    for number, (no_code, no_day, no_assets) in zip(sheet.row_numbers, lacking, strict=True):
        if no_code != no_day and not no_assets:
            cause = Message("tables.blank", column="ticker" if no_code else "fs_date")
            sheet.warn(Message("tables.row_left_out", row=number, cause=cause))
    sheet.keep([not no_code and not no_day for no_code, no_day, _ in lacking])
    sheet.remarks.clear()


def _keep_month_ends(table: Table) -> None:
    """Some editions give the day of filing as the FS Date, from which the period cannot be told."""
    days = table.values["fs_date"]
    if odd := [place for place, day in enumerate(days) if ends_no_month(day)]:
        cause = Message("tables.odd_fs_date", day=days[odd[0]], count=len(odd))
        if len(odd) > len(days) / 10:
            raise table.sheet.refusal(odd[0], cause)
        table.sheet.warn(Message("tables.row_left_out", row=table.sheet.row_numbers[odd[0]], cause=cause))
        table.keep(not ends_no_month(day) for day in days)


def _keep_first_classes(table: Table) -> None:
    """A further class of shares repeats its firm's statement, under a code that begins like the firm's."""
    values = table.values
    statements = zip(values["ticker"], values["fs_date"], values["total_assets"], strict=True)
    keys = [(ticker[:3], *statement) for ticker, *statement in statements]
    is_named_so = [bool(CLASS_OF_SHARES.search(name or "")) for name in values["name"]]
    of_firms = {key for key, is_class in zip(keys, is_named_so, strict=True) if not is_class}
    table.keep(
        not is_second_class(ticker) and not (is_class and key in of_firms)
        for ticker, key, is_class in zip(values["ticker"], keys, is_named_so, strict=True)
    )


def _answers(table: Table, column: str, words: dict[str, str]) -> list[str | None]:
    """Editions write codes, or spell them out in either language."""
    texts, answers = table.values[column], {}
    for text in dict.fromkeys(filter(None, texts)):
        answers[text] = answer_in(text, words) or first_match(text, words)
        if not answers[text]:
            table.sheet.warn(
                Message("tables.answer_unknown", column=column, text=text[:40]), texts.index(text)
            )
    return list(map(answers.get, texts))


def _year_start(table: Table, place: int) -> date:
    end, text = table.values["period_end"][place], table.values["fiscal_year_end"][place]
    if not (month := month_in(text or "Dec") or (day.month if (day := clear_date(text)) else None)):
        raise table.sheet.refusal(place, Message("tables.not_a_month", text=text[:40]))
    return month_end(end.year - (month >= end.month), month) + timedelta(1)


def _edition(table: Table) -> date | None:
    """The last day of the month that the title or the file's name gives. Of two that fit the rows, the later."""
    sheet = table.sheet
    newest = max(table.values["period_end"], default=date.min)
    named = set(filter(None, map(month_within, (sheet.title, sheet.name, table.file_name))))
    fitting = {
        month
        for month in named
        if newest < month
        and month.replace(day=1) <= table.arrived_on
        and (len(table) < WHOLE_MARKET or month - newest < LONGEST_SILENCE)
    }
    for month in sorted(named - fitting):
        sheet.warn(Message("tables.edition_impossible", month=f"{month:%Y-%m}", newest=newest))
    if len(fitting) > 1:
        sheet.warn(
            Message("tables.editions_differ", month=f"{max(fitting):%Y-%m}", other=f"{min(fitting):%Y-%m}")
        )
    if not named:
        sheet.warn(Message("tables.edition_unnamed"))
    return max(fitting, default=None)
