"""A generated market of ten times the real one, 9,000 firms over 40 quarters, beside an earlier release."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.command import PROJECT, Cost, idxwatch, release
from benchmarks.measure import Measurement
from flows.demo.market import LAST_YEAR, simulate
from flows.demo.tables import market_tables

FIRMS, YEARS = 9000, 10
WORK = ("ingest", "the first run")
MOST_GIGABYTES = 3


def _costs(source: Path, tables: Path) -> list[Cost]:
    with TemporaryDirectory() as home:
        commands = (("ingest", tables), ("run", "--as-of", f"{LAST_YEAR + 1}-03-31"))
        return [idxwatch(*command, "--home", home, source=source) for command in commands]


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    with TemporaryDirectory() as tables, release() as source:
        for name, data in market_tables(simulate(FIRMS, YEARS)).items():
            Path(tables, name).write_bytes(data)
        costs = zip(WORK, _costs(PROJECT, Path(tables)), _costs(source, Path(tables)), strict=True)
    found, target = [], f"at most {MOST_GIGABYTES}"
    for name, ours, peer in costs:
        fits = ours.gigabytes <= MOST_GIGABYTES
        found += [
            Measurement(f"{name} of {FIRMS:,} firms", ours.seconds, peer.seconds, "s", "reported", True),
            Measurement("its memory", ours.gigabytes, peer.gigabytes, "GB", target, fits),
        ]
    return found
