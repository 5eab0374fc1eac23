"""Splitting a sample, and measuring a method on the part that it has not seen."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score, roc_curve

from models.base import TooLittleData
from models.methods.protocol.result import Curves, Table
from models.methods.protocol.sample import Request, span
from models.methods.shared.model import MethodModel
from wording import Message

TEST_SHARE = 0.2
DRAWS_PER_SPLIT = 20

AS_PRINTED = "as printed"
PUBLISHED = "published"
PRODUCTION = "production"
SAME_PROTOCOL = "same protocol"
REPEATED = "repeated splits"
FAIR = "fair"


class Split(NamedTuple):
    train: pd.DataFrame
    test: pd.DataFrame


class Answers(NamedTuple):
    """A method's answers on test rows."""

    truth: np.ndarray
    flagged: np.ndarray
    risk: np.ndarray

    @classmethod
    def of(cls, rows: pd.DataFrame, margin: np.ndarray) -> "Answers":
        """From a risk that is above zero where the answer is the bad class."""
        return cls(rows["bad"].to_numpy(), margin > 0, margin)

    def confusion(self) -> dict[str, int]:
        cells = np.bincount(2 * self.truth + self.flagged, minlength=4).tolist()
        return dict(zip(["TN", "FP", "FN", "TP"], cells, strict=True))

    def metrics(self) -> dict[str, float]:
        """A figure that these rows do not define, such as recall with no bad row, is NaN."""
        tn, fp, fn, tp = self.confusion().values()
        return {
            "accuracy": (tn + tp) / len(self.truth),
            "balanced_accuracy": (_share(tp, tp + fn) + _share(tn, tn + fp)) / 2,
            "roc_auc": roc_auc_score(self.truth, self.risk) if tp + fn and tn + fp else np.nan,
            "precision": _share(tp, tp + fp),
            "recall": _share(tp, tp + fn),
            "f1": _share(2 * tp, 2 * tp + fp + fn),
        }


def _share(part: int, whole: int) -> float:
    return part / whole if whole else np.nan


Form = Callable[[Split, int], Answers]  # trains with a seed, and answers on the test rows


def production_form(model: type[MethodModel]) -> Form:
    def run(split: Split, seed: int) -> Answers:
        outputs = model.fit(split.train, seed).outputs(split.test)  # on every row, as the published form is
        return Answers(split.test["bad"].to_numpy(), outputs.flagged, outputs.risk)

    return run


def both_forms(published: Form, model: type[MethodModel]) -> dict[str, Form]:
    return {PUBLISHED: published, PRODUCTION: production_form(model)}


def random_split(
    sample: pd.DataFrame, random: np.random.Generator, share: float = TEST_SHARE, stratified: bool = False
) -> Split:
    """Rows at random, so a firm can be on both sides."""
    strata = [sample[sample["bad"]], sample[~sample["bad"]]] if stratified else [sample]

    def draw() -> Split:
        drawn = [rows.sample(max(1, round(share * len(rows))), random_state=random) for rows in strata]
        test = pd.concat(drawn)
        return Split(sample.drop(test.index), test)

    return _learnable(draw)


def firm_split(
    earlier: pd.DataFrame, later: pd.DataFrame, random: np.random.Generator, share: float = TEST_SHARE
) -> Split:
    """Some firms' rows of `later` to test, and the other firms' rows of `earlier` to train."""
    firms = sorted(set(later["ticker"]))

    def draw() -> Split:
        unseen = random.choice(firms, max(1, round(share * len(firms))), replace=False)
        return Split(earlier[~earlier["ticker"].isin(unseen)], later[later["ticker"].isin(unseen)])

    return _learnable(draw)


def _learnable(draw: Callable[[], Split]) -> Split:
    for _ in range(DRAWS_PER_SPLIT):
        split = draw()
        if split.train["bad"].nunique() == 2:
            return split
    raise TooLittleData(Message("study.sample.no_split"))


class Protocol(NamedTuple):
    description: str
    draw: Callable[[np.random.Generator], Split]


