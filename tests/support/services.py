"""Real services on loopback, for tests and benchmarks: `idxwatch serve` and a Dask cluster."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import psutil
import requests

from flows.clock import last_close
from flows.orchestration.environment import NO_TELEMETRY
from tests.support.idx_stand_in import share_row
from warehouse import database


def wait_for(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.5)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def stock_the_inbox(home):
    """The least that a run accepts: one listed firm."""
    home.inbox.mkdir(parents=True)
    summary = {"data": [share_row("PADI", last_close())]}
    (home.inbox / "summary.json").write_text(json.dumps(summary), encoding="utf-8")


def environment(**variables):
    """Without the user's Prefect settings, so that no server of theirs is reached."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    return inherited | NO_TELEMETRY | {"no_proxy": "127.0.0.1"} | variables


@contextmanager
def in_the_background(*arguments, **variables):
    process = subprocess.Popen(
        [sys.executable, "-m", *map(str, arguments)], env=environment(**variables), stdout=sys.__stderr__
    )
    try:
        yield process
    finally:
        family = psutil.Process(process.pid).children(recursive=True) if process.poll() is None else []
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(60)
        for member in [process, *family]:
            with suppress(psutil.NoSuchProcess):
                member.kill()


def serve(home, port):
    arguments = ("flows", "serve", "--home", home.root, "--port", port)
    return in_the_background(*arguments, PREFECT_RUNNER_POLL_FREQUENCY="1")


def ask_prefect(port, about, action="filter", **body):
    """All of a server's `flow_runs`, `deployments`, `logs` or `artifacts`; none while it is not up."""
    with requests.Session() as session, suppress(requests.RequestException):
        session.trust_env = False
        return session.post(f"http://127.0.0.1:{port}/api/{about}/{action}", json=body, timeout=30).json()
    return []


def prefects_record():
    """Of the last run at PREFECT_API_URL: the run, its tasks, its logs, and its artifacts by their first word."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=30)
    EventsWorker.drain_all(timeout=30)
    port = urlsplit(os.environ["PREFECT_API_URL"]).port
    [run] = ask_prefect(port, "flow_runs", sort="START_TIME_DESC", limit=1)
    of_run = {"flow_run_id": {"any_": [run["id"]]}}
    tasks, logs, artifacts = (ask_prefect(port, x, **{x: of_run}) for x in ("task_runs", "logs", "artifacts"))
    return run, tasks, logs, {(x["key"] or "").split("-")[0]: x["data"] if x["key"] else x for x in artifacts}


def ended_runs(port):
    return [run for run in ask_prefect(port, "flow_runs") if run["end_time"]]


@contextmanager
def dask_cluster(workers):
    from distributed import LocalCluster

    listening = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=workers, threads_per_worker=1, **listening) as cluster:
        yield cluster


def fingerprints(home):
    """Each table's row count, and a hash of its rows that ignores their order."""
    with database.read(home.warehouse) as db:
        tables = db.execute("SELECT schema_name || '.' || table_name FROM duckdb_tables()").fetchall()
        query = "SELECT count(*), sum(hash(whole_row::VARCHAR)) FROM {} AS whole_row"
        return {table: db.execute(query.format(table)).fetchone() for (table,) in tables}


def ingest_with(reader, home, sources):
    from flows.steps.ingest import ingest, survey
    from warehouse.derive import derive
    from warehouse.files import known_files

    with database.rewrite(home.warehouse) as db:
        outcome = ingest(db, home, survey(sources, known_files(db)), reader)
        derive(db)
    return outcome
