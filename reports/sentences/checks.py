"""What was checked of a financial firm, in the words of wording/phrases/banks.toml."""

from collections.abc import Iterable
from typing import NamedTuple

from models.watchlist.verdict import NOT_CHECKED, Check
from reports.words import Words


class Worded(NamedTuple):
    check: Check
    name: str
    value: str
    day: str
    outcome: str


def made(checks: Iterable[Check], t: Words) -> list[Worded]:
    return [
        Worded(each, _name(each, t), _value(each, t), t.date(each.day), _outcome(each, t))
        for each in checks
        if each.outcome != NOT_CHECKED
    ]


def not_made(checks: Iterable[Check], t: Words) -> list[str]:
    return [_name(each, t) for each in checks if each.outcome == NOT_CHECKED]


def _name(check: Check, t: Words) -> str:
    return ", ".join([t(f"checks.names.{check.name}"), *(t(f"checks.basis.{each}") for each in check.basis)])


def _value(check: Check, t: Words) -> str:
    match check.name, check.value:
        case "audit_opinion", opinion:
            return t.get(f"checks.opinions.{opinion}", str(opinion))
        case "notations", letters:
            return str(letters) or t("checks.none")
        case "intwo", is_so:
            return t("checks.yes" if is_so else "checks.no")
        case "least_equity", float(amount):
            return t.money(amount, "IDR")
    return t.percent(float(check.value or 0), 1)


def _outcome(check: Check, t: Words) -> str:
    if check.limit:
        return t(f"checks.least_equity.{check.outcome}", limit=check.limit)
    return t(f"checks.outcomes.{check.outcome}")
