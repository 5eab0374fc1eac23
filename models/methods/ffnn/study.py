"""The feed-forward network on Altman's and on Ohlson's ratios, against three periods of losses."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.preprocessing import MinMaxScaler

from models.base import TooLittleData
from models.estimators import FeedForwardNetwork
from models.methods.ffnn.model import FfnnAltman, FfnnOhlson, LossNetwork
from models.methods.protocol import evaluation, sample
from models.methods.protocol.evaluation import Answers, Comparison, Protocol, Split
from models.methods.protocol.result import Picture, Study, Table
from wording import Message

YEARS = range(2016, 2023)
LAST_PERIOD = "2022-09-30"
SECTOR = "Properties & Real Estate"
REPEATS = 8
SMOTE = {"none": None, "60:40": 0.4, "50:50": 0.5}
BEST_SMOTE = "60:40"
BY_ROW = "80:20 by row, so a firm's other quarters are among the training rows"


class RatioSet(NamedTuple):
    model: type[LossNetwork]
    printed_units: int
    printed: dict[str, tuple[float, float]]  # by SMOTE: accuracy and balanced accuracy


PRINTED_ALTMAN = {"none": (0.8269, 0.8204), "60:40": (0.8462, 0.8325), "50:50": (0.8654, 0.6667)}
PRINTED_OHLSON = {"none": (0.9231, 0.8985), "60:40": (0.9327, 0.9045), "50:50": (0.9038, 0.8686)}
SETS = {"Altman": RatioSet(FfnnAltman, 2, PRINTED_ALTMAN), "Ohlson": RatioSet(FfnnOhlson, 4, PRINTED_OHLSON)}


def run(periods: pd.DataFrame, request: sample.Request) -> Study:
    firms = sample.chosen_firms(periods, request, sector=SECTOR)
    comparison = Comparison(request, REPEATS)
    comparison.note(
        f"The published form has min-max scaling, SMOTE to {BEST_SMOTE} and the printed size, except that "
        "under the same protocol the test rows choose the size, as in the study. The production form scales "
        "by rank and chooses on firms held out of the training rows. The rule flags every loss in the period."
    )
    notes = [
        "Published: 19 property firms, quarters from 2016 Q1 to 2022 Q3, a stratified 80:20 split of rows."
    ]
    grid, printed, statistics, refusals = [], [], [], []
    best: dict[str, Answers] = {}
    pictures: list[Picture] = []
    for name, ratios in SETS.items():
        try:
            rows, all_years = _sample(firms, name, request)
        except TooLittleData as error:
            refusals.append(error)
            notes.append(f"The {name} network is left out: {error}.")
            continue
        notes.append(f"Ours, for {name}'s ratios: {sample.described(rows, ratios.model)}.")
        notes += sample.left_out(request.tickers, rows)
        statistics.append(sample.statistics(rows, ratios.model.features, ratios=name))

        split = evaluation.random_split(rows, np.random.default_rng(request.seed), stratified=True)
        answers = {}
        for smote, share in SMOTE.items():
            by_size, counts = _search(split, request.seed, ratios.model, minority_share=share)
            accuracy = {size: answered.metrics()["accuracy"] for size, answered in by_size.items()}
            size = max(accuracy, key=accuracy.__getitem__)
            answers[smote] = best[f"{name}, {smote}"] = by_size[size]
            setting = {"ratios": name, "smote": smote}
            grid.append(setting | counts | {f"{units}_hidden": value for units, value in accuracy.items()})
            printed.append(setting | _beside(ratios, smote, size, by_size[size]))
        pictures += evaluation.roc_curves(answers, f"ROC curves by SMOTE, {name}'s ratios")
        printed_accuracy, balanced = ratios.printed[BEST_SMOTE]
        comparison.printed(name, accuracy=printed_accuracy, balanced_accuracy=balanced, test_rows=104)
        comparison.once(name, split, answers[BEST_SMOTE])
        draw = partial(evaluation.random_split, rows, stratified=True)
        comparison.repeat(name, _forms(ratios), rows, all_years, Protocol(BY_ROW, draw))
    if not best:
        raise refusals[-1]

    notes.append(
        "We do not know which firms the study took, so ours are all the chosen firms with the inputs and "
        "the label. Where a firm has only annual statements, its three periods are years. The study works in "
        "quarters, so we read INTWO as a loss in the period and CHIN as the change since the period before. "
        "That shows Ohlson's network the signs of two of the label's three periods."
    )
    starts = "Each is the best of 20 starts on the training rows, which are counted after SMOTE."
    balanced_note = "The study's AUC is balanced accuracy."
    both = pd.concat(table.rows for table in statistics).set_index("ratios").reset_index()
    tables = [
        comparison.table(),
        Table("settings", "Best network by SMOTE", pd.DataFrame(printed), balanced_note),
        evaluation.confusion_table(best, "network", FfnnOhlson),
        Table("grid", "Test accuracy by hidden units", pd.DataFrame(grid), starts),
        replace(statistics[0], rows=both),
    ]
    title, authors = "Feed-forward network on Altman's and Ohlson's ratios", "Pratiwi, Siswono and Saputri"
    return Study("ffnn", title, authors, request.seed, list(dict.fromkeys(notes)), tables, pictures)


def _sample(firms: pd.DataFrame, name: str, request: sample.Request) -> tuple[pd.DataFrame, pd.DataFrame]:
    model = SETS[name].model
    all_years = sample.labelled(firms, model)
    allowed = all_years if request.years else all_years[all_years["period_end"] <= LAST_PERIOD]
    needs = Message("study.needs.three_periods", author=name)
    rows = sample.within(allowed, request.years or YEARS, 30, needs)
    sample.require_both_classes(rows, model, 3)
    return rows, all_years


def _search(
    split: Split, seed: int, model: type[LossNetwork], **settings: Any
) -> tuple[dict[int, Answers], dict[str, int]]:
    """Each size's answers, and the rows of each class that were trained on."""
    scaler = MinMaxScaler().fit(model.inputs(split.train))
    network = FeedForwardNetwork(validation_fraction=0, random_state=seed, **settings)
    network.fit(scaler.transform(model.inputs(split.train)), split.train["bad"])
    test = scaler.transform(model.inputs(split.test))
    networks = network.weights_by_size_
    by_size = {size: Answers.of(split.test, net.log_odds(test)) for size, net in networks.items()}
    counts = zip(model.classes, network.class_counts_.tolist(), strict=True)
    return by_size, {f"{name}_rows": count for name, count in counts}


def _beside(ratios: RatioSet, smote: str, size: int, answered: Answers) -> dict[str, Any]:
    ours = answered.metrics()
    accuracy, balanced = ratios.printed[smote]
    return {
        "our_network": f"{len(ratios.model.features)}-{size}-1",
        "printed_accuracy": accuracy,
        "our_accuracy": ours["accuracy"],
        "printed_balanced": balanced,
        "our_balanced": ours["balanced_accuracy"],
        "our_roc_auc": ours["roc_auc"],
    }


def _forms(ratios: RatioSet) -> dict[str, evaluation.Form]:
    model, units, _ = ratios

    def published_form(split: Split, seed: int) -> Answers:
        return _search(split, seed, model, hidden_units=units, minority_share=SMOTE[BEST_SMOTE])[0][units]

    forms = evaluation.both_forms(published_form, model)
    return forms | ({"rule": _loss_rule} if "period_loss" in model.features else {})


def _loss_rule(split: Split, seed: int) -> Answers:
    return Answers.of(split.test, split.test["period_loss"].to_numpy(dtype=float))
