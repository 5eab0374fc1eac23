"""The conflicts between files that their user should hear of. `sql/precedence.sql` settles them."""

from collections.abc import Collection
from typing import Literal, NamedTuple

from warehouse.database import Connection

# The files of a call that speak for one day, with rows of one kind.
PEERS = """
SELECT source FROM (
    SELECT source, day, unnest(kinds) AS kind FROM derived.arrivals
    WHERE source IN (SELECT unnest($files)) QUALIFY count(*) OVER (PARTITION BY day, is_download) > 1
)
QUALIFY count(kind) OVER (PARTITION BY day, kind) > 1
"""
# Comparing rows is slow, and most calls bring one day's prices.
POSSIBLE = f"""
SELECT
    EXISTS ({PEERS}),
    bool_or(source IN (SELECT sha256 FROM derived.filing_files)),
    bool_or(is_behind AND NOT is_download)
FROM derived.arrivals WHERE source IN (SELECT unnest($files))
"""
TIED_TABLES = f"""
WITH peers AS ({PEERS})
SELECT 'tied', source, other, differing
FROM overlaps_of((SELECT list(source) FROM peers), (SELECT list(source) FROM peers), same_day_only := true)
"""
TIED_FILINGS = """
WITH tied AS (FROM derived.versions JOIN store.filings USING (filing_id) WHERE sha256 IN (SELECT unnest($files)))
SELECT 'tied_filings', earlier.sha256, later.sha256, count(*)
FROM tied AS earlier JOIN tied AS later USING (ticker, period_end, standing)
WHERE earlier.version < later.version
GROUP BY ALL
"""
OUTDATED = """
SELECT 'outdated', source, other, differing FROM overlaps_of(
    (SELECT list(source) FROM derived.arrivals WHERE is_behind AND NOT is_download AND list_contains($files, source)),
    (SELECT list(source) FROM derived.arrivals WHERE source NOT IN (SELECT unnest($files)))
)
"""
REOPENED = """
SELECT 'reopens', source, other, reopened FROM derived.corrections WHERE source IN (SELECT unnest($files))
"""
# A few corrected rows do not replace a table, so giving it again never undoes them.
REPLACED = """
SELECT 'replaced', source, other, differing
FROM overlaps_of(
    (SELECT list(source) FROM derived.arrivals WHERE NOT is_download AND source IN (SELECT unnest($files))),
    (SELECT list(source) FROM derived.arrivals WHERE NOT is_download AND source NOT IN (SELECT unnest($files)))
)
JOIN (SELECT source, count(*) AS own_rows FROM claims() GROUP BY source) USING (source)
JOIN derived.arrivals AS own USING (source)
JOIN derived.arrivals AS later ON later.source = other AND later.call >= own.call
WHERE 2 * shared > own_rows AND (later.call > own.call OR later.day IS NOT DISTINCT FROM own.day)
"""
NAMED = """
SELECT kind, file.file_name, rival.file_name, count
FROM ({}) AS found(kind, source, other, count)
JOIN (store.files JOIN derived.sources ON source = sha256) AS file ON file.sha256 = found.source
JOIN (store.files JOIN derived.sources ON source = sha256) AS rival ON rival.sha256 = found.other
WHERE count > 0 AND (file.precedence < rival.precedence OR kind IN ('reopens', 'tied_filings'))
QUALIFY 1 = row_number() OVER (PARTITION BY kind, found.source ORDER BY rival.precedence DESC)
ORDER BY ALL
"""


class Conflict(NamedTuple):
    kind: Literal["tied", "tied_filings", "outdated", "reopens", "replaced"]
    file_name: str
    other_name: str
    rows: int


def conflicts_of_call(db: Connection, hashes: Collection[str]) -> list[Conflict]:
    """Where the files of one call tie with each other, lose to an earlier call's, or reopen its spells."""
    if not hashes:
        return []
    ((may_tie, has_filings, is_behind),) = db.execute(POSSIBLE, {"files": [*hashes]}).fetchall()
    queries = {TIED_TABLES: may_tie, TIED_FILINGS: has_filings, OUTDATED: is_behind, REOPENED: is_behind}
    return _conflicts(db, hashes, *(query for query, may_find in queries.items() if may_find))


def replaced_tables(db: Connection, hashes: Collection[str]) -> list[Conflict]:
    """Those of these files that another table of mostly the same rows has overruled since they came."""
    return _conflicts(db, hashes, REPLACED)


def _conflicts(db: Connection, hashes: Collection[str], *queries: str) -> list[Conflict]:
    found = (db.execute(NAMED.format(query), {"files": [*hashes]}).fetchall() for query in queries if hashes)
    return [Conflict(*row) for rows in found for row in rows]
