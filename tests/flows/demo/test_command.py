"""The whole command, as a newcomer runs it."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from flows.home import Home
from tests.support.language import commands_on_pages, english_on_indonesian_pages
from tests.support.page_audit import audit
from warehouse import database

SQL_PAGE = Path(__file__).parents[3] / "docs" / "sql.md"
TIERS_BY_QUARTER = {
    "DEMO01": "clear clear clear",
    "DEMO05": "(high|watch) distress distress",
    "DEMO06": "(high|watch) (high|watch) distress",
    "DEMO07": "clear (high|watch) high",
    "DEMO08": "(high|watch) (watch|clear) clear",
    "DEMO09": "(high|watch) high high",
}


@pytest.mark.slow
def test_the_demo_ends_on_a_short_list_can_be_run_again_and_answers_the_docs_queries(tmp_path):
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("IDXWATCH", "PREFECT"))
    }
    first, again = (
        subprocess.run(
            [sys.executable, "-m", "flows", "demo"],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            encoding="utf-8",
        )
        for _ in range(2)
    )
    assert (first.returncode, again.returncode) == (0, 0), first.stderr + again.stderr

    home = Home(tmp_path.resolve() / "idxwatch-demo")
    assert "fictional" in first.stdout
    assert re.search(r"DEMO06 +distress .* debt moratorium", first.stdout)
    assert first.stdout.rstrip().endswith(str(home.site / "index.html"))
    ending = first.stdout[first.stdout.rindex("Watchlist as of") :].splitlines()
    assert len(ending) <= 30 and max(map(len, ending[:-1])) <= 80
    assert "fictional" in (home.site / "index.html").read_text(encoding="utf-8").lower()
    assert "Refused: 2024-09-30/DEMO11/instance.zip" in first.stderr
    assert first.stderr.count("Refused") == 1
    assert first.stdout.count("To: portfolio") == 3
    assert first.stdout.endswith(again.stdout)
    assert re.search(
        r"(?s)Your portfolio.*DEMO06  In distress.*DEMO09.*halted since 1 Nov 2024", again.stdout
    )
    assert "Nothing is new" in again.stderr
    with database.read(home.warehouse) as db:
        assert db.execute("SELECT count(*) FROM watchlist GROUP BY as_of").fetchall() == [(72,)] * 3
        assert db.execute("SELECT recipient, status FROM alerts").fetchall() == [("portfolio", "shown")] * 3
        tiers = dict(
            db.execute(
                "SELECT ticker, string_agg(tier, ' ' ORDER BY as_of) FROM watchlist GROUP BY 1"
            ).fetchall()
        )
        queries = re.findall(r"```sql\n(.*?)```", SQL_PAGE.read_text(encoding="utf-8"), re.S)
        assert len(queries) >= 10
        for query in queries:
            assert db.execute(query.replace("SRIL", "DEMO06")).fetchall(), query
        (decision,) = db.execute(
            "SELECT arg_min(decision, as_of) FROM model_runs WHERE model = 'forecast'"
        ).fetchone()
    assert decision == "trained"
    for ticker, expected in TIERS_BY_QUARTER.items():
        assert re.fullmatch(expected, tiers[ticker]), ticker
    audited = audit(home.root)
    assert audited.faults == [] and audited.checked.total() > 10_000
    for pages in (home.site, home.private, home.drift):
        assert english_on_indonesian_pages(pages) == {}
    assert commands_on_pages(home.site) == {}
    assert_the_example_notebook_runs_in(tmp_path)


def assert_the_example_notebook_runs_in(folder):
    import nbclient
    import nbformat

    notebook = nbformat.read(SQL_PAGE.parent / "examples" / "demo.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=folder, timeout=120)
    shown = [cell.outputs[-1]["data"]["text/html"] for cell in notebook.cells if cell.cell_type == "code"]
    assert (
        "In distress" in shown[0]
        and "Fictional market" in shown[2]
        and "negative equity" in shown[-1].lower()
    )
