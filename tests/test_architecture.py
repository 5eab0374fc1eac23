"""What import-linter cannot see: a connection is handed round, so SQL needs no import."""

import ast
import re
from pathlib import Path

import pytest

PROJECT = Path(__file__).parents[1]
SQL = re.compile(r"\b(SELECT\b.+\bFROM|INSERT INTO|DELETE FROM|UPDATE \S+ SET|FROM (store|derived)\.)", re.S)
RUNS_SQL = {"execute", "executemany", "cursor", "scalar", "records"}


def lines_with_sql(source):
    def has_sql(node):
        if isinstance(node, ast.Call):
            return getattr(node.func, "attr", getattr(node.func, "id", None)) in RUNS_SQL
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        return is_text and SQL.search(node.value) and "idxwatch sql" not in node.value

    return sorted({node.lineno for node in ast.walk(ast.parse(source)) if has_sql(node)})


def test_sql_is_recognised():
    assert lines_with_sql('a = "SELECT 1 FROM t"\nb = "Select one from these"\ndb.execute(a)') == [1, 3]


@pytest.mark.parametrize("package", ["extractors", "models", "reports", "flows", "idxwatch"])
def test_only_the_warehouse_holds_sql(package):
    found = {
        str(path.relative_to(PROJECT)): lines
        for path in (PROJECT / package).rglob("*.py")
        if (lines := lines_with_sql(path.read_text(encoding="utf-8")))
    }
    assert found == {}
