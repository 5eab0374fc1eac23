"""Turns the `--: text` remarks in the SQL files into DuckDB comments on tables, views and columns.

A column with no remark in its own statement takes the one from the nearest object that it selects from.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from warehouse import scripts
from warehouse.messages import quoted

CREATE = re.compile(
    r"^(?:CREATE (?:OR REPLACE )?(?:TABLE(?: IF NOT EXISTS)?|VIEW|MACRO)|ALTER TABLE) ([\w.]+)(.*)", re.M
)
ALIASED_COLUMN = re.compile(r"\b(?:AS|ADD COLUMN) (\w+)[^()]*$")
LEADING_COLUMN = re.compile(r"\s*(?:\w+\.)?(\w+)")
SOURCE = re.compile(r"(?:\bFROM |\bJOIN |\('(?=derived\.))([\w.]+)")  # a macro may be given a relation's name


class Declaration(NamedTuple):
    description: str
    columns: dict[str, str]
    sources: list[str]


@cache
def _declarations() -> dict[str, Declaration]:
    found: dict[str, Declaration] = {}
    for script in [*scripts.migrations().values(), *(each.sql for each in scripts.definitions().values())]:
        parts = CREATE.split(script)[1:]
        for name, heading, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
            declared = found.setdefault(name, Declaration(heading.partition("--:")[2].strip(), {}, []))
            declared.sources.extend(SOURCE.findall(heading + body))
            for line in body.splitlines():
                code, _, remark = line.partition("--:")
                if remark and (column := ALIASED_COLUMN.search(code) or LEADING_COLUMN.match(code)):
                    declared.columns[column[1]] = remark.strip()
    return found


def _lineage(name: str, declarations: dict[str, Declaration]) -> Iterator[Declaration]:
    names = [name]
    for current in names:
        if declared := declarations.get(current):
            yield declared
            names.extend(source for source in declared.sources if source not in names)


def describe(db: DuckDBPyConnection) -> None:
    """Describes what has no description yet, which is all that was made again."""
    relations = db.execute("""
        SELECT schema_name, table_name, view_name IS NOT NULL, list(column_name)
        FROM duckdb_columns() AS columns
        LEFT JOIN (SELECT view_oid, view_name FROM duckdb_views()) ON view_oid = table_oid
        WHERE database_name = current_database() AND NOT columns.internal AND comment IS NULL
            AND NOT ends_with(table_name, 'snapshots') -- no script declares them
        GROUP BY ALL
    """).fetchall()
    if not relations:
        return
    declarations, comments = _declarations(), []
    for schema, table, is_view, columns in relations:
        name = table if schema == "main" else f"{schema}.{table}"
        if name not in declarations:
            continue
        comments.append(
            f"COMMENT ON {'VIEW' if is_view else 'TABLE'} {name} IS {quoted(declarations[name].description)}"
        )
        lineage = list(_lineage(name, declarations))
        for column in columns:
            if text := next((each.columns[column] for each in lineage if column in each.columns), None):
                comments.append(f'COMMENT ON COLUMN {name}."{column}" IS {quoted(text)}')
    db.execute(";".join(["BEGIN", *comments, "COMMIT"]))  # else each is a write to disk
