"""The process in which the product runs, on a simulated clock and with the laptop's own faults.

A process serves hour after hour while nothing is due. Once it has done anything it ends, so that no check
inherits another's memory.
"""

import errno
import fcntl
import os
import resource
import signal
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import ExitStack, suppress
from datetime import datetime
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from threading import Timer
from typing import Any, NamedTuple, NoReturn
from unittest.mock import patch

import time_machine

from benchmarks.soak.faults import OFFLINE, Kind
from flows import job, workers
from flows.home import Home
from flows.scheduler.checks import check_if_due
from flows.steps import monitor
from flows.steps.alert import courier
from models.catalogue import MODELS
from tests.support.interruptions import PRELOADED, PROCESSES
from warehouse import database, drift

LONGEST_CHECK_SECONDS = 120
HELPERS_LOCK = "helpers.lock"  # beside the home
# What the product's own processes begin with: the simulated clock, and a lock that shows when all have ended.
PRELUDE = """
import fcntl, runpy, time_machine
fcntl.flock(held := open({lock!r}), fcntl.LOCK_SH)
time_machine.travel({now}).start()
"""
PROCESSES.set_forkserver_preload([*PRELOADED, "benchmarks.soak.preloaded"])


class Order(NamedTuple):
    now: datetime
    kinds: set[Kind]
    kill_in: str | None = None  # a step. It dies at the step's end at the latest.
    kill_after_seconds: float = 0
    kills_group: bool = False
    is_killed_in_send: bool = False  # if it sends anything
    asks_status: bool = False  # in place of a check


class Outcome(NamedTuple):
    exit_code: int | None  # None if nothing was due
    seconds: dict[str, float]  # of each step that ended
    felt: set[Kind]
    crash: str | None


class Laptop:
    def __init__(self, root: Path, environment: dict[str, str]):
        self._root, self._environment, self._process = root, environment, None
        root.parent.mkdir(parents=True, exist_ok=True)
        root.with_name(HELPERS_LOCK).touch()

    def do(self, order: Order) -> Outcome:
        if self._process is None:
            self._pipe, theirs = PROCESSES.Pipe()
            self._process = PROCESSES.Process(target=_serve, args=(self._root, self._environment, theirs))
            self._process.start()
            theirs.close()
        self._pipe.send(order)
        seconds, felt, crash = {}, set(), None
        with suppress(EOFError, ConnectionError):
            while self._pipe.poll(LONGEST_CHECK_SECONDS):
                match self._pipe.recv():
                    case "idle":
                        return Outcome(None, seconds, felt, None)
                    case "step", name, took:
                        seconds[name] = took
                    case "felt", kind:
                        felt.add(kind)
                    case "crash", crash:
                        pass
            crash = "it hung"
            self.kill(is_of_group=True)
        return Outcome(self.close(), seconds, felt, crash)

    def kill(self, is_of_group: bool) -> None:
        (os.killpg if is_of_group else os.kill)(self._process.pid, signal.SIGKILL)

    def close(self) -> int | None:
        process, self._process = self._process, None
        if process is None:
            return None
        self._pipe.close()
        process.join()
        with self._root.with_name(
            HELPERS_LOCK
        ).open() as lock:  # a send can outlive its check, but not its hour
            fcntl.flock(lock, fcntl.LOCK_EX)
        return process.exitcode


def _serve(root: Path, environment: dict[str, str], pipe: Connection) -> None:
    os.setsid()  # a kill of its group must hit nothing else
    os.environ.update(environment)
    sys.stdout = sys.stderr = open(os.devnull, "w")  # noqa: SIM115, PTH123
    database.OFFLINE["threads"] = 1
    workers.tune_interpreter()
    hour = _Hour(pipe)
    sys.addaudithook(hour.guard_workbooks)
    sys.addaudithook(hour.guard_network)
    with suppress(EOFError):
        while hour.is_idle(Home(root), pipe.recv()):
            pipe.send("idle")
    os._exit(0)


