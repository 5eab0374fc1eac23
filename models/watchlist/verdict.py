"""A verdict: all that idxwatch says of one firm on one day. Models make it, and every reader takes it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any, NamedTuple, Self

from models.watchlist.cautions import cautions, is_only_petitioned
from models.watchlist.figure import COLUMNS, KINDS, Basis, Figure, day_of, figure
from models.watchlist.levels import FILINGS, FULL, MAIN_FIGURES_ONLY, OF_A_FULL_STATEMENT, RECORDS_KNOWN_FROM
from models.watchlist.tiers import (
    CLEAR,
    DISTRESS,
    FLAGGED,
    HIGH,
    NOTABLE_FROM,
    TIERS,
    UNSCORED,
    WATCH,
    tier_of,
)

PETITIONED, WARNED, PARTLY_CLEAR = "petitioned", "warned", "partly_clear"
GRADES = (DISTRESS, PETITIONED, HIGH, WATCH, WARNED, CLEAR, PARTLY_CLEAR, UNSCORED)
TIER_OF_GRADE = {PETITIONED: DISTRESS, WARNED: CLEAR}
# What to fetch for each thing that was not checked, the most useful first.
REMEDIES = {
    "notations": "summary", "halts": "summary", "prices": "summary", "latest_report": "report",
    "full_report": "full_report", "opinion": "annual_report", "bad_loans": "notes",
    "capital_adequacy": "ojk_form",
}  # fmt: skip
COOLS_FOR_DAYS = 7  # as in extractors/rules.py
# Fields that the `watchlist` view publishes under another name.
COLUMN_NAMES = {"missing_inputs": "lacking", "evidence_level": "evidence"}


@dataclass(frozen=True)
class Reason:
    code: str
    quoted: Mapping[str, Figure | str | float | None]  # figures, and the days and letters that go with them
    effect: float | None = None  # how much it added to the chance
    petitions_like_it: Mapping[str, Any] | None = None  # how earlier petitions against such firms ended

    @classmethod
    def of(cls, detail: Mapping[str, Any], known: Mapping[str, Any]) -> Self:
        """From an item of `reason_details`. `known` is what else is on record of the firm."""
        quoted = dict(detail)
        code, effect, petitions = (quoted.pop(key, None) for key in ("code", "effect", "petitions_like_it"))
        recorded = known.get("figures", {})
        if any(
            name in KINDS and name not in recorded and value is not None for name, value in quoted.items()
        ):
            known = {**known, **quoted, **({"carried_ratios": quoted} if "carried_from" in quoted else {})}
        for name, value in quoted.items():
            if name in recorded and value is not None:
                currency, day, basis, source = recorded[name]
                quoted[name] = Figure(value, currency, day_of(day), Basis(*basis), source)
            elif name in KINDS and value is not None:
                quoted[name] = figure(name, value, known)
        return cls(code, quoted, effect, petitions)

    @property
    def figures(self) -> dict[str, Figure]:
        return {name: each for name, each in self.quoted.items() if isinstance(each, Figure)}

    @property
    def is_of_prices(self) -> bool:
        return any(each.source == "prices" for each in self.figures.values())

    @property
    def detail(self) -> dict[str, Any]:
        """As `reason_details` publishes it."""
        values = {name: each.value for name, each in self.figures.items()}
        more = {"effect": self.effect, "petitions_like_it": self.petitions_like_it}
        return {"code": self.code, **self.quoted, **values} | {k: v for k, v in more.items() if v is not None}


class WayOut(NamedTuple):
    """One change that would alone put a flagged firm in a better tier."""

    change: str
    size: float
    currency: str | None
    tier: str


PASSED, WARNING, NOTED, OLD, NOT_CHECKED = "passed", "warning", "noted", "old", "unchecked"


class Check(NamedTuple):
    """One thing that was checked of a financial firm, or was not."""

    name: str
    outcome: str  # `noted` is worth knowing but no sign, and `old` is too old to clear the firm
    value: float | str | None = None
    day: date | None = None  # that the value speaks for
    limit: float | None = None  # where it differs from firm to firm
    basis: tuple[str, ...] = ()  # of a profit: `annualised`, or the `parent`'s share

    @classmethod
    def of(cls, detail: Mapping[str, Any]) -> Self:
        return cls(**{**detail, "day": day_of(detail.get("day")), "basis": tuple(detail.get("basis", ()))})

    @property
    def detail(self) -> dict[str, Any]:
        """As `checks` publishes it."""
        as_json = {"day": self.day and self.day.isoformat(), "basis": list(self.basis) or None}
        return {name: each for name, each in (self._asdict() | as_json).items() if each is not None}


class Outlook(NamedTuple):
    """What the halt or the loss forecast says."""

    name: str
    probability: float
    reasons: tuple[Reason, ...] = ()
    year_end: date | None = None  # of the financial year that a loss is forecast for
    has_ended: bool = False  # that year has, by the verdict's day, so this is no forecast

    @property
    def is_high(self) -> bool:
        return self.probability >= NOTABLE_FROM[self.name]

    @property
    def is_notable(self) -> bool:
        return self.is_high and not self.has_ended

    def on(self, day: date) -> Self:
        has_ended = self.year_end is not None and self.year_end <= day
        if not has_ended and not self.has_ended:
            return self
        return self._replace(
            has_ended=has_ended, reasons=() if has_ended and not self.is_high else self.reasons
        )


KNOWN, LOST, MODEL = "known", "lost", "model"  # the parts of a move that are no sign's


class Chance(NamedTuple):
    """A chance as a list gave it, which a later one can be set against. It is kept as JSON."""

    listed_on: str
    probability: float
    reading: Sequence[Any] | None = None  # as in `Evidence`


class Shift(NamedTuple):
    """How a chance has moved since an earlier list, and why."""

    since: date
    before: float
    after: float
    parts: Mapping[str, float] | None = None  # they sum to the move; None if it cannot be split
    known: Sequence[str] = ()  # the kinds of input of which more is known
    lost: Sequence[str] = ()  # and less

    @classmethod
    def unsplit(cls, before: Chance, now: Chance) -> Self:
        return cls(date.fromisoformat(before.listed_on), before.probability, now.probability)

    @classmethod
    def of(cls, detail: Mapping[str, Any], after: float) -> Self:
        kinds = (tuple(detail.get(part, ())) for part in (KNOWN, LOST))
        return cls(date.fromisoformat(detail["since"]), detail["before"], after, detail["parts"], *kinds)

    @property
    def detail(self) -> dict[str, Any]:
        """As `why_moved` publishes it."""
        kinds = {part: list(each) for part, each in ((KNOWN, self.known), (LOST, self.lost)) if each}
        return {"since": self.since.isoformat(), "before": self.before, "parts": self.parts} | kinds


class Shown(NamedTuple):
    """Where a list had a firm, before its date was run again and another version moved it. It is kept as JSON."""

    listed_on: str
    tier: str
    cause: str | None
    change: str | None


class Evidence(NamedTuple):
    """What a verdict rests on, by which a later one tells news from absence. Days are ISO text, empty for never."""

    judged_on: str
    model: str | None  # the forecast's version; None for a list that did not record its evidence
    filing_id: str | None
    period_end: str
    published_on: str
    accounts: int  # a checksum of the figures that earlier statements and notes bear on
    letters: str  # the notations that can move a tier
    notations_on: str
    notations_are: str  # current, old or absent
    priced_on: str
    close: float | None
    unknown: list[str]  # the telling figures that it had to do without
    is_thin_row: bool = False  # its statement gives only the main figures
    given: list[str] | None = None  # the inputs that it had; None if an earlier release did not record them
    lost: list[str] | None = None  # those that it had before its latest report, or since, and has no more
    marks: Mapping[str, Any] | None = None  # the signs of its past, which leave their window in time
    is_untraded: bool = False  # its shares are halted, or have not traded for months
    reading: Sequence[Any] | None = None  # what the forecast read, as a `shift.Reading`
    default_since: str = ""
    cured_on: str = ""  # when a default was last cured
    high_by_version: Sequence[str] = ()  # outlooks that the last list's version would not have called high
    shown: Sequence[Sequence[Any]] = ()  # each a `Shown`, the first first

    @property
    def detail(self) -> dict[str, Any]:
        """As `basis` stores it."""
        seldom = ("high_by_version", "shown")
        return {name: each for name, each in self._asdict().items() if each or name not in seldom}


@dataclass(frozen=True)
class Verdict:
    """docs/data-dictionary.md describes the fields, as the columns of `watchlist`."""

    as_of: date
    ticker: str
    tier: str
    name: str | None = None
    sector: str | None = None
    probability: float | None = None
    reasons: tuple[Reason, ...] = ()
    outlooks: Mapping[str, Outlook] = field(default_factory=dict)
    ways_out: tuple[WayOut, ...] | None = None  # None if none were looked for
    checks: tuple[Check, ...] = ()  # of a financial firm
    models_flagging: int | None = None
    models_scoring: int | None = None

    notations: str | None = None
    on_monitoring_board: bool | None = None
    halted_since: date | None = None
    halt_start_is_bound: bool | None = None
    return_12m: float | None = None
    months_priced: int | None = None
    halt_reason: str | None = None  # None if it is not halted, or no notice on hand says why
    in_default_since: date | None = None
    announced: tuple[str, ...] = ()  # the alarming kinds, of late

    period_end: date | None = None
    filing_id: str | None = None
    stand_ins: tuple[str, ...] = ()
    carried_from: date | None = None
    notations_checked_on: date | None = None
    halts_checked_on: date | None = None
    last_priced_on: date | None = None
    announcements_from: date | None = None
    announcements_checked_on: date | None = None
    unchecked: tuple[str, ...] = ()  # what the tier says nothing of
    missing_inputs: tuple[str, ...] = ()  # what the forecast would have been sharper with
    evidence_level: str | None = None  # see `levels`; None on a list of an earlier release
    evidence: Evidence | None = None

    held_since: date | None = None
    change: str | None = None
    cause: str | None = None
    previous_tier: str | None = None
    previous_as_of: date | None = None
    why_moved: Shift | None = None

    def __post_init__(self) -> None:
        # Here, since a held verdict outlives its year, and a stored one does not say that it has ended.
        object.__setattr__(self, "outlooks", {name: x.on(self.as_of) for name, x in self.outlooks.items()})

    @property
    def grade(self) -> str:
        """The tier, but clear only if all was checked and nothing warns. Every colour and label comes from this."""
        if self.tier == DISTRESS and is_only_petitioned(self):
            return PETITIONED
        if self.tier == CLEAR and cautions(self):
            return WARNED
        return PARTLY_CLEAR if self.tier == CLEAR and (self.unchecked or self.held_since) else self.tier

    @property
    def heading(self) -> str:
        """The grade whose name heads it. What was not checked is said after the name."""
        return self.tier if self.grade == PARTLY_CLEAR else self.grade

    @property
    def is_cooling_off(self) -> bool:
        """IDX has paused its trading after a run in its price, and not yet for long."""
        is_brief = self.halted_since is not None and (self.as_of - self.halted_since).days < COOLS_FOR_DAYS
        return is_brief and self.halt_reason == "price"

    @property
    def is_halted(self) -> bool:
        """For more than a cooling-off."""
        return self.halted_since is not None and not self.is_cooling_off

    @property
    def is_flagged(self) -> bool:
        return self.tier in FLAGGED

    @property
    def depth(self) -> int | None:
        """0 on main figures alone, 1 with an older full statement too, and 2 if the latest is full."""
        if self.evidence_level in MAIN_FIGURES_ONLY:
            return int(self.evidence is not None and not {*OF_A_FULL_STATEMENT} <= {*self.evidence.unknown})
        return 2 if self.evidence_level in (FILINGS, FULL) else None

    @property
    def may_quote_shipped_record(self) -> bool:
        """On a list of an earlier date, only if it has the shipped model's hindsight anyway, and says so."""
        return self.as_of >= RECORDS_KNOWN_FROM or "earlier_model" in self.missing_inputs

    @property
    def remedies(self) -> list[str]:
        """What to fetch to make it whole, the most useful first: a summary, some kind of report, or its notes."""
        wanted = [remedy for kind, remedy in REMEDIES.items() if kind in self.unchecked]
        if self.held_since and "summary" not in wanted:
            wanted.append("report")
        return list(dict.fromkeys(["report", *wanted] if self.tier == UNSCORED else wanted))

    @property
    def rank(self) -> tuple[int, bool, float, str]:
        """Sorts the worst first."""
        return TIERS.index(self.tier), self.probability is None, -(self.probability or 0), self.ticker

    @property
    def deciding_reason(self) -> Reason | None:
        """The first but for which its chance would put it in a better tier."""
        if self.probability is None or tier_of(self.probability) != self.tier:
            return None
        chance = self.probability
        deciding = (each for each in self.reasons if tier_of(chance - (each.effect or 0)) != self.tier)
        return next(deciding, None)

    @property
    def chance(self) -> Chance | None:
        if self.probability is None:
            return None
        return Chance(self.as_of.isoformat(), self.probability, self.evidence and self.evidence.reading)

    @property
    def shown(self) -> list[Shown]:
        """The tiers that a change of version alone has taken it from, on lists that have been replaced."""
        return [Shown(*each) for each in self.evidence.shown] if self.evidence else []

    def chance_of(self, outlook: str) -> float | None:
        found = self.outlooks.get(outlook)
        return found.probability if found and not found.has_ended else None

    def as_row(self) -> dict[str, Any]:
        """As the warehouse stores it: the columns of `watchlist` but for the English `reasons`, and `basis`."""
        row = {COLUMN_NAMES.get(name, name): getattr(self, name) for name in PLAIN_FIELDS}
        row |= {name: list(value) for name, value in row.items() if isinstance(value, tuple)}
        row["reason_details"], figures = _details(self.reasons), {"": _provenance(self.reasons)}
        for name in NOTABLE_FROM:
            outlook = self.outlooks.get(name)
            row[f"{name}_probability"] = outlook and outlook.probability
            row[f"{name}_reason_details"] = outlook and _details(outlook.reasons)
            figures[name] = _provenance(outlook.reasons if outlook else ())
        ways = [{k: v for k, v in way._asdict().items() if v is not None} for way in self.ways_out or ()]
        return row | {
            "loss_year_end": self.outlooks["loss"].year_end if "loss" in self.outlooks else None,
            "ways_out": None if self.ways_out is None else ways,
            "checks": [check.detail for check in self.checks] or None,
            "why_moved": self.why_moved and self.why_moved.detail,
            "basis": self.evidence and self.evidence.detail | {"figures": figures},
        }

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> Self:
        """The reverse. A row of an earlier release, or of a reconstructed list, lacks some columns."""
        basis = dict(row.get("basis") or {})
        figures = basis.pop("figures", {})

        def reasons(details: Iterable[Mapping[str, Any]] | None, of: str) -> tuple[Reason, ...]:
            if not details:
                return ()
            # A held verdict's figures are older than the rest of its row.
            held = dict.fromkeys(COLUMNS) if row.get("held_since") else {}
            known = {**row, **held, "figures": figures.get(of, {})}
            return tuple(Reason.of(each, known) for each in details)

        given: dict[str, Any] = {name: row.get(COLUMN_NAMES.get(name, name)) for name in PLAIN_FIELDS}
        given |= {name: day_of(given[name]) for name in DAY_FIELDS}
        if given["unchecked"] is None:  # the first release stored only what the forecast lacked
            given["unchecked"] = [kind for kind in given["missing_inputs"] or () if kind in REMEDIES]
        given |= {name: tuple(given[name] or ()) for name in LIST_FIELDS}
        ways, year_ends = row.get("ways_out"), {"loss": day_of(row.get("loss_year_end"))}
        moved, chance = row.get("why_moved"), row.get("probability")
        shift = Shift.of(moved, chance) if moved and chance is not None else None
        return cls(
            **given,
            why_moved=shift,
            reasons=reasons(row.get("reason_details"), ""),
            outlooks={
                name: Outlook(name, chance, reasons(row[f"{name}_reason_details"], name), year_ends.get(name))
                for name in NOTABLE_FROM
                if (chance := row.get(f"{name}_probability")) is not None
            },
            ways_out=None if ways is None else tuple(WayOut(**{"currency": None} | way) for way in ways),
            checks=tuple(map(Check.of, row.get("checks") or ())),
            evidence=Evidence(**basis) if basis else None,
        )


NESTED_FIELDS = ("reasons", "outlooks", "ways_out", "checks", "evidence", "why_moved")
PLAIN_FIELDS = [each.name for each in fields(Verdict) if each.name not in NESTED_FIELDS]
LIST_FIELDS = [each.name for each in fields(Verdict) if each.type == tuple[str, ...]]
DAY_FIELDS = [each.name for each in fields(Verdict) if each.type in (date, date | None)]


def _details(reasons: Iterable[Reason]) -> list[dict[str, Any]]:
    return [reason.detail for reason in reasons]


def _provenance(reasons: Iterable[Reason]) -> dict[str, list[Any]]:
    return {
        name: [each.currency, each.day and each.day.isoformat(), list(each.basis), each.source]
        for reason in reasons
        for name, each in reason.figures.items()
    }
