"""Statements: full tables, and panels that leave their currency or dates unsaid."""

import re
from collections import defaultdict
from datetime import date
from decimal import Decimal
from itertools import pairwise

from extractors.filing import STANDARD_LINES, Filing
from extractors.market import Contents, MarketTable
from extractors.tables.cells import is_missing, text_of
from extractors.tables.layouts import POWERS
from extractors.tables.prices import ticker_of
from extractors.tables.table import Table
from extractors.tables.texts import STATED_UNIT
from extractors.typed import clear_date, month_end
from wording import Message

COVER_COLUMNS = ("ticker", "name", "industry", "currency", "audit_opinion", "period_start", "period_end")
YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
QUARTER = re.compile(r"(?:q|tw|kuartal|quarter|triwulan)? ?([1-4]|iv|i{1,3})")
ROMAN = ("i", "ii", "iii", "iv")
WHOLE_YEAR = ("", "fy", "tahunan", "annual", "audit")
MONTHS_OF_PERIOD = dict.fromkeys(WHOLE_YEAR, 12) | {"h1": 6, "9m": 9, "6m": 6, "3m": 3}
INTERIM = re.compile(
    r"(?<![a-z])(q[1-3]|tw ?[1-3i]|kuartal|quarter|triwulan|semester|interim|h1|[369]m\b)", re.I
)
TOTALS = re.compile(r"total|jumlah|rata.?rata|average|mean|median|min(imum)?|ma(x|ks)(imum)?", re.I)
DOLLARS = re.compile(r"\busd\b|\bus\$|\bdoll?ars?\b", re.I)


def statements(table: Table) -> Contents:
    table.need("total_assets")
    sheet = table.sheet
    _choose_period_column(table)
    if table.has("ticker") and not table.has("period_end"):
        _tidy_panel(table)
    table.read()
    if not table.has("ticker"):
        table.fill("ticker", ticker_of(table))
    power = 0
    if not table.has("currency"):
        power = _unit_of_title(table)
        headed = {sheet.headings[line].currency for line in STANDARD_LINES if table.has(line)}
        currency = "USD" if "USD" in headed or DOLLARS.search(sheet.title) else "IDR"
        table.fill("currency", currency)
        key = "tables.unit_from_title" if power else "tables.currency_assumed"
        sheet.warn(Message(key, currency=currency, unit=10**power))
    scale(table, power)
    if not table.has("period_end"):
        table.values["period_end"] = _period_ends(table)
    if not table.has("period_start"):
        table.values["period_start"] = [end and date(end.year, 1, 1) for end in table.values["period_end"]]
        has_ends = table.has("period_end") or table.has("period")
        sheet.warn(Message("tables.start_assumed" if has_ends else "tables.year_assumed_whole"))
        table.refuse_any("period_end", ends_no_month, "tables.no_month_end")
        _refuse_single_quarters(table)
    table.settle()
    dated = [row for row in table.as_market_table("publications").rows if row[2]]
    return Contents(filings_of(table), [MarketTable("publications", dated)] if dated else [])


def ends_no_month(day: date) -> bool:
    return day != month_end(day.year, day.month)


def _choose_period_column(table: Table) -> None:
    """Leaves the one that says most. A bare date is the period's end only where nothing else gives it."""
    columns = table.sheet.columns
    if table.has("period_end"):
        columns.pop("year", None)
    elif not table.has("period") and any(
        re.search("[A-Za-z]{2}|[Qq]", str(year)) for year in columns.get("year", ()) if YEAR.search(str(year))
    ):
        columns["period"] = columns.pop("year")
    elif table.has("date") and not table.has("year") and not table.has("period"):
        columns["period_end"] = columns.pop("date")


def _tidy_panel(table: Table) -> None:
    """People write a firm's code once for all its years, and close the panel with totals."""
    sheet = table.sheet
    tickers = list(sheet.columns["ticker"])
    for place, year in enumerate(sheet.columns.get("year", ())):
        if place and tickers[place] == "" and not is_missing(year) and not _names_a_firm(table, place):
            tickers[place] = tickers[place - 1]
    if tickers != list(sheet.columns["ticker"]):
        sheet.warn(Message("tables.ticker_from_above"))
    sheet.columns["ticker"] = tickers
    if not all(is_firm := [not TOTALS.fullmatch(text_of(ticker)) for ticker in tickers]):
        sheet.warn(Message("tables.totals_left_out"))
        sheet.keep(is_firm)


