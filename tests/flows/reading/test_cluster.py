import json
import socket
from datetime import date

import pytest

from extractors.filing import Hints
from flows.errors import Refusal
from flows.home import Home
from flows.reading import cluster
from flows.reading.choice import chosen_reader
from flows.reading.workers import read_files
from flows.settings import Settings
from flows.settings.sections import ExtractionSettings
from tests.support.idx_stand_in import share_row
from tests.support.services import dask_cluster, fingerprints, ingest_with

pytestmark = pytest.mark.prefect
pytest.importorskip("distributed")


def reader_at(address):
    return chosen_reader(Settings(extraction=ExtractionSettings(dask_scheduler=address)))


@pytest.fixture
def files(tmp_path):
    folder = tmp_path / "files"
    folder.mkdir()
    for month in range(1, 13):
        summary = {"data": [share_row("PADI", date(2023, month, 28), close=100.0 * month)]}
        (folder / f"{month}.json").write_text(json.dumps(summary) + " " * 999 * month, encoding="utf-8")
    (folder / "KAIN.JK.csv").write_text("Date,Close\n2023-12-28,50\n", encoding="utf-8")  # known by its name
    (folder / "cut-off.zip").write_bytes(b"PK\3\4")
    return folder


def test_two_workers_give_the_same_warehouse_as_a_local_run(prefect_server, tmp_path, files, monkeypatch):
    monkeypatch.setattr(cluster, "FILES_PER_BATCH", 2)
    here, there = Home(tmp_path / "here"), Home(tmp_path / "there")
    with dask_cluster(workers=2) as running, running.get_client() as client:
        outcome = ingest_with(reader_at(running.scheduler_address), there, [files])
        batches_read = client.run(lambda dask_worker: dask_worker.state.executed_count)
        (cut_off,) = reader_at(running.scheduler_address)([files / "cut-off.zip"], Hints())
    assert outcome == ingest_with(read_files, here, [files])
    assert (outcome.files, len(outcome.refused)) == (13, 1)
    assert 0 < len(list(there.archive.glob("*/*.gz"))) < 12
    assert cut_off.error.key == "files.zip_damaged"
    assert fingerprints(there) == fingerprints(here)
    assert [count > 0 for count in batches_read.values()] == [True, True]


def test_a_cluster_without_workers_is_not_waited_on_for_ever(prefect_server, files, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 3)
    with dask_cluster(workers=0) as empty, pytest.raises(Refusal, match="has no workers"):
        list(reader_at(empty.scheduler_address)(list(files.iterdir()), Hints()))


def test_an_unreachable_cluster_leaves_no_warehouse(prefect_server, tmp_path, files, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 1)
    with socket.socket() as deaf, pytest.raises(Refusal, match=r"unset extraction\.dask_scheduler"):
        deaf.bind(("127.0.0.1", 0))
        ingest_with(reader_at(f"tcp://127.0.0.1:{deaf.getsockname()[1]}"), Home(tmp_path), [files])
    assert not Home(tmp_path).warehouse.exists()
