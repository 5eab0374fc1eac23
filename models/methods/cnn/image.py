"""A firm's ratios as a grey image. Needs only NumPy, so that pages can draw what the network saw."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

YEARS = 3
RATIOS_PER_ROW = 3
GREY = 128
WHITE = 255
SHADES_PER_DEVIATION = 100


def yearly_columns(ratios: tuple[str, ...] | list[str]) -> tuple[str, ...]:
    """Each ratio's snapshot columns, oldest year first."""
    return tuple(ratio + suffix for ratio in ratios for suffix in ("_2y", "_1y", ""))


def brightness(values: np.ndarray, centre: np.ndarray, deviation: np.ndarray) -> np.ndarray:
    """From 0 to 255; grey where a value is missing or its ratio never varied."""
    with np.errstate(all="ignore"):
        shades = (values - centre) / deviation * SHADES_PER_DEVIATION + GREY
    return np.where(np.isfinite(values) & (deviation > 0), np.clip(shades, 0, WHITE), GREY)


class ImageLayout(NamedTuple):
    order: np.ndarray  # the ratios' positions in the input, in the order in which they are drawn
    centre: np.ndarray  # for each input column: a ratio's three years, then the next ratio's
    deviation: np.ndarray

    def draw(self, values: np.ndarray) -> np.ndarray:
        """Images by firm, row and column: three ratios to a row, and a pixel for each year."""
        years = len(self.centre) // len(self.order)
        shades = brightness(values, self.centre, self.deviation).reshape(len(values), len(self.order), years)
        spare = -len(self.order) % RATIOS_PER_ROW
        slots = np.pad(shades[:, self.order], ((0, 0), (0, spare), (0, 0)), constant_values=GREY)
        return slots.reshape(len(values), slots.shape[1] // RATIOS_PER_ROW, RATIOS_PER_ROW * years)


def firm_images(state: dict[str, Any], firms: "pd.DataFrame") -> tuple[np.ndarray, list[str]]:
    """A 7 x 9 image for each row of a snapshot, under a stored `cnn` state, and the ratios as drawn."""
    layout = ImageLayout(**{name: np.array(values) for name, values in state["layout"].items()})
    values = firms[list(yearly_columns(state["ratios"]))].to_numpy(dtype=float, na_value=np.nan)
    return layout.draw(values), [state["ratios"][position] for position in layout.order]
