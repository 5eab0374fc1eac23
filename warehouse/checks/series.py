"""Follows one figure from day to day, and rules on each reading by what was known on its day."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from enum import Enum, auto
from itertools import groupby
from math import log
from typing import NamedTuple

from warehouse.messages import figure
from wording import Message

AGREEMENT = 0.02  # two sources of one day differ by rounding at most
CORRECTION = 0.3  # a later file that is this near to an earlier one corrects it
UNIT = log(90)  # lots for shares, or thousands for rupiah: a slip that repeating does not make true
UNIT_STANDS_DAYS = 365


class Reading(NamedTuple):
    day: date
    weekday: int  # counted from a fixed Monday
    source: str
    rank: int
    value: float
    limit: float = 0  # for a close, the share of it by which the next day's may differ
    shares: float | None = None  # the count given beside a close
    move: float | None = None  # the day's move by IDX's own previous close, as a multiple of the limit

    @property
    def written(self) -> Message:
        return figure(f"{self.value:.3f}".rstrip("0"))


class Grounds(Enum):
    DISCONTINUOUS = auto()  # if the next reading bears it out, the figure is on a new basis
    UNLIKELY = auto()  # if the next reading bears it out, the move was real
    OTHER_BASIS = auto()  # its source goes on being wrong in the same way


class Doubt(NamedTuple):
    grounds: Grounds
    reason: str


def distance(one: Reading, other: Reading) -> float:
    return abs(log(one.value / other.value))


def against(other: Reading, grounds: Grounds, why: str) -> Doubt:
    return Doubt(grounds, Message(f"market_doubt.against.{why}", value=other.written, day=other.day))


@dataclass
class Series:
    """`fault` judges a reading alone, and `doubt` judges it after an earlier one."""

    fault: Callable[[Reading], str | None]
    doubt: Callable[[Reading, Reading], Doubt | None]
    sound: list[Reading] = field(default_factory=list)
    set_aside: list[tuple[Reading, str]] = field(default_factory=list)
    breaks: list[date] = field(default_factory=list)
    _leap: Reading | None = None  # the latest doubtful one, which the next may bear out
    _astray: dict[str, Reading] = field(default_factory=dict)  # the latest of each source on another basis
    _latest_of_rank: dict[int, Reading] = field(default_factory=dict)

    def follow(self, readings: Iterable[Reading]) -> "Series":
        """They come in order of day, with each day's best source first."""
        for _, same_day in groupby(readings, key=lambda reading: reading.day):
            self._settle(list(same_day))
        return self

    def _settle(self, readings: list[Reading]) -> None:
        judged = [(reading, *self._judge(reading)) for reading in readings]
        passed = {reading: is_break for reading, doubt, is_break in judged if doubt is None}
        chosen = self._choose(list(passed)) if passed else None
        for reading, doubt, _ in judged:
            if chosen and distance(reading, chosen) <= AGREEMENT:
                doubt = None
            elif chosen and not doubt and reading.rank < chosen.rank:
                doubt = against(chosen, Grounds.OTHER_BASIS, "better_source")
            elif chosen and not doubt and distance(reading, chosen) > CORRECTION:
                doubt = against(chosen, Grounds.OTHER_BASIS, "other_file")
            self._astray.pop(reading.source, None)
            if doubt:
                self.set_aside.append((reading, doubt.reason))
                if doubt.grounds is Grounds.OTHER_BASIS or chosen:
                    self._astray[reading.source] = reading
                elif not self.fault(reading):
                    self._leap = reading
        if chosen:
            self.sound.append(chosen)
            self._latest_of_rank[chosen.rank] = chosen
            self._leap = None
            if passed[chosen]:
                self.breaks.append(chosen.day)

    def _choose(self, readings: list[Reading]) -> Reading:
        """The best source's, unless one of its rank is far from it and the likelier of the two."""
        best = readings[0]
        rivals = [each for each in readings if each.rank == best.rank and distance(each, best) > CORRECTION]
        if self.sound:
            return min([best, *rivals], key=lambda each: distance(each, self.sound[-1]))
        return min([best, *rivals], key=lambda each: each.shares is None)

    def _judge(self, reading: Reading) -> tuple[Doubt | None, bool]:
        """The doubt that stands against a reading, and whether it begins a new basis."""
        if fault := self.fault(reading):
            return Doubt(Grounds.DISCONTINUOUS, fault), False
        if not self.sound:
            return None, False
        last, astray = self.sound[-1], self._astray.get(reading.source)
        if astray and distance(reading, astray) < distance(reading, last) > AGREEMENT:
            figures = {"own": astray.written, "own_day": astray.day, "last": last.written, "day": last.day}
            return Doubt(Grounds.OTHER_BASIS, Message("market_doubt.astray", **figures)), False
        doubt = self.doubt(last, reading)
        if doubt is None:
            return None, False
        if last.rank < reading.rank:  # the worse source may have been on another basis all along
            peer = self._latest_of_rank.get(reading.rank)
            if peer is None or self.doubt(peer, reading) is None:
                return None, True
        is_lone = len(self.sound) == 1
        is_unit = distance(reading, last) > UNIT and (reading.day - last.day).days < UNIT_STANDS_DAYS
        if self._leap and self.doubt(self._leap, reading) is None and (is_lone or not is_unit):
            return None, is_lone or doubt.grounds is Grounds.DISCONTINUOUS
        return doubt, False
