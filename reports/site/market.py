"""What the watchlist page shows: who is newly falling, each sector's mix, and each firm's trend."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from markupsafe import Markup

from models.watchlist.tiers import DISTRESS, FLAGGED, UNSCORED
from reports.site.edition import Edition, Firm

TREND_QUARTERS = 9
BAR_STEP, BAR_HEIGHT = 6, 18
FULL_BAR_AT = 0.5
_NOT_OF_A_NAME = re.compile(r"\b(pt|tbk|persero)\b|\W")


class SectorMix(NamedTuple):
    sector: str | None
    counts: Counter[str]

    @property
    def scored(self) -> int:
        return self.counts.total() - self.counts[UNSCORED]

    @property
    def flagged_share(self) -> float | None:
        return sum(self.counts[tier] for tier in FLAGGED) / self.scored if self.scored else None


def falling(edition: Edition) -> dict[str, list[Firm]]:
    """Firms that are newly flagged or worse, by the tier that they reached."""
    firms = [firm for firm in edition.firms if firm.verdict.change in ("new", "worse")]
    return {tier: reached for tier in FLAGGED if (reached := [f for f in firms if f.verdict.tier == tier])}


def sector_mixes(edition: Edition) -> list[SectorMix]:
    counts: dict[str | None, Counter[str]] = defaultdict(Counter)
    for firm in edition.firms:
        counts[firm.verdict.sector][firm.verdict.tier] += 1
    mixes = (SectorMix(*sector) for sector in counts.items())
    return sorted(mixes, key=lambda mix: (-(mix.flagged_share or 0), mix.sector or ""))


def other_names(current: str | None, names: Iterable[str]) -> list[str]:
    """Each name once that differs from the current one by more than its legal form or punctuation."""
    spellings = {_NOT_OF_A_NAME.sub("", name.lower()): name for name in names}
    same = ("", _NOT_OF_A_NAME.sub("", (current or "").lower()))
    return [name for letters, name in spellings.items() if letters not in same]


def trend(firm: Firm, as_of: date) -> Markup:
    """A bar for each quarter's last probability, on one scale for all firms. Distress is a solid block."""
    first = _quarter(as_of) - TREND_QUARTERS + 1
    by_place = {_quarter(point.as_of) - first: point for point in firm.points}
    bars, blocks = [], []
    for place, point in by_place.items():
        if place < 0:
            continue
        start = f"M{place * BAR_STEP + BAR_STEP // 2} {BAR_HEIGHT}v-"
        if point.tier == DISTRESS:
            blocks.append(f"{start}{BAR_HEIGHT}")
        elif point.probability is not None:
            height = (BAR_HEIGHT - 2) * math.sqrt(min(point.probability / FULL_BAR_AT, 1))
            bars.append(f"{start}{max(round(height), 1)}")
    paths = f'<path d="{"".join(bars)}"/>' if bars else ""
    paths += f'<path class="d" d="{"".join(blocks)}"/>' if blocks else ""
    size = f"0 0 {TREND_QUARTERS * BAR_STEP} {BAR_HEIGHT}"
    return Markup(f'<svg class="trend" viewBox="{size}" aria-hidden="true">{paths}</svg>' if paths else "")


def _quarter(day: date) -> int:
    return day.year * 4 + (day.month - 1) // 3
