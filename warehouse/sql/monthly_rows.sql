-- Rows of IDX's monthly table are versioned among themselves, so that they change nothing about any other filing.
CREATE OR REPLACE TABLE derived.monthly_rows AS --: The monthly table's rows, without those that only repeat the edition before
WITH shown AS (
    SELECT
        filing_id, ticker, period_start, period_end, arrived_on, precedence,
        CASE WHEN edition IS NOT NULL THEN least(edition, arrived_on) END AS edition_on,
        -- A file that does not name its edition is placed by its newest statement.
        least(coalesce(edition, max(period_end) OVER (PARTITION BY sha256) + 62), arrived_on) AS shown_on,
        hash(period_start, audit_opinion, audit_status, list_sort(map_entries(figures))) AS content
    FROM store.filings JOIN derived.filing_files USING (sha256)
    WHERE format = 'monthly-table'
),
compared AS (
    SELECT *, row_number() OVER in_turn AS turn, content IS DISTINCT FROM lag(content) OVER in_turn AS is_new
    FROM shown
    WINDOW in_turn AS (PARTITION BY ticker, period_end ORDER BY shown_on, precedence, filing_id)
),
distinct_rows AS (
    SELECT
        ticker, period_end, version,
        arg_min(filing_id, turn) AS filing_id,
        min(period_start) AS period_start,
        min(shown_on) AS shown_on,
        min(edition_on) AS first_edition_on,
        max(edition_on) AS last_edition_on,
        least(first_edition_on, min(arrived_on)) AS latest
    FROM (SELECT *, sum(is_new::INTEGER) OVER (PARTITION BY ticker, period_end ORDER BY turn)::INTEGER AS version FROM compared)
    GROUP BY ticker, period_end, version
),
-- An edition of the whole market that lacks a firm shows that it was not listed yet.
whole_editions AS (
    SELECT edition_on FROM shown WHERE edition_on IS NOT NULL GROUP BY ALL HAVING count(DISTINCT ticker) >= 100
),
supplied AS (
    SELECT ticker, period_end, arg_min(published_on, (-precedence, published_on)) AS supplied_on
    FROM derived.publications JOIN derived.filing_files ON filing_files.sha256 = source
    WHERE publications.sha256 IS NULL AND published_on > period_end
    GROUP BY ALL
),
filed AS (
    SELECT
        ticker, period_end,
        min(published_on) FILTER (NOT published_on_is_estimate) AS filed_on,
        min(published_on) AS thought_filed_on
    FROM derived.versions JOIN store.filings USING (filing_id)
    WHERE NOT is_superseded
    GROUP BY ALL
),
bounded AS (
    SELECT
        *,
        CASE WHEN version = 1 AND least(supplied_on, filed_on) <= latest THEN least(supplied_on, filed_on) END AS known_date,
        coalesce(least(supplied_on, thought_filed_on), usual_publication(period_start, period_end)) AS estimate,
        greatest(
            max(last_edition_on) OVER (PARTITION BY ticker ORDER BY period_end RANGE UNBOUNDED PRECEDING EXCLUDE GROUP),
            (SELECT max(edition_on) FROM whole_editions WHERE edition_on < first_edition_on)
        ) AS older_shown_on
    FROM distinct_rows
    LEFT JOIN supplied USING (ticker, period_end)
    LEFT JOIN filed USING (ticker, period_end)
),
dated AS (
    SELECT *, greatest(period_end + 1, least(latest, CASE
        WHEN version > 1 THEN latest
        WHEN known_date IS NOT NULL THEN known_date
        -- The firm was late, and only the edition that has the row shows by when it had filed.
        WHEN estimate <= older_shown_on THEN coalesce(first_edition_on, greatest(shown_on, older_shown_on + 1))
        ELSE estimate
    END)) AS day
    FROM bounded
)
SELECT
    filing_id, version,
    min(day) OVER (PARTITION BY ticker, period_end ORDER BY version DESC) AS published_on,
    known_date IS NULL AS published_on_is_estimate,
    shown_on --: The last day of the first edition that holds it, estimated where that is not named
FROM dated;
