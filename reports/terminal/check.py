"""One firm's verdict for a terminal."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from reports.terminal.table import plain_table
from reports.wording import Words, verdict
from reports.wording.verdict import Row

LINE = 100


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


def check_text(checked: Checked, t: Words) -> str:
    paragraphs = (_heading(checked, t), _verdict(checked.listing, t), _models(checked, t), _notes(checked, t))
    return "\n\n".join("\n".join(lines) for lines in paragraphs)


def _heading(checked: Checked, t: Words) -> Iterator[str]:
    if checked.banner:
        yield _wrapped(checked.banner)
    yield " ".join(checked.title.split())
    day, end = checked.listing["as_of"], checked.listing["period_end"]
    yield t("check.dates" if end else "check.date", day=t.date(day), end=t.date(end))


def _verdict(listing: Row, t: Words) -> Iterator[str]:
    yield f"{t.tier(listing['tier']).upper()}: {verdict.outlook(listing, t)}"
    for reason in verdict.reasons(listing["reason_details"], t):
        yield _item(reason)
    if listing.get("previous_tier"):
        day, tier = t.date(listing["previous_as_of"]), t.tier(listing["previous_tier"])
        yield t("verdict.previously", day=day, tier=tier)
    if lacking := verdict.lacking(listing, t):
        yield _wrapped(lacking)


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
    yield from map(_item, checked.notes)
    yield t("disclaimer")


def _item(text: str) -> str:
    return _wrapped(f"- {text}", indent="  ")


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(text, LINE, subsequent_indent=indent, break_on_hyphens=False, break_long_words=False)
