"""Who is in the fictional market, and how hard each quarter is for them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

BANKING = "Financials"
# What each sector's firms are named for. They take turns, so every sector has some.
TRADES = {
    "Consumer Non-Cyclicals": "Foods",
    BANKING: "Bank",
    "Energy": "Coal",
    "Healthcare": "Clinics",
    "Consumer Cyclicals": "Textiles",
    "Properties & Real Estate": "Land",
    "Transportation & Logistic": "Shipping",
    "Basic Materials": "Steel",
    "Technology": "Software",
    "Infrastructures": "Tollways",
    "Industrials": "Machinery",
}
INDUSTRIES = {BANKING: "bank", "Properties & Real Estate": "property", "Infrastructures": "infrastructure"}
SLUMPS_PER_QUARTER = 0.028  # for the most indebted firm; far above the real rate, so that few firms suffice


class Story(NamedTuple):
    name: str  # under [stories] in the wording
    debt_share: float  # of assets, at the start
    stress: dict[int, float]  # by quarter, counted back from the last, which is 0


# The first firms follow these, in order. The rest are left to chance.
STORIES = (
    SOUND := Story("sound", 0.08, {0: 0}),
    BANK := Story("bank", 0, {0: 0}),
    IN_DOLLARS := Story("in_dollars", 0.15, {0: 0}),
    PDF_ONLY := Story("pdf_only", 0.15, {0: 0}),
    FAILING := Story("failing", 0.53, {9: 0.1, 4: 0.7, 0: 1}),
    PETITIONED := Story("petitioned", 0.55, {7: 0.1, 2: 0.6, 0: 0.8}),
    SLIDING := Story("sliding", 0.35, {2: 0, 1: 0.15, 0: 1}),
    RECOVERING := Story("recovering", 0.55, {8: 0, 6: 0.85, 4: 0.8, 3: 0.25, 2: 0}),
    SILENT := Story("silent", 0.55, {6: 0.1, 2: 0.7}),
    AMENDING := Story("amending", 0.55, {5: 0.1, 2: 0.6}),
    BROKEN_UPLOAD := Story("broken_upload", 0.2, {0: 0}),
)
LOTS_HELD = {SOUND.name: 300, BANK.name: 200, PETITIONED.name: 400, SLIDING.name: 250, SILENT.name: 500}
STAKES = ((SLIDING, FAILING, 55), (IN_DOLLARS, SOUND, 30))  # a firm, its owner, and the percent owned


def place_of(story: Story) -> int:
    """The firm's index in every array."""
    return STORIES.index(story)


@dataclass(frozen=True)
class Firms:
    """Each array has an entry, or a row of quarters, for each firm."""

    ticker: np.ndarray
    name: np.ndarray
    sector: np.ndarray
    industry: np.ndarray
    currency: np.ndarray
    debt_share: np.ndarray
    stress: np.ndarray  # from 0, business as usual, to 1, a deep slump

    def __len__(self) -> int:
        return len(self.ticker)


def wandering(random: Generator, shape: tuple[int, int], step: float, memory: float) -> np.ndarray:
    """A path for each row that strays from zero and is drawn back to it."""
    paths = random.normal(0, step, shape)
    for column in range(1, shape[1]):
        paths[:, column] += memory * paths[:, column - 1]
    return paths


def _stress(random: Generator, debt_share: np.ndarray, quarters: int) -> np.ndarray:
    """Everyday ups and downs, and for some firms one slump that builds, lasts and passes."""
    count, fragility = len(debt_share), debt_share / debt_share.max()
    has_slump = random.random(count) < SLUMPS_PER_QUARTER * quarters * fragility**2
    start, length = random.integers(0, quarters - 6, (count, 1)), random.integers(8, 12, (count, 1))
    elapsed = np.arange(quarters) - start
    slump = np.clip(np.minimum(elapsed, length - elapsed) / 3, 0, 1) * random.uniform(0.7, 1, (count, 1))
    everyday = random.uniform(-0.05, 0.2, (count, 1)) + wandering(random, (count, quarters), 0.05, 0.8)
    return np.clip(np.maximum(everyday, slump * has_slump[:, None]), 0, 1)


def draw_firms(random: Generator, count: int, quarters: int) -> Firms:
    numbers, sectors = range(1, count + 1), np.resize(list(TRADES), count)
    debt_share = random.uniform(0.1, 0.65, count)
    stress = _stress(random, debt_share, quarters)
    for place, story in enumerate(STORIES):
        debt_share[place] = story.debt_share
        back = sorted(story.stress)
        stress[place] = np.interp(np.arange(quarters)[::-1], back, [story.stress[each] for each in back])
    return Firms(
        # IDX's tickers are four letters, so none of these can be taken for a real one.
        ticker=np.array([f"DEMO{number:02}" for number in numbers]),
        name=np.array([f"Fictional {TRADES[sectors[number - 1]]} {number:02} Tbk" for number in numbers]),
        sector=sectors,
        industry=np.array([INDUSTRIES.get(sector, "general") for sector in sectors]),
        currency=np.where(np.arange(count) == place_of(IN_DOLLARS), "USD", "IDR"),
        debt_share=debt_share,
        stress=stress,
    )
