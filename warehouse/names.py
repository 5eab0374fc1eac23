"""The names that firms have gone by."""

from datetime import date

from warehouse.database import Connection

# A list of issuers without a date may be from after the day, so it is left out.
NAMES = """
SELECT ticker, list(DISTINCT name ORDER BY name)
FROM (
    SELECT ticker, name FROM derived.filings WHERE published_on <= $as_of
    UNION
    SELECT ticker, name FROM store.issuers JOIN derived.sources USING (source) JOIN derived.arrivals USING (source)
    WHERE day <= $as_of
)
WHERE name IS NOT NULL
GROUP BY ticker
"""


def names_as_of(db: Connection, as_of: date) -> dict[str, list[str]]:
    """By ticker, from the filings and the lists of issuers up to that day."""
    return dict(db.execute(NAMES, {"as_of": as_of}).fetchall())
