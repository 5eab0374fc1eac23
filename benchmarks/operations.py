"""Checks against real services that are too slow for the tests: the schedule, a work pool, and Dask."""

import subprocess
import sys
import time
from datetime import datetime
from functools import partial
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import Measurement
from flows.home import Home
from flows.reading.cluster import read_on_cluster
from flows.reading.workers import SECONDS_PER_FILE, Reader, read_files
from tests.support import services

DEPLOYMENTS = Path(__file__).parents[1] / "deploy" / "prefect.yaml"


def _none(name: str, count: int) -> Measurement:
    return Measurement(name, count, None, "", "none", count == 0)


def _prefect(scratch: Path) -> list[Measurement]:
    """A schedule of every minute must fire by itself. The same server then feeds a work pool."""
    home, port = Home(scratch / "served"), services.free_port()
    services.stock_the_inbox(home)
    home.settings.write_text('[schedule]\nextra_runs = "* * * * *"', encoding="utf-8")
    with services.serve(home, port):
        fired = services.wait_for(
            lambda: [run for run in services.ended_runs(port) if run["auto_scheduled"]]
        )[0]
        served = services.ended_runs(port)
        pooled = _run_in_a_work_pool(scratch, port)
    due, started = (datetime.fromisoformat(fired[name]) for name in ("expected_start_time", "start_time"))
    late = (started - due).total_seconds()
    spans = sorted((run["start_time"], run["end_time"]) for run in served)
    return [
        Measurement("a scheduled run's delay", late, None, "s", "at most 120", late <= 120),
        _none("served runs that did not complete", sum(run["state_type"] != "COMPLETED" for run in served)),
        _none("served runs that overlapped", sum(first[1] > second[0] for first, second in pairwise(spans))),
        _none("work-pool runs that did not complete", int(pooled != "COMPLETED")),
    ]


def _run_in_a_work_pool(scratch: Path, port: int) -> str:
    home = Home(scratch / "pooled")
    services.stock_the_inbox(home)
    variables = {"PREFECT_API_URL": f"http://127.0.0.1:{port}/api", "PREFECT_HOME": str(scratch / "prefect")}
    for arguments in (
        ["work-pool", "create", "idxwatch", "--type", "process"],
        ["deploy", "--prefect-file", str(DEPLOYMENTS), "--all"],
        ["deployment", "run", "idxwatch-quarterly/on-demand", "--param", f"home={home.root}"],
        ["worker", "start", "--pool", "idxwatch", "--run-once"],
    ):
        command = [sys.executable, "-m", "prefect", *arguments]
        subprocess.run(
            command, env=services.environment(**variables), cwd=scratch, stdout=sys.stderr, check=True
        )
    [run] = services.wait_for(lambda: [run for run in services.ended_runs(port) if run["work_pool_name"]])
    return run["state_type"]


def _dask(scratch: Path, sources: list[Path]) -> list[Measurement]:
    def ingest(name: str, reader: Reader | None) -> tuple[float, dict]:
        home, started = Home(scratch / name), time.perf_counter()
        services.ingest_with(reader, home, sources)
        return time.perf_counter() - started, services.fingerprints(home)

    local_seconds, local = ingest("local", partial(read_files, workers=2))
    with services.dask_cluster(workers=2) as cluster:
        seconds, remote = ingest(
            "dask", partial(read_on_cluster, cluster.scheduler_address, SECONDS_PER_FILE)
        )
    most = 3 * local_seconds
    return [
        Measurement(
            "ingest on two Dask workers, beside local",
            seconds,
            local_seconds,
            "s",
            "3 times",
            seconds <= most,
        ),
        _none("tables that differ after Dask", sum(remote[table] != local[table] for table in local)),
    ]


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    with TemporaryDirectory() as scratch:
        found = _prefect(Path(scratch))
        if corpus and filings:
            found += _dask(Path(scratch), [corpus / "market", filings / "inline"])
    return found
