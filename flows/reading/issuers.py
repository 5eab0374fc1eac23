"""What the warehouse knows that can give a ticker to a PDF which prints none."""

from warehouse.database import Connection

NAMES = """
SELECT ticker, arg_max(name, (recency, name))
FROM (
    SELECT ticker, name, DATE '9999-01-01' AS recency FROM store.issuers
    UNION ALL SELECT ticker, name, period_end FROM store.filings WHERE format NOT LIKE 'pdf%'
)
WHERE name IS NOT NULL
GROUP BY ticker
"""


def issuer_names(db: Connection) -> dict[str, str]:
    return dict(db.execute(NAMES).fetchall())


def tickers_of_files(db: Connection) -> dict[str, str]:
    """By hash, the ticker under which IDX listed a file or a publications table names it."""
    query = "SELECT sha256, min(ticker) FROM store.publications WHERE sha256 IS NOT NULL GROUP BY sha256"
    return dict(db.execute(query).fetchall())
