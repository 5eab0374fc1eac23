"""What a benchmark reports, and how it times things."""

import time
from collections.abc import Callable
from typing import NamedTuple


class Measurement(NamedTuple):
    name: str
    ours: float
    peer: float | None  # the same work done another way in the same run
    unit: str
    target: str
    met: bool


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The quickest of several runs, which other load on the machine disturbs least."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def at_most(name: str, measured: float, limit: float, unit: str = "s") -> Measurement:
    return Measurement(name, measured, None, unit, f"at most {limit:g}", measured <= limit)


def beside(name: str, seconds: float, peer: float, most: float) -> Measurement:
    target = f"{seconds / peer:.2f} of the peer; at most {most:g}"
    return Measurement(name, seconds, peer, "s", target, seconds <= most * peer)
