"""A generated market of ten times the real one, 9,000 firms over 40 quarters, beside the first release."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.command import PROJECT, Cost, idxwatch, release
from benchmarks.measure import Measurement, beside
from flows.demo.market import LAST_YEAR, simulate
from flows.demo.tables import market_tables

FIRMS, YEARS = 9000, 10
NEWER_THAN_THE_PEER = ("halts.csv", "owners.csv", "special-notations.csv")  # which it would refuse
# The most of the peer's time, and the most gigabytes.
LIMITS = {"ingest": (1.2, 8), "the first run": (0.5, 4)}


def _costs(source: Path, tables: Path) -> list[Cost]:
    with TemporaryDirectory() as home:
        commands = (("ingest", tables), ("run", "--as-of", f"{LAST_YEAR + 1}-03-31"))
        return [idxwatch(*command, "--home", home, source=source) for command in commands]


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    with TemporaryDirectory() as tables, release() as source:
        for name, data in market_tables(simulate(FIRMS, YEARS)).items():
            if name not in NEWER_THAN_THE_PEER:
                Path(tables, name).write_bytes(data)
        costs = zip(_costs(PROJECT, Path(tables)), _costs(source, Path(tables)), strict=True)
    found = []
    for (name, (most, gigabytes)), (ours, peer) in zip(LIMITS.items(), costs, strict=True):
        fits = ours.gigabytes <= gigabytes
        found += [
            beside(f"{name} of {FIRMS:,} firms", ours.seconds, peer.seconds, most),
            Measurement("its memory", ours.gigabytes, peer.gigabytes, "GB", f"at most {gigabytes}", fits),
        ]
    return found
