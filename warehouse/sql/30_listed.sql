-- The firms whose shares were listed at a date.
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
    SELECT ticker, max(date) AS last_quoted_on, max(date) FILTER (notations IS NOT NULL) = max(date) AS is_quoted_by_idx
    FROM derived.prices
    WHERE date <= on_date::DATE
    GROUP BY ticker
),
candidates AS (
    SELECT
        ticker,
        coalesce(register.name, filers.name) AS name,
        coalesce(register.sector, filers.sector) AS sector,
        listed_on, last_listed_on, first_filed_on, has_listed_shares, last_quoted_on, is_quoted_by_idx,
        register.ticker IS NOT NULL AS is_registered
    FROM derived.register
    FULL JOIN filers USING (ticker)
    FULL JOIN quoted USING (ticker)
),
market AS (
    SELECT
        -- Only a list that holds nearly all filers shows, by leaving one out, that it has no listed shares.
        CASE
            WHEN avg(is_registered::INTEGER) FILTER (first_filed_on IS NOT NULL) > 0.8
            THEN max(listed_on) FILTER (listed_on <= on_date::DATE)
        END AS register_whole_on,
        quantile_disc(last_quoted_on, 0.5) AS most_quoted_on
    FROM candidates
)
SELECT ticker, name, sector, CASE WHEN listed_on <= on_date::DATE THEN listed_on END AS listed_on
FROM candidates, market
WHERE CASE
    WHEN last_listed_on < on_date::DATE THEN false
    -- IDX still quotes a suspended share, so one that it has dropped has left. Other sources may just stop.
    WHEN is_quoted_by_idx THEN last_quoted_on > most_quoted_on - 100
    WHEN last_quoted_on IS NOT NULL THEN true
    WHEN is_registered THEN coalesce(listed_on <= on_date::DATE, first_filed_on IS NOT NULL)
    ELSE has_listed_shares IS NOT FALSE AND coalesce(first_filed_on > register_whole_on, true)
END;

-- Prices are not adjusted for splits, which show as the logs of shares and price moving against each other.
CREATE OR REPLACE MACRO is_split(price_change, share_change) AS
abs(share_change) > 0.4 AND abs(price_change + share_change) < abs(price_change);

-- Each share's price and its last twelve months, at a date.
CREATE OR REPLACE MACRO trading_as_of(on_date) AS TABLE
WITH month_ends AS (
    SELECT ticker, date, close, listed_shares, last_trade_date
    FROM derived.prices
    WHERE date BETWEEN on_date::DATE - 460 AND on_date::DATE AND close IS NOT NULL
    QUALIFY date = max(date) OVER (PARTITION BY ticker, date_trunc('month', date))
),
changes AS (
    SELECT
        *,
        ln(close / lag(close) OVER by_date) AS price_change,
        ln(listed_shares / lag(listed_shares) OVER by_date) AS share_change,
        date_diff('month', date, max(date) OVER (PARTITION BY ticker)) AS months_ago
    FROM month_ends
    WINDOW by_date AS (PARTITION BY ticker ORDER BY date)
),
returns AS (
    SELECT
        *,
        lead(share_change) OVER by_date AS next_share_change,
        CASE
            WHEN is_split(price_change, share_change) THEN price_change + share_change
            -- IDX sometimes counts the new shares a month after the price has moved.
            WHEN is_split(price_change, next_share_change) AND abs(price_change + next_share_change) < abs(price_change) / 2
                AND NOT is_split(lead(price_change) OVER by_date, next_share_change)
            THEN price_change + next_share_change
            ELSE price_change
        END AS monthly_return
    FROM changes
    WINDOW by_date AS (PARTITION BY ticker ORDER BY date)
)
SELECT
    ticker,
    max(date) AS priced_on,
    arg_max(close, date) AS close,
    count(monthly_return) AS months_priced,
    CASE WHEN months_priced >= 3 THEN exp(sum(monthly_return ORDER BY date)) - 1 END AS return_12m,
    CASE WHEN months_priced >= 3 THEN stddev_samp(monthly_return ORDER BY date) * sqrt(12) END AS volatility_12m,
    max(date) - max(last_trade_date) AS days_since_trade
FROM returns
WHERE months_ago < 12 AND ticker IN (SELECT ticker FROM month_ends WHERE is_fresh_price(date, on_date::DATE))
GROUP BY ticker;

-- Each listed firm with what the exchange showed of it at a date.
CREATE OR REPLACE MACRO market_as_of(on_date) AS TABLE
WITH letters AS (
    SELECT
        ticker,
        string_agg(DISTINCT notation, '' ORDER BY notation) FILTER (coalesce(last_seen >= on_date::DATE, true)) AS notations,
        string_agg(DISTINCT notation, '' ORDER BY notation) FILTER (coalesce(last_seen >= on_date::DATE - 365, true))
            AS notations_12m,
        string_agg(DISTINCT notation, '' ORDER BY notation) FILTER (coalesce(last_seen >= on_date::DATE - 730, true))
            AS notations_24m,
        max(first_seen) FILTER (notation = 'B') AS bankruptcy_petition_on,
        max(first_seen) FILTER (notation = 'M') AS moratorium_petition_on,
        max(first_seen) FILTER (notation = 'L' AND coalesce(last_seen >= on_date::DATE, true)) AS late_since
    FROM derived.notations
    WHERE first_seen <= on_date::DATE
    GROUP BY ticker
),
-- The days on which someone is known to have looked at the notations.
looked AS (
    SELECT min(day) AS notations_from, max(day) AS notations_to
    FROM (
        SELECT unnest([first_seen, last_seen + 1]) AS day FROM derived.notations
        UNION ALL SELECT date FROM derived.prices WHERE notations IS NOT NULL
    )
    WHERE day <= on_date::DATE
)
SELECT
    listed.*,
    trading.* EXCLUDE (ticker),
    notations_from,
    notations_to,
    notations_from IS NOT NULL AS notations_known,
    coalesce(letters.notations, '') AS notations,
    coalesce(letters.notations_12m, '') AS notations_12m,
    coalesce(letters.notations_24m, '') AS notations_24m,
    bankruptcy_petition_on,
    moratorium_petition_on,
    on_date::DATE - late_since AS days_marked_late
FROM listed_as_of(on_date) AS listed
LEFT JOIN trading_as_of(on_date) AS trading USING (ticker)
LEFT JOIN letters USING (ticker)
CROSS JOIN looked;