def _names_a_firm(table: Table, place: int) -> bool:
    names = table.sheet.columns.get("name")
    return names is not None and names[place] not in ("", names[place - 1])


def _unit_of_title(table: Table) -> int:
    """Takes a title that gives one clear unit out of the sheet, whose other words on units are refused."""
    sheet = table.sheet
    powers = {POWERS.get(unit[0].lower()) for unit in STATED_UNIT.finditer(sheet.title)}
    if len(powers) != 1 or not re.search(r"\b(dalam|in)\b|\(", sheet.title, re.I):
        return 0
    sheet.has_read_unit = None not in powers
    return powers.pop() or 0


def scale(table: Table, usual_power: int) -> None:
    lines = [line for line in STANDARD_LINES if line in table.values and table.has(line) and line != "eps"]
    powers = {line: table.sheet.headings[line].power or usual_power for line in lines}
    if any(powers.values()) and not all(powers.values()):
        bare = next(line for line in lines if not powers[line])
        raise table.sheet.refusal(None, Message("tables.unit_missing", column=bare))
    for line, power in powers.items():
        if power:
            table.values[line] = [
                amount and float(Decimal(str(amount)).scaleb(power)) for amount in table.values[line]
            ]


def _period_ends(table: Table) -> list[date | None]:
    sheet, periods = table.sheet, table.values["period"]
    about = (sheet.name, sheet.title, table.file_name)
    if not table.has("period") and (INTERIM.search(" ".join(about)) or table.has("period_start")):
        table.need("period_end")
    if not table.has("year") and not any(YEAR.search(period or "") for period in periods):
        # Only the first that names any year counts: "2019-2023" is not one.
        years = next(filter(None, (set(YEAR.findall(text)) for text in about[:2])), set())
        if len(years) != 1:
            table.need("period_end", "tables.needs_period_end_or_year")
        table.fill("year", year := int(years.pop()))
        sheet.warn(Message("tables.year_from_title", year=year))
    ends = list(map(_period_end, table.values["year"], (period or "" for period in periods)))
    if None in ends:
        period = periods[place := ends.index(None)]
        cause = Message("tables.not_a_period", text=period[:40]) if period else Message("tables.year_blank")
        raise sheet.refusal(place, cause)
    return ends


def _period_end(year: int | None, period: str) -> date | None:
    if named := YEAR.search(period):
        if day := clear_date(period):
            return day
        year = int(named[0])
    rest = YEAR.sub("", period).lower().strip(" -/'")
    months = MONTHS_OF_PERIOD.get(rest)
    if quarter := QUARTER.fullmatch(rest):
        months = 3 * (int(quarter[1]) if quarter[1].isdigit() else ROMAN.index(quarter[1]) + 1)
    return month_end(year, months) if year and months else None


def _refuse_single_quarters(table: Table) -> None:
    """Revenue that is year-to-date grows with the months; that of single quarters does not."""
    years = defaultdict(list)
    columns = (table.values[name] for name in ("ticker", "period_end", "revenue"))
    for ticker, end, revenue in zip(*columns, strict=True):
        if end and revenue and revenue > 0:
            years[ticker, end.year].append((end.month, revenue))
    is_flat = [
        later / earlier < (1 + months / fewer) / 2
        for periods in years.values()
        for (fewer, earlier), (months, later) in pairwise(sorted(periods))
        if months > fewer
    ]
    if sum(is_flat) > len(is_flat) / 2:
        raise table.sheet.refusal(None, Message("tables.single_quarters"))


def filings_of(table: Table) -> list[Filing]:
    values = table.values
    lines = [line for line in STANDARD_LINES if line in values and table.has(line)]
    return [
        Filing(
            format="table",
            **{name: values[name][place] for name in COVER_COLUMNS},
            figures={line: amount for line in lines if (amount := values[line][place]) is not None},
        )
        for place in range(len(table))
    ]
