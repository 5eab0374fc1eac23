"""How much a home grows: an evening's run on the real market on every weekday of over four months.

The filings are all there from the start, so what a year's new reports add to the archive is not counted.
"""

from collections import Counter
from datetime import date, timedelta
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from benchmarks.command import PROJECT, idxwatch, release
from benchmarks.measure import Measurement
from benchmarks.summaries import of_month_end, weekdays_after

# By SETTLED the home has its month of daily lists, its daily editions and its copies. It is weighed then and a quarter
# later, each time over several evenings, since the warehouse frees room and fills it again.
FIRST, SETTLED = date(2024, 4, 30), date(2024, 6, 5)
QUARTER, WEIGHED_OVER = timedelta(weeks=13), timedelta(16)
LAST = SETTLED + QUARTER + WEIGHED_OVER
HOLDINGS = ("SRIL", "PBRX", "WIKA", "KAEF", "GOTO", "ANTM", "TLKM", "BBCA")
PARTS = ("archive", "warehouse.duckdb", "warehouse.copies", "drift", "site", "models", "outbox")
REST, ALL = "the rest", "all"
AT_FIRST, BOUNDED, LASTING, FIRST_YEAR = (
    "at first",
    "bounded growth",
    "lasting growth a year",
    "growth in the first year",
)
MOST_MEGABYTES_A_YEAR = 400

Megabytes = dict[str, float]  # by part


def megabytes(home: Path) -> Megabytes:
    """Of every file in the home. One with several names counts once, under the first."""
    sizes, seen = Counter[str](), set()
    for path in sorted(filter(Path.is_file, home.rglob("*"))):
        if (file := path.stat()).st_ino not in seen:
            seen.add(file.st_ino)
            top = path.relative_to(home).parts[0]
            sizes[top if top in PARTS else REST] += file.st_size
    return {part: sizes[part] / 1e6 for part in (*PARTS, REST)} | {ALL: sizes.total() / 1e6}


def _date_the_copies(home: Path, day: date) -> None:
    """A home keeps one copy for each day by the clock, so evenings played at one sitting would leave just one."""
    for copy in list((home / "warehouse.copies").glob("[0-9]*-*")):
        number, _, rest = copy.name.partition("-")
        made_on, _, ending = rest.partition(".")
        if date.fromisoformat(made_on) > day:
            copy.rename(copy.with_name(f"{number}-{day}.{ending}"))


def play(corpus: Path, filings: Path, source: Path = PROJECT) -> dict[date, Megabytes]:
    """The home's size after each evening, with the code in `source`."""
    with TemporaryDirectory() as scratch:
        home, saved, sizes = Path(scratch, "home"), Path(scratch, "GetStockSummary.json"), {}
        idxwatch("ingest", "--home", home, corpus / "market", filings / "inline", source=source)
        idxwatch("follow", "--home", home, *HOLDINGS, source=source)
        for day, summary in [(FIRST, of_month_end(corpus, FIRST)), *weekdays_after(corpus, FIRST, LAST)]:
            saved.write_text(summary, "utf-8")
            idxwatch("run", "--home", home, "--as-of", day, "--from", saved, source=source)
            _date_the_copies(home, day)
            sizes[day] = megabytes(home)
            print(f"Played to {day}:", ", ".join(f"{k} {v:.0f}" for k, v in sizes[day].items()), flush=True)
    return sizes


def growth(sizes: dict[date, Megabytes]) -> dict[tuple[str, str], float]:
    """By kind and part. What is bounded is what the home had gained by SETTLED, beyond its lasting growth."""

    def weighed(part: str, start: date) -> float:
        return mean(each[part] for day, each in sizes.items() if start <= day < start + WEIGHED_OVER)

    found, years_to_settle = {}, (SETTLED + WEIGHED_OVER / 2 - FIRST) / (4 * QUARTER)
    for part, first in sizes[FIRST].items():
        lasting = 4 * (weighed(part, SETTLED + QUARTER) - weighed(part, SETTLED))
        bounded = weighed(part, SETTLED) - first - lasting * years_to_settle
        found |= {(AT_FIRST, part): first, (BOUNDED, part): bounded, (LASTING, part): lasting}
    return dict(sorted(found.items())) | {(FIRST_YEAR, ALL): found[BOUNDED, ALL] + found[LASTING, ALL]}


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    if corpus is None or filings is None:
        return []
    ours = growth(play(corpus, filings))
    with release() as source:
        peers = growth(play(corpus, filings, source))
    found = {
        key: Measurement(", ".join(key), size, peers[key], "MB", "reported", True)
        for key, size in ours.items()
    }
    is_met = ours[LASTING, ALL] <= MOST_MEGABYTES_A_YEAR
    limited = found.pop((LASTING, ALL))._replace(target=f"at most {MOST_MEGABYTES_A_YEAR}", met=is_met)
    return [*found.values(), limited]
