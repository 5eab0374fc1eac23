"""Which firms a subscriber follows, and what in the ledger is news to them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from models.watchlist import moves
from models.watchlist.cautions import ANNOUNCED, HALTED, UNREPORTED_LOSS, WARNING_LETTERS, cautions
from models.watchlist.event import BEGINS, HINDSIGHT, MINOR, TIER, Event
from models.watchlist.piece import Piece
from models.watchlist.tiers import NOTABLE_FROM, TIERS
from models.watchlist.unheard import Heard, heard_in, is_just_announced, is_long_standing, unheard
from models.watchlist.verdict import TIER_OF_GRADE, WARNED, Chance, Shift, Verdict

# What a subscriber knows, kept as JSON: the `tiers`, what was `seen` of each firm, the `gaps` that they were
# told of, and the `lowest_tier` that they heard of.
Known = Mapping[str, Any]

DIRECTIONS = ("worse", "news", "standing", "reassessed", "out_of_sight", "better")
WORSE, NEWS, STANDING, REASSESSED, OUT_OF_SIGHT, BETTER = DIRECTIONS
DIRECTION_OF_MOVE = {
    "new": WORSE, "worse": WORSE, "reassessed": REASSESSED, "unscored": OUT_OF_SIGHT, "better": BETTER,
    "recovered": BETTER,
}  # fmt: skip
# Of the chance at which a forecast is notable. One that hovers at that edge is told once.
FORGOTTEN_BELOW = 0.5


class Market(NamedTuple):
    """How things stand after a run."""

    as_of: date
    verdicts: Sequence[Verdict]  # each firm's last, which is an older one if it has left the list
    events: Sequence[Event] = ()
    told_tiers: Mapping[str, str | None] = {}  # the ledger's, which lag while a move is withheld
    split: Callable[[Chance, Chance], Shift] = Shift.unsplit


class Item(NamedTuple):
    """A firm of which the subscriber should hear."""

    verdict: Verdict
    direction: str
    before: str | None = None  # the tier that they knew, if it has changed
    events: Sequence[Event] = ()
    is_chosen: bool = False  # followed by ticker or held, and not only as part of a sector or the market
    is_listed: bool = True
    seen: Mapping[str, Any] | None = None  # its `heading` and reasons' `codes` before a new report
    is_better_known: bool = False  # its full reports have been added to its main figures
    heading_before: str | None = None  # the name that `before` was told by, if not the tier's own
    pieces: Sequence[Piece] = ()  # all that is told of it
    shift: Shift | None = None  # from the chance that they knew

    @property
    def begun(self) -> set[str]:
        """The cautions whose beginning is among its events."""
        begins = (event for event in self.events if event.spell == BEGINS)
        return {HALTED if event.kind == "halt" else event.subject or event.kind for event in begins}

    @property
    def gravity(self) -> tuple[object, ...]:
        return DIRECTIONS.index(self.direction), not self.is_listed, self.verdict.rank


class News(NamedTuple):
    items: list[Item]
    gaps: dict[str, list[Verdict]]  # the firms that lack something, by its remedy; each is told once
    known: Known  # once these are told
    chosen: Collection[str] = ()  # the tickers that are held or named


class Interest(NamedTuple):
    tickers: tuple[str, ...] = ()
    sectors: tuple[str, ...] = ()
    lowest_tier: str = "watch"
    holdings: tuple[str, ...] | None = None  # None unless they follow the portfolio
    sector_key: Callable[[str], str] = str.casefold  # the same for all names of one sector

    def has_chosen(self, firm: Verdict) -> bool:
        return firm.ticker in self.tickers or firm.ticker in (self.holdings or ())

    def follows(self, firm: Verdict) -> bool:
        if not self.tickers and not self.sectors and self.holdings is None:
            return True
        sectors = map(self.sector_key, self.sectors)
        return self.has_chosen(firm) or self.sector_key(firm.sector or "") in sectors

    def unmatched(self, firms: Collection[Verdict]) -> list[str]:
        """A misspelt ticker or sector would otherwise look like good news for ever."""
        known = {firm.ticker for firm in firms} | {self.sector_key(firm.sector or "") for firm in firms}
        unknown = [ticker for ticker in self.tickers if ticker not in known]
        return unknown + [sector for sector in self.sectors if self.sector_key(sector) not in known]


def news(interest: Interest, market: Market, known: Known, last_checked: date | None) -> News:
    of_firm = defaultdict(list)
    last_moves = {event.ticker: event for event in market.events if event.topic == TIER}
    for event in market.events:
        if event.topic != TIER and event.severity != HINDSIGHT:
            of_firm[event.ticker].append(event)
    followed = list(filter(interest.follows, market.verdicts))
    seen: dict[str, dict[str, Any]] = {}
    items, tiers, told_down_to = [], {}, known.get("lowest_tier")
    for firm in followed:
        ticker, is_listed = firm.ticker, firm.as_of == market.as_of
        before, earlier = known.get("tiers", {}).get(ticker), known.get("seen", {}).get(ticker)
        if any((each.listed_on, each.tier) == (str(last_checked), before) for each in firm.shown):
            # The list's cause is counted from the list before. They knew one that has since been replaced.
            firm = firm if firm.tier == before else replace(firm, cause=moves.MODEL)
        heard = None if earlier is None else heard_in(earlier)
        worth_telling = [each for each in of_firm[ticker] if _is_told(each, firm, interest, heard or {})]
        events, threads = unheard(worth_telling, heard, last_checked, market.as_of)
        codes = [reason.code for reason in firm.reasons]
        seen[ticker] = {
            "threads": threads, "codes": codes, "depth": firm.depth,
            "heading": firm.heading, "letters": firm.notations,
        }  # fmt: skip

        tier = firm.tier if is_listed else None
        is_ledger_behind = market.told_tiers.get(ticker, tier) != tier
        is_withheld = is_listed and before and (is_ledger_behind or moves.is_absence(before, firm))
        direction = None if is_withheld else _direction(interest, firm, tier, before, told_down_to)
        if tier_known := before if is_withheld else tier:
            tiers[ticker] = tier_known
        pieces = [_move(ticker, direction, tier, last_moves.get(ticker), market.as_of)] if direction else []

        since = None if earlier is None else last_checked
        fresh = [x for x in events if is_just_announced(x, market.as_of) or not is_long_standing(x, since)]
        if direction == STANDING:
            events = fresh  # its reasons and warnings say the rest
        elif direction is None and not interest.has_chosen(firm):
            # Across a sector or the market, every report and every mild firm's news would bury what matters.
            events = fresh = [each for each in fresh if each.is_news and _reaches(tier, interest.lowest_tier)]
        is_better_known = is_listed and _is_better_known(firm, earlier, events, last_checked)
        if is_better_known and not direction and not fresh and interest.has_chosen(firm):
            direction = REASSESSED
        elif direction == REASSESSED and fresh and not is_better_known:
            direction = NEWS  # the move is not the firm's doing, but the event is
        warned_before = (earlier or {}).get("warnings")
        warned = warned_before or []
        if is_listed and not is_withheld and interest.has_chosen(firm):
            warned = _warnings(firm, warned)
        seen[ticker]["warnings"] = warned
        is_newly_warned = not {*warned} <= {*(warned_before or ())}
        is_told, knew = bool(direction or events or is_newly_warned), _chance_known(earlier, last_checked)
        # What they were last told stands until they are told again, or the tier moves unheard.
        stands = not is_told and bool(is_withheld or (tier == before and (earlier or {}).get("was_told")))
        was_told = (earlier or {}).get("was_told", False) if stands else is_told
        seen[ticker] |= {"chance": knew if stands else firm.chance, "was_told": was_told}
        if is_told:
            direction = direction or (NEWS if fresh else _direction_of_warnings(firm, warned, warned_before))
            changed_from = before if before != tier else None
            before_report = earlier if is_better_known or any(event.figures() for event in events) else None
            facts = interest.has_chosen(firm), is_listed, before_report, is_better_known
            heading = (earlier or {}).get("heading", "")
            heading = heading if TIER_OF_GRADE.get(heading) == changed_from else None
            pieces += map(Piece.of_event, events)
            pieces += _findings(firm, {*warned} - {*(warned_before or ())}, is_better_known)
            shift = market.split(knew, firm.chance) if is_listed and knew and firm.chance else None
            items.append(Item(firm, direction, changed_from, events, *facts, heading, pieces, shift))

    gaps = _gaps(interest, [firm for firm in followed if firm.as_of == market.as_of])
    untold = {remedy: firms for remedy, firms in gaps.items() if remedy not in known.get("gaps", ())}
    then_known = {"tiers": tiers, "seen": seen, "gaps": list(gaps), "lowest_tier": interest.lowest_tier}
    return News(items, untold, then_known, {firm.ticker for firm in followed if interest.has_chosen(firm)})


def _chance_known(seen: Mapping[str, Any] | None, last_checked: date | None) -> Chance | None:
    if seen and seen.get("chance"):
        return Chance(*seen["chance"])
    if seen and last_checked and seen.get("probability") is not None:  # as earlier releases kept it
        return Chance(last_checked.isoformat(), seen["probability"])
    return None


def _move(ticker: str, direction: str, tier: str | None, recorded: Event | None, as_of: date) -> Piece:
    """Dated by the ledger, so that it is the same news to a subscriber who hears of it later."""
    if recorded and (recorded.verdict.tier if recorded.verdict else None) == tier:
        return Piece.of_move(ticker, direction, tier, recorded.happened_on)
    return Piece.of_move(ticker, direction, tier, as_of)


def _findings(firm: Verdict, warnings: Collection[str], is_better_known: bool) -> list[Piece]:
    found = [Piece.of_finding(firm.ticker, "warning", code, firm.as_of) for code in sorted(warnings)]
    if is_better_known:
        period_end = firm.period_end or firm.as_of
        found.append(Piece.of_finding(firm.ticker, "better_known", str(firm.depth), period_end))
    return found


def _is_told(event: Event, firm: Verdict, interest: Interest, heard: Heard) -> bool:
    """A lesser notation, such as the board's, is told to whoever chose the firm: while it stands, and at its end."""
    if event.severity != MINOR:
        return True
    is_live = event.subject in cautions(firm) if event.spell == BEGINS else event.thread in heard
    return is_live and interest.has_chosen(firm)


