"""A snapshot's limit on memory holds for every thread, and only the snapshot is tried again."""

from contextlib import contextmanager
from datetime import timedelta

import pytest

from flows.steps.check import step
from flows.steps.check.scenario import TypedScenario
from tests.support.pinned_home import DECEMBER, copy_of_home, query


@pytest.mark.parametrize(
    ("as_of", "scenario"), [(None, TypedScenario(revenue="-10%")), (DECEMBER + timedelta(1), TypedScenario())]
)
def test_no_snapshot_is_taken_while_another_thread_asks(market_file, tmp_path, monkeypatch, as_of, scenario):
    home, asking, taken_beside = copy_of_home(market_file, tmp_path), [], []
    stacked = step.snapshots.stacked

    @contextmanager
    def slowest(db, ask):
        """It has not ended until it is waited for."""

        def answer():
            asking.clear()
            return ask(db)

        asking.append(ask)
        yield answer

    def watched(*arguments):
        taken_beside.append(len(asking))
        return stacked(*arguments)

    monkeypatch.setattr(step, "meanwhile", slowest)
    monkeypatch.setattr(step.snapshots, "stacked", watched)
    [firm] = query(
        home, "SELECT min(ticker) AS ticker FROM scores WHERE model = 'altman_z' AND as_of = ?", DECEMBER
    )
    step.check_ticker(home, firm["ticker"], as_of, scenario)
    assert set(taken_beside) == {0}
