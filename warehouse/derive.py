"""Works out the derived tables and views from the stored rows, running only the scripts that are stale."""

from functools import partial
from pkgutil import resolve_name

from duckdb import DuckDBPyConnection, Statement

from warehouse import scripts
from warehouse.memory import within_limit
from warehouse.products import WAREHOUSE_CODE, Product, WarehouseLedger

DEFINITIONS = Product("definitions", code=WAREHOUSE_CODE)
DEFINES = ("CREATE OR REPLACE VIEW", "CREATE OR REPLACE MACRO")
_parsed: dict[str, list[Statement]] = {}


def is_up_to_date(db: DuckDBPyConnection) -> bool:
    """Whether this code made the views and derived tables."""
    return not WarehouseLedger(db).is_stale(DEFINITIONS)


def derive(db: DuckDBPyConnection) -> list[str]:
    """Gives the names of the scripts that had to run."""
    return within_limit(db, partial(_derive, db))


def _derive(db: DuckDBPyConnection) -> list[str]:
    db.begin()
    ledger, ran = WarehouseLedger(db), []
    if is_anew := ledger.is_stale(DEFINITIONS):
        db.execute("DROP SCHEMA derived CASCADE; CREATE SCHEMA derived")
    for name, script in scripts.definitions().items():
        product = Product(f"script {name}", reads=script.reads, writes=script.writes, code=WAREHOUSE_CODE)
        if is_anew or ledger.is_stale(product):
            kept = [Product(f"kept {table}", writes=[table], code=WAREHOUSE_CODE) for table in script.keeps]
            for each in kept:
                if not is_anew and ledger.is_stale(each):
                    db.execute(f"DELETE FROM {each.writes[0]}")
            run(db, script, with_definitions=is_anew)
            for each in (*kept, product):
                ledger.note(each)
            ran.append(name)
    if ran:
        ledger.record(DEFINITIONS)
    db.commit()
    return ran


def run(db: DuckDBPyConnection, script: scripts.Script, with_definitions: bool) -> None:
    """Views and macros are slow to make, and change only with the code."""
    for statement in _parse(db, script.sql):
        if with_definitions or not any(line.startswith(DEFINES) for line in statement.query.splitlines()):
            db.execute(statement)
    if script.check:
        resolve_name(script.check)(db)


def _parse(db: DuckDBPyConnection, sql: str) -> list[Statement]:
    if sql not in _parsed:
        _parsed[sql] = db.extract_statements(sql)
    return _parsed[sql]
