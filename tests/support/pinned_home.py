"""The made-up market after two quarters, with two versions of each of two forecasts, and runs of only those."""

import os
import shutil
import signal
import sys
from contextlib import contextmanager
from datetime import date
from functools import partial
from pathlib import Path
from unittest.mock import patch

from flows.home import Home
from flows.job import run_job
from flows.steps.score import step
from models.classical import AltmanZ
from models.forecast import Forecast, Halt
from tests.support.builders import rows
from tests.support.interruptions import PROCESSES
from tests.support.shared import made_once
from warehouse import database
from warehouse.copies import Copies

MODELS = (Forecast, Halt, AltmanZ)
JUNE, DECEMBER = date(2021, 6, 30), date(2021, 12, 31)
JANUARY, MARCH = date(2022, 1, 14), date(2022, 3, 31)  # by March both are due for retraining
LEFT_OUT = ("monitor drift", "publish", "write portfolio")


@contextmanager
def only_what_pins_touch():
    with (
        patch.object(step, "score", partial(step.score, models=MODELS)),
        patch.object(step, "refresh_past", lambda *_: None),
    ):
        yield


def run(home, as_of):
    """Gives the steps that it took."""
    taken = []

    def take(name, work):
        taken.append(name)
        return None if name in LEFT_OUT else work()

    with only_what_pins_touch():
        run_job(home, as_of, step=take)
    return taken


def copy_of_home(market_file, folder):
    def fill(shared):
        shutil.copy(market_file, Home(shared).warehouse)
        for day in (JUNE, DECEMBER):
            run(Home(shared), day)

    return Home(shutil.copytree(made_once("two-versions", fill), folder / "home"))


def query(home, sql, *parameters):
    with database.read(home.warehouse) as db:
        return rows(db, sql, *parameters)


def run_of(home, as_of, model="forecast"):
    [found] = query(home, "FROM model_runs WHERE as_of = ? AND model = ?", as_of, model)
    return found


def _dying(moment, work, home, arguments):
    def die(*_):
        os.kill(os.getpid(), signal.SIGKILL)

    def watch(event, paths):
        if event == "os.rename" and Path(paths[1]) == home.warehouse:
            die()

    if moment == "before the swap":
        sys.addaudithook(watch)
    else:
        setattr(Copies, {"in the draft": "keep", "after the swap": "prune"}[moment], die)
    work(home, *arguments)


def kill(moment, work, home, *arguments):
    """Does the work in a process of its own, which is killed at that moment of its write to the warehouse."""
    child = PROCESSES.Process(target=_dying, args=(moment, work, home, arguments))
    child.start()
    child.join(300)
    assert child.exitcode == -signal.SIGKILL
