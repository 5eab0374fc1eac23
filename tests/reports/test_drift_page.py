from datetime import date

import pytest

from models.catalogue import MODELS
from models.drift.finding import Finding
from reports.drift.page import drift_report
from reports.drift.summary import DriftSummary
from reports.public import PublicWords
from tests.support.language import english_on_indonesian_pages
from wording import Message

DAY, LATER = date(2024, 7, 1), date(2024, 7, 8)
SIZES = Message(
    "drift.distribution.sizes", firms=30, rows=90, against=Message("drift.distribution.training_data", model="loss")
)  # fmt: skip
SHIFT = Finding("input", None, "size", "psi", 0.5, 0.25, True, SIZES)


def run(model, decision, version="v1", features=("size",), reason="a reason"):
    return {
        "model": model,
        "decision": decision,
        "model_version": version,
        "features": features,
        "reason": reason,
    }


def summary(*findings, runs=(), run_on=DAY, is_demo=False):
    return DriftSummary.of([each._asdict() for each in findings], DAY, runs, run_on, is_demo)


def test_the_report_opens_in_the_homes_language_and_its_indonesian_has_no_english(tmp_path):
    detail = Message("drift.faults.unreadable", faulty=3, total=1200)
    alarm = Finding("quality", None, "files", "unreadable", 0.0025, 0.001, True, detail)
    drift = summary(alarm, SHIFT, runs=[run(model.name, "trained") for model in MODELS])
    page = drift_report(drift, None, "id").decode()
    for text in ("Pergeseran data per 1 Jul 2024", "3 dari 1.200 berkas", "0,0025"):
        assert text in page[: page.index("<template>")]
    (tmp_path / "drift.html").write_text(page, encoding="utf-8")
    assert english_on_indonesian_pages(tmp_path) == {}


@pytest.mark.parametrize(
    ("ran", "run_on", "said"),
    [
        (run("loss", "scored"), DAY, "Not retrained yet: Loss forecast."),
        (run("loss", "promoted"), DAY, "Trained just before this check, and the alarm stands even so: Loss"),
        (run("loss", "rejected"), DAY, "Not retrained yet"),  # that contest came before the alarm
        (run("loss", "rejected"), LATER, "A new version was tried and did worse"),
        (run("loss", "scored"), LATER, "Still not replaced"),
        (
            run("loss", "scored", features=["nita"]),
            DAY,
            "No model was retrained, since none in use reads this.",
        ),
    ],
)
def test_an_alarm_says_what_became_of_the_models_that_it_bears_on(ran, run_on, said):
    drift = summary(SHIFT, runs=[ran, run("ohlson", "scored", version=None)], run_on=run_on)
    [done] = drift.done(drift.alarms[0], PublicWords("en"))
    assert done.startswith(said)


def test_a_model_that_was_retrained_for_an_earlier_alarm_is_named():
    grounds = Message("joined.clauses", parts=[Message("training.reason.drift", subjects=["close"])])
    drift = summary(runs=[run("halt", "promoted", reason=grounds)])
    assert drift.retraining(PublicWords("en")) == [
        "Trained anew for the list of 1 Jul 2024: Halt forecast.",
        "Halt forecast was retrained, after an earlier alarm on: Closing price.",
    ]


def test_a_file_name_stays_text_in_the_report():
    finding = Finding("quality", None, "files", "unreadable", 0.5, 0.05, True, "such as <script>.pdf")
    assert b"such as &lt;script&gt;.pdf" in drift_report(summary(finding), None, "en")


def test_the_report_of_a_fictional_market_says_so():
    assert b"Fictional market" in drift_report(summary(is_demo=True), None, "en")
    assert b"Fictional market" not in drift_report(summary(), None, "en")
