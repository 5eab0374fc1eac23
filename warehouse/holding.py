"""What shares that were counted on one day are worth on another."""

from datetime import date
from functools import cached_property
from math import log, prod
from typing import NamedTuple

from warehouse.actions import JUMP, Found, Kind, actions_of, usual_ratio
from warehouse.database import Connection
from warehouse.frames import scalar
from warehouse.market import Quote, quote

FREE = ("split", "bonus")
DIVIDENDS = log(1.15)  # a site's adjusted closes also take in dividends

# What a site's adjusted closes say that the close of a day is worth at a later day's prices, with both days,
# and the site's plain close of the first, which no dividend has changed.
RESTATED_CLOSE = """
WITH first AS (
    SELECT source, date, adjusted_close FROM derived.adjusted_closes
    WHERE ticker = $ticker AND date BETWEEN $counted_on::DATE - 31 AND $counted_on
)
SELECT first.adjusted_close * prices.close / last.adjusted_close, first.date, last.date,
    (SELECT close FROM derived.prices WHERE ticker = $ticker AND date = first.date AND origin = 'vendor')
FROM first
JOIN derived.adjusted_closes AS last ON last.source = first.source AND last.ticker = $ticker
JOIN derived.prices ON prices.ticker = $ticker AND prices.date = last.date AND close IS NOT NULL
WHERE last.date BETWEEN first.date AND $priced_on
ORDER BY last.date DESC, first.date DESC, precedence DESC
LIMIT 1
"""


class Action(NamedTuple):
    day: date  # the first day on hand that shows it
    kind: Kind
    factor: float  # what each share became, or else about what the price was divided by


class Held(NamedTuple):
    close: float
    priced_on: date
    factor: float  # from splits and bonus shares alone
    actions: list[Action]


class Share:
    """One share on one day. Its history is read once, since a journal may ask about hundreds of trades.

    Later days help to name an action, so this is no input for a model.
    """

    def __init__(self, db: Connection, ticker: str, day: date) -> None:
        self._db, self._ticker, self._day = db, ticker, day
        self.quote = quote(db, ticker, day)

    @cached_property
    def _found(self) -> list[Found]:
        return actions_of(self._db, self._ticker)

    @cached_property
    def _has_adjusted(self) -> bool:
        query = "SELECT count(*) > 0 FROM derived.adjusted_closes WHERE ticker = ?"
        return scalar(self._db, query, [self._ticker])

    def held(self, counted_on: date, price: float | None = None, is_trade: bool = False) -> Held | None:
        """The shares counted on `counted_on`, times `factor` and `close`, are their value on the day.

        `price`, the broker's on `counted_on`, tells on which side of a split the count lies when no day on hand
        does.
        """
        if (last := self.quote) is None:
            return None
        found = list(map(_as_traded, self._found)) if is_trade else self._found
        actions = [action for each in found if (action := _between(each, counted_on, last.priced_on, price))]
        if price and self._has_adjusted and counted_on <= self._day:
            actions = _with_hidden(
                self._db, self._ticker, Quote(price, counted_on), last.priced_on, found, actions
            )
        return Held(*last, prod((each.factor for each in actions if each.kind in FREE), start=1.0), actions)


def _as_traded(found: Found) -> Found:
    """Bonus shares go to whoever held on the ex-date, though a balance shows them only later."""
    is_late = found.old_until >= found.day
    return found._replace(old_until=found.cum_until, new_from=found.day) if is_late else found


def _between(found: Found, counted_on: date, priced_on: date, price: float | None) -> Action | None:
    """The action, if the count lies on one side of it and the close on the other."""
    is_close_new, is_sure = found.day <= priced_on, True
    if not found.old_until < counted_on < found.new_from:
        is_count_new = counted_on >= found.new_from
    elif price and found.close and found.old_until < found.day:
        is_count_new = abs(log(price / found.close)) < abs(log(price / found.close / found.factor))
    else:
        is_count_new, is_sure = counted_on - found.old_until >= found.new_from - counted_on, False
    if is_count_new != is_close_new:
        return Action(found.day, found.kind, found.factor if is_close_new else 1 / found.factor)
    if is_sure:
        return None
    return Action(found.day, "unexplained" if found.kind in FREE else found.kind, found.factor)


def _with_hidden(
    db: Connection, ticker: str, brokers: Quote, priced_on: date, found: list[Found], actions: list[Action]
) -> list[Action]:
    """A site that restates its closes and lists no splits hides them, but the broker's price is as it was."""
    counted_on = brokers.priced_on
    days = {"ticker": ticker, "counted_on": counted_on, "priced_on": priced_on}
    if (row := db.execute(RESTATED_CLOSE, days).fetchone()) is None:
        return actions
    restated, restated_on, until, traded = row
    # A jump at the start of the site's closes may be this very split.
    known = [each for each in actions if each.kind != "unexplained" or each.day > counted_on]
    gap = brokers.close / restated / prod(each.factor for each in known if each.day <= until)
    is_fresh = (counted_on - restated_on).days <= 3
    least = DIVIDENDS if is_fresh else JUMP * 0.8
    if abs(log(gap)) < least or (traded and abs(log(brokers.close / traded)) < least):
        return known if is_fresh else actions
    # An export may be older than its date, and then its price is from before an action that is known.
    earlier = [each for each in found if each.new_from <= counted_on and each.day.year >= counted_on.year - 1]
    if any(abs(log(gap / each.factor)) < DIVIDENDS for each in earlier if each.kind in FREE):
        return actions
    # Where a better source takes over at the old price, the split came later still.
    for each in actions:
        if each.day > until and each.kind == "unexplained" and abs(log(gap * each.factor)) < DIVIDENDS:
            return [other for other in known if other != each]
    size = max(gap, 1 / gap)
    whole = (
        round(size) if size > 1.8 and abs(size / round(size) - 1) < 0.1 and not 1000 % round(size) else None
    )
    if whole and size < 90:  # beyond that it is a price for a lot, or in thousands
        hidden = Action(until, "split", whole if gap > 1 else 1 / whole)
    elif restated_on == counted_on and size < 3.1 and (usual := usual_ratio(gap, 0.002)):
        hidden = Action(until, "bonus" if 1 < usual < 2 else "split", usual)
    else:
        hidden = Action(until, "unexplained", gap)
    return sorted([*known, hidden])
