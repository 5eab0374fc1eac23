"""A message keeps its key in the warehouse: readers get their language, and the views give English."""

import json
from datetime import datetime

import pytest

from tests.support.builders import day, filing, rows, table, warehouse_of
from tests.support.quotes import plain, prices, summary, weekdays
from warehouse import alerts, drift, editions, lists, market, runs, scores, track_record
from wording import Message, shown, stored

AS_OF = day("2024-07-01")
WHY = Message("training.failed.scoring", error=Message("drift.figure.whole", x=1234.0))
ENGLISH, INDONESIAN = "scoring failed: 1,234", "penilaian gagal: 1.234"


@pytest.fixture(scope="module")
def db():
    days = weekdays("2024-01-01", 3)
    with warehouse_of(
        filing("2022-12-31", total_assets=1000),
        filing(
            "2023-12-31", total_assets=1100, prior={"total_assets": 800}, repairs=["an earlier release's"]
        ),
        filing("2023-12-31", total_assets=1500, format="table"),
        prices(
            *(plain("SLIP", when, close) for when, close in zip(days, [1250.5, 1250.5, 12505], strict=True))
        ),
        prices(summary("BACK", days[1])),
        table("halts", ("BACK", "2023-12-01", "2024-02-01")),
    ) as db:
        yield db


def test_a_filings_findings_are_joined_with_what_an_earlier_release_stored(db):
    found = editions.notable_filings(db, AS_OF, []).values()
    [reason] = [each["reason"] for each in found if each["status"] == "repaired"]
    assert shown(reason, "id") == (
        "an earlier release's; disajikan kembali: laporan untuk 2023-12-31 menyebut jumlah aset per 2022-12-31 "
        "sebesar 800.000.000.000, bukan 1.000.000.000.000"
    )
    assert rows(db, "SELECT reason FROM filings WHERE status = 'repaired'") == [{"reason": reason}]
    assert reason.endswith("as 800,000,000,000, not 1,000,000,000,000")


def test_a_message_made_in_sql_reads_as_its_phrase_does(db):
    [found] = filter(
        None, (each["disagreement"] for each in editions.notable_filings(db, AS_OF, []).values())
    )
    assert "total_assets 1.500.000.000.000 berbanding 1.100.000.000.000" in shown(found, "id")
    assert found.startswith("differs from the inline in use: ")
    assert rows(db, "SELECT max(disagreement) AS text FROM filings") == [{"text": found}]


def test_what_was_set_aside_gives_its_reason_in_each_language(db):
    reasons = {each["ticker"]: each["reason"] for each in market.set_aside(db)}
    assert shown(reasons["SLIP"], "id").startswith("setelah 1.250,5 pada 2024-01-02, geraknya melebihi")
    assert shown(reasons["BACK"], "id").startswith("suspensinya sejak 2023-12-01 diakhiri")
    assert {row["ticker"]: row["reason"] for row in rows(db, "FROM set_aside")} == reasons


def test_what_a_run_stores_comes_back_in_each_language(db):
    runs.record(db, AS_OF, datetime(2024, 7, 1), WHY, ())
    scores.replace(db, AS_OF, [{"as_of": AS_OF, "model": "cnn", "decision": "skipped", "reason": WHY}], [])
    drift.store(db, AS_OF, [{"kind": "quality", "subject": "files", "drifted": True, "detail": WHY}])
    span = dict.fromkeys(["first_as_of", "last_as_of", "outcomes_to"], "2024-06-30")
    track_record.store_backtest(db, span | {"skipped": [{"model": "cnn", "reason": WHY}]})
    read = [
        lists.stale_reason(db, AS_OF),
        runs.last(db)[2],
        editions.model_runs(db, AS_OF)[0]["reason"],
        alerts.failed_models(db, AS_OF)[0][1],
        editions.findings(db, AS_OF)["drift"][0]["detail"],
        alerts.alarms(db, AS_OF)[0][2],
        lists.track_record(db, AS_OF)["skipped"][0]["reason"],
    ]
    assert [shown(each, "id") for each in read] == [INDONESIAN] * len(read)
    views = "SELECT stale_reason, reason, detail FROM runs, model_runs, drift"
    assert db.execute(views).fetchall() == [(ENGLISH,) * 3]


@pytest.mark.parametrize(
    "text",
    ["plain", '{"key": torn', json.dumps({"key": "a", "en": "b"}), Message("drift.figure.whole", x=1e999)],
)
def test_any_text_has_its_english_in_sql(db, text):
    assert db.execute("SELECT in_english(?)", [stored(text)]).fetchall() == [(text,)]
