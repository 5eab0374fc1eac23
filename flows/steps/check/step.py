"""One firm's verdict: from the issued list, or worked out from a snapshot as a run would."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from extractors.filing import Filing
from flows.clock import refuse_future, today
from flows.errors import Refusal
from flows.home import Home
from flows.steps.check.scenario import TypedScenario, suppose
from flows.steps.credit import credit_market
from flows.steps.published import verdicts_on
from models.lifecycle import gaps
from reports.credit import Market
from reports.sentences.scores import marked
from reports.site.addresses import firm_address
from reports.terminal.check import Checked
from warehouse import announcements, database, editions, firms, lists, snapshots
from warehouse.database import Connection
from warehouse.meanwhile import meanwhile
from wording import Message, joined

if TYPE_CHECKING:
    import pandas as pd

AS_IT_IS = TypedScenario()
MOST_SUGGESTIONS = 5


def check_ticker(home: Home, ticker: str, as_of: date | None, scenario: TypedScenario = AS_IT_IS) -> Checked:
    """The latest list's verdict. At a date with no list, it is worked out with the models of that date."""
    refuse_future(as_of)
    if not database.exists(home.warehouse):
        raise Refusal(Message("check.refused.no_warehouse", ticker=ticker, path=home.root))
    with database.read(home.warehouse) as db:
        day = day_to_check(db, as_of)
        snapshot = _of_firm(db, ticker, day) if scenario.is_given else None
        with meanwhile(db, partial(credit_market, as_of=day)) as market:
            checked = check_listed(db, home, ticker, as_of, market, snapshot)
    if snapshot is not None:
        evidence = checked.verdict.evidence
        checked.supposed = suppose(snapshot, scenario, home, day, evidence.model if evidence else None)
    return checked


def day_to_check(db: Connection, as_of: date | None) -> date:
    return as_of or max(lists.list_dates(db), default=today())


def check_listed(
    db: Connection,
    home: Home,
    ticker: str,
    as_of: date | None,
    market: Callable[[], Market],
    snapshot: "pd.DataFrame | None" = None,
) -> Checked:
    """`snapshot` is the day's, if it has been taken already."""
    day, t = day_to_check(db, as_of), home.voice
    checked = _issued(db, ticker, day) if day in lists.list_dates(db) else None
    if checked is None:
        market()  # waited for, since a snapshot limits the memory of every thread, and retries only itself
        checked = _worked_out(_of_firm(db, ticker, day, snapshot), home, day, db)
        checked.list_notes = [t("check.unpublished")]
    else:
        checked.list_notes = _notes_on_list(db, home, ticker, day, as_of is None)
    checked.notes += checked.list_notes
    if as_of is None and (page := home.site / firm_address(ticker, t.language)).exists():
        checked.notes.append(t("check.page", path=page))
    return replace(
        checked,
        banner=t("demo") if home.is_demo else "",
        backtest=lists.track_record(db, day),
        announcements=announcements.worrying(db, ticker, day),
        credit=market().view(ticker),
    )


def _of_firm(
    db: Connection, ticker: str, day: date, snapshot: "pd.DataFrame | None" = None
) -> "pd.DataFrame":
    firm = (snapshots.stacked(db, [day]) if snapshot is None else snapshot).query("ticker == @ticker")
    if firm.empty:
        raise Refusal(why_unknown(db, ticker, day))
    return firm


def check_file(home: Home, path: Path, ticker: str | None, scenario: TypedScenario = AS_IT_IS) -> Checked:
    from flows.reading.unstored import filings_in, read_unstored

    filings, warnings = filings_in(next(read_unstored(home, [path], ticker)), ticker)
    if len(tickers := {filing.ticker for filing in filings}) > 1:
        raise Refusal(Message("check.refused.many_firms", path=path, count=len(tickers)))

    t = home.voice
    filing = max(filings, key=lambda filing: filing.period_end)
    size = t.money(filing.figures.get("total_assets"), filing.currency)
    notes = [t("check.alone"), t("check.size", amount=size)]
    if len(filings) > 1:
        notes.append(t("check.latest_of", count=len(filings)))
    notes += [f"{t('verdict.doubt')} {t.message(warning)}" for warning in warnings]
    return check_filing(home, filing, str(path), notes, scenario)


