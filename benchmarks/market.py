"""Whole commands on the real market beside an earlier release, and the demo."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import product
from pathlib import Path
from statistics import median_high
from tempfile import TemporaryDirectory

from benchmarks.command import PROJECT, Cost, idxwatch, release
from benchmarks.measure import Measurement, at_most, beside
from benchmarks.summaries import of_month_end, weekdays_after

AS_OF, MAY_END, JUNE_END, JULY_END = (
    date(2024, 4, 30),
    date(2024, 5, 31),
    date(2024, 6, 28),
    date(2024, 7, 31),
)
EVENINGS_TO = date(2024, 6, 7)  # a week of them
HOLDINGS = ("SRIL", "PBRX", "WIKA", "KAEF", "GOTO", "ANTM", "TLKM", "BBCA")
ANSWERS_TIMED, STARTS_TIMED = 9, 3

Command = tuple[object, ...]
Homes = Mapping[Path, Path]  # by the source that uses each


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    with TemporaryDirectory() as scratch:
        demo = Path(scratch, "demo")
        found = [
            at_most("demo", idxwatch("demo", "--home", demo).seconds, 180),
            at_most("--help", idxwatch("--help").seconds, 1),
            at_most("sql", idxwatch("sql", "--home", demo, "FROM watchlist").seconds, 1),
        ]
        if corpus is None or filings is None:
            return found

        def evening(day: date, summary: str | None = None) -> Command:
            saved = Path(scratch, f"GetStockSummary_{day}.json")
            saved.write_text(summary or of_month_end(corpus, day), "utf-8")
            return "run", "--as-of", day, "--from", saved

        week = [evening(*each) for each in weekdays_after(corpus, MAY_END, EVENINGS_TO)]
        with release() as peer:
            fresh = [
                {source: Path(scratch, f"{source.name}-{number}") for source in (PROJECT, peer)}
                for number in range(STARTS_TIMED)
            ]
            found += _compared("ingest", 0.9, fresh, ("ingest", corpus / "market", filings / "inline"))
            found += _compared("the first run", 0.75, fresh, ("run", "--as-of", AS_OF))
            homes, home = fresh[:1], fresh[0][PROJECT]
            for source, its_home in fresh[0].items():
                idxwatch("follow", *HOLDINGS, "--home", its_home, source=source)
            found += _compared("a run after a month away", 0.5, homes, evening(MAY_END))
            found += _compared("an evening's run", 0.5, homes, *week)
            found += _compared("a run after three weeks away", 0.5, homes, evening(JUNE_END))
            found += _compared("a quarter's first evening", 1, homes, evening(JULY_END))
            found += _compared("portfolio", 1, homes, *[("portfolio",)] * ANSWERS_TIMED)
            found += _compared("check TICKER", 1, homes, *[("check", HOLDINGS[0])] * ANSWERS_TIMED)
        idle = idxwatch("run", "--as-of", JULY_END, "--home", home)
        front = [home / "site" / "index.html", *(home / "site" / "assets").glob("site-*")]
        megabytes = sum(path.stat().st_size for path in front) / 1e6
        return [
            *found,
            at_most("a run with nothing new", idle.seconds, 5),
            at_most("the front page with all that it loads", megabytes, 1.5, "MB"),
        ]


def _compared(name: str, most: float, homes: Sequence[Homes], *commands: Command) -> Iterator[Measurement]:
    """The median of each command in each home. The sources take turns, so that other load disturbs both alike."""
    costs: dict[Path, list[Cost]] = {source: [] for source in homes[0]}
    for pair, command in product(homes, commands):
        for source, home in pair.items():
            costs[source].append(idxwatch(*command, "--home", home, source=source))
    ours, peer = map(median_high, costs.values())
    yield beside(name, ours.seconds, peer.seconds, most)
    yield Measurement("its memory", ours.gigabytes, peer.gigabytes, "GB", "at most 3", ours.gigabytes <= 3)
