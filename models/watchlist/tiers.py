"""The watchlist's tiers, and what a move between them is called."""

TIERS = ("distress", "high", "watch", "clear", "unscored")
DISTRESS, HIGH, WATCH, CLEAR, UNSCORED = TIERS
FLAGGED = (DISTRESS, HIGH, WATCH)
CHANGES = ("new", "worse", "better", "recovered", "unchanged")

# About four times and one and a half times the market's yearly rate of distress.
HIGH_FROM = 0.15
WATCH_FROM = 0.06
# From these chances on, the other two forecasts are worth a place on the first screen.
NOTABLE_FROM = {"halt": 0.1, "loss": 0.5}


def tier_of(probability: float) -> str:
    if probability >= HIGH_FROM:
        return HIGH
    return WATCH if probability >= WATCH_FROM else CLEAR


def worse_of(*tiers: str) -> str:
    return min(tiers, key=TIERS.index)


def change(previous: str | None, tier: str) -> str | None:
    """`previous` is None for a firm that was not on the last list."""
    if tier == previous:
        return "unchanged"
    if previous not in FLAGGED:
        return "new" if tier in FLAGGED else None
    if tier == UNSCORED:
        return None  # losing sight of a firm is no recovery
    if tier == CLEAR:
        return "recovered"
    return "worse" if TIERS.index(tier) < TIERS.index(previous) else "better"
