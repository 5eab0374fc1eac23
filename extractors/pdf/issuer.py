"""A Filing from the tables of an issuer's own statements."""

from collections.abc import Collection
from datetime import timedelta

from extractors.checks import ROUGH_IDR_PER_UNIT
from extractors.filing import Filing, Hints, Statement, UnreadableFile
from extractors.pdf.labels.identity import audit_opinion, identify, industry_of
from extractors.pdf.layout.columns import Choice
from extractors.pdf.layout.tables import Tables
from extractors.pdf.pages.titles import name_of
from extractors.pdf.proof.statements import Reading, read_statement
from extractors.typed import month_end
from wording import Message

FLOWS: tuple[Statement, ...] = ("profit_or_loss", "cash_flow")
AUDITORS_PAGES = 12  # before the balance sheet


def issuer_filing(
    tables: Tables, scanned_pages: Collection[int], texts: list[str], hints: Hints, first_page: int
) -> Filing:
    """Refuses a report whose balance sheet cannot be proved. Any other statement may be left out."""
    if "balance_sheet" not in tables.found:
        reason = tables.refused.get("balance_sheet", Message("pdf.no_table", page=first_page))
        raise UnreadableFile(Message("pdf.balance_unreadable", cause=reason))
    sheet = tables.found["balance_sheet"]
    end, (currency, scale) = sheet.choice.end, sheet.choice.unit
    if currency not in ROUGH_IDR_PER_UNIT:
        raise UnreadableFile(Message("pdf.currency_not_read", page=sheet.page, currency=currency))
    industry = industry_of(sheet.rows)

    def is_scanned(statement: Statement) -> bool:
        return any(row.page in scanned_pages for row in tables.found[statement].rows)

    try:
        balance = read_statement("balance_sheet", sheet, industry, is_scanned("balance_sheet"))
    except UnreadableFile as refusal:
        raise UnreadableFile(Message("pdf.balance_not_proved", page=sheet.page, cause=refusal)) from None

    flows = {statement: tables.found[statement].choice for statement in FLOWS if statement in tables.found}
    months, doubt = _length(sheet.choice, [choice for choice in flows.values() if choice.end == end])
    start = month_end(end.year, end.month - months) + timedelta(days=1)
    prior_year_end = start - timedelta(days=1)
    is_of_that_year = not sheet.choice.prior_end and sheet.choice.prior_year == prior_year_end.year
    if sheet.choice.prior_end != prior_year_end and not is_of_that_year:
        balance.comparatives.clear()  # interim reports once compared with the same day a year before

    readings = [balance]
    for statement in FLOWS:
        choice, name = flows.get(statement), name_of(statement)
        mismatch = choice and _mismatch(choice, sheet.choice, months)
        if cause := mismatch or tables.refused.get(statement):
            reading = Reading(warnings=[Message("pdf.statement_left_out", statement=name, cause=cause)])
        elif choice:
            table = tables.found[statement]
            reading = read_statement(statement, table, industry, is_scanned(statement), balance.has_minority)
        else:
            reading = Reading(warnings=[Message("pdf.statement_not_found", statement=name)])
        readings.append(reading)

    front_pages = texts[: sheet.page - 1]
    headings = [text for table in tables.found.values() for text in table.headings]
    identity = identify(headings, front_pages, hints, texts[sheet.page - 1])
    figures = {line: value for reading in readings for line, value in reading.figures.items()}
    warnings = [doubt, identity.doubt, *(warning for reading in readings for warning in reading.warnings)]
    has_prior_flows = any(reading.comparatives for reading in readings[1:])
    return Filing(
        format="pdf-scanned" if any(map(is_scanned, tables.found)) else "pdf-issuer",
        ticker=identity.ticker,
        name=identity.name,
        industry=industry or ("general" if "gross_profit" in figures else None),
        period_start=start,
        period_end=end,
        prior_year_end=prior_year_end if balance.comparatives else None,
        prior_period_start=start.replace(year=start.year - 1) if has_prior_flows else None,
        prior_period_end=month_end(end.year - 1, end.month) if has_prior_flows else None,
        currency=currency,
        rounding=scale,
        audit_opinion=audit_opinion(front_pages[-AUDITORS_PAGES:], end.year) if months == 12 else None,
        lines=tuple(line for reading in readings for line in reading.lines),
        figures=figures,
        comparatives={line: value for reading in readings for line, value in reading.comparatives.items()},
        warnings=tuple(filter(None, warnings)),
    )


def _length(sheet: Choice, flows: list[Choice]) -> tuple[int, Message | None]:
    """The months since the year began, from the headings and the comparative's date, and any doubt of them."""
    end, prior = sheet.end, sheet.prior_end
    stated = max((choice.months for choice in flows if choice.months), default=None)
    if prior and (since := (end.year - prior.year) * 12 + end.month - prior.month) and since < 12:
        if stated == 12:
            return since if prior.month == 12 else stated, Message("pdf.year_in_doubt", day=prior)
        # A comparative that is not at a December may be the quarter before, and no year end.
        return max(since, stated or 0), None
    if stated or end.month == 12:
        return stated or 12, None
    return end.month, Message("pdf.length_assumed")


def _mismatch(flow: Choice, sheet: Choice, months: int) -> Message | None:
    if flow.end != sheet.end:
        return Message("pdf.other_end", end=flow.end, balance=sheet.end)
    if flow.unit.currency != sheet.unit.currency:
        return Message("pdf.other_currency", own=flow.unit.currency, balance=sheet.unit.currency)
    if flow.unit.scale != sheet.unit.scale:
        return Message("pdf.other_scale")
    if flow.months and flow.months < months:
        return Message("pdf.other_length", months=flow.months, expected=months)
    return None
