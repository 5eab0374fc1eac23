"""What a notation or a halt can lead to, by IDX's rules and the law. docs/alerts.md names the sources."""

from collections.abc import Iterable, Iterator
from datetime import date

from models.watchlist.cautions import BOARD, cautions
from models.watchlist.news import STANDING, Item
from reports.sentences.events import LETTER_OF
from reports.words import Words

AUCTIONS_FROM = date(2024, 3, 25)  # before it, most shares of the board traded as usual


def consequences(items: Iterable[Item], t: Words) -> list[str]:
    """A line for each cause, however many firms share it."""
    causes = dict.fromkeys(cause for item in items if item.is_listed for cause in _causes(item))
    return list(filter(None, (t.get(f"consequences.{cause}") for cause in causes)))


def _causes(item: Item) -> Iterator[str]:
    """Those that are news and are still so. What was told before is not explained again."""
    begun = item.begun
    for cause in cautions(item.verdict):
        is_in_force = cause != BOARD or item.verdict.as_of >= AUCTIONS_FROM
        if is_in_force and (item.direction == STANDING or cause in begun):
            yield cause
    # A report can show what IDX has yet to mark.
    yield from filter(None, (LETTER_OF.get(event.variant or event.kind) for event in item.events))
