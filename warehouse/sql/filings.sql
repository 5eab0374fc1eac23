CREATE OR REPLACE TABLE derived.filings AS --: Each filing with its version, its publication date and its true period
WITH every_version AS (
    FROM derived.versions
    UNION ALL BY NAME
    SELECT * EXCLUDE (shown_on), false AS is_structured, false AS is_superseded, false AS is_abridged FROM derived.monthly_rows
)
SELECT
    filings.* REPLACE (
        without_imbalance(warnings, hidden_funds.filing_id IS NOT NULL)
            || [date_warning].list_filter(lambda text: text IS NOT NULL) AS warnings,
        without_imbalance(faults, hidden_funds.filing_id IS NOT NULL)
            || CASE WHEN period_end > arrived_on THEN [{{ message("true_period.unended") }}] ELSE [] END AS faults
    ),
    versions.* EXCLUDE (filing_id, date_warning, standing),
    last_value(industry IGNORE NULLS) OVER so_far AS known_industry, --: The industry that it states, else the one last stated before it
    last_value(sector IGNORE NULLS) OVER so_far AS known_sector --: The sector, likewise
FROM store.filings
JOIN every_version AS versions USING (filing_id)
LEFT JOIN derived.hidden_funds USING (filing_id)
JOIN derived.filing_files USING (sha256)
WINDOW so_far AS (PARTITION BY ticker ORDER BY published_on, period_end, filing_id ROWS UNBOUNDED PRECEDING);
