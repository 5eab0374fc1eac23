"""Has a release write the small home that `test_homes.py` opens, and run the script kept beside it.

    git archive COMMIT | tar -x -C SOURCE
    python -m tests.releases.make_home SOURCE tests/releases/COMMIT

The market is invented. Plotly's and Evidently's scripts, the exports and the warehouse's copies are left out,
since they are large. So are notices of failure, which name a folder of the machine that made the home.
"""

import json
import os
import subprocess
import sys
import tarfile
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from tests.releases import surface
from tests.support import made_up_market
from tests.support.receivers import webhook

FIRST_RELEASE = "720c064"  # which had no portfolio and no scheduler, and whose home has the whole market
DAYS = (date(2021, 12, 31), date(2022, 3, 31))
SETTINGS = """
[schedule]
extra_runs = "weekly"
[site]
url = "https://example.org/watch/"
[[alerts.subscribers]]
name = "desk"
urls_env = "DESK_URLS"
"""
FIRMS = 26
# Between the two days the first reports, the second is taken to court, the third files late, and the last is halted.
REPORTED, PETITIONED, LATE, HALTED = HELD = ("ZACZ", "ZAGZ", "ZAHZ", "ZAKZ")
PORTFOLIO_URLS = "IDXWATCH_PORTFOLIO_URLS"
LAST_CHECK = '{"started_at":"2022-03-31T13:00:00Z","tries":1,"trouble":null}'
LEFT_OUT = ("/prefect", "plotly-", "/drift", ".copies", "/site/data/", "/outbox/failure-")


def market(release):
    rows = made_up_market.market()
    if release.name == FIRST_RELEASE:
        return rows
    tickers = sorted({row["ticker"] for row in rows["statements"]})[:FIRMS]
    rows = {kind: [row for row in table if row["ticker"] in tickers] for kind, table in rows.items()}
    spell = {"first_seen": date(2022, 2, 14), "last_seen": None}
    rows["notations"] += [
        {"ticker": PETITIONED, "notation": "M", **spell},
        {"ticker": LATE, "notation": "L", **spell},
    ]
    rows["halts"].append({"ticker": HALTED, **spell, "trading_days": None})
    for price in rows["prices"]:
        if price["ticker"] == HALTED and price["date"] > spell["first_seen"]:
            price["last_trade_date"] = date(2022, 2, 11)
    return rows


def stand_in_scheduler(folder):
    """Programs that take any entry and install none. Each notes in `asked` what it was asked."""
    folder.mkdir()
    for name in ("systemctl", "launchctl"):
        (folder / name).write_text('#!/bin/sh\necho "$@" >> "${0%/*}/asked"\n')
        (folder / name).chmod(0o755)
    return folder


def views(warehouse):
    """Each view's number of rows."""
    with duckdb.connect(warehouse, read_only=True) as db:
        names = db.execute("SELECT view_name FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal")
        return {name: db.sql(f"SELECT count(*) FROM {name}").fetchall()[0][0] for (name,) in names.fetchall()}


def make_home(source, target, scratch):
    def python(*arguments, **variables):
        command = [sys.executable, "-P", *map(str, arguments)]
        environment = {"PYTHONPATH": str(source), "HOME": str(scratch), "PATH": "bin"} | variables
        return subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE).stdout

    def idxwatch(*arguments, **variables):
        python("-m", "flows", *arguments, "--home", "home", **variables)

    os.chdir(scratch)
    Path("home").mkdir()
    Path("home/idxwatch.toml").write_text(SETTINGS, encoding="utf-8")
    idxwatch("follow", *(f"{ticker}=10" for ticker in HELD), "--as-of", DAYS[0])
    with webhook() as desk, webhook() as investor:
        for day in DAYS:
            tables = made_up_market.write_tables(
                made_up_market.public_on(market(target), day), Path(str(day))
            )
            desk.is_down = day == DAYS[-1]  # so that an alert is left undelivered
            urls = {"DESK_URLS": desk.url, PORTFOLIO_URLS: investor.url}
            idxwatch("run", "--as-of", day, "--from", tables, **urls)
    (target / "views.json").write_text(json.dumps(views("home/warehouse.duckdb"), indent=1) + "\n")
    Path("one.csv").write_text("".join((tables / "statements.csv").read_text().splitlines(True)[:2]))

    stand_in_scheduler(Path("bin"))
    idxwatch("schedule", "on", **{PORTFOLIO_URLS: "json://investor.invalid/"})
    Path("home/schedule/last-check.json").write_text(LAST_CHECK)

    def kept(member):
        is_left_out = any(part in member.name for part in LEFT_OUT)
        return None if is_left_out else member.replace(uname="", gname="", deep=False)

    with tarfile.open(target / "home.tar.xz", "w:xz", preset=9) as archive:
        for name in ("home", "one.csv"):
            archive.add(name, filter=kept)
    (target / "results.json").write_bytes(python(target / "script.py", "home"))
    (target / "surface.txt").write_bytes(python(surface.__file__, "home"))


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        make_home(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve(), Path(folder))