def check_filing(
    home: Home, filing: Filing, source: str, notes: list[str], scenario: TypedScenario = AS_IT_IS
) -> Checked:
    """Judges one filing in a warehouse of its own, with the home's newest models if it has any."""
    from flows.steps.check.alone import alone

    if filing.faults:
        raise Refusal(Message("check.refused.faulty", source=source, faults=joined(filing.faults)))
    if filing.period_end >= today():
        raise Refusal(Message("check.refused.unended", source=source, day=filing.period_end))
    snapshot, (ticker, _, published_on, status, reason), statements = alone(filing)
    if status == "quarantined":
        raise Refusal(Message("check.refused.faulty", source=source, faults=reason))

    checked, t = _worked_out(snapshot, home, today()), home.voice
    checked.is_alone = True
    checked.credit = _peers_at(home, min(published_on, today())).view(ticker, statements)
    if scenario.is_given:
        checked.supposed = suppose(snapshot, scenario, home, today())
    doubts = [f"{t(f'sources.status.{status}')} {t.message(reason)}"] if reason else []
    doubts += [f"{t('verdict.doubt')} {t.message(warning)}" for warning in filing.warnings]
    checked.notes = [*doubts, *checked.notes, *notes]
    title = _title(filing.ticker, filing.name) or source
    return replace(checked, title=title, banner=t("check.demo_models") if home.is_demo else "")


def _peers_at(home: Home, day: date) -> Market:
    """Fictional firms are no peers of a real one."""
    if home.is_demo or not database.exists(home.warehouse):
        return Market([], day)
    with database.read(home.warehouse) as db:
        return credit_market(db, day)


def _issued(db: Connection, ticker: str, day: date) -> Checked | None:
    verdict = next(iter(verdicts_on(db, day, [ticker])), None)
    if verdict is None:
        return None
    runs = editions.model_runs(db, day)
    lacks = gaps.of_firm(gaps.of_runs(runs), ticker)
    return Checked(
        title=_title(ticker, verdict.name),
        verdict=verdict,
        scores=marked(editions.scores(db, day, ticker), lacks),
        is_financial=firms.is_financial(db, ticker, verdict.period_end),
        lacks=lacks,
        models=[run["model"] for run in runs],
    )


def _notes_on_list(db: Connection, home: Home, ticker: str, day: date, wants_newest: bool) -> list[str]:
    notes, t = [], home.voice
    if stale_reason := lists.stale_reason(db, day):
        notes.append(f"{t('fresh.stale')} {t.message(stale_reason)}")
    if wants_newest:
        filed_on = firms.last_filed_on(db, ticker)
        if filed_on and day < filed_on <= today():
            notes.append(t("check.later_filing", day=t.date(filed_on)))
    return notes


def _worked_out(
    snapshot: "pd.DataFrame", home: Home, models_as_of: date, db: Connection | None = None
) -> Checked:
    """With `db`, the verdict is set against that warehouse's lists, as a run would set it."""
    from flows.steps.score.issuing import compared
    from flows.steps.score.judging import judge_between_runs
    from models.catalogue import MODELS
    from models.watchlist.placement import plain_rows

    judged, t = judge_between_runs(snapshot, home, models_as_of), home.voice
    [firm] = plain_rows(snapshot, snapshot.columns)
    [verdict] = compared(db, home, snapshot, judged.verdicts) if db else judged.verdicts
    lacks = gaps.of_firm(judged.gaps, firm["ticker"])
    checked = Checked(
        title=_title(firm["ticker"], firm["name"]),
        verdict=verdict,
        scores=marked(plain_rows(judged.scores, judged.scores.columns), lacks),
        is_financial=firm["is_financial"],
        lacks=lacks,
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


def why_unknown(db: Connection, ticker: str, day: date, command: str = "check") -> Message:
    names = firms.names(db)
    if ticker in names:
        return Message(f"{command}.refused.not_listed", ticker=ticker, day=day)
    named = [each for each, name in names.items() if ticker in name.upper().split()]
    likely = (named or get_close_matches(ticker, names, cutoff=0.7))[:MOST_SUGGESTIONS]
    guesses = [_title(each, names[each]) for each in likely]
    return Message(f"{command}.refused.{'misspelt' if likely else 'unknown'}", ticker=ticker, guesses=guesses)
