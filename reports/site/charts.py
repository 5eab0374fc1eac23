"""The numbers behind each chart, which charts.js draws with Plotly."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from models.watchlist.tiers import HIGH_FROM, WATCH_FROM
from reports.sentences.events import notation_meaning
from reports.site.edition import Firm, Row
from reports.site.periods import charted, charted_profit, whole_year
from reports.words import Words
from wording.formats import money_scale, name_of_unit

Chart = dict[str, Any]

HARMLESS_LETTERS = ("N", "K", "I")  # they tell of share classes and boards


def probability_chart(firm: Firm, periods: list[Row], as_of: date) -> Chart | None:
    """In any language, until it is given `with_labels`."""
    spells = [spell for spell in firm.spells if spell.notation not in HARMLESS_LETTERS]
    distress = _distress_spells(firm, periods, as_of)
    if not spells and not distress and all(point.probability is None for point in firm.points):
        return None
    # Plotly reads its labels as markup, so a notation is drawn only if it is a plain letter.
    spells = [spell for spell in spells if spell.notation.isalnum()]
    borne = {(spell.notation, spell.is_distress) for spell in spells}
    return {
        "to": str(as_of),
        "points": [
            [str(point.as_of), _rounded(point.probability), int(point.was_issued)] for point in firm.points
        ],
        "tiers": [[WATCH_FROM, "watch"], [HIGH_FROM, "high"]],
        "distress": [[str(start), str(end)] for start, end in distress],
        "notations": [[letter, str(first), str(last or as_of)] for letter, first, last, _ in spells],
        "lanes": sorted(borne, key=lambda lane: (not lane[1], lane[0])),
    }


def with_labels(chart: Chart, t: Words) -> Chart:
    return chart | {
        "tiers": [[start, t.tier(tier)] for start, tier in chart["tiers"]],
        "lanes": [[each, notation_meaning(each, t), is_distress] for each, is_distress in chart["lanes"]],
    }


def _distress_spells(firm: Firm, periods: list[Row], as_of: date) -> list[tuple[date, date]]:
    """When it bore a notation of distress, was in default, or its latest public statement showed negative equity."""
    spans = [(spell.first_seen, spell.last_seen or as_of) for spell in firm.spells if spell.is_distress]
    cures = [day for kind, day in firm.defaults if kind == "default_cured"]
    for start in (day for kind, day in firm.defaults if kind == "default"):
        spans.append((start, min((day for day in cures if day > start), default=as_of)))
    superseded_on = as_of
    for period in reversed(periods):
        if period["is_comparative"]:  # never the latest
            continue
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


def statement_charts(known: list[Row]) -> dict[str, Chart]:
    """By the key of their captions. Each line is of one currency and one basis, and an annualised year is left out."""
    if not (periods := charted(known)):
        return {}
    currency, profit = periods[-1]["currency"], charted_profit(periods)
    lines = {
        "balance": {line: [each[line] for each in periods] for line in ("total_liabilities", "total_equity")},
        profit: {f"{profit}_ttm": [whole_year(each, profit) for each in periods]},
    }
    ends = [str(each["period_end"]) for each in periods]
    return {name: chart for name in lines if (chart := _amounts(ends, lines[name], currency))}


def market_chart(firm: Firm, as_of: date) -> Chart | None:
    days, values = firm.market_values.open()
    last = firm.verdict.halted_since or as_of  # a halted share's close is only repeated
    until = bisect_right(days, str(last))
    return _amounts(days[:until], {"market_value": values[:until]}, "IDR")


def calibration_chart(bands: list[Row]) -> Chart:
    return {name: [_rounded(band[name]) for band in bands] for name in ("predicted", "observed", "rows")}


def _amounts(days: list[str], lines: Mapping[str, Sequence[float | None]], currency: str) -> Chart | None:
    """In any language, until it is given `with_unit`."""
    shown = sorted({place for line in lines.values() for place, x in enumerate(line) if x is not None})
    if len(shown) < 2:
        return None
    size = money_scale(max(max(map(abs, filter(None, line)), default=0) for line in lines.values()), 2)
    return {
        "unit": (size, currency),
        "x": [days[place] for place in shown],
        "y": {
            name: [None if (x := line[place]) is None else _rounded(x / size) for place in shown]
            for name, line in lines.items()
        },
    }


def with_unit(chart: Chart, t: Words) -> Chart:
    size, currency = chart["unit"]
    return chart | {"unit": name_of_unit(size, currency, t.language)}


def _rounded(x: float | None) -> float | None:
    return None if x is None else float(f"{x:.4g}")
