"""The convolutional network on images of nineteen ratios, against an Altman Z below 2.99."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from sklearn.pipeline import Pipeline, make_pipeline

from models.base import TooLittleData
from models.estimators import ConvolutionalNetwork, RatioImager
from models.methods.cnn.image import RATIOS_PER_ROW, YEARS
from models.methods.cnn.model import Cnn
from models.methods.protocol import evaluation, sample
from models.methods.protocol.evaluation import Answers, Comparison, Protocol, Split
from models.methods.protocol.result import Picture, RatioImages, Study, Table
from models.methods.shared.inputs import NINETEEN
from wording import Message

STUDY_YEARS = range(2019, 2022)
# Stand-ins for the study's ten: three of those have no shares, and so no market value and no Z.
STATE_INFRASTRUCTURE = ("ADHI", "IPCC", "IPCM", "JSMR", "PPRE", "PTPP", "TLKM", "WEGE", "WIKA", "WSKT")
TEST_SHARE = 0.3
REPEATS = 8
MOST_IMAGES = 24
PRINTED_TRAINING, PRINTED_TEST = 0.714, 0.667


def run(periods: pd.DataFrame, request: sample.Request) -> Study:
    years = request.years or STUDY_YEARS
    last_years = years[min(YEARS, len(years)) - 1 :]
    notes = ["Published: ten state infrastructure firms in 2019-2021, split 70:30 by firm."]
    if not request.names_firms:
        notes.append(
            "Three of them issue only bonds and so have no market value. In place of the ten we take "
            f"listed state infrastructure firms of our own choice: {', '.join(STATE_INFRASTRUCTURE)}."
        )
    market = _images(sample.chosen_firms(periods, sample.Request()))
    chosen = _images(sample.chosen_firms(periods, request, tickers=STATE_INFRASTRUCTURE))
    asked = request.tickers if request.names_firms else STATE_INFRASTRUCTURE

    comparison = Comparison(request, REPEATS)
    comparison.printed("chosen firms", accuracy=PRINTED_TEST, test_rows=3)
    comparison.note(
        "The production form takes brightness from the median and quartiles, not the mean and deviation."
    )
    answers: dict[str, Answers] = {}
    tables: list[Table] = []
    pictures: list[Picture] = []
    orders: dict[str, list[str]] = {}
    for subject, all_years in {"chosen firms": chosen, "whole market": market}.items():
        try:
            rows = sample.within(all_years, last_years, 5, Message("study.needs.nineteen_ratios"))
            split = evaluation.firm_split(rows, rows, np.random.default_rng(request.seed), TEST_SHARE)
        except TooLittleData as error:
            if request.names_firms or all_years is market:
                raise
            notes.append(f"Those firms are left out: {error}.")
            continue
        notes.append(f"Ours, {subject}: {sample.described(rows, Cnn)}, each with the two years before.")
        pipeline = _fit(split.train, request.seed)
        answers[f"{subject}, training"] = _test(pipeline, split.train)
        answers[f"{subject}, test"] = _test(pipeline, split.test)
        orders[subject.replace(" ", "_")] = _order(pipeline[0])
        comparison.once(subject, split, answers[f"{subject}, test"])
        by_firm = Protocol("70:30 by firm", partial(evaluation.firm_split, rows, rows, share=TEST_SHARE))
        comparison.repeat(subject, evaluation.both_forms(_published_form, Cnn), rows, all_years, by_firm)
        if not tables:
            shown = rows.head(MOST_IMAGES)
            notes += sample.left_out(asked, rows) if all_years is chosen else []
            statistics, title = sample.statistics(rows, NINETEEN), f"Descriptive statistics, {subject}"
            tables += [_firm_table(shown, split, pipeline), replace(statistics, title=title)]
            pictures.append(_picture(f"Ratio images, published form, {subject}", pipeline[0], shown))
    robust = Cnn.fitted_scaler(split.train)
    pictures.append(_picture("The same firms in production form, against the whole market", robust, shown))
    notes.append(f"The study's accuracy on its training firms was {PRINTED_TRAINING}.")

    order = pd.DataFrame({"place": range(1, len(NINETEEN) + 1), **orders})
    tests = {name: answered for name, answered in answers.items() if name.endswith("test")}
    tables = [
        comparison.table(),
        evaluation.confusion_table(answers, "rows", Cnn),
        Table("order", "Order of the ratios, by correlation on the training firms", order),
        *tables,
    ]
    title, authors = "Convolutional network on ratio images", "Nilam and Oktaviana"
    return Study("cnn", title, authors, request.seed, notes, tables, pictures + evaluation.roc_curves(tests))


def _images(firms: pd.DataFrame) -> pd.DataFrame:
    """Labelled annual statements, with the ratios of the two years before as in a snapshot."""
    rows = sample.annual(firms)
    joined = rows
    for back in range(1, YEARS):
        earlier = rows.set_index(["ticker", rows["year"] + back])[list(NINETEEN)].add_suffix(f"_{back}y")
        joined = joined.join(earlier, on=["ticker", "year"])
    return sample.labelled(joined, Cnn)


def _fit(train: pd.DataFrame, seed: int) -> Pipeline:
    pipeline = make_pipeline(RatioImager(), ConvolutionalNetwork(random_state=seed))
    return pipeline.fit(Cnn.inputs(train), train["bad"])


def _test(pipeline: Pipeline, rows: pd.DataFrame) -> Answers:
    return Answers.of(rows, pipeline.decision_function(Cnn.inputs(rows)))


def _order(imager: RatioImager) -> list[str]:
    return [NINETEEN[position] for position in imager.layout_.order]


def _published_form(split: Split, seed: int) -> Answers:
    return _test(_fit(split.train, seed), split.test)


def _firm_table(rows: pd.DataFrame, split: Split, pipeline: Pipeline) -> Table:
    classes = np.array(Cnn.classes)
    firms = rows[["ticker", "year", "altman_z"]].assign(
        label=classes[rows["bad"].astype(int)],
        part=np.where(rows.index.isin(split.test.index), "test", "training"),
        verdict=classes[_test(pipeline, rows).flagged.astype(int)],
    )
    note = "The study's Z-scores of up to 738,466 look like mixed units."
    return Table("firms", "The firms pictured", firms, note)


def _picture(title: str, imager: RatioImager, rows: pd.DataFrame) -> RatioImages:
    images = imager.transform(Cnn.inputs(rows)).reshape(len(rows), -1, RATIOS_PER_ROW * YEARS)
    captions = [f"{row.ticker} {row.year}, Z {row.altman_z:.2f}" for row in rows.itertuples()]
    return RatioImages(title, dict(zip(captions, images, strict=True)), _order(imager))
