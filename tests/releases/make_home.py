"""Has a release write the small home that `test_homes.py` opens.

    git archive COMMIT | tar -x -C SOURCE
    python -m tests.releases.make_home SOURCE tests/releases/COMMIT

The market is invented. Plotly's and Evidently's scripts are left out, since they are large and not ours.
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


def views(warehouse):
    """Each view's number of rows."""
    with duckdb.connect(warehouse, read_only=True) as db:
        names = db.execute("SELECT view_name FROM duckdb_views() WHERE schema_name = 'main' AND NOT internal")
        return {name: db.sql(f"SELECT count(*) FROM {name}").fetchall()[0][0] for (name,) in names.fetchall()}


def make_home(source, target, scratch):
    def python(*arguments):
        command = [sys.executable, "-P", *map(str, arguments)]
        environment = os.environ | {"PYTHONPATH": str(source), "DESK_URLS": desk.url}
        return subprocess.run(command, env=environment, check=True, stdout=subprocess.PIPE).stdout

    home = scratch / "home"
    home.mkdir()
    (home / "idxwatch.toml").write_text(SETTINGS, encoding="utf-8")
    tables = made_up_market.write_tables(
        made_up_market.public_on(made_up_market.market(), DAYS[-1]), scratch / "tables"
    )
    (scratch / "one.csv").write_text("".join((tables / "statements.csv").read_text().splitlines(True)[:2]))
    with webhook() as desk:
        for day in DAYS:
            desk.is_down = day == DAYS[-1]  # so that an alert is left undelivered
            python("-m", "flows", "run", "--as-of", day, "--from", tables, "--home", home)
    (target / "views.json").write_text(json.dumps(views(home / "warehouse.duckdb"), indent=1) + "\n")

    def kept(member):
        is_left_out = any(part in member.name for part in ("/prefect", "plotly-", "/drift"))
        return None if is_left_out else member.replace(uname="", gname="", deep=False)

    with tarfile.open(target / "home.tar.xz", "w:xz", preset=9) as archive:
        for name in ("home", "one.csv"):
            archive.add(scratch / name, name, filter=kept)
    (target / "surface.txt").write_bytes(python(surface.__file__, home))


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        make_home(Path(sys.argv[1]).resolve(), Path(sys.argv[2]), Path(folder))
