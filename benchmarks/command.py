"""Times a whole idxwatch command, and watches the memory of all its processes together."""

import compileall
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import NamedTuple

import psutil

PROJECT = Path(__file__).parents[1]
PEER = "bfb6133"  # the second release
SECONDS_BETWEEN_LOOKS = 0.1


class Cost(NamedTuple):
    seconds: float
    gigabytes: float


def _resident_bytes(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return sum(each.memory_info().rss for each in [process, *process.children(recursive=True)])
    return 0


def _peak_bytes(process: psutil.Process, ended: Event) -> int:
    peak = 0
    while not ended.wait(SECONDS_BETWEEN_LOOKS):
        peak = max(peak, _resident_bytes(process))
    return peak


@contextmanager
def release(commit: str = PEER) -> Iterator[Path]:
    """A folder with the project as it was at that commit, to be run with today's libraries."""
    with TemporaryDirectory() as scratch:
        packed = Path(scratch, "release.zip")
        subprocess.run(["git", "archive", "--output", packed, commit], cwd=PROJECT, check=True)
        shutil.unpack_archive(packed, Path(scratch, commit))
        yield Path(scratch, commit)


@cache
def _compile(source: Path) -> None:
    """As an installer would, or each command would pay for it where Python may not keep bytecode."""
    for package in source.glob("*/__init__.py"):
        compileall.compile_dir(package.parent, quiet=1)


def idxwatch(*arguments: object, source: Path = PROJECT) -> Cost:
    _compile(source)
    command = [sys.executable, "-m", "flows", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(source)}  # or its workers would import the installed code
    started, ended = time.perf_counter(), Event()
    with (
        subprocess.Popen(command, cwd=source, env=environment, stdout=subprocess.DEVNULL) as process,
        ThreadPoolExecutor(1) as background,
    ):
        peak = background.submit(_peak_bytes, psutil.Process(process.pid), ended)
        try:
            process.wait()  # a timeout would make it poll, and round the time up
        finally:
            seconds = time.perf_counter() - started
            ended.set()
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    cost = Cost(seconds, peak.result() / 1e9)
    print(f"{source.name}: {arguments[0]} took {seconds:.2f} s and {cost.gigabytes:.1f} GB", file=sys.stderr)
    return cost
