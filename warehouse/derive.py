"""Works out every derived table and view from the stored rows."""

from duckdb import DuckDBPyConnection

from warehouse import scripts
from warehouse.checks.rulings import check_across_filings
from warehouse.descriptions import describe

# Scripts from this one on read the rulings of the checks across filings.
FIRST_AFTER_CHECKS = "10_statements.sql"


def derive(db: DuckDBPyConnection) -> None:
    db.begin()
    for name, script in scripts.definitions().items():
        if name == FIRST_AFTER_CHECKS:
            check_across_filings(db)
        db.execute(script)
    describe(db)
    db.execute("DELETE FROM store.definitions")
    db.execute("INSERT INTO store.definitions VALUES (?)", [scripts.definitions_digest()])
    db.commit()
