"""Statements: full tables, and panels that leave their currency or dates unsaid."""

import re
from collections import defaultdict
from dataclasses import replace
from datetime import date
from functools import cache
from itertools import pairwise

from extractors.filing import FIGURES, STANDARD_LINES, Filing
from extractors.market import Contents, MarketTable
from extractors.tables import units
from extractors.tables.amounts import refuse_bare_amounts, write_out_amounts
from extractors.tables.cells import is_missing, text_of
from extractors.tables.layouts import TYPES
from extractors.tables.lines import standardise
from extractors.tables.market_values import read_market_values
from extractors.tables.names import MADE_UP, code_for
from extractors.tables.prices import ticker_of
from extractors.tables.sheets import YEAR, Sheet
from extractors.tables.table import Table
from extractors.tables.texts import financial_industry, stated_industry
from extractors.typed import clear_date, month_end, ticker_within
from wording import Message

COVER_COLUMNS = (
    "ticker", "name", "industry", "sector", "currency", "audit_opinion", "period_start", "period_end",
)  # fmt: skip
PERIOD_COLUMNS = ("year", "period", "period_end")
QUARTER = re.compile(r"(?:q|tw|kuartal|quarter|triwulan)? ?([1-4]|iv|i{1,3})")
ROMAN = ("i", "ii", "iii", "iv")
WHOLE_YEAR = ("", "fy", "tahunan", "annual", "audit")
MONTHS_OF_PERIOD = dict.fromkeys(WHOLE_YEAR, 12) | {"h1": 6, "9m": 9, "6m": 6, "3m": 3}
INTERIM = re.compile(
    r"(?<![a-z])(q[1-3]|tw ?[1-3i]|kuartal|quarter|triwulan|semester|interim|h1|[369]m\b)", re.I
)
TOTALS = re.compile(
    r"(grand |sub.?|nilai )?(total|jumlah|sum|rata.?(rata|2)|rerata|average|avg|mean|median|min(imum|imal)?"
    r"|ma(x|ks)(imum|imal)?|ter(tinggi|endah)|st(andard?|d)\W*dev\w*)\b",
    re.I,
)
MOST_INDUSTRIES_TOLD = 8
DOLLARS = re.compile(r"\busd\b|\bus\$|\bdoll?ars?\b", re.I)
RUPIAH = re.compile(r"\b(rp|idr|rupiah)\b", re.I)


def statements(table: Table) -> Contents:
    table.need("total_assets")
    sheet = table.sheet
    _choose_period_column(table)
    units.take_rows_of_units(sheet)
    if table.has("name") and not table.has("ticker"):
        _code_names(table)
    _leave_out_totals(sheet)
    if table.has("ticker") and not table.has("period_end"):
        _repeat_tickers(table)
    has_unit = _read_in_full_units(table)
    _read_industries(table)
    standardise(table)
    if not table.has("ticker"):
        table.fill("ticker", ticker_of(table))
    if not table.has("period_end"):
        table.values["period_end"] = _period_ends(table)
    if not table.has("period_start"):
        table.values["period_start"] = [end and date(end.year, 1, 1) for end in table.values["period_end"]]
        has_ends = table.has("period_end") or table.has("period")
        sheet.warn(Message("tables.start_assumed" if has_ends else "tables.year_assumed_whole"))
        table.refuse_any("period_end", ends_no_month, "tables.no_month_end")
        _refuse_single_quarters(table)
    _refuse_other_months(table)
    table.settle()
    dated = [row for row in table.as_market_table("publications").rows if row[2]]
    filings = [
        replace(filing, rounding=rounding) if (rounding := units.rounding_of(filing, power)) else filing
        for filing, power in zip(filings_of(table), table.values["power"], strict=True)
    ]
    if not has_unit:
        filings = units.with_doubts_of_unit(sheet, filings)
    return Contents(filings, [MarketTable("publications", dated)] if dated else [])


def ends_no_month(day: date) -> bool:
    return day != month_end(day.year, day.month)


