"""A broker's statement that is loaded by mistake."""

import pytest

from flows.home import Home
from flows.reading.workers import read_path
from flows.steps.ingest import ingest, survey
from tests.support.statements import ACCOUNT, statement
from warehouse import database
from warehouse.files import known_files


def read_here(files, hints):
    return (read_path(file, hints) for file in files)


@pytest.mark.parametrize("password", [None, "rahasia"])
def test_a_statement_is_refused_and_leaves_no_trace(tmp_path, password):
    home, path = Home(tmp_path / "home"), tmp_path / f"SOA_{ACCOUNT}.pdf"
    path.write_bytes(statement("stockbit", [("ZZAA", 1500, 258)], password=password))
    with database.in_memory() as db:
        outcome = ingest(db, home, survey([path], {}), read_here)
        outcome.hide_private_names()
        (refusal,) = outcome.refused
        assert "idxwatch follow" in refusal.cause and ACCOUNT not in refusal.file_name
        assert known_files(db) == {}
    assert [path for path in home.root.rglob("*") if path.is_file()] == []
