"""What was found at ingest is shown later in the reader's language."""

import subprocess
import sys
from datetime import datetime

from lxml import html

from flows.steps.maintain import ingest_files
from tests.support.builders import rows
from tests.support.small_market import NOW, publish_on
from warehouse import database, runs

NAME = "laporan 31.12 to 1,000.5.csv"


def test_a_refusal_is_shown_in_indonesian_with_the_files_name_as_it_is(home, tmp_path):
    (tmp_path / NAME).write_text("ticker,period_end,total_assets\nJATU,31.12,5\n", encoding="utf-8")
    [(_, cause)] = ingest_files(home, [tmp_path / NAME]).refused
    assert "'31.12' is not a date" in cause
    with database.rewrite(home.warehouse) as db:
        runs.record(db, NOW, datetime(2024, 8, 3), None, ())  # only a new run changes the pages
        assert rows(db, "SELECT reason FROM filings WHERE file_name = ?", NAME) == [{"reason": cause}]

    command = [sys.executable, "-m", "flows", "status", "--home", home.root, "--language", "id"]
    status = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    [line] = [line for line in status.splitlines() if NAME in line]
    assert "'31.12' bukan tanggal" in line

    publish_on(home, NOW)
    pages = [html.parse(page).getroot() for page in home.site.rglob("quality.html") if "latest" in page.parts]
    told = {page.get("lang"): page.xpath("//tr[td = $name]", name=NAME)[0].text_content() for page in pages}
    assert told["en"] == NAME + cause
    assert "'31.12' bukan tanggal" in told["id"]