class _Hour:
    def __init__(self, pipe: Connection):
        self._pipe, self._order = pipe, None

    def is_idle(self, home: Home, order: Order) -> bool:
        self._order = order
        with ExitStack() as stack:
            stack.enter_context(time_machine.travel(order.now.timestamp()))
            if order.asks_status:
                _exit_as_status_does(home)
            for replaced in self._replacements(home):
                stack.enter_context(replaced)
            if Kind.FULL_DISK in order.kinds:
                limits = resource.getrlimit(resource.RLIMIT_FSIZE)
                resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1]))
                stack.callback(resource.setrlimit, resource.RLIMIT_FSIZE, limits)
            try:
                return check_if_due(home, order.now) is None
            except Exception:
                self._pipe.send(("crash", traceback.format_exc()))
                return False

    def _replacements(self, home: Home) -> list[Any]:
        order = self._order
        replaced = [patch.object(job, "run_job", partial(job.run_job, step=self._step))]
        # The processes that read and send take a second to start, so only a check that is to die among them has any.
        prelude = PRELUDE.format(lock=str(home.root.with_name(HELPERS_LOCK)), now=order.now.timestamp())
        if order.kill_in in ("pull", "ingest"):
            reading = f"{prelude}runpy.run_module('flows.workers', run_name='__main__')"
            replaced.append(patch.object(workers, "COMMAND", [sys.executable, "-P", "-c", reading]))
        else:
            replaced.append(patch.object(workers.Worker, "call", _call_here))
        if (order.is_killed_in_send or order.kill_in == "deliver alerts") and not order.kinds & OFFLINE:
            *python, sending = courier.COMMAND
            replaced.append(patch.object(courier, "COMMAND", [*python, prelude + sending]))
        else:
            replaced.append(patch.object(courier, "carry_out", lambda errand: errand()))
        if Kind.DRIFT in order.kinds:
            replaced.append(patch.object(drift, "is_due", return_value=True))
            replaced.append(patch.object(monitor, "examine", partial(self._raise, Kind.DRIFT)))
        if Kind.TRAINING in order.kinds:
            raising = partial(self._raise, Kind.TRAINING)
            replaced += [patch.object(model, "why_shipped_is_better", raising) for model in MODELS]
        return replaced

    def _raise(self, kind: Kind, *_: object) -> NoReturn:
        self._pipe.send(("felt", kind))
        raise RuntimeError(kind.value)

    def _step(self, name: str, work: Callable[[], Any]) -> Any:
        is_doomed, started = name == self._order.kill_in, time.monotonic()
        if is_doomed:
            Timer(self._order.kill_after_seconds, self._die).start()
        try:
            return work()
        finally:
            if is_doomed:
                self._die()
            self._pipe.send(("step", name, time.monotonic() - started))

    def _die(self) -> None:
        (os.killpg if self._order.kills_group else os.kill)(os.getpid(), signal.SIGKILL)

    def guard_network(self, event: str, arguments: tuple) -> None:
        if event == "socket.connect" and (kinds := self._order.kinds & OFFLINE):
            for kind in kinds:
                self._pipe.send(("felt", kind))
            raise OSError(errno.ENETUNREACH, os.strerror(errno.ENETUNREACH))

    def guard_workbooks(self, event: str, arguments: tuple) -> None:
        """Windows refuses to replace, move or delete an open file, and to move a folder that holds one."""
        if event not in ("os.rename", "os.remove", "shutil.rmtree") or Kind.WORKBOOK not in self._order.kinds:
            return
        for path in map(Path, map(os.fsdecode, arguments[: 2 if event == "os.rename" else 1])):
            is_published = "site" in path.parts and not any(part.startswith(".") for part in path.parts)
            if is_published and path.exists() and (path.suffix == ".xlsx" or any(path.rglob("*.xlsx"))):
                self._pipe.send(("felt", Kind.WORKBOOK))
                raise PermissionError(errno.EACCES, "Access is denied", str(path))


def _call_here(worker: workers.Worker, argument: object, seconds: float | None = None) -> object:
    return worker._function(argument)


def _exit_as_status_does(home: Home) -> NoReturn:
    from flows.cli import main

    sys.argv = ["idxwatch", "status", "--check", "--home", str(home.root)]
    main()
    sys.exit(0)
