"""Would something else forecast better? Asked only of outcomes that had ended by 2021-06-30.

    python -m benchmarks.forecast_variants HOME

HOME holds the real market. Each variant is trained on four fifths of the firms and scores the rest.
"""

import sys
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GroupKFold
from sklearn.preprocessing import QuantileTransformer

from flows.home import Home
from flows.progress import track
from flows.steps.score.history import history
from models.base import OUTCOME
from models.catalogue import METHOD_MODELS
from models.evaluation.metrics import in_riskiest_tenth, roc_auc
from models.evaluation.outcomes import NOTATION_COVER, PETITION
from models.forecast import Forecast
from models.forecast.signals import figures
from models.logistic import fit_logistic
from models.methods.kmeans.model import Kmeans
from models.methods.shared.model import MethodModel
from reports.terminal.table import plain_table
from warehouse.database import read

KNOWN_BY = date(2021, 6, 30)
FOLDS = 5
SEED = 0
PENALTY = 4.0  # a quarter of the forecast's, so that an added input has every chance


def on_forward_label(model: type[MethodModel]) -> type[MethodModel]:
    is_bad = classmethod(lambda cls, label: label.astype(float))
    return type(model.__name__, (model,), {"label": OUTCOME, "_is_bad": is_bad})


def ranks(train: pd.DataFrame, test: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Centred, with a gap in the middle."""
    known = train.columns[train.notna().any()]
    scaler = QuantileTransformer(n_quantiles=100, subsample=None).fit(train[known])
    return np.nan_to_num(scaler.transform(train[known]) - 0.5), np.nan_to_num(
        scaler.transform(test[known]) - 0.5
    )


def variants(train: pd.DataFrame, test: pd.DataFrame) -> Iterator[tuple[str, np.ndarray]]:
    both, fell = pd.concat([train, test]), train[OUTCOME].to_numpy()
    chance = Forecast.fit(train, SEED).score(both)["value"]
    log_odds = np.log(chance / (1 - chance))
    yield "the forecast", log_odds[test.index].to_numpy()

    def with_inputs(inputs: pd.DataFrame) -> np.ndarray:
        seen, unseen = ranks(inputs.reindex(train.index), inputs.reindex(test.index))
        seen, unseen = np.c_[log_odds[train.index], seen], np.c_[log_odds[test.index], unseen]
        intercept, weights = fit_logistic(seen, fell, np.eye(seen.shape[1])[0], PENALTY)
        return intercept + unseen @ weights

    plain = figures(both).assign(cover=both[NOTATION_COVER])
    seen, unseen = ranks(plain.loc[train.index], plain.loc[test.index])
    yield "one logistic regression on ranks", LogisticRegression().fit(seen, fell).decision_function(unseen)
    boosting = HistGradientBoostingClassifier(max_depth=2, learning_rate=0.05, early_stopping=False)
    yield "shallow gradient boosting", boosting.fit(seen, fell).decision_function(unseen)

    # Bharath and Shumway's naive form, without its drift.
    equity_share, volatility = both["mvetl"] / (1 + both["mvetl"]), both["volatility_12m"]
    asset_volatility = equity_share * volatility + (1 - equity_share) * (0.05 + 0.25 * volatility)
    yield "+ distance to default", with_inputs((-np.log1p(both["mvetl"]) / asset_volatility).to_frame("x"))
    in_sector = both.groupby(["as_of", "sector"])[["equity_to_assets", "nita", "cash_ratio"]].rank(pct=True)
    yield "+ ratios against the sector", with_inputs(-in_sector)

    risks = pd.DataFrame({m.name: m.fit(train, SEED).score(both)["risk"] for m in METHOD_MODELS})
    yield "+ the six published models' scores", with_inputs(risks)
    for model in METHOD_MODELS:
        if model is not Kmeans:  # it learns from no label
            risk = on_forward_label(model).fit(train, SEED).score(test)["risk"].reindex(test.index)
            # On the forecast's scale, so that folds can be pooled and the two averaged.
            alone = np.quantile(log_odds[test.index], risk.rank(pct=True).fillna(0.5))
            yield f"{model.name} on the forward label", alone
            yield (
                f"{model.name} on the forward label, averaged in",
                (alone + log_odds[test.index].to_numpy()) / 2,
            )


def main(home: Home) -> None:
    with read(home.warehouse) as db:
        rows = Forecast.training_rows(history(db, KNOWN_BY))
    folds = GroupKFold(FOLDS, shuffle=True, random_state=SEED).split(rows, groups=rows["ticker"])
    risks = pd.concat(
        pd.DataFrame(dict(variants(rows.iloc[train], rows.iloc[test])), rows.index[test])
        for train, test in track(folds, "Folds", FOLDS)
    ).loc[rows.index]
    table = []
    for name, risk in risks.items():
        # Within a date, since the years without notations have fewer events for that reason alone.
        place, covered = risk.groupby(rows["as_of"]).rank(pct=True), rows[PETITION].notna()
        caught = in_riskiest_tenth(risk, rows["as_of"])[rows[OUTCOME] == 1].mean()
        aucs = roc_auc(rows[OUTCOME], place), roc_auc(rows[PETITION][covered], place[covered])
        table.append([name, *(f"{auc:.3f}" for auc in aucs), f"{caught:.0%}"])
    print(f"{len(rows):,} rows; {rows['ticker'][rows[OUTCOME] == 1].nunique()} firms fell into distress.")
    print(plain_table(["variant", "AUC", "petitions", "top tenth"], table))


if __name__ == "__main__":
    main(Home(Path(sys.argv[1])))
