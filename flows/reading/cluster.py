"""Reads files on an existing Dask cluster. Its workers get bytes and return values, and never write.

They need no shared disk and no route to Prefect's server, which may be listening on loopback alone.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from extractors.containers import COMPRESSED_ORIGINAL
from extractors.filing import Hints
from extractors.market import Arrival
from flows.errors import Refusal
from flows.orchestration.environment import configure_prefect
from flows.reading.workers import Reading, Stored, as_stored, in_batches, read_files
from wording import Message

FILES_PER_BATCH = 32
BYTES_PER_BATCH = 8_000_000
BATCHES_PER_THREAD = 2  # one being read, and one on its way
PATIENCE_SECONDS = 60.0


def read_on_cluster(
    address: str, seconds: float, files: Iterable[Path | Stored], hints: Hints
) -> Iterator[Reading]:
    if find_spec("prefect_dask") is None:
        raise Refusal(Message("cluster.not_installed"))
    configure_prefect()
    from distributed import KilledWorker
    from prefect_dask import DaskTaskRunner

    stored = list(map(as_stored, files))
    try:
        with DaskTaskRunner(address=address, client_kwargs={"timeout": PATIENCE_SECONDS}) as runner:
            client = runner.client
            _require_workers(client, address)
            _require_same_release(client, address)
            threads = sum(client.nthreads().values())
            under_way: deque[tuple[list[Stored], Any]] = deque()
            most_files = min(FILES_PER_BATCH, -(-len(stored) // threads))
            for batch in in_batches(stored, most_files, BYTES_PER_BATCH):
                sent = [(path.read_bytes(), path.name, arrival) for path, arrival in batch]
                future = client.submit(partial(_read_batch, hints, seconds), sent, pure=False)
                under_way.append((batch, future))
                if len(under_way) > BATCHES_PER_THREAD * threads:
                    yield from _collect(client, address, *under_way.popleft())
            while under_way:
                yield from _collect(client, address, *under_way.popleft())
    except (OSError, CancelledError, KilledWorker) as error:
        raise Refusal(Message("cluster.failed", address=address, error=error)) from error


def _require_workers(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=PATIENCE_SECONDS)
    except TimeoutError:
        raise Refusal(Message("cluster.no_workers", address=address)) from None


def _require_same_release(client: Any, address: str) -> None:
    """Another release might read a file differently, and nothing would show it."""
    ours = version("idxwatch")
    for worker, theirs in client.run(version, "idxwatch", on_error="return").items():
        if theirs != ours:
            raise Refusal(Message("cluster.other_release", version=ours, worker=worker, address=address))


def _collect(client: Any, address: str, batch: list[Stored], future: Any) -> list[Reading]:
    """Dask would wait for ever if every worker left."""
    while True:
        try:
            readings = future.result(timeout=PATIENCE_SECONDS)
        except TimeoutError:
            _require_workers(client, address)
        else:
            return [Reading(file.path, *outcome) for file, outcome in zip(batch, readings, strict=True)]


def _read_batch(
    hints: Hints, seconds: float, sent: list[tuple[bytes, str, Arrival]]
) -> list[tuple[Any, ...]]:
    """Runs on a worker, under the same time limit and crash guard as a local read."""
    with TemporaryDirectory(prefix="idxwatch-") as folder:
        files = []
        for number, (data, name, arrival) in enumerate(sent):
            # The name says whether the archive compressed it.
            path = Path(folder, name if COMPRESSED_ORIGINAL.fullmatch(name) else str(number))
            path.write_bytes(data)
            files.append(Stored(path, arrival))
        return [(each.contents, each.error) for each in read_files(files, hints, workers=1, seconds=seconds)]
