"""What a study gives: tables and the data of its pictures, with nothing about how they are shown."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Table:
    key: str
    title: str
    rows: pd.DataFrame
    note: str = ""


@dataclass(frozen=True)
class Curves:
    title: str
    x_title: str
    y_title: str
    curves: dict[str, pd.Series]  # each indexed by x
    diagonal: bool = False


@dataclass(frozen=True)
class Scatter:
    title: str
    x_title: str
    y_title: str
    points: pd.DataFrame  # x, y, group and label
    diagonal: bool = False


@dataclass(frozen=True)
class RatioImages:
    title: str
    images: dict[str, np.ndarray]  # by caption
    ratios: list[str]  # in the order drawn


Picture = Curves | Scatter | RatioImages


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    authors: str
    seed: int
    sample: list[str]  # sentences: what ours holds, and how the published one differs
    tables: list[Table]
    pictures: list[Picture]
