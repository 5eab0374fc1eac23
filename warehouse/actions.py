"""Finds a share's splits, bonus issues and rights issues in its closes and its counts of listed shares.

No source names them all. IDX restates the previous close on an ex-date, a price site reports a ratio, and
between days that lie far apart only the count of listed shares and the price tell.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import pairwise
from math import log, prod, sqrt
from typing import Literal, NamedTuple

from extractors.idx.calendar import COUNTED_LATE
from warehouse.database import Connection

Kind = Literal["split", "bonus", "rights", "unexplained"]

JUMP = log(1.8)
PLACEMENT = 1.105  # a firm may place a tenth of its shares without offering rights
BUYBACK = -0.2  # in logs, the most by which cancelling its own shares lowers a firm's count
ONE_DAY = timedelta(1)
# The ratios of bonus issues that are common enough to be told by the price alone.
USUAL_PARTS = (1, 2, 3, 4, 5)
USUAL_DIVIDENDS = (1 + 1 / 10, 1 + 1 / 20)

DAYS = """
SELECT date, close, origin = 'vendor', date = comparable_from, CASE WHEN counted_on = date THEN listed_shares END
FROM derived.prices WHERE ticker = ? ORDER BY date
"""
SPLITS = "SELECT date, ratio, gives_shares FROM derived.splits WHERE ticker = ? ORDER BY date"
MOVES = """
SELECT earlier_date, date, factor FROM derived.moves WHERE ticker = ? AND factor IS DISTINCT FROM 1 ORDER BY date
"""


class Found(NamedTuple):
    """An action, with what is known of its timing."""

    kind: Kind
    factor: float
    day: date  # the first day whose close is known to be on the new basis
    close: float  # that day's
    old_until: date  # a holding counted up to this day is on the old basis...
    new_from: date  # ...and one counted from this day is on the new
    cum_until: date  # a trade up to this day is on the old basis, and one from `day` on the new


class _Day(NamedTuple):
    day: date
    close: float
    is_vendors: bool
    is_break: bool | None
    shares: float | None


class _Move(NamedTuple):
    """From one close to the next on hand."""

    before: _Day
    after: _Day
    restated: float | None  # the close over IDX's previous close, where no trading day lies between

    @property
    def fall(self) -> float:
        return log(self.before.close / self.after.close)

    @property
    def days(self) -> int:
        return (self.after.day - self.before.day).days

    def found(self, kind: Kind, factor: float) -> Found:
        before, after = self.before.day, self.after.day
        return Found(kind, factor, after, self.after.close, before, after, before)


class _Issue(NamedTuple):
    """From one count of listed shares to the next."""

    before: date
    after: date
    ratio: float


def actions_of(db: Connection, ticker: str) -> list[Found]:
    """All that the days on hand show, in order. Each move of the price and of the count serves one action."""
    days = [_Day(*row) for row in db.execute(DAYS, [ticker]).fetchall()]
    reported = db.execute(SPLITS, [ticker]).fetchall()
    on = {each.day: each for each in days}
    moves = [_Move(on[a], on[b], factor) for a, b, factor in db.execute(MOVES, [ticker]).fetchall()]
    history = _History(days, moves)
    found = [
        *history.reported(reported),
        *history.restated(),
        *history.counted(),
        *history.jumps(),
    ]
    return sorted(found, key=lambda each: each.day)


def usual_ratio(ratio: float, leeway: float) -> float | None:
    """The ratio of a usual split or bonus issue that lies within `leeway`, as a share of it."""
    if ratio < 1:
        inverse = usual_ratio(1 / ratio, leeway)
        return 1 / inverse if inverse and not inverse * 2 % 1 else None
    usual = [*(round(ratio * part) / part for part in USUAL_PARTS), *USUAL_DIVIDENDS]
    return next((each for each in usual if each > 1 and abs(ratio / each - 1) <= leeway), None)


def free_ratio(ratio: float, fall: float, days: int) -> float | None:
    """What each share became, if the count's `ratio` and the log of the price's `fall` show shares for free."""
    change, size = log(ratio), max(ratio, 1 / ratio)
    shown, round_size = fall / change, round(size * 2) / 2
    if round_size >= 2 and abs(size / round_size - 1) <= 0.005:
        leeway = abs(change) / 2
        # A split divides a par value, and to the last share, while rights issues give any number.
        if 1000 % round_size or abs(size / round_size - 1) > 0.0005:
            leeway = min(leeway, 0.35 + 0.05 * sqrt(days))
        if shown > 1 - leeway / abs(change):
            return round_size if change > 0 else 1 / round_size
    return usual_ratio(ratio, 0.0002) if abs(shown - 1) < 0.3 and size > PLACEMENT else None


def _rounding(price: float) -> float:
    """IDX rounds a restated price to its tick."""
    ticks = ((200, 1), (500, 2), (2000, 5), (5000, 10))
    return next((tick for below, tick in ticks if price < below), 25) / price


class _History:
    """The moves and issues that no action has explained yet."""

    def __init__(self, days: list[_Day], moves: list[_Move]) -> None:
        counts = [(each.day, each.shares) for each in days if each.shares]
        self.counted_on = [day for day, _ in counts]
        self.issues = [_Issue(a, b, new / old) for (a, old), (b, new) in pairwise(counts) if new != old]
        self.days, self.moves = days, moves

    def _issues_after(self, day: date) -> list[_Issue]:
        return [each for each in self.issues if each.after >= day and each.before < day + COUNTED_LATE]

    def _take(self, issues: list[_Issue]) -> None:
        self.issues = [each for each in self.issues if each not in issues]

    def reported(self, splits: list[tuple[date, float, bool]]) -> Iterator[Found]:
        for day, ratio, gives_shares in splits:
            across = [each for each in self.moves if each.before.day < day <= each.after.day]
            # IDX's own ex-date stands, if the site gives another day for the same move.
            same = [
                each
                for each in self.moves
                if each.restated
                and abs(each.after.day - day) <= COUNTED_LATE
                and abs(each.restated / ratio - 1) < _rounding(each.after.close) + 0.005
            ]
            move = next(iter(same or across), None)
            day = move.after.day if move and same else day
            close = next((each.close for each in self.days if each.day >= day and each.close), 0)
            if move and (move.restated or abs(move.fall - log(ratio)) < JUMP):
                self.moves.remove(move)
            found = Found(
                "split" if ratio < 1 or ratio >= 2 else "bonus",
                ratio,
                day,
                close,
                day - ONE_DAY,
                day,
                day - ONE_DAY,
            )
            issues = self._issues_after(day)
            if issue := next((each for each in issues if _is_near(each.ratio, ratio, 0.005)), None):
                self._take([issue])
                yield _delivered(found, issue)
            elif gives_shares:
                self._take(
                    [each for each in issues if each.before < day and log(each.ratio) / log(ratio) > 0.8]
                )
                yield self._awaited(found)
            else:
                self._take(issues)
                yield found._replace(kind="rights" if ratio > 1 else "unexplained")

    def restated(self) -> Iterator[Found]:
        """Rights raise the count by more than they lower the price. Shares for free do both alike."""
        for move in self.moves[:]:
            if not (ratio := move.restated):
                continue
            self.moves.remove(move)
            leeway, issues = _rounding(move.before.close / ratio), self._issues_after(move.after.day)
            if issue := next((each for each in issues if _is_near(each.ratio, ratio, leeway + 0.002)), None):
                self._take([issue])
                factor = usual_ratio(issue.ratio, 0.001) or issue.ratio
                yield _delivered(move.found("split" if factor < 1 or factor >= 2 else "bonus", factor), issue)
                continue
            self._take(issues)
            grown, usual = prod(each.ratio for each in issues), usual_ratio(ratio, leeway)
            is_awaited = not self.counted_on or self.counted_on[-1] < move.after.day + COUNTED_LATE
            # Until shares are listed, a part such as a quarter is far likelier to come from rights than a bonus.
            is_awaited = is_awaited and bool(usual and (usual < 1 or not usual % 1))
            # Shares that the firm holds itself get no bonus, so the count may grow by a little less.
            if usual and (0.8 < log(grown) / log(usual) < 1.02 or (is_awaited and abs(log(grown)) < 0.005)):
                found = move.found("bonus" if usual > 1 else "split", usual)
                yield (
                    _delivered(found, max(issues, key=lambda each: each.ratio))
                    if grown > 1.005
                    else self._awaited(found)
                )
            else:
                yield move.found("rights" if ratio > 1 else "unexplained", ratio)

    def _awaited(self, found: Found) -> Found:
        """While the listed shares are still the old ones, so are a holder's."""
        still_old = [day for day in self.counted_on if found.day <= day < found.day + COUNTED_LATE]
        if found.factor < 1 or not still_old or any(day > still_old[-1] for day in self.counted_on):
            return found
        return found._replace(kind="bonus", old_until=still_old[-1], new_from=still_old[-1] + ONE_DAY)

    def counted(self) -> Iterator[Found]:
        for issue in self.issues:
            change = log(issue.ratio)
            if BUYBACK < change < log(1.04):  # buybacks, warrants and options
                continue
            moves = [
                each for each in self.moves if issue.before - COUNTED_LATE < each.after.day <= issue.after
            ]
            move = min(moves, key=lambda each: abs(each.fall - change), default=None)
            if move and (found := self._judged(issue, move)):
                self.moves.remove(move)
                yield found

    def _judged(self, issue: _Issue, move: _Move) -> Found | None:
        change, size = log(issue.ratio), max(issue.ratio, 1 / issue.ratio)
        shown = move.fall / change  # the part of the issue that the price has taken in
        if factor := free_ratio(issue.ratio, move.fall, move.days):
            return self._free(issue, move, factor)
        fits, usual = abs(shown - 1) < 0.3, usual_ratio(issue.ratio, 0.0002)
        if change < 0 or (fits if size > PLACEMENT else usual and abs(shown - 1) < 0.1):
            return move.found("unexplained", issue.ratio)
        if size > PLACEMENT and move.fall > (0.02 if usual else 0.05):
            return move.found("rights", move.before.close / move.after.close)
        return None

    def _free(self, issue: _Issue, move: _Move, factor: float) -> Found:
        found = move.found("bonus" if 1 < factor < 2 else "split", factor)
        if move.after.is_vendors and not move.before.is_vendors:  # restated closes fall before the split does
            return found._replace(new_from=issue.after)
        return _delivered(found, issue)

    def jumps(self) -> Iterator[Found]:
        for move in self.moves:
            before, after = move.before, move.after
            if not after.is_break and (abs(move.fall) < JUMP or self._is_real(move)):
                continue
            found = move.found("unexplained", before.close / after.close)
            if after.is_vendors and not before.is_vendors:  # the site may have restated all that it gives
                others = (each.day for each in self.days if each.day > after.day and not each.is_vendors)
                found = found._replace(new_from=next(others, self.days[-1].day))
            yield found

    def _is_real(self, move: _Move) -> bool:
        """A site's own closes leave no gap at a split, and counts on both sides of a move would have shown one."""
        if move.before.is_vendors and move.after.is_vendors:
            return move.days > 6
        settled_on = move.after.day + (COUNTED_LATE if move.fall > 0 else timedelta(0))
        return (
            bool(self.counted_on)
            and self.counted_on[0] <= move.before.day
            and self.counted_on[-1] >= settled_on
        )


def _is_near(ratio: float, other: float, leeway: float) -> bool:
    return abs(log(ratio / other)) <= min(leeway, abs(log(other)) / 4)


def _delivered(found: Found, issue: _Issue) -> Found:
    """Bonus shares reach a holder when they are listed, weeks after the ex-date."""
    if issue.before < found.day:
        return found
    kind: Kind = "bonus" if found.factor > 1 else "split"
    return found._replace(kind=kind, old_until=issue.before, new_from=issue.after)