def _choose_period_column(table: Table) -> None:
    """Leaves the one that says most. A bare date is the period's end only where nothing else gives it."""
    columns = table.sheet.columns
    if table.has("unnamed_0") and not any(map(table.has, ("date", *PERIOD_COLUMNS))):
        if all(clear_date(text_of(cell)) for cell in columns["unnamed_0"]):  # pandas' index
            table.sheet.rename("unnamed_0", "period_end")
    elif table.has("period_end"):
        columns.pop("year", None)
    elif not table.has("period") and any(
        re.search("[A-Za-z]{2}|[Qq]", str(year)) for year in columns.get("year", ()) if YEAR.search(str(year))
    ):
        table.sheet.rename("year", "period")
    elif table.has("date") and not table.has("year") and not table.has("period"):
        table.sheet.rename("date", "period_end")


def _code_names(table: Table) -> None:
    """A table of one firm, whose name may have changed, still takes its code from outside it."""
    sheet = table.sheet
    names = ["" if is_missing(cell) else text_of(cell) for cell in sheet.columns["name"]]
    codes = ["" if not name or TOTALS.fullmatch(name.rstrip(":")) else code_for(name) for name in names]
    periods = list(zip(*(sheet.columns[name] for name in PERIOD_COLUMNS if table.has(name)), strict=True))
    has_several = len(set(codes) - {""}) > 1 and (not periods or len(set(periods)) < len(periods))
    is_told = table.given_ticker or any(map(ticker_within, (sheet.name, table.file_name, sheet.title)))
    if is_told and not has_several:
        return
    sheet.columns["ticker"] = codes
    if made := [place for place, code in enumerate(codes) if code.startswith(MADE_UP)]:
        sheet.warn(Message("tables.code_from_name", name=names[made[0]][:60], code=codes[made[0]]))


def _leave_out_totals(sheet: Sheet) -> None:
    """Their label may stand in any column of words, and the last row's may be missing."""
    columns = sheet.columns
    keys = [name for name in ("ticker", *PERIOD_COLUMNS) if name in columns]
    labels = [name for name in columns if TYPES.get(name) is not float]

    says_total = cache(lambda text: TOTALS.match(text) or text.lower().endswith(" total"))

    def is_total(place: int) -> bool:
        own = {name: text_of(cell) for name in keys if not is_missing(cell := columns[name][place])}
        if any(map(says_total, own.values())):
            return True
        if "ticker" in own or not keys:
            return False
        texts = [text_of(columns[name][place]).rstrip(":") for name in labels]
        if own:  # Total Bangun Persada is a firm
            return "ticker" in columns and any(map(TOTALS.fullmatch, texts))
        is_last = 0 < place == len(sheet.row_numbers) - 1
        return any(map(TOTALS.match, texts)) or (is_last and all(map(is_missing, texts)))

    if any(totals := list(map(is_total, range(len(sheet.row_numbers))))):
        sheet.warn(Message("tables.totals_left_out"), totals.index(True))
        sheet.keep([not each for each in totals])


def _repeat_tickers(table: Table) -> None:
    """People write a firm's code once for all its years."""
    sheet = table.sheet
    tickers = list(sheet.columns["ticker"])
    for place, year in enumerate(sheet.columns.get("year") or sheet.columns.get("period", ())):
        if place and tickers[place] == "" and not is_missing(year) and not _names_a_firm(table, place):
            tickers[place] = tickers[place - 1]
    if tickers != list(sheet.columns["ticker"]):
        sheet.warn(Message("tables.ticker_from_above"))
    sheet.columns["ticker"] = tickers
    if table.has("name"):
        named = {
            code: name for code, name in zip(tickers, sheet.columns["name"], strict=True) if code and name
        }
        sheet.columns["name"] = [
            own or named.get(code, "") for code, own in zip(tickers, sheet.columns["name"], strict=True)
        ]


def _names_a_firm(table: Table, place: int) -> bool:
    names = table.sheet.columns.get("name")
    return names is not None and names[place] not in ("", names[place - 1])


