"""How much a home grows: an evening's run on the real market on every weekday of a quarter."""

import json
import zipfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.command import idxwatch
from benchmarks.measure import Measurement, at_most

# Old lists are first thinned after a month, so growth is counted over the three that follow it.
FIRST, COUNTED_FROM, LAST = date(2024, 4, 30), date(2024, 6, 5), date(2024, 9, 5)
PARTS = ("archive", "warehouse.duckdb", "site", "models")  # the drift reports are linked into the site
MOST_MEGABYTES_A_YEAR = 1000


def _summaries(real: str) -> Iterator[tuple[date, str]]:
    """The corpus has month ends only, so each day's is the last one's with its traded closes moved a little."""
    summary, random = json.loads(real), Random(16)
    for day in pd.bdate_range(FIRST, LAST, inclusive="right"):
        for row in summary["data"]:
            close = (
                max(round(row["Close"] * random.uniform(0.97, 1.03)), 1) if row["Volume"] else row["Close"]
            )
            row |= {"Date": day.isoformat(), "Previous": row["Close"], "Close": close}
        yield day.date(), json.dumps(summary, indent=2)


def _megabytes(home: Path) -> dict[str, float]:
    """A file with several names counts once."""
    sizes, seen = dict.fromkeys(PARTS, 0.0), set()
    for part in PARTS:
        for path in filter(Path.is_file, [home / part, *(home / part).rglob("*")]):
            if (file := path.stat()).st_ino not in seen:
                seen.add(file.st_ino)
                sizes[part] += file.st_size / 1e6
    return sizes


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    if corpus is None or filings is None:
        return []
    with zipfile.ZipFile(corpus / "idx-replies" / "stock-summaries.zip") as summaries:
        real = summaries.read(f"GetStockSummary_{FIRST}.json").decode()
    with TemporaryDirectory() as scratch:
        home, saved, sizes = Path(scratch, "home"), Path(scratch, "GetStockSummary.json"), {}
        idxwatch("ingest", "--home", home, corpus / "market", filings / "inline")
        for day, summary in [(FIRST, real), *_summaries(real)]:
            saved.write_text(summary, "utf-8")
            idxwatch("run", "--home", home, "--as-of", day, "--from", saved)
            sizes[day] = _megabytes(home)
            print(f"Played to {day}: {sum(sizes[day].values()):.0f} MB", flush=True)
    yearly = {part: 4 * (sizes[LAST][part] - sizes[COUNTED_FROM][part]) for part in PARTS}
    found = [
        Measurement(f"{part}, {when}", megabytes[part], None, "MB", "reported", True)
        for when, megabytes in {"at first": sizes[FIRST], "at last": sizes[LAST], "a year": yearly}.items()
        for part in PARTS
    ]
    return [*found, at_most("all, a year", sum(yearly.values()), MOST_MEGABYTES_A_YEAR, "MB")]
