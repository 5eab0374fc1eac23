"""Weighted k-nearest neighbours on six ratios, against the ministry's health label."""

import pandas as pd
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from models.estimators import WeightedKNN
from models.methods.protocol import evaluation, sample
from models.methods.protocol.evaluation import (
    PRODUCTION,
    PUBLISHED,
    REPEATED,
    Comparison,
    Outcome,
    Protocol,
    Split,
)
from models.methods.protocol.result import Curves, Study, Table
from models.methods.wknn.model import Wknn

YEARS = range(2015, 2016)
REPEATS = 50
PRINTED = {  # kernel: k and accuracy
    "inverse": (3, 0.897),
    "gaussian": (4, 0.897),
    "epanechnikov": (3, 0.862),
    "triangular": (3, 0.874),
}
PRINTED_MEDIANS = [0.129, 0.027, 0.526, 0.500, 0.116, 0.019]


def run(periods: pd.DataFrame, request: sample.Request) -> Study:
    all_years = sample.labelled(sample.annual(sample.chosen_firms(periods, request)), Wknn)
    rows = sample.within(all_years, request.years or YEARS, 20, "annual statements with all six ratios")
    first = round((1 - evaluation.TEST_SHARE) * len(rows))
    split = Split(rows.iloc[:first], rows.iloc[first:])
    sample.require_both_classes(split.train, Wknn, 2)

    fitted = {kernel: _fit(split.train, WeightedKNN(kernel=kernel)) for kernel in PRINTED}
    outcomes = {kernel: _test(pipeline, split.test) for kernel, pipeline in fitted.items()}
    search = pd.DataFrame({kernel: pipeline[-1].search_ for kernel, pipeline in fitted.items()})

    subject = "inverse kernel"
    comparison = Comparison(request, REPEATS)
    comparison.printed(subject, accuracy=PRINTED["inverse"][1], test_rows=87)
    comparison.once(subject, split, outcomes["inverse"])
    comparison.note("The production form replaces each ratio by its rank.")
    forms = {PUBLISHED: _published_form, PRODUCTION: evaluation.production_form(Wknn)}
    repeated = Protocol(REPEATED, "80:20 at random", lambda random: evaluation.random_split(rows, random))
    for protocol in (repeated, evaluation.fair_protocol(rows, all_years)):
        comparison.repeat(subject, forms, protocol)

    statistics = sample.statistics(rows, Wknn.features).assign(printed_median=PRINTED_MEDIANS)
    return Study(
        "wknn",
        "Weighted k-nearest neighbours",
        "Utami, Mukid and Sugito",
        request.seed,
        [
            "Published: 436 firms in 2015, in ticker order, the first 80% to train.",
            f"Ours: {sample.described(rows, Wknn)}, split the same way. It leaves out financial firms, "
            "and statements that lack a ratio or the label.",
            *sample.left_out(request.tickers, rows),
            "The study chose k with each firm as its own neighbour. We leave the firm out.",
        ],
        [
            comparison.table(),
            _kernel_table(fitted, outcomes, split),
            evaluation.confusion_table(outcomes, "kernel", Wknn),
            Table("grid", "Leave-one-out accuracy on the training rows", search.reset_index(names="k")),
            Table("statistics", "Descriptive statistics", statistics),
        ],
        [
            Curves("Choosing k", "k", "Leave-one-out accuracy", dict(search.items())),
            *evaluation.roc_curves(outcomes),
        ],
    )


def _fit(train: pd.DataFrame, model: WeightedKNN) -> Pipeline:
    pipeline = make_pipeline(StandardScaler(with_mean=False), model)
    several_firms = train["ticker"].nunique() > 2
    firms = train["ticker"].to_numpy(dtype=str) if several_firms else None
    return pipeline.fit(Wknn.inputs(train), train["bad"], weightedknn__groups=firms)


def _test(pipeline: Pipeline, test: pd.DataFrame) -> Outcome:
    return Outcome.of(test, pipeline.predict_proba(Wknn.inputs(test))[:, 1] - 0.5)


def _published_form(split: Split, seed: int) -> Outcome:
    return _test(_fit(split.train, WeightedKNN()), split.test)


def _kernel_table(fitted: dict[str, Pipeline], outcomes: dict[str, Outcome], split: Split) -> Table:
    rows = []
    for kernel, (k, printed) in PRINTED.items():
        accuracy = outcomes[kernel].metrics()["accuracy"]
        at_printed_k = _test(_fit(split.train, WeightedKNN(k, kernel)), split.test).metrics()["accuracy"]
        rows.append(
            [kernel, k, printed, at_printed_k, fitted[kernel][-1].n_neighbors_, accuracy, 1 - accuracy]
        )
    columns = [
        "kernel",
        "printed_k",
        "printed_accuracy",
        "ours_at_that_k",
        "our_k",
        "our_accuracy",
        "our_aper",
    ]
    note = "APER, the apparent error rate, is one less the accuracy."
    return Table("kernels", "Test accuracy by kernel", pd.DataFrame(rows, columns=columns), note)
