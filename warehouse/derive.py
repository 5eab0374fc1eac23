"""Works out the derived tables and views from the stored rows, doing only what has changed.

A script is passed over while every table that it names, itself or through a macro, a view or its
checks, holds what it held when the script last ran.
"""

import hashlib
import re
from functools import cache
from importlib.resources import files
from pkgutil import resolve_name
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from warehouse import scripts
from warehouse.descriptions import describe

COMMENT = re.compile(r"--.*")
STATEMENT_START = re.compile(r"^(?=(?:CREATE|UPDATE|INSERT|DELETE|ALTER|DROP) )", re.M)
DEFINES = re.compile(r"CREATE OR REPLACE (?:VIEW|MACRO) ([\w.]+)")
WRITES = re.compile(r"\b(?:TABLE|UPDATE|INTO|DELETE FROM) (derived\.\w+)")
NAMES = re.compile(r"\b((?:store|derived)\.\w+)|(?:FROM|JOIN)\s+(\w+)\b(?![.(])|(\w+)\(")
TABLES = (
    "SELECT schema_name || '.' || table_name FROM duckdb_tables() WHERE database_name = current_database()"
)
RECORD = """
CREATE TABLE derived.scripts (script VARCHAR, tables_digest VARCHAR);
COMMENT ON TABLE derived.scripts IS 'What the tables of each script held when it last ran';
COMMENT ON COLUMN derived.scripts.script IS 'The script''s file name';
COMMENT ON COLUMN derived.scripts.tables_digest IS 'Fingerprint of the rows that it read and wrote';
"""


class Work(NamedTuple):
    """What a script does to tables. Its views and macros read nothing until they are used."""

    sql: str
    names: set[str]
    written: set[str]


def _names_in(text: str) -> set[str]:
    return {"".join(groups) for groups in NAMES.findall(text)}


@cache
def _work() -> dict[str, Work]:
    defined: dict[str, set[str]] = {}
    found = {}
    for name, script in scripts.definitions().items():
        sql = ""
        for statement in STATEMENT_START.split(script.sql):
            code = COMMENT.sub("", statement).strip()
            names = _names_in(code)
            if definition := DEFINES.match(code):
                defined[definition[1]] = names.union(*(defined.get(each, ()) for each in names))
            elif code:
                sql += statement
        text = COMMENT.sub("", sql) + "".join(map(_source_of, script.checks))
        names = _names_in(text)
        found[name] = Work(
            sql, names.union(*(defined.get(each, ()) for each in names)), {*WRITES.findall(text)}
        )
    return found


def _source_of(check: str) -> str:
    package, _, module = check.partition(":")[0].rpartition(".")
    return (files(package) / f"{module}.py").read_text(encoding="utf-8")


def is_up_to_date(db: DuckDBPyConnection) -> bool:
    """Whether this release's SQL made the views and derived tables."""
    return db.execute("SELECT digest FROM store.definitions").fetchall() == [(scripts.definitions_digest(),)]


def derive(db: DuckDBPyConnection) -> list[str]:
    """Gives the names of the scripts that had to run."""
    db.begin()
    is_anew = not is_up_to_date(db)
    if is_anew:
        db.execute(f"DROP SCHEMA derived CASCADE; CREATE SCHEMA derived; {RECORD}")
    last_run = dict(db.execute("FROM derived.scripts").fetchall())
    contents: dict[str, object] = {}
    ran = []
    for name, script in scripts.definitions().items():
        work = _work()[name]
        if not is_anew and (not work.names or last_run.get(name) == _digest(db, work.names, contents)):
            continue
        db.execute(script.sql if is_anew else work.sql)
        for check in script.checks:
            resolve_name(check)(db)
        for table in work.written:
            contents.pop(table, None)
        last_run[name] = _digest(db, work.names, contents)
        ran.append(name)
    if ran:
        describe(db)
        db.execute("DELETE FROM derived.scripts; DELETE FROM store.definitions")
        db.execute(
            "INSERT INTO derived.scripts SELECT unnest(?), unnest(?)", [[*last_run], [*last_run.values()]]
        )
        db.execute("INSERT INTO store.definitions VALUES (?)", [scripts.definitions_digest()])
    db.commit()
    return ran


def _digest(db: DuckDBPyConnection, names: set[str], contents: dict[str, object]) -> str:
    """A fingerprint of the rows of those names that are tables. `contents` remembers each table's own."""
    tables = sorted(names.intersection(table for (table,) in db.execute(TABLES).fetchall())) if names else []
    for table in tables:
        if table not in contents:
            contents[table] = db.execute(f"SELECT count(*), sum(hash(*COLUMNS(*))) FROM {table}").fetchone()
    return hashlib.sha256(repr([(table, contents[table]) for table in tables]).encode()).hexdigest()
