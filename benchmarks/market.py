"""Whole commands on the real market beside the first release, and the demo."""

import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.command import PROJECT, Cost, idxwatch, release
from benchmarks.measure import Measurement, at_most, beside

AS_OF, EVENING = "2024-04-30", "2024-05-31"
HOLDINGS = ("SRIL", "PBRX", "WIKA", "KAEF", "GOTO", "ANTM", "TLKM", "BBCA")
MOST_OF_THE_PEER = {"ingest": 1.2, "the first run": 0.6, "an evening's run": 0.35}


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    with TemporaryDirectory() as scratch:
        demo, home = Path(scratch, "demo"), Path(scratch, "real")
        found = [
            at_most("demo", idxwatch("demo", "--home", demo).seconds, 180),
            at_most("--help", idxwatch("--help").seconds, 1),
            at_most("sql", idxwatch("sql", "--home", demo, "FROM watchlist").seconds, 1),
        ]
        if corpus is None or filings is None:
            return found
        with zipfile.ZipFile(corpus / "idx-replies" / "stock-summaries.zip") as summaries:
            summary = Path(summaries.extract(f"GetStockSummary_{EVENING}.json", scratch))
        sources = (corpus / "market", filings / "inline")
        with release() as source:
            peer = _costs(source, Path(scratch, "peer"), sources, summary)
        ours = _costs(PROJECT, home, sources, summary)
        for name, most in MOST_OF_THE_PEER.items():
            found.append(beside(name, ours[name].seconds, peer[name].seconds, most))
            found.append(at_most("its memory", ours[name].gigabytes, 4, "GB"))
        return [*found, *_answers(home)]


def _costs(source: Path, home: Path, sources: tuple[Path, ...], summary: Path) -> dict[str, Cost]:
    commands = (
        ("ingest", *sources),
        ("run", "--as-of", AS_OF),
        ("run", "--as-of", EVENING, "--from", summary),
    )
    costs = [idxwatch(*command, "--home", home, source=source) for command in commands]
    return dict(zip(MOST_OF_THE_PEER, costs, strict=True))


def _answers(home: Path) -> list[Measurement]:
    def seconds(*arguments: object) -> float:
        return min(idxwatch(*arguments, "--home", home).seconds for _ in range(3))

    front = [home / "site" / "index.html", *(home / "site" / "assets").glob("site-*")]
    idle = seconds("run", "--as-of", EVENING)
    idxwatch("follow", "--home", home, *HOLDINGS)
    return [
        at_most("a run with nothing new", idle, 5),
        at_most("portfolio", seconds("portfolio"), 1.5),
        at_most("check TICKER", seconds("check", HOLDINGS[0]), 1.5),
        at_most("the front page with all that it loads", sum(map(_megabytes, front)), 1.5, "MB"),
    ]


def _megabytes(path: Path) -> float:
    return path.stat().st_size / 1e6