def _warnings(firm: Verdict, heard: Collection[str]) -> list[str]:
    """What keeps a firm of the clear tier from being called so. What has events of its own is left to them."""
    found = cautions(firm) if firm.grade == WARNED else []
    now = {"loss" if code == UNREPORTED_LOSS else code for code in found} - {
        HALTED,
        ANNOUNCED,
        *WARNING_LETTERS,
    }
    lasting = {
        name
        for name, edge in NOTABLE_FROM.items()
        if name in heard
        and (name not in firm.outlooks or firm.outlooks[name].probability >= FORGOTTEN_BELOW * edge)
    }
    return sorted(now | lasting)


def _direction_of_warnings(firm: Verdict, warned: Collection[str], before: Collection[str] | None) -> str:
    """A warning that only another version of its forecast gives is no news of the firm."""
    if before is None or not (new := {*warned} - {*before}):
        return STANDING
    return REASSESSED if firm.evidence and new <= {*firm.evidence.high_by_version} else NEWS


def _is_better_known(
    firm: Verdict, seen: Mapping[str, Any] | None, events: Sequence[Event], last_checked: date | None
) -> bool:
    """Unless the fuller report has only just come out, which is news of the firm."""
    before = seen.get("depth") if seen else None
    if before is None or (firm.depth or 0) <= before:
        return False
    return not any(each.figures() and each.known_on > (last_checked or date.min) for each in events)


