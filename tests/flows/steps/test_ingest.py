"""Ingesting, extracting and rebuilding through the command line."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from extractors.filing import Hints
from extractors.market import Contents
from extractors.packed import PART
from flows.errors import Refusal
from flows.home import Home
from flows.home.archive import Archive
from flows.reading import workers
from flows.steps import maintain
from flows.steps.ingest import ingest, read_originals, survey
from tests.extractors.structured.forms import COVER, FIGURES, FORMS, inline_pages, instance, workbook, zipped
from tests.support.builders import filing, rows
from tests.support.idx_stand_in import share_row
from warehouse import database
from warehouse.files import known_files
from warehouse.load import forget_files


def idxwatch(*arguments, **options):
    command = [sys.executable, "-m", "flows", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", **options)


def view(home, name):
    with database.read(Home(home).warehouse) as db:
        return rows(db, f"FROM {name} ORDER BY ALL")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("filings")
    (folder / "misnamed.pdf").write_bytes(zipped({"instance.xbrl": instance()}))
    (folder / "copy.zip").write_bytes(zipped({"instance.xbrl": instance()}))
    (folder / "book.xlsx").write_bytes(workbook(FORMS, COVER | {"EntityCode": "DEMO02"}))
    (folder / "broken.zip").write_bytes(zipped({"instance.xbrl": instance()})[:200])
    (folder / "issuers.csv").write_text("ticker,name\nDEMO01,=1+1\n", encoding="utf-8")
    (folder / ".DS_Store").write_bytes(b"\0")
    (folder / "unzipped").mkdir()
    for name, page in inline_pages(FORMS, COVER | {"EntityCode": "DEMO03"}).items():
        (folder / "unzipped" / name).write_text(page, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def ingested(folder, tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    return home, idxwatch("ingest", "--home", home, folder)


@pytest.fixture
def home(ingested, tmp_path):
    return shutil.copytree(ingested[0], tmp_path / "home")


def test_one_bad_file_is_named_and_kept_and_the_rest_are_loaded(ingested):
    home, done = ingested
    assert done.returncode == 1
    assert "broken.zip: the zip is cut short" in done.stderr
    assert "Read 4 new files" in done.stdout
    assert {row["ticker"]: row["total_assets"] for row in view(home, "statements")} == dict.fromkeys(
        ["DEMO01", "DEMO02", "DEMO03"], FIGURES["total_assets"]
    )
    assert len(list(Archive(Home(home).archive).originals())) == 5


def test_a_figure_leads_to_its_place_in_an_archived_file(ingested, folder):
    home, _ = ingested
    (line,) = (
        row
        for row in view(home, "statement_lines")
        if (row["ticker"], row["standard_line"]) == ("DEMO02", "cash")
    )
    assert line["location"] == "1210000!B5"
    assert (
        Archive(Home(home).archive).path(line["sha256"]).read_bytes() == (folder / "book.xlsx").read_bytes()
    )


def test_a_repeat_changes_nothing(home, folder):
    before = Home(home).warehouse.read_bytes()
    assert "Read 0 new files" in idxwatch("--home", home, "ingest", folder).stdout
    assert (
        "Read 0 new files" in idxwatch("ingest", folder, env=os.environ | {"IDXWATCH_HOME": str(home)}).stdout
    )
    assert Home(home).warehouse.read_bytes() == before


def test_a_table_saved_again_corrects_the_earlier_one_even_back_to_what_it_was(home, tmp_path):
    for name in ("Corrected", "Mistaken", "Corrected"):
        (tmp_path / "issuers.csv").write_text(f"ticker,name\nDEMO01,{name}\n", encoding="utf-8")
        maintain.ingest_files(Home(home), [tmp_path / "issuers.csv"])
        assert view(home, "issuers")[0]["name"] == name


def test_a_withdrawn_table_stays_out_of_use_until_it_is_ingested_again(tmp_path):
    home, file = Home(tmp_path / "home"), tmp_path / "notations.csv"

    def marked():
        return [row["ticker"] for row in view(home.root, "notations")]

    for ticker in ("RIGHT", "WRONG"):
        file.write_text(f"ticker,notation,first_seen\n{ticker},M,2023-01-31\n", encoding="utf-8")
        maintain.ingest_files(home, [file])
    with pytest.raises(Refusal, match="2 files are named") as refusal:
        maintain.withdraw(home, ["notations.csv"])
    latest = str(refusal.value).splitlines()[-1].split()[0]
    assert "Withdrew notations.csv" in idxwatch("withdraw", "--home", home.root, latest).stdout
    assert marked() == ["RIGHT"]
    assert not survey([file], maintain.files_in(home)).new  # as a run would find it
    maintain.rebuild(home)
    assert (marked(), view(home.root, "filings")[0]["status"]) == (["RIGHT"], "withdrawn")
    maintain.ingest_files(home, [file])
    assert marked() == ["RIGHT", "WRONG"]


def test_another_ticker_corrects_the_one_that_a_pdf_was_given(tmp_path, monkeypatch):
    def reader(files, hints):
        for path, arrival in files:
            yield workers.Reading(
                path, Contents([filing("2020-12-31", ticker=arrival.ticker, format="pdf-issuer")])
            )

    monkeypatch.setattr(maintain, "chosen_reader", lambda settings: reader)
    (tmp_path / "report").write_bytes(b"%PDF-1.7")
    for ticker in ("WRONG", "RIGHT"):
        maintain.ingest_files(Home(tmp_path / "home"), [tmp_path / "report"], ticker)
    assert [row["ticker"] for row in view(tmp_path / "home", "statements")] == ["RIGHT"]


def test_a_home_given_as_a_source_does_not_ingest_its_own_files(home):
    (home / "issuers.csv").write_text("ticker,name\nDEMO09,Nine\n", encoding="utf-8")
    outcome = maintain.ingest_files(Home(home), [home])
    assert (outcome.files, outcome.already_known, outcome.refused) == (1, 0, [])


def test_a_damaged_warehouse_does_not_stop_extract(home, folder):
    Home(home).warehouse.write_bytes(b"rubbish" * 9999)
    assert idxwatch("extract", "--home", home, folder / "book.xlsx").returncode == 0


@pytest.mark.parametrize(
    "damage", [lambda path: path.unlink(), lambda path: path.write_bytes(b"rubbish" * 9999)]
)
def test_the_warehouse_is_rebuilt_from_the_archive(home, damage):
    views = ("statements", "statement_lines", "filings", "issuers", "ratios")
    before = [view(home, name) for name in views]
    damage(Home(home).warehouse)
    assert idxwatch("rebuild", "--home", home).returncode == 0
    assert [view(home, name) for name in views] == before


def test_a_rebuild_that_would_lose_an_original_is_refused(home):
    archive = Archive(Home(home).archive)
    archive.path(next(archive.originals()).sha256).write_bytes(b"changed")
    done = idxwatch("rebuild", "--home", home)
    assert (done.returncode, "missing or damaged" in done.stderr, len(view(home, "statements"))) == (
        1,
        True,
        3,
    )


def test_extract_carries_on_past_bad_files_in_the_order_given(folder):
    files = ["./broken.zip", "absent", "book.xlsx", "unzipped", "issuers.csv"]
    done = idxwatch("extract", "--json", "--home", folder / "none", *files, cwd=folder)
    results = [json.loads(line) for line in done.stdout.splitlines()]
    assert done.returncode == 1
    assert [result["file"] for result in results] == files
    assert [result.get("lines") for result in results] == [None, None, FIGURES, FIGURES, None]
    assert results[2]["warnings"] == []


def test_sql_prints_csv_that_a_spreadsheet_will_not_run(ingested):
    done = idxwatch(
        "sql", "--csv", "--home", ingested[0], "SELECT name, -5 AS loss FROM issuers ORDER BY ticker LIMIT 1"
    )
    assert done.stdout.splitlines() == ["name,loss", "'=1+1,-5"]


def test_status_lists_what_could_not_be_read(ingested):
    assert "broken.zip: the zip is cut short" in idxwatch("status", "--home", ingested[0]).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["sql", "SELECT 1"], "There is no warehouse"), (["ingest", "absent"], "no such file"),
     (["run", "--as-of", "2999-01-01"], "has not come yet"), (["run", "--as-of", "31/12/2020"], "YYYY-MM-DD")],
)  # fmt: skip
def test_mistakes_get_a_message_and_no_traceback(tmp_path, arguments, message):
    done = idxwatch(*arguments, "--home", tmp_path)
    assert (done.returncode > 0, message in done.stderr, "Traceback" in done.stderr) == (True, True, False)


def test_the_command_line_starts_without_heavy_libraries():
    heavy = "{'pandas', 'prefect', 'torch', 'sklearn', 'pydantic'} & set(sys.modules)"
    script = f"import sys; from flows.cli import app; print({heavy})"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.fixture
def misbehaving_reader(monkeypatch):
    misbehaving = (
        "import os, time, flows.workers, flows.reading.workers as worker; read = worker.read_path;"
        "faults = {'hang': lambda: time.sleep(600), 'crash': lambda: os._exit(3)};"
        "worker.read_path = lambda file, hints: faults.get(file.path.name, lambda: read(file, hints))();"
        "flows.workers._serve([])"
    )
    monkeypatch.setattr("flows.workers.COMMAND", [sys.executable, "-c", misbehaving])


def test_a_file_that_hangs_or_crashes_its_reader_costs_only_itself(folder, misbehaving_reader):
    paths = [folder / name for name in ("hang", "crash", "book.xlsx")]
    errors = [reading.error for reading in workers.read_files(paths, Hints(), workers=2, seconds=5)]
    assert errors == ["reading it took over 5 seconds", "reading it crashed the reader", None]


def test_a_crash_costs_nothing_to_the_other_files_of_its_batch(folder, misbehaving_reader, monkeypatch):
    monkeypatch.setattr(workers, "SINGLE_FILES", 0)
    paths = [folder / name for name in ("book.xlsx", "crash", "book.xlsx")]
    readings = list(workers.read_files(paths, Hints(), workers=1))
    assert [each.path for each in readings] == paths
    assert [each.error for each in readings] == [None, "reading it crashed the reader", None]


def test_a_large_file_has_a_batch_to_itself(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "SINGLE_FILES", 1)
    paths = [tmp_path / name for name in "abcdef"]
    for path in paths:
        path.write_bytes(bytes(workers.BYTES_PER_BATCH if path.name == "d" else 1))
    batches = workers._batches(map(workers.as_stored, paths))
    assert ["".join(each.path.name for each in batch) for batch in batches] == ["a", "bc", "d", "ef"]


def test_a_slow_file_takes_none_of_the_next_one_s_time(folder, monkeypatch):
    monkeypatch.setattr(workers, "SECONDS_PER_REPLY", -1)
    batch = [workers.as_stored(folder / "book.xlsx")] * 3
    calls = []

    class Here:
        def call(self, files, seconds):
            calls.append(len(files))
            return workers._read_some(files, Hints())

    assert [each.error for each in workers._read_batch(Here(), batch, 5)] == [None] * 3
    assert calls == [3, 2, 1]


def test_a_pdf_with_no_ticker_waits_until_its_issuer_is_known(tmp_path):
    def reader(files, hints):
        for path, _ in files:
            if path.read_bytes().startswith(b"%PDF"):
                named = replace(
                    filing("2020-12-31"), ticker=next(iter(hints.issuers), None), name="Fictional"
                )
                yield workers.Reading(path, Contents([named]))
            else:
                yield workers.read_path(path, hints)

    home = Home(tmp_path / "home")
    (tmp_path / "report").write_bytes(b"%PDF-1.7")
    (tmp_path / "issuers").write_text("ticker,name\nDEMO07,Fictional\n", encoding="utf-8")
    with database.in_memory() as db:
        assert "--ticker" in ingest(db, home, survey([tmp_path / "report"], {}), reader).refused[0].cause
        ingest(db, home, survey([tmp_path / "issuers"], {}), reader)
        assert rows(db, "SELECT ticker, error FROM store.filings JOIN store.files USING (sha256)") == [
            {"ticker": "DEMO07", "error": None}
        ]


HISTORY = "Date,Close,Adj Close\n2025-12-30,2500,2415.4\n"


def read_here(files, hints):
    return (workers.read_path(file, hints) for file in files)


def stored_tickers(db):
    return [row["ticker"] for row in rows(db, "SELECT ticker FROM store.prices ORDER BY ticker")]


def test_names_and_tickers_reach_the_reader_again_from_the_archive(tmp_path):
    home = Home(tmp_path / "home")
    (tmp_path / "ZZAA.JK.csv").write_text(HISTORY, encoding="utf-8")
    (tmp_path / "prices.csv").write_text(HISTORY.replace("2500", "90"), encoding="utf-8")
    with database.in_memory() as db:
        ingest(db, home, survey([tmp_path / "ZZAA.JK.csv"], {}), read_here)
        ingest(db, home, survey([tmp_path / "prices.csv"], {}), read_here, "ZZBB")
        forget_files(db)
        read_originals(db, home, list(Archive(home.archive).originals()), workers.read_files)
        assert stored_tickers(db) == ["ZZAA", "ZZBB"]


def test_a_refused_file_is_tried_again_once_it_is_renamed(tmp_path):
    home, inbox = Home(tmp_path / "home"), tmp_path / "inbox"
    inbox.mkdir()
    (inbox / "prices.csv").write_text(HISTORY, encoding="utf-8")
    with database.in_memory() as db:
        assert ingest(db, home, survey([inbox], {}), read_here).refused
        assert not survey([inbox], known_files(db)).new
        (inbox / "prices.csv").rename(inbox / "ZZAA.csv")
        assert not ingest(db, home, survey([inbox], known_files(db)), read_here).refused
        assert stored_tickers(db) == ["ZZAA"]


def test_holdings_are_refused_and_leave_no_trace(tmp_path):
    home = Home(tmp_path / "home")
    (tmp_path / "mine.csv").write_text("Kode,Lot\nZZAA,25\n", encoding="utf-8")
    with database.in_memory() as db:
        (refusal,) = ingest(db, home, survey([tmp_path / "mine.csv"], {}), read_here).refused
        assert "idxwatch follow" in refusal.cause
        assert known_files(db) == {}
    assert [path for path in home.root.rglob("*") if path.is_file()] == []


def test_a_summary_from_before_the_close_is_said_to_be_set_aside(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(maintain, "chosen_reader", lambda settings: read_here)
    idle = [share_row(f"F{number:03}", "2025-05-06", volume=0.0) for number in range(30)]
    (tmp_path / "summary.json").write_text(json.dumps({"recordsTotal": 30, "data": idle}), encoding="utf-8")
    maintain.ingest_files(Home(tmp_path / "home"), [tmp_path / "summary.json"])
    assert "6 May 2025 was set aside" in capsys.readouterr().err


def test_a_table_of_several_batches_is_stored_once_however_often_it_is_read(tmp_path, monkeypatch):
    monkeypatch.setattr("warehouse.load.FILINGS_PER_BATCH", 900)
    monkeypatch.setattr("warehouse.load.ROWS_PER_BATCH", 700)
    home, count = Home(tmp_path / "home"), PART + 5
    lines = (f"F{number:04},2023,{10**12 + number},2024-03-28\n" for number in range(count))
    (tmp_path / "all.csv").write_text("ticker,year,total_assets,published_on\n" + "".join(lines), "utf-8")
    with database.in_memory() as db:
        for _ in range(2):
            assert ingest(db, home, survey([tmp_path / "all.csv"], {})).filings == count
        assets = rows(db, "SELECT figures['total_assets'] AS amount FROM store.filings ORDER BY filing_id")
        assert [row["amount"] - 10**12 for row in assets] == list(range(count))
        assert [len(rows(db, f"FROM store.{name}")) for name in ("files", "publications")] == [1, count]
