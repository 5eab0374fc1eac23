"""A run's five sheets, in Markdown. Each tells only of what that run did, and is short however much that was.

The first paragraph of each sums it up.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import partial

from flows.home import Home
from flows.home.holdings import followed
from flows.settings.alerts import OPERATOR
from flows.steps.alert.outbox import FAILURE_PREFIX, NOTICE_PREFIX
from flows.steps.alert.tally import Sent
from flows.steps.journal.discretion import Discretion, found_by_looking_back, standing_out
from flows.steps.journal.doings import Doings
from flows.steps.published import events_since, verdicts_on
from models.watchlist.event import TIER, Event
from models.watchlist.moves import MODEL
from models.watchlist.tiers import TIERS
from models.watchlist.verdict import Verdict
from reports.drift.summary import DriftSummary
from reports.markdown import Markdown
from reports.public import PublicWords
from reports.sentences import events
from reports.set_aside import SetAside
from warehouse import database, drift, editions, journal, lists, market
from warehouse.database import Connection
from wording import Message

MOST_ROWS = 25
MOST_MOVES = 100


class Sheets:
    def __init__(self, home: Home, doings: Doings, sent: Sequence[Sent], discreet: Discretion) -> None:
        self._home, self._doings, self._sent, self._discreet = home, doings, sent, discreet
        self._t, self._public = home.voice, PublicWords(home.voice.language)

    def writers(self) -> dict[str, Callable[[], str]]:
        """By name, in the order of a run. One may fail and leave the others."""
        fillers: dict[str, Callable[[Markdown], None]] = {
            "ingest": self._ingest,
            "models": partial(self._of_the_list, self._models),
            "drift": partial(self._of_the_list, self._drift),
            "tiers": partial(self._of_the_list, self._tiers),
            "alerts": self._alerts,
        }
        return {name: partial(_written, fill) for name, fill in fillers.items()}

    def _said(self, text: str | None) -> str:
        return self._t.message(self._discreet(text or ""))

    def _table(
        self, sheet: Markdown, heads: Sequence[str], rows: Sequence[Sequence[str]], most: int = MOST_ROWS
    ) -> None:
        sheet.table([self._t(f"journal.heads.{head}") for head in heads], rows[:most])
        if len(rows) > most:
            sheet.paragraph(self._t("journal.more", count=len(rows) - most))

    def _why_nothing(self) -> str:
        if self._doings.standing:
            return self._t("journal.nothing_new", day=self._doings.standing)
        return self._t("journal.not_stored", cause=self._doings.failure)

    def _of_the_list(self, fill: Callable[[Markdown, Connection, date], None], sheet: Markdown) -> None:
        if as_of := self._doings.stored_on:
            with database.read(self._home.warehouse) as db:
                fill(sheet, db, as_of)
        else:
            sheet.paragraph(self._why_nothing())

    def _ingest(self, sheet: Markdown) -> None:
        t, arrivals, outcome = self._t, self._doings.arrivals, self._doings.ingested
        if not self._doings.stored_on:
            sheet.paragraph(self._why_nothing())
        if arrivals is None:
            return
        if outcome:
            sheet.paragraph(t.message(outcome.summary()))
        refused = outcome.refused if outcome else arrivals.refused
        parts = {t("journal.refused"): [("", *each) for each in refused]}
        read = []
        if self._doings.stored_on and arrivals.new:
            with database.read(self._home.warehouse) as db:
                doubted, set_aside = journal.doubted_filings(db, arrivals.new), market.set_aside(db)
                read = journal.files_read(db, arrivals.new)
            for status in ("quarantined", "repaired"):
                parts[t(f"status.{status}")] = [each[1:] for each in doubted if each[0] == status]
            names = {source.name for source in arrivals.new.values()}
            parts[t("set_aside.name")] = [
                (
                    f"{row.ticker or t('set_aside.market')} {row.date}, {row.what(t)}",
                    row.file_name,
                    row.reason,
                )
                for row in (SetAside(**row) for row in set_aside)
                if row.file_name and row.file_name in names
            ]
        parts[t("journal.warnings")] = [("", *each) for each in outcome.warnings] if outcome else []
        for title, problems in parts.items():
            if problems:
                sheet.heading(f"{title}: {t.number(len(problems))}")
                self._problems(sheet, problems)
        if not any(parts.values()) and self._doings.stored_on and arrivals.new:
            sheet.paragraph(t("journal.none_set_aside"))
        if self._discreet.follows_firms and (read or any(parts.values())):
            sheet.paragraph(t("journal.no_file_named"))
        elif read:
            sheet.heading(f"{t('journal.read')}: {t.number(len(read))}")
            rows = [
                (self._said(file), t.number(count) if count else "", of or "") for file, count, of in read
            ]
            self._table(sheet, ["file", "statements", "of"], rows)

    def _problems(self, sheet: Markdown, problems: Sequence[tuple[str, str, str]]) -> None:
        """Each is what it concerns, if not the whole file, the file, and the cause."""
        if self._discreet.follows_firms:
            alike = Counter(self._said(cause) for *_, cause in problems).most_common()
            self._table(sheet, ["count", "why"], [(self._t.number(count), cause) for cause, count in alike])
            return
        rows = [(what, self._said(file), self._said(cause)) for what, file, cause in problems]
        start = 0 if problems[0][0] else 1
        self._table(sheet, ["what", "file", "why"][start:], [row[start:] for row in rows])

    def _models(self, sheet: Markdown, db: Connection, as_of: date) -> None:
        t, runs = self._t, editions.model_runs(db, as_of)
        formulas = [run["model"] for run in runs if run["reason"] == Message("training.reason.fixed_formula")]
        runs = [run for run in runs if run["model"] not in formulas]
        decisions = [t.get(f"record.decisions.{run['decision']}", run["decision"]) for run in runs]
        counts = [f"{decision}: {t.number(count)}." for decision, count in Counter(decisions).items()]
        sheet.paragraph(t("journal.decisions", day=as_of, counts=counts))
        rows = [
            (
                self._public.name(run["model"]),
                decision,
                run["model_version"] or "",
                t.date(run["trained_on"]) if run["trained_on"] else "",
                # A contest's reason gives its metrics, which mean nothing on a fictional market.
                "" if self._home.is_demo and run["model_version"] else self._said(run["reason"]),
            )
            for run, decision in zip(runs, decisions, strict=True)
        ]
        self._table(sheet, ["model", "decision", "version", "trained_on", "why"], rows, most=len(rows))
        sheet.paragraph(t("journal.formulas", models=list(map(self._public.name, formulas))))

    def _drift(self, sheet: Markdown, db: Connection, as_of: date) -> None:
        t, checked_on = self._public, drift.last_checked_on(db, as_of)
        if not (checked_on and self._doings.has_checked_drift):
            sheet.paragraph(t("journal.drift_left_out"))
            return
        found, runs = editions.findings(db, as_of)["drift"], editions.model_runs(db, as_of)
        summary = DriftSummary.of(found, checked_on, runs, as_of, self._home.is_demo)
        if checked_on < as_of:
            sheet.paragraph(t("journal.drift_stands", day=checked_on, outcome=summary.headline(t)))
            return
        sheet.paragraph(summary.headline(t))
        for alarms in summary.alarms:
            sheet.heading(alarms.title(t))
            rows = [
                (
                    t.name(row["model"] or row["subject"]),
                    summary.number(row["value"], t),
                    summary.number(row["threshold"], t),
                    self._said(row["detail"]),
                )
                for row in alarms.rows
            ]
            self._table(sheet, ["what", "value", "threshold", "detail"], rows)
            sheet.paragraph(" ".join([*summary.done(alarms, t), alarms.advice(t)]))

    def _tiers(self, sheet: Markdown, db: Connection, as_of: date) -> None:
        t, verdicts = self._t, verdicts_on(db, as_of)
        counts = Counter(each.tier for each in verdicts)
        tiers = [f"{t.number(counts[tier])} {t(f'list.tiers.{tier}')}" for tier in TIERS if counts[tier]]
        is_standing = as_of == lists.standing_list(db)
        known = events_since(db, as_of, as_of - timedelta(1)) if is_standing else []
        moves = [each for each in known if each.topic == TIER and each.known_on == as_of]
        sheet.paragraph(t("journal.moves", count=len(moves)) if is_standing else t("journal.later_list"))
        if by_version := sum(each.verdict.cause == MODEL for each in moves if each.verdict):
            sheet.paragraph(t("journal.by_version", count=by_version))
        sheet.paragraph(t("journal.list", day=as_of, tiers=tiers))
        if stale := lists.stale_reason(db, as_of):
            sheet.paragraph(self._said(Message("job.stale", reason=stale)))
        if moves and journal.runs_on(db, as_of) > 1:
            sheet.paragraph(t("journal.same_day"))
        stands_out = self._unnameable(db, as_of, verdicts)
        named = sorted((each for each in moves if not stands_out(each.ticker)), key=_worst_first)
        if named:
            heads = ["firm", "was", "now", "why"][: 3 if self._discreet.follows_firms else 4]
            rows = [(_firm(each), *self._from_and_to(each), events.told(each, t)) for each in named]
            self._table(sheet, heads, [row[: len(heads)] for row in rows], MOST_MOVES)
        if unnamed := Counter(self._from_and_to(each) for each in moves if stands_out(each.ticker)):
            sheet.paragraph(t("journal.no_firm_named"))
            counted = [(t.number(count), *move) for move, count in unnamed.most_common()]
            self._table(sheet, ["firms", "was", "now"], counted)

    def _from_and_to(self, move: Event) -> tuple[str, str]:
        was, t = move.details.get("previous_tier"), self._t
        now = t.tier(move.verdict.grade) if move.verdict else t("journal.no_tier")
        return t.tier(was) if was else t("journal.no_tier"), now

    def _unnameable(self, db: Connection, as_of: date, verdicts: Sequence[Verdict]) -> Callable[[str], bool]:
        settings = self._discreet.settings
        if not self._discreet.follows_firms:
            return lambda _: False
        looked_into = found_by_looking_back(verdicts)
        if settings.pull.enabled and settings.pull.scope == "market":
            return lambda ticker: ticker in looked_into
        days = [day for day in lists.list_dates(db) if day < as_of]
        before = verdicts_on(db, days[-1]) if days else []
        stands_out = standing_out(verdicts, before, len(settings.alerts.with_named(followed(self._home))))
        return lambda ticker: ticker in looked_into or stands_out(ticker)

    def _alerts(self, sheet: Markdown) -> None:
        t, sent = self._t, self._sent
        if not sent:
            sheet.paragraph(t("journal.none_sent"))
            return
        outcomes = Counter(each.outcome for each in sent)
        sheet.paragraph(
            t("journal.sent", **{name: outcomes[name] for name in ("delivered", "shown", "waiting")})
        )
        rows = [
            (
                t.message(self._discreet.recipient(each.recipient)),
                t(f"journal.kinds.{_kind(each)}"),
                t(f"journal.outcomes.{each.outcome}"),
                ", ".join(each.schemes),
                self._said(each.error),
            )
            for each in sorted(sent, key=lambda each: each.outcome != "waiting")
        ]
        heads = ["to", "what", "outcome", "through", "why"][: 5 if outcomes["waiting"] else 4]
        self._table(sheet, heads, [row[: len(heads)] for row in rows])
        sheet.paragraph(t("journal.no_text"))


def _written(fill: Callable[[Markdown], None]) -> str:
    fill(sheet := Markdown())
    return str(sheet)


def _worst_first(move: Event) -> tuple[object, ...]:
    return events.gravity(move), move.verdict.rank if move.verdict else (), move.ticker


def _firm(move: Event) -> str:
    return f"{move.ticker} {(move.verdict and move.verdict.name) or ''}"


def _kind(sent: Sent) -> str:
    if sent.alert_id.startswith((FAILURE_PREFIX, NOTICE_PREFIX)):
        return sent.alert_id.partition("-")[0]
    return "concerns" if sent.recipient == OPERATOR else "digest"
