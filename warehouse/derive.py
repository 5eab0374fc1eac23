"""Works out the derived tables and views from the stored rows, doing only what has changed.

A script is passed over while every table that it declares holds what it held when the script last ran.
"""

import hashlib
from pkgutil import resolve_name

from duckdb import DuckDBPyConnection

from warehouse import scripts
from warehouse.descriptions import describe

RECORD = """
CREATE TABLE derived.scripts (script VARCHAR, tables_digest VARCHAR);
COMMENT ON TABLE derived.scripts IS 'What the tables of each script held when it last ran';
COMMENT ON COLUMN derived.scripts.script IS 'The script''s file name';
COMMENT ON COLUMN derived.scripts.tables_digest IS 'Fingerprint of the rows that it read and wrote';
"""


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
        tables = [*script.reads, *script.writes]
        if not is_anew and last_run.get(name) == _digest(db, tables, contents):
            continue
        run(db, script, with_definitions=is_anew)
        for table in script.writes:
            contents.pop(table, None)
        last_run[name] = _digest(db, tables, contents)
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


def run(db: DuckDBPyConnection, script: scripts.Script, with_definitions: bool) -> None:
    """Views and macros are slow to make, and change only with the SQL."""
    for statement in db.extract_statements(script.sql):
        if with_definitions or not _is_definition(statement.query):
            db.execute(statement)
    if script.check:
        resolve_name(script.check)(db)


def _is_definition(sql: str) -> bool:
    return any(
        line.startswith(("CREATE OR REPLACE VIEW", "CREATE OR REPLACE MACRO")) for line in sql.splitlines()
    )


def _digest(db: DuckDBPyConnection, tables: list[str], contents: dict[str, object]) -> str:
    """A fingerprint of the tables' rows. `contents` remembers each table's own."""
    for table in tables:
        if table not in contents:
            contents[table] = db.execute(f"SELECT count(*), sum(hash(*COLUMNS(*))) FROM {table}").fetchone()
    return hashlib.sha256(repr([(table, contents[table]) for table in tables]).encode()).hexdigest()
