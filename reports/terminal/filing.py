"""One filing as `idxwatch extract` prints it."""

from typing import Any

from extractors.filing import STANDARD_LINES, Filing
from reports.terminal.table import plain_table
from reports.words import Words


def _doubts(filing: Filing) -> list[str]:
    return [*filing.faults, *filing.warnings]


def _in_order(amounts: dict[str, float]) -> dict[str, float]:
    found = ((line, amounts[line]) for line in STANDARD_LINES if line in amounts)
    return {line: int(amount) if float(amount).is_integer() else amount for line, amount in found}


def filing_record(filing: Filing) -> dict[str, Any]:
    return {
        "ticker": filing.ticker,
        "name": filing.name,
        "format": filing.format,
        "industry": filing.industry,
        "period_start": filing.period_start.isoformat(),
        "period_end": filing.period_end.isoformat(),
        "currency": filing.currency,
        "audit_opinion": filing.audit_opinion,
        "lines": _in_order(filing.figures),
        "comparatives": _in_order(filing.comparatives),
        "repairs": list(filing.repairs),
        "warnings": _doubts(filing),
    }


def filing_table(filing: Filing, t: Words) -> str:
    def shown(amounts: dict[str, float], line: str) -> str:
        return f"{amounts[line]:>22,.{4 if line == 'eps' else 0}f}" if line in amounts else ""

    facts = [filing.format, filing.industry, filing.audit_opinion and f"{filing.audit_opinion} opinion"]
    rows = [
        (line, shown(filing.figures, line), shown(filing.comparatives, line))
        for line in _in_order(filing.comparatives | filing.figures)
    ]
    return "\n".join(
        [
            f"{filing.ticker or 'No ticker'}  {filing.name or ''}",
            f"{filing.period_start} to {filing.period_end}, "
            f"in {filing.currency} ({', '.join(filter(None, facts))})",
            plain_table(("line", f"{'this period':>22}", f"{'comparative':>22}"), rows),
            *(t("commands.repaired", repair=repair) for repair in filing.repairs),
            *(t("commands.doubt", doubt=doubt) for doubt in _doubts(filing)),
        ]
    )
