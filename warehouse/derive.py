"""Works out every derived table and view from the stored rows."""

from pkgutil import resolve_name

from duckdb import DuckDBPyConnection

from warehouse import scripts
from warehouse.descriptions import describe


def derive(db: DuckDBPyConnection) -> None:
    db.begin()
    for script in scripts.definitions().values():
        db.execute(script.sql)
        for check in script.checks:
            resolve_name(check)(db)
    describe(db)
    db.execute("DELETE FROM store.definitions")
    db.execute("INSERT INTO store.definitions VALUES (?)", [scripts.definitions_digest()])
    db.commit()
