"""Asks the versions behind an earlier list about today's firms, to tell their news from a change of version."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

import pandas as pd

from flows.home import Home
from flows.home.model_store import load_version
from flows.steps.score.explaining import splitter
from models.forecast import Forecaster
from models.lifecycle.policy import Decision
from models.watchlist import placement
from models.watchlist.tiers import NOTABLE_FROM, tier_of
from models.watchlist.verdict import MODEL, Verdict
from warehouse import scores
from warehouse.database import Connection


def tiers_by_version_of(
    then: Mapping[str, Verdict],
    fresh: Sequence[Verdict],
    firms: pd.DataFrame,
    home: Home,
    unless_recorded: str | None = None,
) -> dict[str, str]:
    """Where each firm that has moved would be, had the version behind its own earlier verdict stayed.

    That is not always the earlier list's version, since a held verdict outlives it.
    """
    moved = defaultdict(list)
    for now in fresh:
        if (was := then.get(now.ticker)) and was.tier != now.tier and was.evidence and now.evidence:
            moved[was.evidence.model or unless_recorded, now.evidence.model].append((was, now))
    found: dict[str, str] = {}
    for (version, in_use), pairs in moved.items():
        if version and version != in_use:
            rows = firms[firms["ticker"].isin([now.ticker for _, now in pairs])]
            try:
                found |= zip(rows["ticker"], placement.tiers(rows, load_version(home, version)), strict=True)
            except Exception:  # it may have been replaced because it is lost, or fails
                found |= _without_the_versions_part(pairs, home)
    return found


def _without_the_versions_part(pairs: Sequence[tuple[Verdict, Verdict]], home: Home) -> dict[str, str]:
    """Splitting a chance's move needs only the later version."""
    split, found = splitter(home), {}
    for was, now in pairs:
        if was.chance and now.chance and (parts := split(was.chance, now.chance).parts) is not None:
            tier = tier_of(now.chance.probability - parts.get(MODEL, 0))
            # A rule may have set a firm's tier apart from that of its chance.
            ruled = {tier_of(was.chance.probability): was.tier, tier_of(now.chance.probability): now.tier}
            found[now.ticker] = ruled.get(tier, tier)
    return found


def with_warnings_by_version(
    verdicts: list[Verdict], firms: pd.DataFrame, decisions: Sequence[Decision], db: Connection, home: Home
) -> list[Verdict]:
    """Marks each chance of a halt or a loss that is high only by another version than the last list's.

    It must be called before the date's rows of `model_runs` are replaced.
    """
    as_of: date = firms["as_of"].iloc[0].date()
    before, marked = scores.versions_behind_list(db, as_of), defaultdict(list)
    for decision in decisions:
        model, name = decision.model, decision.model.name
        if name in NOTABLE_FROM and before and before.get(name) != decision.saved_version:
            assert issubclass(model, Forecaster)
            high = {each.ticker for each in verdicts if name in each.outlooks and each.outlooks[name].is_high}
            for ticker in high - _high_by(model, before.get(name), firms, home):
                marked[ticker].append(name)
    return [
        replace(each, evidence=each.evidence._replace(high_by_version=marked[each.ticker]))
        if each.ticker in marked and each.evidence
        else each
        for each in verdicts
    ]


def _high_by(model: type[Forecaster], version: str | None, firms: pd.DataFrame, home: Home) -> set[str]:
    """A version that cannot be asked confirms no warning."""
    if version is None:
        return set()
    try:
        scored = model.from_state(load_version(home, version).state).score(firms)
    except Exception:
        return set()
    return set(firms["ticker"][scored.index[scored["flagged"]]])
