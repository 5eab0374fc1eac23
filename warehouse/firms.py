"""Looking up one firm."""

from datetime import date

from warehouse.database import Connection
from warehouse.frames import scalar


def names(db: Connection) -> dict[str, str]:
    return dict(db.execute("SELECT ticker, coalesce(name, '') FROM issuers ORDER BY ticker").fetchall())


def is_financial(db: Connection, ticker: str, period_end: date | None) -> bool:
    query = "SELECT count(*) > 0 FROM statements WHERE ticker = ? AND period_end = ? AND is_financial"
    return scalar(db, query, [ticker, period_end])


def last_filed_on(db: Connection, ticker: str) -> date | None:
    return scalar(db, "SELECT max(published_on) FROM filings WHERE ticker = ?", [ticker])


def rulings(db: Connection) -> list[tuple[str, str | None, date]]:
    return db.execute("SELECT status, reason, published_on FROM filings").fetchall()


def sectors(db: Connection) -> dict[str, str | None]:
    return dict(db.execute("SELECT ticker, sector FROM issuers").fetchall())
