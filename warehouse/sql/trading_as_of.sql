-- Each share's last twelve months at a date, from the one download of adjusted closes that covers most of them.
CREATE OR REPLACE MACRO adjusted_returns_as_of(on_date) AS TABLE
WITH month_ends AS (
    SELECT ticker, precedence, max(date) AS month_end, arg_max(adjusted_close, date) AS adjusted_close
    FROM derived.adjusted_closes
    WHERE date BETWEEN on_date::DATE - 460 AND on_date::DATE
    GROUP BY ticker, precedence, date_trunc('month', date)
),
returns AS (
    SELECT
        *,
        ln(adjusted_close / lag(adjusted_close) OVER by_date) AS change,
        date_diff('month', lag(month_end) OVER by_date, month_end) AS months
    FROM month_ends
    WINDOW by_date AS (PARTITION BY ticker, precedence ORDER BY month_end)
    QUALIFY date_diff('month', month_end, max(month_end) OVER (PARTITION BY ticker, precedence)) < 12
)
SELECT ticker, max(month_end) AS adjusted_to, list(change ORDER BY month_end) AS adjusted_returns, sum(months) AS adjusted_months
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
        CASE WHEN coalesce(previous_date >= comparable_from, true) THEN ln(close / lag(close) OVER by_date) END AS price_change,
        max(date) OVER (PARTITION BY ticker) AS last_date
    FROM month_ends
    WINDOW by_date AS (PARTITION BY ticker ORDER BY date)
    QUALIFY date_diff('month', date, last_date) < 12 AND is_fresh_price(last_date, on_date::DATE)
),
allowed_for AS (
    SELECT
        changes.ticker,
        date,
        sum(ln(factor)) FILTER (is_known) AS known_change,
        sum(abs(ln(factor))) FILTER (NOT is_known AND last_day <= date) AS doubtful_change,
        bool_or(NOT is_known) AS is_in_doubt
    FROM changes
    JOIN derived.adjustments ON adjustments.ticker = changes.ticker AND first_day <= date AND last_day > previous_date
    WHERE known_on <= on_date::DATE AND coalesce(replaced_on > on_date::DATE, true)
    GROUP BY changes.ticker, date
),
traded AS (
    SELECT
        ticker,
        max(date) AS priced_on,
        arg_max(close, date) AS close,
        count(price_change) AS traded_count,
        sum(date_diff('month', previous_date, date)) FILTER (price_change IS NOT NULL) AS traded_months,
        sum(price_change + coalesce(known_change, 0) ORDER BY date) AS traded_change, -- so the last digit is the same in any plan
        -- An unseen rights issue leaves a collapse standing, if it could lift the return by ten points at most.
        coalesce(exp(traded_change) * (exp(sum(doubtful_change)) - 1) > 0.1, false) AS may_hide_rights,
        list(price_change + coalesce(known_change, 0) ORDER BY date) FILTER (price_change IS NOT NULL AND is_in_doubt IS NOT TRUE)
            AS traded_returns,
        bool_or(origin = 'vendor') AS may_be_adjusted,
        CASE WHEN count(has_traded) >= 3 THEN avg(1 - has_traded::INTEGER) END AS untraded_share_12m,
        CASE WHEN count(has_traded) >= 3 THEN avg((NOT has_traded AND date < last_date)::INTEGER) FILTER (has_traded IS NOT NULL) END
            AS untraded_share_before,
        arg_max_null(has_no_bid, date) AS has_no_bid,
        median(value) AS traded_value_12m,
        arg_max(free_float, date) AS free_float
    FROM changes LEFT JOIN allowed_for USING (ticker, date)
    GROUP BY ticker
),
chosen AS (
    SELECT
        *,
        is_fresh_price(adjusted_to, on_date::DATE) AND len(adjusted_returns) + may_be_adjusted::INTEGER > traded_count AS is_sites,
        if(is_sites, adjusted_returns, traded_returns) AS monthly_returns,
        if(is_sites, len(adjusted_returns), traded_count) AS returns_on_hand
    FROM traded LEFT JOIN adjusted_returns_as_of(on_date) USING (ticker)
)
SELECT
    ticker,
    priced_on,
    close,
    -- A return across a missing month end spans two months.
    if(returns_on_hand < 3, returns_on_hand, if(is_sites, adjusted_months, traded_months))::BIGINT AS months_priced,
    CASE
        WHEN returns_on_hand < 3 THEN NULL
        WHEN is_sites THEN exp(list_aggregate(adjusted_returns, 'sum')) - 1
        WHEN NOT may_hide_rights THEN exp(traded_change) - 1
    END AS return_12m,
    CASE WHEN len(monthly_returns) >= 3 THEN list_aggregate(monthly_returns, 'stddev_samp') * sqrt(12) END AS volatility_12m,
    untraded_share_12m,
    untraded_share_before, -- had it traded on the last day
    traded_value_12m,
    has_no_bid,
    free_float
FROM chosen;

-- The day of each share's last trade. Where that may lie between the days on hand, it is the latest that it can be.
CREATE OR REPLACE MACRO last_trades_as_of(on_date) AS TABLE
WITH shown AS (
    SELECT
        ticker,
        min(date) FILTER (NOT has_traded) - 1 AS before_first_idle,
        max(last_trade_date) AS last_seen_trade,
        max(date) FILTER (tells_last_trade) AS told_on,
        max(date) FILTER (has_traded IS NOT NULL) AS trades_shown_on
    FROM derived.prices
    WHERE date <= on_date::DATE
    GROUP BY ticker
),
hidden AS (
    SELECT ticker, max(traded_by) AS traded_by FROM derived.moves WHERE date <= on_date::DATE GROUP BY ticker
),
halted AS (
    SELECT ticker, max(first_seen) - 1 AS before_halt
    FROM derived.halts
    WHERE known_on <= on_date::DATE AND coalesce(over_on > on_date::DATE, true)
    GROUP BY ticker
),
bounded AS (
    SELECT
        *,
        coalesce(traded_by > told_on, told_on IS NULL) AS is_bound,
        if(is_bound, greatest(last_seen_trade, least(coalesce(traded_by, before_first_idle), before_halt)), last_seen_trade) AS day
    FROM shown LEFT JOIN hidden USING (ticker) LEFT JOIN halted USING (ticker)
)
SELECT
    ticker,
    -- Bare closes do not say whether the share traded.
    CASE WHEN day <= trades_shown_on OR before_halt IS NOT NULL THEN day END AS last_traded_on,
    is_bound AND last_traded_on IS NOT NULL AS last_trade_is_bound,
    CASE WHEN trades_shown_on > on_date::DATE - 365 AND day IS NOT NULL THEN greatest(trades_shown_on - day, 0) END AS days_since_trade
FROM bounded;
