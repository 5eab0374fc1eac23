CREATE OR REPLACE TABLE derived.publications AS --: Publication dates as imported, and those of saved report indexes by each firm's own year end
WITH year_starts AS (
    -- A firm may change its year, so nearby filings decide. The longest shows it best, as a quarter may start later.
    SELECT
        ticker,
        year,
        arg_min(month(period_start), (
            greatest(abs(year(period_end) - year), 1),
            -months_between(period_start, period_end),
            abs(year(period_end) - year),
            period_start
        )) AS first_month
    FROM (SELECT DISTINCT ticker, year FROM store.listings) JOIN store.filings USING (ticker)
    GROUP BY ALL
),
-- A year that straddles two is listed under either, so it is the later one that had ended by then.
candidates AS (
    SELECT
        listings.*,
        (make_date(year - years_back, coalesce(first_month, 1), 1) + to_months(months))::DATE - 1 AS period_end
    FROM store.listings
    LEFT JOIN year_starts USING (ticker, year)
    CROSS JOIN (VALUES (0), (1)) AS either(years_back)
    WHERE years_back = 0 OR first_month > 1
)
FROM store.publications
UNION ALL BY NAME
SELECT source, ticker, max(period_end) AS period_end, published_on
FROM candidates
WHERE period_end < published_on
GROUP BY source, ticker, year, months, published_on;
