"""What ties listed firms together: owners and lenders.

The table of owners is undated, so it is shown beside the newest list alone.
"""

from datetime import date
from typing import Any

from warehouse.database import Connection
from warehouse.frames import records

LONGEST_CHAIN = 5

# A list is a past one if a later one was issued, or if the filings on hand run over a year beyond it.
CHAINS = """
WITH RECURSIVE stakes AS (
    FROM owners
    WHERE $as_of >= coalesce((SELECT max(as_of) FROM store.watchlist), $as_of)
        AND $as_of >= coalesce((SELECT quantile_disc(latest, 0.5) - 365 FROM (
            SELECT max(published_on) AS latest FROM derived.filings GROUP BY ticker
        )), $as_of)
),
chains AS (
    SELECT ticker, owner, percent, []::VARCHAR[] AS through
    FROM stakes
    WHERE $tickers::VARCHAR[] IS NULL OR list_contains($tickers::VARCHAR[], ticker)
    UNION ALL
    SELECT chains.ticker, stakes.owner, NULL, list_append(through, chains.owner)
    FROM chains
    JOIN stakes ON stakes.ticker = chains.owner
    WHERE len(through) < $longest - 1 AND stakes.owner != chains.ticker AND NOT list_contains(through, stakes.owner)
),
listed AS (
    SELECT ticker, name, tier FROM store.watchlist WHERE as_of = $as_of
)
SELECT
    chains.*, firm.name, firm.tier, holder.name AS owner_name, holder.tier AS owner_tier
FROM chains
LEFT JOIN listed AS firm USING (ticker)
LEFT JOIN listed AS holder ON holder.ticker = owner
QUALIFY 1 = row_number() OVER (PARTITION BY chains.ticker, owner ORDER BY len(through), through)
ORDER BY chains.ticker, len(through), percent DESC, owner
"""
# The `loans_filing_id` of `notes_as_of`, which takes longer to plan than all else that `portfolio` asks.
LOANS_FILINGS = """
SELECT checked.ticker, checked.period_end, filing_id
FROM checked_as_of($as_of) AS checked
JOIN derived.filings USING (filing_id)
LEFT JOIN derived.note_figures USING (filing_id)
WHERE list_contains($tickers::VARCHAR[], checked.ticker)
    AND status IN ('accepted', 'repaired') AND checked.period_end >= $as_of::DATE - 640
    AND (has_loans OR is_structured
        AND coalesce(figures['short_term_debt'], 0) + coalesce(figures['long_term_debt'], 0) = 0)
QUALIFY has_loans AND 1 = row_number() OVER (
    PARTITION BY checked.ticker
    ORDER BY checked.period_end DESC, is_structured DESC, checked.published_on DESC, checked.format_rank,
        checked.version DESC, filing_id DESC
)
"""
# The balance sheet has the loans of both terms, where the notes may list only one. "Other banks" and syndicates have
# no ticker: they count towards the whole, and are no lender.
LENDERS = f"""
WITH owed AS (
    SELECT
        ticker, chosen.period_end, lender, lender_ticker, amount, adds_up,
        greatest(
            sum(amount) OVER (PARTITION BY ticker), coalesce(short_term_loans, 0) + coalesce(long_term_loans, 0)
        ) AS whole
    FROM ({LOANS_FILINGS}) AS chosen
    JOIN derived.loans USING (filing_id)
    LEFT JOIN derived.note_bases USING (filing_id)
)
SELECT ticker, period_end, lender, lender_ticker, sum(amount) / whole AS share
FROM owed
WHERE adds_up AND lender_ticker != ticker AND whole > 0
GROUP BY ticker, period_end, lender, lender_ticker, whole
HAVING sum(amount) > 0
ORDER BY ticker, share DESC, lender
"""


def owners_of(db: Connection, tickers: list[str] | None, as_of: date) -> list[dict[str, Any]]:
    """Each listed owner of these firms, or of all, with both sides' names and tiers; nothing for a past list.

    An indirect owner has the firms between in `through`, and no `percent`.
    """
    return records(db, CHAINS, {"tickers": tickers, "as_of": as_of, "longest": LONGEST_CHAIN})


def lenders_of(db: Connection, tickers: list[str], as_of: date) -> list[dict[str, Any]]:
    """Each named bank's `share` of a firm's bank loans, by the latest report that lists them and was public."""
    return records(db, LENDERS, {"tickers": tickers, "as_of": as_of})
