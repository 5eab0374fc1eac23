"""The probabilistic neural network on six unscaled ratios, against the ministry's health label."""

import numpy as np
import pandas as pd

from models.estimators import ProbabilisticNetwork
from models.methods.pnn.model import Pnn
from models.methods.protocol import evaluation, sample
from models.methods.protocol.evaluation import Answers, Comparison, Split
from models.methods.protocol.result import Curves, Picture, Study, Table
from wording import Message

YEARS = range(2016, 2017)
REPEATS = 50
HOLDOUTS = {"50:50": 0.5, "60:40": 0.4, "70:30": 0.3, "80:20": 0.2, "90:10": 0.1}
SPREADS = (0.01, 0.05, *(tenths / 10 for tenths in range(1, 11)))
PRINTED = {("90:10", 0.01): 1.0, ("90:10", 0.05): 1.0, ("80:20", 0.1): 0.926}
PRINTED_MEAN = 0.741
COMPARED = ("80:20", 0.1)  # the study's best result on more than 13 firms


def run(periods: pd.DataFrame, request: sample.Request) -> Study:
    all_years = sample.labelled(sample.annual(sample.chosen_firms(periods, request)), Pnn)
    rows = sample.within(all_years, request.years or YEARS, 20, Message("study.needs.six_ratios"))
    sample.require_both_classes(rows, Pnn, 2)

    random = np.random.default_rng(request.seed)
    splits = {name: evaluation.random_split(rows, random, share) for name, share in HOLDOUTS.items()}
    answers = {(name, spread): _test(split, spread) for name, split in splits.items() for spread in SPREADS}
    accuracy = pd.Series({cell: answered.metrics()["accuracy"] for cell, answered in answers.items()})
    grid = accuracy.unstack(0)
    best = {f"{name}, spread {spread}": answers[name, spread] for name, spread in grid.idxmax().items()}

    subject = COMPARED[0]
    comparison = Comparison(request, REPEATS)
    comparison.printed(subject, accuracy=PRINTED[COMPARED], test_rows=27)
    comparison.once(subject, splits[subject], answers[COMPARED])
    comparison.note(
        f"The published form has a spread of {COMPARED[1]}. The production form replaces each ratio by its "
        "rank, and chooses the spread by leave-one-out."
    )
    forms = evaluation.both_forms(lambda split, seed: _test(split, COMPARED[1]), Pnn)
    comparison.repeat(subject, forms, rows, all_years)

    printed = pd.DataFrame(
        [(f"{cell[0]}, spread {cell[1]}", figure, accuracy[cell]) for cell, figure in PRINTED.items()]
        + [("mean over the grid", PRINTED_MEAN, accuracy.mean())],
        columns=["setting", "printed_accuracy", "our_accuracy"],
    )
    notes = [
        "Published: 140 firms in 2016, with one random holdout of each size.",
        f"Ours: {sample.described(rows, Pnn)}. We do not know which firms the study took, so ours are "
        "all the chosen firms outside finance that have the six ratios and the label.",
        *sample.left_out(request.tickers, rows),
        "The confusion matrices are at each holdout's best spread, chosen on the test rows as in the "
        "study, which flatters them.",
    ]
    tables = [
        comparison.table(),
        Table("settings", "Test accuracy at the printed settings", printed),
        evaluation.confusion_table(best, "holdout", Pnn),
        Table("grid", "Test accuracy by spread and holdout", grid.reset_index(names="spread")),
        sample.statistics(rows, Pnn.features),
    ]
    by_spread = Curves("Accuracy by spread", "Spread", "Test accuracy", dict(grid.items()))
    pictures: list[Picture] = [by_spread, *evaluation.roc_curves(best)]
    title, authors = "Probabilistic neural network", "Arifin, Yasin and Warsito"
    return Study("pnn", title, authors, request.seed, notes, tables, pictures)


def _test(split: Split, spread: float) -> Answers:
    network = ProbabilisticNetwork(spread).fit(Pnn.inputs(split.train), split.train["bad"])
    healthy, unhealthy = network.log_votes(Pnn.inputs(split.test)).T
    return Answers.of(split.test, unhealthy - healthy)
