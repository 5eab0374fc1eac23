"""Times a whole idxwatch command, and watches the memory of all its processes together."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil

PROJECT = Path(__file__).parents[1]
PEER = "720c064"  # the first release


class Cost(NamedTuple):
    seconds: float
    gigabytes: float


def _resident_bytes(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return sum(each.memory_info().rss for each in [process, *process.children(recursive=True)])
    return 0


@contextmanager
def release(commit: str = PEER) -> Iterator[Path]:
    """A folder with the project as it was at that commit, to be run with today's libraries."""
    with TemporaryDirectory() as scratch:
        packed = Path(scratch, "release.zip")
        subprocess.run(["git", "archive", "--output", packed, commit], cwd=PROJECT, check=True)
        shutil.unpack_archive(packed, Path(scratch, commit))
        yield Path(scratch, commit)


def idxwatch(*arguments: object, source: Path = PROJECT) -> Cost:
    started, peak = time.perf_counter(), 0
    command = [sys.executable, "-m", "flows", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(source)}  # or its workers would import the installed code
    with subprocess.Popen(command, cwd=source, env=environment, stdout=subprocess.DEVNULL) as process:
        watched = psutil.Process(process.pid)
        while process.poll() is None:
            peak = max(peak, _resident_bytes(watched))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.25)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    cost = Cost(time.perf_counter() - started, peak / 1e9)
    print(
        f"{source.name}: {arguments[0]} took {cost.seconds:.1f} s and {cost.gigabytes:.1f} GB",
        file=sys.stderr,
    )
    return cost
