"""One firm's verdict: from the issued list, or worked out from a snapshot as a run would."""

from dataclasses import replace
from datetime import date
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING

from extractors.filing import Filing
from flows.clock import refuse_future, today
from flows.errors import Refusal
from flows.home import Home
from flows.steps.check.scenario import TypedScenario, suppose
from models.watchlist.tiers import TIERS
from reports.site.addresses import firm_address
from reports.terminal.check import Checked
from reports.words import Words
from warehouse import database, editions, firms, frames, lists, snapshots
from warehouse.database import Connection

if TYPE_CHECKING:
    import pandas as pd

AS_IT_IS = TypedScenario()
MOST_SUGGESTIONS = 5


def check_ticker(
    home: Home, ticker: str, as_of: date | None, t: Words, scenario: TypedScenario = AS_IT_IS
) -> Checked:
    """The latest list's verdict. At a date with no list, it is worked out with the models of that date."""
    refuse_future(as_of)
    if not database.exists(home.warehouse):
        raise Refusal(
            f"There is no file named {ticker}, and no warehouse in {home.root} to look it up in. "
            "Give a filing or figures, which need none, or make one with `idxwatch run`."
        )
    with database.read(home.warehouse) as db:
        days = lists.list_dates(db)
        day = as_of or max(days, default=today())
        checked = _issued(db, ticker, day) if day in days else None
        if checked is None or scenario.is_given:
            snapshot = snapshots.stacked(db, [day]).query("ticker == @ticker")
            if snapshot.empty:
                raise Refusal(_why_unknown(db, ticker, day))
        if checked is None:
            checked = _worked_out(snapshot, home, day, t, db)
            checked.notes.append(t("check.unpublished"))
        else:
            checked.notes += _notes_on_list(db, home, ticker, day, as_of is None, t)
    if scenario.is_given:
        checked.supposed = suppose(snapshot, scenario, home, day, t)
    return replace(checked, banner=t("demo") if home.is_demo else "")


def check_file(
    home: Home, path: Path, ticker: str | None, t: Words, scenario: TypedScenario = AS_IT_IS
) -> Checked:
    from flows.reading.unstored import read_unstored

    [(_, contents, error)] = read_unstored(home, [path], ticker)
    if contents is None or not contents.filings:
        raise Refusal(f"{path}: {error or 'it holds market data, not a filing'}")
    filings = [filing for filing in contents.filings if not ticker or filing.ticker == ticker]
    if not filings:
        raise Refusal(f"{path} holds no statement of {ticker}.")
    if len(tickers := {filing.ticker for filing in filings}) > 1:
        raise Refusal(f"{path} holds statements of {len(tickers):,} firms. Choose one with --ticker.")

    filing = max(filings, key=lambda filing: filing.period_end)
    notes = [
        t("check.alone"),
        t("check.size", amount=t.money(filing.figures.get("total_assets"), filing.currency)),
    ]
    if len(filings) > 1:
        notes.append(t("check.latest_of", count=len(filings)))
    notes += [f"{t('verdict.doubt')} {warning}" for warning in contents.warnings]
    return check_filing(home, filing, str(path), notes, t, scenario)


def check_filing(
    home: Home, filing: Filing, source: str, notes: list[str], t: Words, scenario: TypedScenario = AS_IT_IS
) -> Checked:
    """Judges one filing in a warehouse of its own, with the home's newest models if it has any."""
    from flows.steps.check.alone import alone

    if filing.faults:
        raise Refusal(
            f"{source}: no verdict, since the figures fail their checks: {'; '.join(filing.faults)}"
        )
    if filing.period_end >= today():
        raise Refusal(f"{source}: no verdict, since its period to {filing.period_end} has not ended.")
    snapshot, [(*_, status, reason)] = alone([filing])
    if status == "quarantined":
        raise Refusal(f"{source}: no verdict, since the figures fail their checks: {reason}")

    checked = _worked_out(snapshot, home, today(), t)
    checked.is_alone = True
    if scenario.is_given:
        checked.supposed = suppose(snapshot, scenario, home, today(), t)
    doubts = [f"{t(f'sources.status.{status}')} {reason}"] if reason else []
    doubts += [f"{t('verdict.doubt')} {warning}" for warning in filing.warnings]
    checked.notes = [*doubts, *checked.notes, *notes]
    title = _title(filing.ticker, filing.name) or source
    return replace(checked, title=title, banner=t("check.demo_models") if home.is_demo else "")


def _issued(db: Connection, ticker: str, day: date) -> Checked | None:
    listing = next(iter(lists.listings(db, day, TIERS, [ticker])), None)
    if listing is None:
        return None
    runs = editions.model_runs(db, day)
    return Checked(
        title=_title(ticker, listing["name"]),
        listing=listing,
        scores=editions.scores(db, day, ticker),
        is_financial=firms.is_financial(db, ticker, listing["period_end"]),
        untrained=[run["model"] for run in runs if run["decision"] == "skipped"],
        models=[run["model"] for run in runs],
    )


def _notes_on_list(
    db: Connection, home: Home, ticker: str, day: date, wants_newest: bool, t: Words
) -> list[str]:
    notes = []
    if stale_reason := lists.stale_reason(db, day):
        notes.append(f"{t('fresh.stale')} {stale_reason}")
    if wants_newest:
        filed_on = firms.last_filed_on(db, ticker)
        if filed_on and day < filed_on <= today():
            notes.append(t("check.later_filing", day=t.date(filed_on)))
        if (page := home.site / firm_address(ticker, t.language)).exists():
            notes.append(t("check.page", path=page))
    return notes


def _worked_out(
    snapshot: "pd.DataFrame", home: Home, models_as_of: date, t: Words, db: Connection | None = None
) -> Checked:
    """With `db`, the verdict is set against that warehouse's lists, as a run would set it."""
    from flows.steps.score.listing import compared
    from flows.steps.score.verdict import verdicts
    from models.catalogue import MODELS

    judged = verdicts(snapshot, home, models_as_of)
    [firm] = frames.as_rows(snapshot)
    [listing] = compared(db, home, snapshot, judged.watchlist) if db else frames.as_rows(judged.watchlist)
    checked = Checked(
        title=_title(firm["ticker"], firm["name"]),
        listing=listing,
        scores=frames.as_rows(judged.scores),
        is_financial=firm["is_financial"],
        untrained=[model.name for model in MODELS if model.name not in judged.models],
        models=[model.name for model in MODELS],
    )
    if firm["ministry_score"] is not None:
        score, main = t.number(firm["ministry_score"], 2), t.number(firm["ministry_main_score"], 2)
        label = t("check.healthy" if firm["ministry_healthy"] else "check.unhealthy")
        checked.notes.append(t("check.ministry", score=score, main=main, label=label))
    if firm["flow_basis"] == "annualised":
        checked.notes.append(t("verdict.annualised"))
    return checked


def _title(ticker: str | None, name: str | None) -> str:
    return " · ".join(filter(None, (ticker, name)))


def _why_unknown(db: Connection, ticker: str, day: date) -> str:
    names = firms.names(db)
    if ticker in names:
        return f"{ticker} had no listed shares as of {day}. Try another --as-of, or check one of its filings."
    named = [each for each, name in names.items() if ticker in name.upper().split()]
    likely = (named or get_close_matches(ticker, names, cutoff=0.7))[:MOST_SUGGESTIONS]
    guesses = "; ".join(_title(each, names[each]) for each in likely)
    return f"{ticker} is neither a file nor a known ticker." + (f" Did you mean {guesses}?" if likely else "")
