-- The snapshot that models read: each listed firm with what was public at a date.
CREATE OR REPLACE MACRO firms_as_of(on_date) AS TABLE
WITH periods AS MATERIALIZED (
    FROM periods_as_of(on_date, years := 4, reprice := true)
),
latest AS (
    FROM periods QUALIFY month = max(month) OVER (PARTITION BY ticker)
),
record AS (
    SELECT
        ticker,
        -- An opinion over two years old has been superseded, even by a report whose source gives none.
        arg_max(audit_opinion, month) FILTER (period_end > on_date::DATE - 730) AS latest_audit_opinion,
        max(period_end) FILTER (audit_opinion IS NOT NULL) AS audited_period_end,
        max(period_end) FILTER (negative_equity) AS negative_equity_on
    FROM periods
    GROUP BY ticker
),
market AS (
    SELECT quantile_disc(period_end, 0.5) AS market_period_end FROM latest
),
-- Reports of a later period than the latest usable one, which failed their checks.
set_aside AS (
    SELECT filings.ticker, max(filings.period_end) AS quarantined_period_end
    FROM derived.filings
    LEFT JOIN latest USING (ticker)
    WHERE filings.published_on <= on_date::DATE AND month_number(filings.period_end) > coalesce(latest.month, 0)
    GROUP BY filings.ticker
)
SELECT
    on_date::DATE AS as_of,
    listed.*,
    coalesce(latest.is_financial, listed.sector = 'Financials', false) AS is_financial,
    latest.* EXCLUDE (ticker, name, is_financial),
    {% for name in ratios %}
    one_year.{{ name }} AS {{ name }}_1y,
    two_years.{{ name }} AS {{ name }}_2y,
    {% endfor %}
    on_date::DATE - latest.period_end AS statement_age_days,
    divide(latest.revenue_ttm, latest.current_liabilities) AS revenue_to_bills,
    over_positive(latest.trade_receivables, latest.revenue_ttm) AS receivables_to_revenue,
    latest.total_liabilities * latest.idr_per_unit * 100 / latest.price_index AS real_liabilities,
    record.* EXCLUDE (ticker),
    quarantined_period_end,
    last_day(CASE WHEN latest.is_annual THEN latest.period_end + INTERVAL 1 YEAR - INTERVAL 5 DAY
        ELSE latest.period_start + INTERVAL 11 MONTH END) AS next_year_end,
    -- A report that most firms lack too is missing from the warehouse; that is not the firm's doing.
    CASE
        WHEN market_period_end >= next_year_end AND coalesce(quarantined_period_end < next_year_end, true)
        THEN greatest(on_date::DATE - next_year_end - 120, 0)
        WHEN latest.period_end IS NOT NULL THEN 0
    END AS days_overdue,
    coalesce(latest.first_published_on > notations_to, false) AS has_filed_since_notations,
    coalesce(latest.negative_equity, false) OR regexp_matches(listed.notations, '[BMED]') AS in_distress
FROM market_as_of(on_date) AS listed
LEFT JOIN latest ON latest.ticker = listed.ticker
LEFT JOIN periods AS one_year ON one_year.ticker = listed.ticker AND one_year.month = latest.month - 12
LEFT JOIN periods AS two_years ON two_years.ticker = listed.ticker AND two_years.month = latest.month - 24
LEFT JOIN record ON record.ticker = listed.ticker
LEFT JOIN set_aside ON set_aside.ticker = listed.ticker
CROSS JOIN market
ORDER BY listed.ticker;
