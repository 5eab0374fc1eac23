"""Which firms a subscriber follows, and what is news to them."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

from extractors.sectors import english_sector, sector_key
from models.watchlist import changes
from models.watchlist.tiers import TIERS, UNSCORED
from reports.alerts.events import Event, Row, look
from reports.sentences.verdict import MENDED_BY, unchecked

# What a subscriber knows, kept as JSON: `tiers` and the day that each was `told_on`, what was `seen` of each
# firm, the `gaps` that they were told of, and the `lowest_tier` that they heard of.
Known = Mapping[str, Any]

DIRECTIONS = ("worse", "news", "standing", "reassessed", "out_of_sight", "better")
WORSE, NEWS, STANDING, REASSESSED, OUT_OF_SIGHT, BETTER = DIRECTIONS
# A share price can carry a firm over a tier's edge and back each day. Only the good news waits.
PRICES_SETTLE = timedelta(days=28)


class Item(NamedTuple):
    """A firm of which the subscriber should hear."""

    firm: Row  # whose tier is None once it has left the exchange
    direction: str
    before: str | None = None  # the tier that they knew, if it has changed
    events: Sequence[Event] = ()
    is_chosen: bool = False  # followed by ticker or held, and not only as part of a sector or the market

    @property
    def gravity(self) -> tuple[int, int, float, str]:
        firm = self.firm
        return (
            DIRECTIONS.index(self.direction),
            _rank(firm["tier"]),
            -(firm["probability"] or 0),
            firm["ticker"],
        )


class News(NamedTuple):
    items: list[Item]
    gaps: dict[str, list[Row]]  # the firms that lack something, by the step that mends it; each is told once
    known: Known  # once these are told


class Interest(NamedTuple):
    tickers: tuple[str, ...] = ()
    sectors: tuple[str, ...] = ()
    lowest_tier: str = "watch"
    holdings: tuple[str, ...] | None = None  # None unless they follow the portfolio

    def has_chosen(self, firm: Row) -> bool:
        return firm["ticker"] in self.tickers or firm["ticker"] in (self.holdings or ())

    def follows(self, firm: Row) -> bool:
        if not self.tickers and not self.sectors and self.holdings is None:
            return True
        return self.has_chosen(firm) or any(_key(firm["sector"] or "") == _key(each) for each in self.sectors)

    def unmatched(self, firms: Sequence[Row]) -> list[str]:
        """A misspelt ticker or sector would otherwise look like good news for ever."""
        known = {firm["ticker"] for firm in firms} | {_key(firm["sector"] or "") for firm in firms}
        unknown = [ticker for ticker in self.tickers if ticker not in known]
        return unknown + [sector for sector in self.sectors if _key(sector) not in known]


def news(interest: Interest, firms: Sequence[Row], known: Known, as_of: date, is_stale: bool = False) -> News:
    followed = list(filter(interest.follows, firms))
    items, tiers, told_on, seen = [], {}, {}, {}
    for firm in followed:
        ticker, events = firm["ticker"], list[Event]()
        before, told_day = known.get("tiers", {}).get(ticker), known.get("told_on", {}).get(ticker)
        if firm["tier"]:
            events, seen[ticker] = look(firm, known.get("seen", {}).get(ticker))
        direction = _direction(interest, firm, before, known.get("lowest_tier"))
        is_unsettled = told_day is not None and as_of - date.fromisoformat(told_day) < PRICES_SETTLE
        must_wait = _is_absence(firm, before) or (
            direction == BETTER and firm["cause"] == changes.PRICES and is_unsettled
        )
        if item := _item(interest, firm, None if must_wait else direction, before, events):
            items.append(item)
            told_day = as_of.isoformat()
        if tier := before if must_wait and not item else firm["tier"]:
            tiers[ticker], told_on[ticker] = tier, told_day

    gaps = _gaps(interest, [firm for firm in followed if firm["tier"]], is_stale)
    untold = {step: lacking for step, lacking in gaps.items() if step not in known.get("gaps", ())}
    now = {"tiers": tiers, "told_on": told_on, "seen": seen, "gaps": list(gaps)}
    return News(items, untold, now | {"lowest_tier": interest.lowest_tier})


def _direction(interest: Interest, firm: Row, before: str | None, told_down_to: str | None) -> str | None:
    """How the firm's tier alone is news, if it is."""
    tier, lowest = firm["tier"], interest.lowest_tier
    if tier == before or before is None:
        is_untold = before is None or not _reaches(before, told_down_to)
        return STANDING if is_untold and _reaches(tier, lowest) else None
    if tier is None and interest.has_chosen(firm):
        return OUT_OF_SIGHT
    if not (_reaches(tier, lowest) or (_reaches(before, lowest) and _reaches(before, told_down_to))):
        return None
    if tier is None or tier == UNSCORED:
        return OUT_OF_SIGHT  # which is no recovery
    if not changes.is_news(firm["cause"]):
        return REASSESSED
    return WORSE if _rank(tier) < _rank(before) else BETTER


def _is_absence(firm: Row, before: str | None) -> bool:
    """Missing data is told as a gap, and never as a firm's improving."""
    has_eased = before is not None and firm["tier"] is not None and _rank(firm["tier"]) > _rank(before)
    return has_eased and firm["cause"] == changes.MISSING_DATA


def _item(
    interest: Interest, firm: Row, direction: str | None, before: str | None, events: list[Event]
) -> Item | None:
    """Across a sector or the market, reports and first looks would bury the news, as would every mild firm's."""
    is_chosen = interest.has_chosen(firm)
    if not is_chosen and direction is None:
        is_grave = _reaches(firm["tier"], interest.lowest_tier)
        events = [each for each in events if is_grave and each.code != "report" and not each.is_first_look]
    if direction is None and events:
        direction = STANDING if all(event.is_first_look for event in events) else NEWS
    if direction is None:
        return None
    return Item(firm, direction, before if before != firm["tier"] else None, events, is_chosen)


def _gaps(interest: Interest, firms: list[Row], is_stale: bool) -> dict[str, list[Row]]:
    """Some firm of a whole market always lacks something, so a gap counts in a chosen firm, or in most."""
    lacking = {step: [firm for firm in firms if step in _steps_for(firm)] for step in ("summary", "report")}
    gaps = {
        step: found
        for step, found in lacking.items()
        if any(map(interest.has_chosen, found)) or len(found) > len(firms) / 2
    }
    # An investor is their own operator, and would take a blocked evening for a quiet one.
    return gaps | ({"pull": []} if is_stale and interest.holdings else {})


def _steps_for(firm: Row) -> set[str]:
    steps = {MENDED_BY[kind] for kind in unchecked(firm)}
    is_held_for_report = firm["held_since"] and "summary" not in steps
    return steps | ({"report"} if firm["tier"] == UNSCORED or is_held_for_report else set())


def _key(sector: str) -> str:
    return sector_key(english_sector(sector))


def _rank(tier: str | None) -> int:
    return TIERS.index(tier) if tier else len(TIERS)


def _reaches(tier: str | None, lowest: str | None) -> bool:
    return lowest is not None and _rank(tier) <= _rank(lowest)
