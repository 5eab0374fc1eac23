"""Issues a list: each firm's verdict, set against the last list and the last period, and its moves."""

from dataclasses import replace
from datetime import date

import pandas as pd

from flows.home import Home
from flows.home.model_store import load_version
from flows.steps.published import last_moves, verdicts_on
from flows.steps.score import explaining
from flows.steps.score.other_versions import tiers_by_version_of
from models.lifecycle.versions import UnreadableVersion
from models.watchlist import changes, evidence, placement
from models.watchlist.moves import has_eased, moves
from models.watchlist.verdict import Evidence, Verdict
from reports.sentences.reasons import describe_all
from reports.words import Words
from warehouse import events, lists, snapshots
from warehouse.database import Connection


def issue_list(db: Connection, home: Home, firms: pd.DataFrame, fresh: list[Verdict]) -> None:
    """`fresh` are the verdicts on the snapshot `firms`."""
    if fresh:
        as_of, english = fresh[0].as_of, Words("en")
        if not events.has_moves(db):  # a home from before the ledger
            for day in lists.list_dates(db):
                record_moves(db, day, verdicts_on(db, day))
        verdicts = compared(db, home, firms, fresh)
        rows = [each.as_row() | {"reasons": describe_all(each.reasons, english) or None} for each in verdicts]
        lists.replace(db, as_of, rows)
        if as_of == lists.standing_list(db):  # what has been told is not changed by a run of an earlier date
            record_moves(db, as_of, verdicts)


def record_moves(db: Connection, as_of: date, verdicts: list[Verdict]) -> None:
    told = {each.ticker: each for each in verdicts}
    rows = (
        move._asdict()
        | {"verdict": _for_ledger(told[move.ticker]).as_row() if move.kind and move.tier else None}
        for move in moves(last_moves(db, as_of), verdicts)
    )
    events.replace_moves(db, as_of, rows)


def _for_ledger(verdict: Verdict) -> Verdict:
    evidence = verdict.evidence and verdict.evidence._replace(reading=None, shown=())
    return replace(verdict, ways_out=None, checks=(), why_moved=None, evidence=evidence)


def compared(db: Connection, home: Home, firms: pd.DataFrame, fresh: list[Verdict]) -> list[Verdict]:
    """The verdicts as a list gives them: held where data is missing, and with each change and its cause."""
    as_of, model = fresh[0].as_of, fresh[0].evidence and fresh[0].evidence.model
    verdicts = fresh = explaining.with_readings(fresh, firms.assign(model_version=model))
    dates = lists.dates_before(db, as_of)
    issued: dict[str, Verdict] = {}
    if period := changes.last_period(dates, as_of):
        last_as_of, was_issued = max(dates, key=lambda each: (each[1], each[0]))
        last = _with_evidence(db, last_as_of, was_issued)
        issued, last_model = last if was_issued else {}, lists.forecast_version(db, last_as_of)
        eased = [each for each in fresh if each.ticker in last and has_eased(last[each.ticker].tier, each)]
        lost = {each.ticker: changes.lost_inputs(last[each.ticker], each) for each in eased}
        rows = firms[firms["ticker"].isin(list(lost))]
        earlier = changes.Earlier(
            last_as_of,
            was_issued,
            last,
            period_as_of=period[0],
            period_tiers=lists.tiers_on(db, period[0]),
            by_last_model=tiers_by_version_of(last, fresh, firms, home, last_model),
            with_last_marks=_tiers(home, evidence.with_lapsed_marks(rows, last), model),
            at_worst=_tiers(home, evidence.at_worst(rows, lost), model),
            told=last_moves(db, as_of),
        )
        verdicts = [changes.compared(each, earlier) for each in fresh]
        if since := changes.explained_from(dates, period):
            shown = last if since == last_as_of else _with_evidence(db, since, was_issued=True)
            then = [shown[each.ticker] for each in verdicts if each.ticker in shown]
            then, verdicts = (explaining.with_stored_readings(db, each) for each in (then, verdicts))
            verdicts = explaining.with_shifts(home, then, verdicts)
    replaced = _with_evidence(db, as_of, was_issued=True)  # which subscribers may have been told of
    by_replaced = tiers_by_version_of(replaced, verdicts, firms, home)
    return [
        changes.repeated(replaced[each.ticker], each, issued.get(each.ticker), by_replaced.get(each.ticker))
        if each.ticker in replaced
        else each
        for each in verdicts
    ]


def thin_lists(db: Connection, as_of: date) -> None:
    """Drops the lists and scores of old evenings, so that a home does not grow with every run."""
    lists.drop(db, changes.spare_lists(lists.list_dates(db), as_of))


def _with_evidence(db: Connection, as_of: date, was_issued: bool) -> dict[str, Verdict]:
    """By ticker. A list that recorded no evidence is taken to rest on what is now known of its date."""
    if was_issued:
        verdicts = verdicts_on(db, as_of)
    else:
        verdicts = [Verdict(as_of, ticker, tier) for ticker, tier in lists.tiers_on(db, as_of).items()]
    if all(each.evidence and each.evidence.given is not None for each in verdicts):
        return {each.ticker: each for each in verdicts}
    snapshot = placement.plain_rows(snapshots.stacked(db, [as_of]))
    known = {firm["ticker"]: evidence.evidence_of(firm, None) for firm in snapshot}
    return {
        each.ticker: replace(each, evidence=_completed(each.evidence, known.get(each.ticker)))
        for each in verdicts
        if each.evidence or each.ticker in known
    }


def _completed(recorded: Evidence | None, known: Evidence | None) -> Evidence | None:
    if recorded and known and recorded.given is None:
        return recorded._replace(given=known.given, marks=known.marks)
    return recorded or known


def _tiers(home: Home, firms: pd.DataFrame, model: str | None) -> dict[str, str]:
    """By ticker, under that version of the forecast."""
    if firms.empty:
        return {}
    try:
        version = load_version(home, model) if model else None
        return dict(zip(firms["ticker"], placement.tiers(firms, version), strict=True))
    except UnreadableVersion:
        return {}
