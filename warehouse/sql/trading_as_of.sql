-- Prices are not adjusted for splits. One that no price site reports shows as the logs of shares and price moving against each other.
CREATE OR REPLACE MACRO is_split(price_change, share_change) AS
abs(share_change) > 0.4 AND abs(price_change + share_change) < abs(price_change);

-- Each share's last twelve months at a date, from the one download of adjusted closes that covers most of them.
CREATE OR REPLACE MACRO adjusted_returns_as_of(on_date) AS TABLE
WITH month_ends AS (
    SELECT ticker, precedence, max(date) AS month_end, arg_max(adjusted_close, date) AS adjusted_close
    FROM derived.adjusted_closes
    WHERE date BETWEEN on_date::DATE - 460 AND on_date::DATE
    GROUP BY ticker, precedence, date_trunc('month', date)
),
returns AS (
    SELECT *, ln(adjusted_close / lag(adjusted_close) OVER (PARTITION BY ticker, precedence ORDER BY month_end)) AS change
    FROM month_ends
    QUALIFY date_diff('month', month_end, max(month_end) OVER (PARTITION BY ticker, precedence)) < 12
)
SELECT ticker, max(month_end) AS adjusted_to, list(change ORDER BY month_end) AS adjusted_returns
FROM returns
WHERE abs(change) < ln(8)
GROUP BY ticker, precedence
QUALIFY 1 = row_number() OVER (PARTITION BY ticker ORDER BY date_trunc('month', adjusted_to) DESC, count(*) DESC, precedence DESC);

-- Each share's price and its last twelve months, at a date.
CREATE OR REPLACE MACRO trading_as_of(on_date) AS TABLE
WITH month_ends AS (
    FROM derived.prices
    WHERE date BETWEEN on_date::DATE - 460 AND on_date::DATE AND close IS NOT NULL
        AND coalesce(next_priced_on > least(last_day(date), on_date::DATE), true)
),
changes AS (
    SELECT
        *,
        lag(date) OVER by_date AS previous_date,
        CASE WHEN coalesce(previous_date >= comparable_from, true) THEN ln(close * basis / lag(close * basis) OVER by_date) END
            AS price_change,
        ln(listed_shares / basis / lag(listed_shares / basis) OVER by_date) AS share_change,
        last_value(date) OVER (by_date ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) AS last_date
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
    WHERE date_diff('month', date, last_date) < 12 AND is_fresh_price(last_date, on_date::DATE)
    WINDOW by_date AS (PARTITION BY ticker ORDER BY date)
),
traded AS (
    SELECT
        ticker,
        max(date) AS priced_on,
        arg_max(close, date) AS close,
        list(monthly_return ORDER BY date) FILTER (monthly_return IS NOT NULL) AS traded_returns,
        bool_or(origin = 'vendor') AS may_be_adjusted,
        -- A new close shows a trade that fell between the days on hand, or that a source of bare closes leaves out.
        greatest(
            coalesce(max(last_trade_date), min(date) FILTER (volume = 0)),
            max(previous_date) FILTER (price_change != 0 AND volume = 0),
            max(date) FILTER (price_change != 0 AND has_traded IS NULL)
        ) AS last_traded_on,
        max(date) FILTER (has_traded IS NOT NULL) AS trades_shown_on,
        CASE WHEN count(has_traded) >= 3 THEN avg(1 - has_traded::INTEGER) END AS untraded_share_12m,
        arg_max_null(has_no_bid, date) AS has_no_bid,
        median(value) AS traded_value_12m,
        arg_max(free_float, date) AS free_float
    FROM returns
    GROUP BY ticker
),
chosen AS (
    SELECT
        *,
        CASE
            WHEN is_fresh_price(adjusted_to, on_date::DATE) AND len(adjusted_returns) + may_be_adjusted::INTEGER
                > coalesce(len(traded_returns), 0) THEN adjusted_returns
            ELSE coalesce(traded_returns, [])
        END AS monthly_returns
    FROM traded LEFT JOIN adjusted_returns_as_of(on_date) USING (ticker)
)
SELECT
    ticker,
    priced_on,
    close,
    len(monthly_returns) AS months_priced,
    CASE WHEN months_priced >= 3 THEN exp(list_aggregate(monthly_returns, 'sum')) - 1 END AS return_12m,
    CASE WHEN months_priced >= 3 THEN list_aggregate(monthly_returns, 'stddev_samp') * sqrt(12) END AS volatility_12m,
    last_traded_on,
    CASE WHEN last_traded_on > trades_shown_on THEN 0 ELSE trades_shown_on - last_traded_on END AS days_since_trade,
    untraded_share_12m,
    traded_value_12m,
    has_no_bid,
    free_float
FROM chosen;
