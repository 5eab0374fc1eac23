"""One firm's verdict for a terminal."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from models.watchlist.tiers import CLEAR
from reports.sentences import verdict
from reports.sentences.verdict import Row
from reports.terminal.table import plain_table
from reports.words import Words

LINE = 100


class Supposed(NamedTuple):
    """A what-if: the firm's verdict before and after."""

    before: Row
    after: Row
    assumptions: list[str]


@dataclass
class Checked:
    title: str
    listing: Row  # like a row of the `watchlist` view
    scores: Sequence[Row]
    is_financial: bool
    untrained: Sequence[str]  # models that had no version to score with
    models: Sequence[str]
    banner: str = ""
    notes: list[str] = field(default_factory=list)  # on what the verdict rests, and what is in doubt
    is_alone: bool = False  # judged on one statement, outside the home's warehouse
    supposed: Supposed | None = None


def check_text(checked: Checked, t: Words) -> str:
    paragraphs = (
        _heading(checked, t),
        _verdict(checked, t),
        _what_if(checked.supposed, t) if checked.supposed else (),
        _other_forecasts(checked.listing, t),
        _models(checked, t),
        _notes(checked, t),
    )
    return "\n\n".join(filter(None, map("\n".join, paragraphs)))


def _heading(checked: Checked, t: Words) -> Iterator[str]:
    if checked.banner:
        yield _wrapped(checked.banner)
    yield " ".join(checked.title.split())
    day, end = checked.listing["as_of"], checked.listing["period_end"]
    yield t("check.dates" if end else "check.date", day=t.date(day), end=t.date(end))


def _verdict(checked: Checked, t: Words) -> Iterator[str]:
    listing = checked.listing
    yield from _tier_lines(listing, t)
    yield from map(_item, verdict.reasons(listing["reason_details"], t))
    lines = (
        verdict.trading(listing, t),
        t("check.mend_alone") if checked.is_alone else verdict.mend(listing, t),
        verdict.previously(listing, t),
        verdict.ways_out(listing, t),
        verdict.petitions(listing, t),
        *verdict.footing(listing, t),
    )
    yield from map(_wrapped, filter(None, lines))


def _tier_lines(listing: Row, t: Words) -> Iterator[str]:
    """What the tier does not cover stays on its line, however long."""
    tier, qualifier = t.tier(listing["tier"]).upper(), verdict.qualifier(listing, t)
    if qualifier and listing["tier"] == CLEAR:
        yield from (f"{tier}{qualifier}.", verdict.outlook(listing, t))
    else:
        caveat = verdict.sentence(qualifier.lstrip(",; ")) if qualifier else ""
        yield f"{tier}: {verdict.outlook(listing, t)} {caveat}".rstrip()


def _what_if(supposed: Supposed, t: Words) -> Iterator[str]:
    yield t("what_if.title").upper()
    for key, listing in (("before", supposed.before), ("after", supposed.after)):
        chance = "" if listing["probability"] is None else f", {t.probability(listing['probability'])}"
        yield t(f"what_if.{key}", tier=t.tier(listing["tier"])) + f"{chance}."
    yield from map(_item, verdict.reasons(supposed.after["reason_details"], t))
    yield t("what_if.assumed")
    yield from map(_item, supposed.assumptions)


def _other_forecasts(listing: Row, t: Words) -> Iterator[str]:
    for each in verdict.other_forecasts(listing, t):
        yield _wrapped(each.sentence)
        yield from map(_item, each.reasons)


def _models(checked: Checked, t: Words) -> Iterator[str]:
    if checked.is_financial:
        yield t("verdict.financial")
        return
    if heard := verdict.model_lines(checked.scores, t):
        count = t("verdict.models_warning", warning=sum(each.warns for each in heard), all=len(heard))
        yield _wrapped(f"{count} {t('verdict.models_note', end=t.date(checked.listing['period_end']))}")
        header = [t(f"verdict.{column}") for column in ("model", "value", "class", "meaning")]
        rows = [
            [each.name, each.value, f"{'!' * each.warns:2}{each.class_name}", each.meaning] for each in heard
        ]
        yield plain_table(header, rows)
    trained = [model for model in checked.models if model not in checked.untrained]
    for key, models in (("check.no_inputs", trained), ("check.untrained", checked.untrained)):
        if silent := verdict.silent_models(models, checked.scores, t):
            yield _wrapped(t(key, models="; ".join(silent)))


def _notes(checked: Checked, t: Words) -> Iterator[str]:
    yield from (_item(t.message(note)) for note in checked.notes)
    yield t("disclaimer")


def _item(text: str) -> str:
    return _wrapped(f"- {text}", indent="  ")


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(text, LINE, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False)