def _direction(
    interest: Interest, firm: Verdict, tier: str | None, before: str | None, told_down_to: str | None
) -> str | None:
    """How the firm's tier alone is news, if it is. Several moves since the last digest are told as one."""
    lowest = interest.lowest_tier
    if tier == before or before is None:
        is_untold = before is None or not _reaches(before, told_down_to)
        return STANDING if is_untold and _reaches(tier, lowest) else None
    was_heard_of = _reaches(before, lowest) and _reaches(before, told_down_to)
    if tier is None:
        return OUT_OF_SIGHT if was_heard_of or interest.has_chosen(firm) else None
    is_heard_of = was_heard_of or _reaches(tier, lowest)
    return DIRECTION_OF_MOVE[kind] if is_heard_of and (kind := moves.kind_of_move(before, firm)) else None


def _gaps(interest: Interest, firms: list[Verdict]) -> dict[str, list[Verdict]]:
    """Some firm of a whole market always lacks something, so a gap counts in a chosen firm, or in most."""
    wanting = {step: [firm for firm in firms if step in firm.remedies] for step in ("summary", "report")}
    return {
        remedy: found
        for remedy, found in wanting.items()
        if any(map(interest.has_chosen, found)) or len(found) > len(firms) / 2
    }


def _reaches(tier: str | None, lowest: str | None) -> bool:
    return tier is not None and lowest is not None and TIERS.index(tier) <= TIERS.index(lowest)
