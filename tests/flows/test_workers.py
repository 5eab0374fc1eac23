import math
import os
import time

import pytest

from flows.workers import Worker, WorkerLost, in_order


def test_results_keep_their_order_and_the_processes_end():
    workers = [Worker(math.factorial) for _ in range(2)]
    assert list(in_order(workers, Worker.call, range(20), ahead=1)) == list(map(math.factorial, range(20)))
    assert not any(worker.is_started for worker in workers)
    with pytest.raises(WorkerLost):
        workers[0].call(1)
    assert not workers[0].is_started


def test_an_error_there_is_raised_here():
    with pytest.raises(ValueError, match="negative"):
        list(in_order([Worker(math.factorial)], Worker.call, [-1], ahead=1))


@pytest.mark.parametrize(
    ("function", "seconds", "cause"), [(os._exit, None, "crashed"), (time.sleep, 0.2, "too long")]
)
def test_a_lost_process_is_told_of(function, seconds, cause):
    with pytest.raises(WorkerLost, match=cause):
        Worker(function).call(60, seconds)
