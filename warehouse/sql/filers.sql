-- Each stock summary spells names its own way and adds new listings. Neither may have the history worked out again.
CREATE OR REPLACE TABLE derived.filers AS --: All that the firms' history takes from the list of issuers
SELECT
    ticker,
    -- Only for a firm with a filing that gives none.
    CASE WHEN ticker IN (SELECT ticker FROM derived.filings WHERE name IS NULL) THEN name END AS name,
    sector,
    idx_ic
FROM derived.register
SEMI JOIN derived.filings USING (ticker)
WHERE coalesce(sector, idx_ic) IS NOT NULL OR ticker IN (SELECT ticker FROM derived.filings WHERE name IS NULL);