def _read_in_full_units(table: Table) -> bool:
    """Gives whether the table says what unit its amounts are in."""
    sheet = table.sheet
    of_rows, worded = units.powers_of_rows(sheet), write_out_amounts(sheet)
    table.read()
    power = units.unit_of_title(sheet)
    named = units.currencies_of_rows(sheet) if of_rows else [None] * len(table)
    if not table.has("currency"):
        headed = {sheet.headings[line].currency for line in STANDARD_LINES if table.has(line)}
        currency = "USD" if "USD" in headed or DOLLARS.search(sheet.title) else "IDR"
        table.values["currency"] = [own or currency for own in named]
        if None in named or power:
            key = "tables.unit_from_title" if power else "tables.currency_assumed"
            sheet.warn(Message(key, currency=currency, unit=10**power))
    elif power and not of_rows:
        _confirm_unit_of_title(table, power)
    for place, (own, stated) in enumerate(zip(named, table.values["currency"], strict=True)):
        if own and stated and own != stated:
            cause = Message("tables.not_in_currency", column="unit", text=own, currency=stated)
            raise sheet.refusal(place, cause)
    units.scale(table, power, of_rows, worded)
    if worded:
        refuse_bare_amounts(table, worded)
    powers = of_rows or [sheet.headings["total_assets"].power or power] * len(table)
    read_market_values(table, powers, worded)
    table.values["power"] = powers
    return bool(of_rows or any(powers) or any(line == "total_assets" for line, _ in worded)) or (
        units.is_said_to_be_in_full(sheet)
    )


def _confirm_unit_of_title(table: Table, power: int) -> None:
    """Firms that report in dollars seldom use the unit of those in rupiah."""
    sheet = table.sheet
    titled = {code for code, words in (("IDR", RUPIAH), ("USD", DOLLARS)) if words.search(sheet.title)}
    currencies = sorted(titled.union(filter(None, table.values["currency"])))
    if len(currencies) > 1:
        raise sheet.refusal(None, Message("tables.unit_of_which_currency", currencies=currencies))
    sheet.warn(Message("tables.unit_as_titled", currency=currencies, unit=10**power))


def _read_industries(table: Table) -> None:
    """Of other words than IDX's, only those count that mark a financial firm, which is scored otherwise."""
    values = table.values
    marked: dict[str, None] = {}
    passed_over: dict[str, None] = {}
    industry_of = cache(stated_industry)
    for place, texts in enumerate(zip(values["industry"], values["sector"], strict=True)):
        industry, sector = industry_of(texts[0] or ""), None
        if not industry and (words := " / ".join(filter(None, texts))):
            industry, sector = financial_industry(words)
            if sector:
                marked[words[:40]] = None
            elif texts[0]:
                passed_over[texts[0][:40]] = None
        values["industry"][place], values["sector"][place] = industry, sector
    for key, found in (("tables.taken_for_financial", marked), ("tables.industry_unknown", passed_over)):
        if found:
            table.sheet.warn(Message(key, texts=[*found][:MOST_INDUSTRIES_TOLD], count=len(found)))


def _refuse_other_months(table: Table) -> None:
    """A flow of the last twelve months is that of the year to date only at the year's end."""
    sheet, values = table.sheet, table.values
    for line in units.amount_columns(sheet):
        if not sheet.headings[line].bare.endswith(("_ttm", "_annual")):
            continue
        for place, (start, end) in enumerate(zip(values["period_start"], values["period_end"], strict=True)):
            if start and end and round((end - start).days / 30.4) != 12:
                raise sheet.refusal(place, Message("tables.twelve_months", column=sheet.headings[line].text))


def _period_ends(table: Table) -> list[date | None]:
    sheet, periods = table.sheet, table.values["period"]
    about = (sheet.name, sheet.title, table.file_name)
    if not table.has("period") and (INTERIM.search(" ".join(about)) or table.has("period_start")):
        table.need("period_end")
    if not table.has("year") and not any(YEAR.search(period or "") for period in periods):
        # Only the first that names any year counts: "2019-2023" is not one.
        years = next(filter(None, (set(YEAR.findall(text)) for text in about[:2])), set())
        sheet.refuse_blocks(years)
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
    lines = [line for line in FIGURES if any(amount is not None for amount in values.get(line, ()))]
    columns = [(line, values[line]) for line in lines]
    return [
        Filing(
            format="table",
            **{name: values[name][place] for name in COVER_COLUMNS},
            figures={line: amount for line, amounts in columns if (amount := amounts[place]) is not None},
        )
        for place in range(len(table))
    ]
