-- The decree puts no ceiling on liquidity or solvency, so either alone could make a failing firm healthy. With a loss
-- they count up to four times their norms, which is 50 points each; with debts beyond assets, up to the norms.
CREATE OR REPLACE MACRO ministry_norms(percent, norm, profitability, solvency) AS
CASE
    WHEN solvency < 100 AND percent > norm THEN 1
    WHEN profitability < 0 AND percent > 4 * norm THEN 4
    ELSE percent / norm
END;

CREATE OR REPLACE MACRO ministry_points(profitability, liquidity, solvency) AS
75 * profitability / 12
    + 12.5 * ministry_norms(liquidity, 150, profitability, solvency)
    + 12.5 * ministry_norms(solvency, 200, profitability, solvency);

CREATE OR REPLACE MACRO history_of(of_part) AS TABLE
WITH measured AS MATERIALIZED (
    SELECT
        *,
        -- Filed earnings per share are often mis-scaled, so the sign comes from the profit behind them.
        coalesce(net_income_parent, net_income) < 0 AS period_loss, --: The parent's owners made a loss in the year to date
        net_income * idr_per_unit AS whole_idr,
        net_income_parent * idr_per_unit AS parents_idr,
        ministry_points(ministry_profitability, ministry_liquidity, ministry_solvency) AS points
    FROM measures_by_span(of_part)
),
spaced AS MATERIALIZED (
    SELECT
        span, month, format, is_plantation, period_loss, whole_idr, parents_idr, points,
        CASE
            WHEN is_annual AND coalesce(lag(month) OVER (PARTITION BY span ORDER BY month) <= month - 12, true) THEN 12
            ELSE 3
        END AS months_between_periods --: 12 for a year with only an annual statement, else 3
    FROM measured
),
-- On these few columns, since each join would hold a copy of the hundreds of others.
looked_back AS (
    SELECT
        this.span,
        this.month,
        this.months_between_periods,
        CASE WHEN this.is_plantation THEN one_year.points + two_years.points END
            AS ministry_earlier_points, --: For a plantation, the sum of the ministry's main scores one and two years earlier
        this.period_loss::INTEGER + one_period.period_loss::INTEGER + two_periods.period_loss::INTEGER = 3
            AS loss_label, --: A loss in three consecutive periods; NULL where one of them is missing
        coalesce(
            {% for profit in ["whole_idr", "parents_idr"] %}
            CASE WHEN NOT ('monthly-table' IN (this.format, one_period.format) AND is_lost_in_rounding(this.{{ profit }}, one_period.{{ profit }}))
                THEN change_in(this.{{ profit }}, one_period.{{ profit }})
            END{{ "," if not loop.last }}
            {% endfor %}
        ) AS period_chin --: CHIN as the feed-forward study takes it: year-to-date net income against the period before
    FROM spaced AS this
    LEFT JOIN spaced AS one_year ON one_year.span = this.span AND one_year.month = this.month - 12
    LEFT JOIN spaced AS two_years ON two_years.span = this.span AND two_years.month = this.month - 24
    LEFT JOIN spaced AS one_period ON one_period.span = this.span AND one_period.month = this.month - this.months_between_periods
    LEFT JOIN spaced AS two_periods ON two_periods.span = this.span AND two_periods.month = this.month - 2 * this.months_between_periods
)
SELECT
    this.* EXCLUDE (
        {% for line in flows %}comparative_{{ line.line }}, {% endfor %}
        {% for name in credit_flows %}comparative_{{ name }}, {% endfor %}
        comparative_trade_receivables, comparative_inventories, comparative_total_equity, comparative_profit,
        comparative_interest_outside_operations,
        comparative_factor, average_trade_receivables, average_inventories, year_ago_rate, last_year_rate,
        last_quarter_rate, fixed_charges, market_value_idr, span, profit, whole_idr, parents_idr, has_parents_profit,
        prior_net_income_parent_ttm, prior_years_revenue, points,
        supplied_ebit, comparative_supplied_ebit, supplied_ebit_ttm, is_ebit_a_sum, supplied_working_capital,
        supplied_market_value, supplied_market_value_idr
    ),
    looked_back.* EXCLUDE (span, month),
    this.total_equity < 0 AS negative_equity --: Total equity is below zero
FROM measured AS this
JOIN looked_back USING (span, month)
-- The other rows of a span only serve these as their past.
WHERE this.known_from IS NOT NULL
ORDER BY this.ticker, this.period_end, this.known_from;

-- warehouse/checks/history.py adds any other parts.
CREATE OR REPLACE TABLE derived.history AS --: Each firm and period with its figures, ratios and labels, for as long as they stood so
FROM history_of(0);
