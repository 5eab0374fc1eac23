"""The classical scores as models. Their formulas and cut-offs are the warehouse's."""

from typing import ClassVar, Self

import numpy as np
import pandas as pd

from models.base import Model, score_frame


class ClassicalScore(Model):
    """`features` are two snapshot columns: the score, and its class, which inputs out of range leave empty."""

    learns = False
    higher_is_worse: ClassVar[bool] = False
    warnings: ClassVar[tuple[str, ...]] = ("distress",)

    @classmethod
    def fit(cls, history: pd.DataFrame, seed: int) -> Self:
        return cls()

    def score(self, firms: pd.DataFrame) -> pd.DataFrame:
        score_column, class_column = self.features
        value = firms[score_column].astype(float)
        is_scored = np.isfinite(value.to_numpy()) & firms[class_column].notna().to_numpy()
        value = value[is_scored]
        named = {True: "distress", False: "safe"}
        classes = pd.Series(
            [named.get(each, each) for each in firms[class_column][is_scored].tolist()], value.index
        )
        risk = value if self.higher_is_worse else -value
        return score_frame(value.index, risk, value, classes, classes.isin(self.warnings))

    @classmethod
    def target(cls, history: pd.DataFrame) -> pd.Series:
        return pd.Series(np.nan, history.index)


class AltmanZ(ClassicalScore):
    name = "altman_z"
    features = ("altman_z", "altman_z_zone")
    ratios = ("wcta", "reta", "ebitta", "mvetl", "sta")


class AltmanZPrime(ClassicalScore):
    name = "altman_z_prime"
    features = ("altman_z_prime", "altman_z_prime_zone")
    ratios = ("wcta", "reta", "ebitta", "bvetl", "sta")


class AltmanZDoublePrime(ClassicalScore):
    name = "altman_z_double_prime"
    features = ("altman_z_double_prime", "altman_z_double_prime_zone")
    ratios = ("wcta", "reta", "ebitta", "bvetl")


class Ohlson(ClassicalScore):
    name = "ohlson"
    features = ("ohlson_o", "ohlson_distress")
    ratios = ("size", "tlta", "wcta", "clca", "oeneg", "nita", "cfotl", "intwo", "chin")
    higher_is_worse = True


class Springate(ClassicalScore):
    name = "springate"
    features = ("springate", "springate_distress")
    ratios = ("wcta", "ebitta", "pretax_to_current_liabilities", "sta")


class Zmijewski(ClassicalScore):
    name = "zmijewski"
    features = ("zmijewski", "zmijewski_distress")
    ratios = ("nita", "tlta", "current_ratio")
    higher_is_worse = True

    @classmethod
    def columns(cls) -> list[str]:
        return sorted({*super().columns(), "nita", "tlta"})

    def stand_ins(self, firms: pd.DataFrame) -> pd.DataFrame:
        """The warehouse's formula and ranges with a current ratio of nil: the worst, and it weighs only 0.004."""
        nita, tlta = firms["nita"].astype(float), firms["tlta"].astype(float)
        is_wanted = firms["zmijewski"].isna() & (firms["is_financial"].astype(float) != 1)
        score = (-4.3 - 4.5 * nita + 5.7 * tlta)[is_wanted & nita.between(-3, 1) & tlta.between(0, 5)]
        return pd.DataFrame({"zmijewski": score, "zmijewski_distress": score > 0})


class Grover(ClassicalScore):
    name = "grover"
    features = ("grover", "grover_zone")
    ratios = ("wcta", "ebitta", "nita")


class Ministry(ClassicalScore):
    name = "ministry"
    features = ("ministry_banded_score", "ministry_band")
    ratios = ("ministry_profitability", "ministry_liquidity", "ministry_solvency")
    warnings = ("less healthy", "unhealthy")


CLASSICAL_SCORES = (AltmanZ, AltmanZPrime, AltmanZDoublePrime, Ohlson, Springate, Zmijewski, Grover, Ministry)