def fair_protocol(sample: pd.DataFrame, all_years: pd.DataFrame) -> Protocol:
    """Tests on the last third of the sample's years, or on the next year if it has fewer than three."""
    years = sorted(set(sample["year"]))
    if len(years) >= 3:
        earlier_years, later_years = years[: -(len(years) // 3)], years[-(len(years) // 3) :]
        later = sample[sample["year"].isin(later_years)]
    else:
        earlier_years, later_years = years, [years[-1] + 1]
        later = all_years[all_years["year"].isin(later_years)]
    earlier = sample[sample["year"].isin(earlier_years)]

    def draw(random: np.random.Generator) -> Split:
        if later.empty:
            raise TooLittleData(Message("study.sample.no_test_year", years=span(later_years)))
        return firm_split(earlier, later, random)

    training = f"trained on four fifths of the firms in {span(earlier_years)}"
    return Protocol(f"{training} and tested on the other firms in {span(later_years)}", draw)


class Comparison:
    """The table that sets our figures beside the printed ones."""

    COLUMNS = ("splits", "test_rows", "accuracy", "deviation", "balanced_accuracy", "roc_auc", "majority")

    def __init__(self, request: Request, repeats: int):
        self._request = request
        self._seeds = np.random.SeedSequence(request.seed).generate_state(request.repeats or repeats).tolist()
        self._rows: list[dict[str, Any]] = []
        self._notes: dict[str, None] = {}

    def printed(self, subject: str, **figures: float) -> None:
        self._rows.append(
            {"subject": subject, "form": PUBLISHED, "protocol": AS_PRINTED, "splits": 1, **figures}
        )

    def once(self, subject: str, split: Split, answered: Answers, form: str = PUBLISHED) -> None:
        self._add(subject, form, SAME_PROTOCOL, [_measured(split, answered)])

    def repeat(
        self,
        subject: str,
        forms: Mapping[str, Form],
        sample: pd.DataFrame,
        all_years: pd.DataFrame,
        own: Protocol | None = None,
    ) -> None:
        """Under the study's `own` way of splitting, which is 80:20 at random unless given, and the fair one."""
        own = own or Protocol("80:20 at random", partial(random_split, sample))
        self._repeat(subject, forms, REPEATED, own)
        self._repeat(subject, forms, FAIR, fair_protocol(sample, all_years))

    def _repeat(self, subject: str, forms: Mapping[str, Form], kind: str, protocol: Protocol) -> None:
        """Every form meets the same splits. What the sample is too small for is noted, not measured."""
        self.note(f"{kind.capitalize()}: {protocol.description}.")
        for name, form in forms.items():
            measured, refusal = [], ""
            progress = Message("study.progress", subject=subject, form=name, protocol=kind)
            for seed in self._request.track(self._seeds, progress, len(self._seeds)):
                try:
                    split = protocol.draw(np.random.default_rng(seed))
                    measured.append(_measured(split, form(split, seed)))
                except TooLittleData as error:
                    refusal = str(error)
            if measured:
                self._add(subject, name, kind, measured)
            if refusal:
                lost = f"{len(self._seeds) - len(measured)} of {len(self._seeds)} splits not run"
                self.note(f"{lost} ({subject}, {name} form, {kind}): {refusal}.")

    def note(self, sentence: str) -> None:
        self._notes[sentence] = None

    def table(self) -> Table:
        rows = pd.DataFrame(self._rows, columns=["subject", "form", "protocol", *self.COLUMNS])
        legend = (
            "Figures are means over the splits, and deviation is that of the accuracy. "
            "Majority is the accuracy of always giving the training rows' commoner class."
        )
        rows["test_rows"] = rows["test_rows"].round().astype("Int64")
        return Table("comparison", "Published figures beside ours", rows, " ".join([legend, *self._notes]))

    def _add(self, subject: str, form: str, protocol: str, measured: list[dict[str, float]]) -> None:
        figures = pd.DataFrame(measured)
        self._rows.append(
            {"subject": subject, "form": form, "protocol": protocol, "splits": len(figures)}
            | {"deviation": figures["accuracy"].std(), **figures.mean()}
        )


def _measured(split: Split, answered: Answers) -> dict[str, float]:
    commoner = split.train["bad"].mean() > 0.5
    majority = np.mean(answered.truth == commoner)
    return answered.metrics() | {"test_rows": len(split.test), "majority": majority}


def confusion_table(answers: Mapping[str, Answers], by: str, model: type[MethodModel]) -> Table:
    rows = [{by: name, **answered.confusion(), **answered.metrics()} for name, answered in answers.items()]
    note = f"Positive is '{model.classes[1]}': TN and TP are right, FP is a false alarm, and FN is a miss."
    return Table("confusion", "Confusion matrices and metrics", pd.DataFrame(rows), note)


def roc_curves(answers: Mapping[str, Answers], title: str = "ROC curves on the test rows") -> list[Curves]:
    """The picture, or none if no test set holds both classes."""
    curves = {}
    for name, answered in answers.items():
        if len(set(answered.truth)) == 2:
            false_alarms, caught, _ = roc_curve(answered.truth, answered.risk)
            curves[f"{name} (AUC {answered.metrics()['roc_auc']:.3f})"] = pd.Series(caught, false_alarms)
    picture = Curves(title, "False positive rate", "True positive rate", curves, diagonal=True)
    return [picture] if curves else []
