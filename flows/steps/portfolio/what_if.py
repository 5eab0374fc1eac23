"""Judges all holdings again under one shock, from one snapshot. It writes nothing."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from flows.errors import Refusal
from flows.home import Home
from flows.steps.check.scenario import (
    TypedScenario,
    revenue_change,
    revenue_shock,
    rupiah_change,
    rupiah_shock,
    versions_to_suppose,
)
from models.lifecycle.versions import Version
from models.watchlist import what_if
from models.watchlist.banks import Firm
from models.watchlist.judging import judge
from models.watchlist.placement import plain_rows
from models.watchlist.verdict import Verdict
from reports.portfolio.holdings import Portfolio, Position
from reports.portfolio.what_if import Outcome, Shocked
from warehouse import database, scores, snapshots
from wording import Message

# The same readers as `check` has, so that both accept and refuse the same.
CHANGES = {"revenue": revenue_change, "rupiah": rupiah_change}
SHOCKS = {"revenue": revenue_shock, "rupiah": rupiah_shock}


def shocked(home: Home, portfolio: Portfolio, typed: TypedScenario) -> Shocked:
    """A mistyped shock is refused. A holding that cannot take one is kept as it stands, with the cause."""
    texts = {name: text for name in SHOCKS if (text := getattr(typed, name)) is not None}
    sizes = {name: CHANGES[name](text) for name, text in texts.items()}
    if not portfolio.positions:
        return Shocked(portfolio, sizes, [])
    if portfolio.as_of is None:
        raise Refusal(Message("portfolio.first_run"))
    with database.read(home.warehouse) as db:
        snapshot = snapshots.stacked(db, [portfolio.as_of])
        behind = scores.versions_behind_list(db, portfolio.as_of)
    listed = {each.verdict.ticker: each.verdict for each in portfolio.positions if each.is_listed}
    snapshot = snapshot[snapshot["ticker"].isin(listed)]
    firms = {firm["ticker"]: firm for firm in plain_rows(snapshot, snapshot.columns)}
    missed = {
        each.verdict.ticker: {
            name: cause
            for name, text in texts.items()
            if (cause := _obstacle(each, firms.get(each.verdict.ticker), name, text))
        }
        for each in portfolio.positions
    }
    taken = snapshot.loc[[len(missed[ticker]) < len(sizes) for ticker in snapshot["ticker"]]]
    applied = {
        name: pd.Series([size * (name not in missed[x]) for x in taken["ticker"]], taken.index, float)
        for name, size in sizes.items()
    }
    versions = versions_to_suppose(home, portfolio.as_of, {x: behind.get(x) for x in ("forecast", "halt")})
    judged = _judged(taken, applied, versions) if len(taken) else {}
    caveats = _caveats(taken, applied) if len(taken) else {}
    outcomes = []
    for position in portfolio.positions:
        firm = position.verdict.ticker
        before, after, best = (_restated(position, x) for x in judged.get(firm, [position.verdict] * 3))
        outcomes.append(Outcome(position, before, after, best, missed[firm], caveats.get(firm, [])))
    return Shocked(portfolio, sizes, outcomes)


def _obstacle(position: Position, firm: Firm | None, shock: str, text: str) -> str | None:
    if position.delisting:
        return "delisted"
    if firm is None or firm["total_equity"] is None or not firm["total_assets"]:
        return "no_statement"
    if position.verdict.held_since:  # judged afresh, it would look better for the data that it lacks
        return "held"
    try:
        SHOCKS[shock](text, firm)
    except Refusal:
        return "financial" if firm["is_financial"] else f"no_{shock}_figures"
    # `check` lets a weaker rupiah pass for accounts in dollars, and says that no debt was moved.
    return "no_rupiah_figures" if shock == "rupiah" and firm["borrowings"] is None else None


def _judged(
    firms: pd.DataFrame, applied: Mapping[str, pd.Series], versions: Mapping[str, Version | None]
) -> dict[str, list[Verdict]]:
    """Each firm as it stands, after the shock, and after it if debt of unknown currency does the least harm."""
    at_best = what_if.at_best(firms, applied.get("rupiah", 0))
    cases = [firms, what_if.changed(firms, **applied), what_if.changed(at_best, **applied)]
    verdicts = judge(pd.concat(cases, ignore_index=True), versions)
    return {ticker: verdicts[place :: len(firms)] for place, ticker in enumerate(firms["ticker"])}


def _restated(position: Position, verdict: Verdict) -> Position:
    """The loss forecast reads figures that a shock does not move, so its warning stays as it was issued."""
    of_loss = {name: each for name, each in position.verdict.outlooks.items() if name == "loss"}
    return position._replace(verdict=replace(verdict, outlooks={**verdict.outlooks, **of_loss}))


def _caveats(firms: pd.DataFrame, applied: Mapping[str, pd.Series]) -> dict[str, list[str]]:
    """What was assumed of each firm, beyond what was of all."""
    found = {"carried": firms["carried_from"].notna()}
    if "revenue" in applied:
        found["assumed_margin"] = (applied["revenue"] != 0) & ~what_if.has_own_margin(firms)
    if "rupiah" in applied:
        is_moved, is_unplaced = applied["rupiah"] != 0, firms["unplaced_debt"] > 0
        found["unknown_currency"] = is_moved & is_unplaced
        found["no_exposed_debt"] = is_moved & ~is_unplaced & (firms["exposed_debt"] == 0)
        found["in_dollars"] = is_moved & (firms["currency"] != "IDR")
        found["earlier_debt"] = is_moved & (firms["borrowings_period_end"] < firms["period_end"])
    return {
        ticker: [caveat for caveat, applies in found.items() if applies[row]]
        for row, ticker in firms["ticker"].items()
    }
