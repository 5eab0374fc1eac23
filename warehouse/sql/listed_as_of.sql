-- The firms whose shares were listed at a date, with the last that the sources of prices showed of each.
CREATE OR REPLACE MACRO listed_as_of(on_date) AS TABLE
WITH filers AS (
    SELECT
        ticker,
        min(published_on) AS first_filed_on,
        {% for column in ["name", "sector", "has_listed_shares"] %}
        arg_max({{ column }}, (period_end, published_on, filing_id)) AS {{ column }},
        {% endfor %}
    FROM derived.filings
    WHERE published_on <= on_date::DATE
    GROUP BY ticker
),
quoted AS (
    SELECT
        ticker,
        max(date) AS last_quoted_on,
        max(date) FILTER (origin = 'idx' OR notations IS NOT NULL) = max(date) AS is_quoted_by_idx,
        max(last_trade_date) AS last_traded_on,
        max(date) FILTER (close IS NOT NULL) AS last_priced_on,
        arg_max(close, date) AS last_close,
        min(date) FILTER (notations IS NOT NULL) AS notations_first_shown_on,
        max(date) FILTER (notations IS NOT NULL) AS notations_shown_on,
        min(date) FILTER (is_empty IS NOT NULL) AS orders_first_shown_on,
        max(date) FILTER (is_empty IS NOT NULL) AS orders_shown_on,
        max(date) FILTER (NOT is_empty) AS last_tradable_on
    FROM derived.prices
    WHERE date <= on_date::DATE
    GROUP BY ticker
),
departed AS (
    SELECT ticker, max(date) AS delisted_on FROM derived.delistings WHERE date <= on_date::DATE GROUP BY ticker
),
candidates AS (
    SELECT
        ticker,
        coalesce(register.name, filers.name) AS name,
        coalesce(register.sector, filers.sector) AS sector,
        listed_on, last_listed_on, first_filed_on, has_listed_shares, delisted_on,
        quoted.* EXCLUDE (ticker),
        register.ticker IS NOT NULL AS is_registered
    FROM derived.register
    FULL JOIN filers USING (ticker)
    FULL JOIN quoted USING (ticker)
    LEFT JOIN departed USING (ticker)
    WHERE first_filed_on IS NOT NULL OR ticker NOT IN (SELECT ticker FROM derived.share_classes)
),
market AS (
    SELECT
        -- Only a list that holds nearly all filers shows, by leaving one out, that it has no listed shares.
        CASE
            WHEN avg(is_registered::INTEGER) FILTER (first_filed_on IS NOT NULL) > 0.8
            THEN max(listed_on) FILTER (listed_on <= on_date::DATE)
        END AS register_whole_on,
        quantile_disc(last_quoted_on, 0.5) AS most_quoted_on,
        -- A few shares' own histories may just have been saved on different days.
        CASE WHEN count(*) FILTER (is_quoted_by_idx) >= 100 THEN max(last_quoted_on) ELSE max(notations_shown_on) END
            AS whole_market_on
    FROM candidates
)
SELECT
    ticker, name, sector, CASE WHEN listed_on <= on_date::DATE THEN listed_on END AS listed_on,
    last_close, last_priced_on, notations_first_shown_on, notations_shown_on,
    orders_first_shown_on, orders_shown_on, last_tradable_on
FROM candidates, market
WHERE CASE
    WHEN last_listed_on < on_date::DATE THEN false
    -- A code may be listed again, while a source may go on repeating the last close for a time.
    WHEN delisted_on >= coalesce(last_traded_on, last_priced_on - 100, delisted_on) THEN false
    -- IDX still quotes a suspended share, so one that it has dropped has left. Other sources may just stop.
    WHEN is_quoted_by_idx AND whole_market_on > last_quoted_on THEN last_quoted_on > most_quoted_on - 100
    WHEN last_quoted_on IS NOT NULL THEN true
    WHEN is_registered THEN coalesce(listed_on <= on_date::DATE, first_filed_on IS NOT NULL)
    ELSE has_listed_shares IS NOT FALSE AND coalesce(first_filed_on > register_whole_on, true)
END;
