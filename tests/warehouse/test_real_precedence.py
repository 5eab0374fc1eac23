"""The real table of notations and its continuation, however they are saved and ingested."""

import os
import shutil

import pytest

from flows.home import Home
from flows.steps.maintain import ingest_files
from warehouse import database

pytestmark = pytest.mark.corpus


@pytest.mark.parametrize("is_one_call", [True, False])
@pytest.mark.parametrize("order", [("market", "later"), ("later", "market")])
def test_lifted_spells_stay_lifted(corpus, tmp_path, order, is_one_call):
    home, paths = Home(tmp_path / "home"), [tmp_path / folder / "notations.csv" for folder in order]
    for modified_at, path in enumerate(paths):
        path.parent.mkdir()
        shutil.copyfile(corpus / path.parent.name / path.name, path)
        os.utime(path, (modified_at, modified_at))
    for call in [paths] if is_one_call else [[path] for path in paths]:
        ingest_files(home, call)
    with database.read(home.warehouse) as db:
        assert db.execute("SELECT count(*) FROM notations WHERE last_seen IS NULL").fetchall() == [(439,)]
