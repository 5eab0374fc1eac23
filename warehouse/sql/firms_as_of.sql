{% set carried = dict(carried, revenue_to_bills=none, receivables_to_revenue="revenue_ttm", real_liabilities=none, negative_equity=none) %}
{% macro gives(name) %}{{ name }} IS NOT NULL OR is_structured{{ " OR %s <= 0" % carried[name] if carried[name] }}{% endmacro %}
{# What an earlier ratio rested on, which the newest statement may show to have changed. #}
{% set witness_of = {
    "revenue_to_bills": "revenue_ttm", "receivables_to_revenue": "revenue_ttm", "receivables_turnover": "revenue_ttm",
    "cash_ratio": "cash",
} %}
{% set on_profit = ["interest_cover", "fixed_charge_cover", "ebitta", "pretax_to_assets", "pretax_to_current_liabilities", "ministry_profitability"] %}
{% set warnings = ["negative_equity", "oeneg", "intwo"] %}
CREATE OR REPLACE MACRO is_over_twofold(now, before) AS coalesce(now > 2 * before OR before > 2 * now, false);

-- Each firm's latest statement at a date. A ratio that it is too thin to give is that of the last statement which
-- gave it, for as long as that statement would itself be scored and the latest does not contradict it. XBRL is never
-- thin: what it lacks, the firm has not.
CREATE OR REPLACE MACRO latest_as_of(on_date) AS TABLE
WITH last_given AS (
    SELECT
        ticker,
        {% for name in carried %}
        arg_max(
            struct_pack(
                value := {{ name }}, day := period_end, assets := total_assets * idr_per_unit
                {% if name == "cash_ratio" %}, current_liabilities, currency{% endif %}
                {% if name in witness_of %}, witness := {{ witness_of[name] }} * idr_per_unit{% endif %}
                {% if name in on_profit %}, is_loss := net_income_ttm < 0{% endif %}
            ),
            CASE WHEN {{ gives(name) }} THEN month END
        ) AS last_{{ name }},
        {% endfor %}
    FROM statements_as_of(on_date)
    WHERE period_end >= on_date::DATE - 640
    GROUP BY ticker
),
judged AS (
    SELECT
        newest.*,
        -- Cash moves far faster than bills do, so the newest cash is set against the last bills known.
        CASE WHEN cash_ratio IS NULL AND cash IS NOT NULL AND last_cash_ratio.value IS NOT NULL
            AND currency = last_cash_ratio.currency AND coalesce(last_cash_ratio.current_liabilities <= liabilities, true)
            AND NOT is_over_twofold(total_assets * idr_per_unit, last_cash_ratio.assets)
        THEN last_cash_ratio.current_liabilities END AS last_current_liabilities,
        CASE WHEN last_current_liabilities IS NOT NULL THEN last_cash_ratio.day END AS bills_period_end,
        {% for name in carried %}
        CASE WHEN {{ name }} IS NULL AND last_{{ name }}.value IS NOT NULL
            {% if name not in warnings %}
            AND NOT is_over_twofold(total_assets * idr_per_unit, last_{{ name }}.assets)
            {% endif %}
            {% if name in witness_of %}
            AND (NOT is_over_twofold({{ witness_of[name] }} * idr_per_unit, last_{{ name }}.witness)
                {{ "OR last_current_liabilities IS NOT NULL" if name == "cash_ratio" }})
            {% elif name in on_profit %}
            AND coalesce((net_income_ttm < 0) = last_{{ name }}.is_loss, true)
            {% endif %}
        THEN last_{{ name }} END AS carried_{{ name }},
        {% endfor %}
    FROM statements_as_of(on_date) AS newest
    SEMI JOIN (SELECT ticker, max(month) AS month FROM statements_as_of(on_date) GROUP BY ticker) USING (ticker, month)
    LEFT JOIN last_given USING (ticker)
),
filled AS (
    SELECT
        * EXCLUDE ({% for name in carried %}carried_{{ name }}{{ ", " if not loop.last }}{% endfor %}) REPLACE (
            {% for name in carried %}
            coalesce({{ name }}, {{ "cash / last_current_liabilities, " if name == "cash_ratio" }}carried_{{ name }}.value) AS {{ name }},
            {% endfor %}
        ),
        [
            {% for name in carried %}
            CASE WHEN carried_{{ name }}.day IS NOT NULL THEN '{{ name }}' END,
            {% endfor %}
        ].list_filter(lambda name: name IS NOT NULL) AS carried_ratios,
        -- The end of each one's period, in the same order.
        concat_ws(' ', {% for name in carried %}carried_{{ name }}.day{{ ", " if not loop.last }}{% endfor %}) AS carried_days,
        least({% for name in carried %}carried_{{ name }}.day{{ ", " if not loop.last }}{% endfor %}) AS carried_from,
        true AS is_repriced
    FROM judged
),
priced_firms AS (
    FROM repriced('filled', on_date)
)
FROM with_scores('priced_firms');

-- The snapshot that models read: each listed firm with what was public at a date. `on_date` may be a column
-- of days, as in warehouse/snapshots.py.
CREATE OR REPLACE MACRO firms_as_of(on_date) AS TABLE
WITH latest AS MATERIALIZED (
    FROM latest_as_of(on_date)
),
listed AS MATERIALIZED (
    FROM market_as_of(on_date)
),
record AS (
    SELECT
        ticker,
        -- An opinion over two years old has been superseded, even by a report whose source gives none.
        arg_max(telling_opinion(audit_opinion, audit_status), month) FILTER (period_end > on_date::DATE - 730) AS latest_audit_opinion,
        max(period_end) FILTER (telling_opinion(audit_opinion, audit_status) IS NOT NULL) AS audited_period_end,
        max(period_end) FILTER (negative_equity) AS negative_equity_on,
        max(published_on) FILTER (audit_opinion = 'disclaimer') AS disclaimer_published_on,
        max(published_on) FILTER (negative_equity AND NOT is_comparative) AS negative_published_on,
        max(period_end) FILTER (is_annual) AS annual_period_end,
        arg_max_null(nita, month) FILTER (is_annual) AS annual_nita,
        arg_max_null(equity_to_assets, month) FILTER (is_annual) AS annual_equity_to_assets,
        arg_max_null(return_on_equity, month) FILTER (is_annual) AS annual_return_on_equity,
        arg_max_null(intwo, month) FILTER (is_annual) AS annual_intwo,
        arg_max_null(list_contains(stand_ins, 'net_income'), month) FILTER (is_annual) AS annual_profit_is_parents,
        avg((nita < 0)::INTEGER) FILTER (is_annual) AS share_of_loss_years
    FROM statements_as_of(on_date)
    JOIN (SELECT ticker, month AS last_month FROM latest) USING (ticker)
    WHERE month >= last_month - 48
    GROUP BY ticker
),
-- A few firms' reports, as of one portfolio, say nothing of what the market has filed.
market AS (
    SELECT CASE WHEN 4 * count(*) >= (SELECT count(*) FROM listed) THEN quantile_disc(period_end, 0.5) END AS market_period_end
    FROM latest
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
    one_year.flow_basis AS flow_basis_1y,
    on_date::DATE - latest.period_end AS statement_age_days,
    divide(coalesce(latest.net_income, latest.net_income_parent), latest.total_assets) AS ytd_nita,
    record.* EXCLUDE (ticker, negative_published_on),
    quarantined_period_end,
    notes.* EXCLUDE (ticker, is_bank),
    coalesce(notes.is_bank, false) AS is_bank,
    last_day(CASE WHEN latest.is_annual THEN latest.period_end + INTERVAL 1 YEAR - INTERVAL 5 DAY
        ELSE latest.period_start + INTERVAL 11 MONTH END) AS next_year_end,
    -- A report that most firms lack too is missing from the warehouse; that is not the firm's doing.
    CASE
        WHEN market_period_end >= next_year_end AND coalesce(quarantined_period_end < next_year_end, true)
        THEN greatest(on_date::DATE - next_year_end - 120, 0)
        WHEN latest.period_end IS NOT NULL THEN 0
    END AS days_overdue,
    coalesce(latest.first_published_on > notations_checked_on, false) AS has_filed_since_notations,
    -- Once IDX has withdrawn these letters, the statements must say what they said.
    if(
        on_date::DATE >= letters_withdrawn_on(),
        implied_letters(
            latest.negative_equity,
            latest_audit_opinion,
            -- The monthly table's zero is stored as unknown. For sales it is mostly true.
            coalesce(latest.revenue = 0, latest.format = 'monthly-table') AND NOT latest.is_financial
        ),
        ''
    ) AS implied_notations,
    -- Negative equity stands for a quarter, until the next statement, and an opinion for a year.
    if(
        on_date::DATE >= letters_withdrawn_on(),
        implied_letters(
            negative_published_on > on_date::DATE - 820, if(disclaimer_published_on > on_date::DATE - 1095, 'disclaimer', NULL), false
        ),
        ''
    ) AS implied_notations_24m,
    coalesce(latest.negative_equity, false) OR regexp_matches(listed.notations || implied_notations, '[BMED]') AS in_distress
FROM listed
LEFT JOIN latest ON latest.ticker = listed.ticker
LEFT JOIN statements_as_of(on_date) AS one_year ON one_year.ticker = listed.ticker AND one_year.month = latest.month - 12
LEFT JOIN statements_as_of(on_date) AS two_years ON two_years.ticker = listed.ticker AND two_years.month = latest.month - 24
LEFT JOIN record ON record.ticker = listed.ticker
LEFT JOIN set_aside ON set_aside.ticker = listed.ticker
LEFT JOIN notes_as_of(on_date) AS notes ON notes.ticker = listed.ticker
CROSS JOIN market
ORDER BY listed.ticker;
