"""A subscriber's digest as plain text, which each service then escapes in its own way."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from models.watchlist.tiers import FLAGGED, TIERS, UNSCORED
from reports.language import Language
from reports.plain_text import shortened
from reports.site.addresses import firm_address, front_address
from reports.wording import Words
from reports.wording.reasons import describe

DIRECTIONS = ("worse", "standing", "out_of_sight", "better")
LONGEST_NAME = 60
# Tried in turn until the digest fits: how many tickers a line of firms without details may name.
TICKERS_IN_A_LINE = (40, 10, 0)


class Message(NamedTuple):
    title: str
    body: str

    def on_lines(self, most: int) -> "Message":
        """A paragraph a line, and all that remain on the last."""
        lines = [" ".join(paragraph.split("\n")) for paragraph in self.body.split("\n\n")]
        return Message(self.title, "\n".join([*lines[: most - 1], " | ".join(lines[most - 1 :])]).strip())


class Move(NamedTuple):
    """A firm of which the subscriber should hear."""

    ticker: str
    name: str | None
    tier: str | None  # None once it has left the exchange
    before: str | None  # None if no change of tier is known, as in a first digest
    probability: float | None
    reasons: list[dict[str, Any]]
    is_chosen: bool  # followed by ticker, and not only as part of a sector or the market

    @property
    def direction(self) -> str:
        if self.tier is None or self.tier == UNSCORED:
            return "out_of_sight"  # which is no recovery
        if self.before is None:
            return "standing"
        return "worse" if TIERS.index(self.tier) < TIERS.index(self.before) else "better"

    @property
    def gravity(self) -> tuple[int, int, float, str]:
        tier = TIERS.index(self.tier) if self.tier else len(TIERS)
        return DIRECTIONS.index(self.direction), tier, -(self.probability or 0), self.ticker


def trial_message(name: str, language: Language) -> Message:
    words = Words(language)
    return Message(words("digest.test_title"), words("digest.test_body", name=name))


@dataclass(frozen=True)
class Digest:
    moves: Sequence[Move]
    as_of: date
    since: date | None  # of the last digest
    language: Language
    site: str  # the address of the site's folder, ending in a slash
    is_stale: bool
    is_demo: bool = False

    def message(self, most_characters: int) -> Message:
        """Details go to as many firms as fit: those chosen by ticker first, then the gravest."""
        moves = sorted(self.moves, key=lambda move: (not move.is_chosen, move.gravity))
        for most_tickers in TICKERS_IN_A_LINE:
            detailed = 1
            body = self._body(moves[:1], moves[1:], most_tickers)
            if len(body) <= most_characters:
                break
        else:
            return Message(self._title(), self._body([], moves, 0))
        while detailed < len(moves):
            detailed += 1
            longer = self._body(moves[:detailed], moves[detailed:], most_tickers)
            if len(longer) > most_characters:
                break
            body = longer
        return Message(self._title(), body)

    def _title(self) -> str:
        found = Counter(move.direction for move in self.moves)
        counts = ", ".join(f"{found[each]} {self._say(each)}" for each in DIRECTIONS if found[each])
        as_of = self._words.date(self.as_of)
        return self._say("title" if self.since else "first_title", as_of=as_of, counts=counts)

    def _opening(self) -> str:
        if self.since:
            return self._say("opening", since=self._words.date(self.since))
        found = Counter(move.tier for move in self.moves)
        counts = ", ".join(f"{self._tier(tier)}: {found[tier]}" for tier in FLAGGED if found[tier])
        return self._say("first_opening", counts=counts)

    def _body(self, detailed: list[Move], brief: list[Move], most_tickers: int) -> str:
        parts = [self._opening(), self._say("stale") if self.is_stale else ""]
        for direction in DIRECTIONS:
            in_full, named = (
                sorted((move for move in moves if move.direction == direction), key=lambda move: move.gravity)
                for moves in (detailed, brief)
            )
            if self.since and (in_full or named):
                parts.append(self._say(direction).upper())
            parts += map(self._details, in_full)
            by_tier = groupby(named, key=lambda move: move.tier)
            parts.append("\n".join(self._tickers(list(moves), most_tickers) for _, moves in by_tier))
        link = self._say("link", link=self.site + front_address(self.language))
        caveat = self._words("demo" if self.is_demo else "disclaimer")
        return "\n\n".join(filter(None, [*parts, f"{link}\n{caveat}"]))

    def _details(self, move: Move) -> str:
        now = self._tier(move.tier)
        state = self._say("was", now=now, before=self._tier(move.before)) if move.before else now
        lines = [shortened(f"{move.ticker} {move.name or ''}", LONGEST_NAME), f"{state}."]
        if move.tier is None:
            return "\n".join(lines)
        if move.probability is not None:
            lines[-1] += " " + self._say("chance", probability=self._words.probability(move.probability))
        lines += [f"• {describe(reason, self.language)}" for reason in move.reasons]
        return "\n".join([*lines, self.site + firm_address(move.ticker, self.language)])

    def _tickers(self, moves: list[Move], most: int) -> str:
        named = [shortened(move.ticker, LONGEST_NAME) for move in moves[:most]]
        rest = [self._say("more", count=len(moves) - most)] if len(moves) > most else []
        return f"{self._tier(moves[0].tier)}: {', '.join(named + rest)}"

    def _tier(self, tier: str | None) -> str:
        return self._words.tier(tier) if tier else self._say("unlisted")

    def _say(self, key: str, **figures: object) -> str:
        return self._words(f"digest.{key}", **figures)

    @cached_property
    def _words(self) -> Words:
        return Words(self.language)
