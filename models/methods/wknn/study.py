"""Weighted k-nearest neighbours on six ratios, against the ministry's health label."""

import pandas as pd
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from models.estimators import WeightedKNN
from models.methods.protocol import evaluation, sample
from models.methods.protocol.evaluation import Answers, Comparison, Split
from models.methods.protocol.result import Curves, Picture, Study, Table
from models.methods.wknn.model import Wknn
from wording import Message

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
    rows = sample.within(all_years, request.years or YEARS, 20, Message("study.needs.six_ratios"))
    first = round((1 - evaluation.TEST_SHARE) * len(rows))
    split = Split(rows.iloc[:first], rows.iloc[first:])
    sample.require_both_classes(split.train, Wknn, 2)

    fitted = {kernel: _fit(split.train, WeightedKNN(kernel=kernel)) for kernel in PRINTED}
    answers = {kernel: _test(pipeline, split.test) for kernel, pipeline in fitted.items()}
    search = pd.DataFrame({kernel: pipeline[-1].search_ for kernel, pipeline in fitted.items()})

    subject = "inverse kernel"
    comparison = Comparison(request, REPEATS)
    comparison.printed(subject, accuracy=PRINTED["inverse"][1], test_rows=87)
    comparison.once(subject, split, answers["inverse"])
    comparison.note("The production form replaces each ratio by its rank.")
    comparison.repeat(subject, evaluation.both_forms(_published_form, Wknn), rows, all_years)

    notes = [
        "Published: 436 firms in 2015, in ticker order, the first 80% to train.",
        f"Ours: {sample.described(rows, Wknn)}, split the same way. It leaves out financial firms, "
        "and statements that lack a ratio or the label.",
        *sample.left_out(request.tickers, rows),
        "The study chose k with each firm as its own neighbour. We leave the firm out.",
    ]
    tables = [
        comparison.table(),
        _kernel_table(fitted, answers, split),
        evaluation.confusion_table(answers, "kernel", Wknn),
        Table("grid", "Leave-one-out accuracy on the training rows", search.reset_index(names="k")),
        sample.statistics(rows, Wknn.features, printed_median=PRINTED_MEDIANS),
    ]
    by_k = Curves("Choosing k", "k", "Leave-one-out accuracy", dict(search.items()))
    pictures: list[Picture] = [by_k, *evaluation.roc_curves(answers)]
    title, authors = "Weighted k-nearest neighbours", "Utami, Mukid and Sugito"
    return Study("wknn", title, authors, request.seed, notes, tables, pictures)


def _fit(train: pd.DataFrame, model: WeightedKNN) -> Pipeline:
    pipeline = make_pipeline(StandardScaler(with_mean=False), model)
    several_firms = train["ticker"].nunique() > 2
    firms = train["ticker"].to_numpy(dtype=str) if several_firms else None
    return pipeline.fit(Wknn.inputs(train), train["bad"], weightedknn__groups=firms)


def _test(pipeline: Pipeline, test: pd.DataFrame) -> Answers:
    return Answers.of(test, pipeline.predict_proba(Wknn.inputs(test))[:, 1] - 0.5)


def _published_form(split: Split, seed: int) -> Answers:
    return _test(_fit(split.train, WeightedKNN()), split.test)


def _kernel_table(fitted: dict[str, Pipeline], answers: dict[str, Answers], split: Split) -> Table:
    rows = []
    for kernel, (k, printed_accuracy) in PRINTED.items():
        accuracy = answers[kernel].metrics()["accuracy"]
        at_printed_k = _test(_fit(split.train, WeightedKNN(k, kernel)), split.test).metrics()["accuracy"]
        printed = {"kernel": kernel, "printed_k": k, "printed_accuracy": printed_accuracy}
        ours = {"our_k": fitted[kernel][-1].n_neighbors_, "our_accuracy": accuracy, "our_aper": 1 - accuracy}
        rows.append(printed | {"ours_at_that_k": at_printed_k} | ours)
    note = "APER, the apparent error rate, is one less the accuracy."
    return Table("kernels", "Test accuracy by kernel", pd.DataFrame(rows), note)
