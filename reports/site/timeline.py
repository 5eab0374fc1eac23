"""What went wrong and when: a firm's statements, notations and tiers as one story."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby
from typing import NamedTuple

from models.evaluation.outcomes import DISTRESS_LETTERS
from models.watchlist.tiers import DISTRESS, FLAGGED
from reports.sentences.verdict import reasons
from reports.site.edition import Firm, Row, Spell
from reports.words import Words

HARMLESS_LETTERS = ("N", "K", "I")  # they tell of share classes and boards


class Event(NamedTuple):
    day: date
    text: str
    is_grave: bool = False
    tier: str | None = None  # the tier that the firm moved to
    note: str = ""


def timeline(firm: Firm, t: Words) -> list[Event]:
    events = [*_statement_events(firm.periods, t), *_notation_events(firm, t), *_tier_events(firm, t)]
    return sorted(events, key=lambda event: event.day)


def warning_spells(firm: Firm) -> list[Spell]:
    return [spell for spell in firm.spells if spell.notation not in HARMLESS_LETTERS]


def notation_meaning(letter: str, t: Words) -> str:
    return t.get(f"notations.{letter}", t("notations.unknown"))


def distress_spells(firm: Firm, as_of: date) -> list[tuple[date, date]]:
    """When it bore a notation of distress, or its latest public statement showed negative equity."""
    spans = [
        (spell.first_seen, spell.last_seen or as_of)
        for spell in firm.spells
        if spell.notation in DISTRESS_LETTERS
    ]
    superseded_on = as_of
    for period in reversed(firm.periods):
        if period["negative_equity"] and period["first_published_on"] <= superseded_on:
            spans.append((period["first_published_on"], superseded_on))
        superseded_on = min(superseded_on, period["first_published_on"])
    merged: list[tuple[date, date]] = []
    for start, end in sorted(spans):
        if merged and (start - merged[-1][1]).days <= 1:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        else:
            merged.append((start, end))
    return merged


def _statement_events(periods: list[Row], t: Words) -> Iterator[Event]:
    was_negative, last_year = False, None
    for period in periods:
        findings = _year_findings(period, last_year, t) if period["is_annual"] else []
        turned = period["negative_equity"] is not None and period["negative_equity"] != was_negative
        if turned:
            was_negative = period["negative_equity"]
            equity = t.money(abs(period["total_equity"]), period["currency"])
            findings.append(t(f"story.equity_{'negative' if was_negative else 'restored'}", amount=equity))
        if findings:
            report = "story.annual_report" if period["is_annual"] else "story.interim_report"
            yield Event(
                period["first_published_on"],
                t(report, end=t.date(period["period_end"]), findings=t.series(findings)),
                is_grave=(turned and was_negative) or period["audit_opinion"] == "disclaimer",
                note=t("story.estimated") if period["published_on_is_estimate"] else "",
            )
        last_year = period if period["is_annual"] else last_year


def _year_findings(year: Row, last_year: Row | None, t: Words) -> list[str]:
    findings, income = [], year["net_income"]
    if income is not None and income < 0:
        findings.append(t("story.loss", amount=t.money(-income, year["currency"])))
    elif income and last_year and (last_year["net_income"] or 0) < 0:
        findings.append(t("story.profit_again", amount=t.money(income, year["currency"])))
    if last_year and year["current_ratio"] is not None:
        before, now = last_year["current_ratio"] or 0, year["current_ratio"]
        if now < 1 <= before:
            findings.append(t("story.illiquid", before=t.number(before, 2), now=t.number(now, 2)))
    if opinion := t.get(f"story.opinions.{year['audit_opinion']}"):
        findings.append(opinion)
    return findings


def _notation_events(firm: Firm, t: Words) -> Iterator[Event]:
    """Each spell of distress is told. Lesser letters come and go, so their repeats are only counted."""
    for letter, group in groupby(sorted(warning_spells(firm)), key=lambda spell: spell.notation):
        spells, is_grave = list(group), letter in DISTRESS_LETTERS
        text = t("story.notation", letter=letter, meaning=notation_meaning(letter, t))
        for spell in spells if is_grave else spells[:1]:
            note = _ending(spell, t)
            if not is_grave and len(spells) > 1:
                again = t("story.again", count=len(spells) - 1, day=t.date(spells[-1].first_seen))
                note = f"{note} {again} {_ending(spells[-1], t)}"
            yield Event(spell.first_seen, text, is_grave, note=note)


def _ending(spell: Spell, t: Words) -> str:
    return t("story.until", day=t.date(spell.last_seen)) if spell.last_seen else t("story.still")


def _tier_events(firm: Firm, t: Words) -> Iterator[Event]:
    """The notation or statement that put a firm in distress has an entry of its own."""
    previous = None
    for point in firm.points:
        if point.tier not in (previous, DISTRESS) and (point.tier in FLAGGED or previous in FLAGGED):
            why = reasons(point.reason_details, t)
            if point.probability is not None:
                why.insert(0, t("story.chance", chance=t.probability(point.probability)))
            note = t("story.published" if point.was_issued else "story.reconstructed")
            yield Event(point.as_of, " ".join(why), tier=point.tier, note=note)
        previous = point.tier
