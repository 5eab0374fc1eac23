-- A year with less revenue than its first months was restated, and cannot be joined to them.
CREATE OR REPLACE MACRO unless_negative(amount) AS CASE WHEN amount >= 0 THEN amount END;

{#
A row of the monthly table is in rupiah at an unknown rate, and is not put on the scale of other filings. So it is set
against one of them only in its own currency and size.
#}
{% macro rate_from(other) %}
CASE
    WHEN ({{ other }}.format = 'monthly-table') = (this.format = 'monthly-table')
        OR {{ other }}.currency = this.currency AND {{ other }}.total_assets / this.total_assets BETWEEN 0.01 AND 100
    THEN exchange({{ other }}.currency, this.currency, {{ other }}.idr_per_usd)
END
{%- endmacro %}
{# An earlier statement's line in this one's currency. What the monthly table calls a financial firm's sales is no line of its filings. #}
{% macro earlier(other, line, column=none, rate=none) %}
{% set amount = "%s.%s * %s" % (other, column or line, rate or other ~ "_rate") %}
{% if line in ["revenue", "pretax_income", "net_income", "net_income_parent", "total_equity"] %}
CASE
    WHEN 'monthly-table' IN (this.format, {{ other }}.format) AND (
        is_lost_in_rounding(this.{{ line }}, {{ other }}.{{ line }})
        {{ "OR this.is_financial AND this.format != %s.format" % other if line == "revenue" }}
    ) THEN NULL
    ELSE {{ amount }}
END
{%- else %}{{ amount }}{% endif %}
{% endmacro %}
{# A line's column, which for net income is the parent's share's if that stands in. The two are never added. #}
{% macro of_one_share(line, prefix="") %}
{{ "if(has_parents_profit, %snet_income_parent, %snet_income)" % (prefix, prefix) if line == "net_income" else prefix ~ line }}
{%- endmacro %}

-- Statements with each year-to-date flow also given for twelve months and for the last quarter.
CREATE OR REPLACE MACRO flows_by_span(of_part) AS TABLE
WITH filed AS MATERIALIZED (
    FROM statements_by_span(of_part)
),
-- The fixed-asset note has one row for all that was written off, so a leap in it is likely to be an impairment.
leaps AS (
    SELECT span, month
    FROM (
        SELECT filed.*, depreciation_rate, rests_on_asset_note, divide(filed.depreciation_and_amortisation * 12, period_months) * idr_per_unit AS yearly
        FROM filed JOIN derived.credit_lines USING (filing_id, is_comparative)
        WHERE depreciation_rate > 0
    )
    WINDOW past_year AS (PARTITION BY span ORDER BY month RANGE BETWEEN 12 PRECEDING AND 1 PRECEDING)
    QUALIFY rests_on_asset_note AND depreciation_rate > greatest(0.2, 1.5 * min(depreciation_rate) OVER past_year)
        AND yearly > 1.5 * min(yearly) OVER past_year
        AND depreciation_and_amortisation > 0.05 * abs(pretax_income + coalesce(finance_costs, 0) + depreciation_and_amortisation)
),
known AS MATERIALIZED (
    SELECT
        filed.* REPLACE (CASE WHEN leaps.span IS NULL THEN filed.depreciation_and_amortisation END AS depreciation_and_amortisation),
        CASE WHEN NOT is_financial THEN own.interest_outside_operations * coalesce(divide(total_assets, own.filed_assets), 1) END
            AS interest_outside_operations,
        prior.interest_outside_operations * comparative_factor AS comparative_interest_outside_operations
    FROM filed
    LEFT JOIN leaps ON leaps.span = filed.span AND leaps.month = filed.month
    LEFT JOIN derived.credit_lines AS own ON own.filing_id = filed.filing_id AND own.is_comparative = filed.is_comparative
    LEFT JOIN (FROM derived.credit_lines WHERE is_comparative) AS prior
        ON prior.filing_id = filed.filing_id AND NOT filed.is_comparative
),
pieces AS (
    SELECT
        this.*,
        {{ rate_from("year_ago") }} AS year_ago_rate,
        {{ rate_from("last_year") }} AS last_year_rate,
        {{ rate_from("last_quarter") }} AS last_quarter_rate,
        -- Last year's remaining months. The comparative is preferred, since it carries restatements.
        {% set outlays = credit_flows + ["interest_outside_operations"] %}
        {% for line in flows | map(attribute="line") | list + outlays + ["supplied_ebit"] %}
        {{ "unless_negative" if line in never_negative or line in outlays }}(
            {{ earlier("last_year", line) }} - CASE
                WHEN last_year.period_months = 12 - this.period_months THEN 0
                WHEN last_year.is_annual AND this.comparative_{{ line }} IS NOT NULL THEN this.comparative_{{ line }}
                WHEN last_year.period_months - year_ago.period_months = 12 - this.period_months THEN {{ earlier("year_ago", line) }}
            END
        ) AS remainder_{{ line }},
        {% endfor %}
        {% for line in flows %}
        CASE
            WHEN this.period_months = 3 THEN this.{{ line.line }}
            ELSE {{ "unless_negative" if line.line in never_negative }}(
                this.{{ line.line }} - {{ earlier("last_quarter", line.line) }}
            )
        END AS {{ line.line }}_quarter, --: {{ line.description }}: the last three months alone
        {% endfor %}
        {% for line in ["trade_receivables", "inventories"] %}
        (this.{{ line }} + coalesce(this.comparative_{{ line }}, year_ago.{{ line }} * year_ago_rate, this.{{ line }})) / 2
            AS average_{{ line }},
        {% endfor %}
    FROM known AS this
    LEFT JOIN known AS year_ago ON year_ago.span = this.span AND year_ago.month = this.month - 12
    LEFT JOIN known AS last_year
        ON last_year.span = this.span
        AND last_year.month = CASE WHEN this.period_months < 12 THEN this.month - this.period_months END
    LEFT JOIN known AS last_quarter
        ON last_quarter.span = this.span
        AND last_quarter.month = this.month - 3 AND last_quarter.period_months = this.period_months - 3
),
twelve_months AS MATERIALIZED (
    SELECT
        COLUMNS(lambda column_name: NOT starts_with(column_name, 'remainder_')),
        -- The parent's share stands in where the whole profit is not reported, or where only the share has a history.
        net_income_parent IS NOT NULL AND (
            net_income IS NULL OR remainder_net_income IS NULL AND remainder_net_income_parent IS NOT NULL
        ) AS has_parents_profit,
        {% for line in flows | map(attribute="line") %}
        {% set to_date, rest = of_one_share(line), of_one_share(line, "remainder_") %}
        coalesce({{ to_date }} + {{ rest }}, divide({{ to_date }} * 12, period_months))
            AS {{ line }}_ttm, --: {{ flows[loop.index0].description }}: twelve months, worked out as flow_basis says
        {% endfor %}
        -- An EBIT that is just pre-tax income plus finance costs is left to those, which may have more of a history.
        coalesce(abs(supplied_ebit - pretax_income - finance_costs) < 1, false) AS is_ebit_a_sum,
        coalesce(
            supplied_ebit + remainder_supplied_ebit,
            CASE WHEN NOT is_ebit_a_sum THEN divide(supplied_ebit * 12, period_months) END
        ) AS supplied_ebit_ttm,
        -- Depreciation moves slowly, so it alone may be scaled up beside twelve true months of profit.
        {% set has_years_depreciation = "remainder_depreciation_and_amortisation + remainder_pretax_income IS NOT NULL" %}
        if(
            {{ has_years_depreciation }},
            depreciation_and_amortisation + remainder_depreciation_and_amortisation,
            divide(depreciation_and_amortisation * 12, period_months)
        ) AS depreciation_and_amortisation_ttm, --: All depreciation and amortisation, over twelve months; NULL where much may be missing
        -- Cash comes and goes unevenly, so spending is annualised only along with both operating cash flow and profit.
        {% macro like_operating_cash_flow(line) %}
        CASE
            WHEN is_annual THEN {{ line }}
            WHEN remainder_operating_cash_flow IS NOT NULL THEN {{ line }} + remainder_{{ line }}
            WHEN {{ of_one_share("net_income", "remainder_") }} IS NULL THEN divide({{ line }} * 12, period_months)
        END
        {%- endmacro %}
        {{ like_operating_cash_flow("capital_spending") }}
            AS capital_spending_ttm, --: All capital expenditure, over the same twelve months as operating cash flow; NULL where much may be missing
        {{ like_operating_cash_flow("interest_outside_operations") }}
            AS interest_outside_operations_ttm, --: Interest paid that is filed under financing or investing, over the same twelve months as operating cash flow
        [
            {% for line in flows | map(attribute="line") %}
            CASE WHEN NOT is_annual AND {{ line }}_ttm IS NOT NULL AND {{ of_one_share(line, "remainder_") }} IS NULL THEN '{{ line }}' END,
            {% endfor %}
            CASE WHEN NOT is_annual AND supplied_ebit_ttm IS NOT NULL AND remainder_supplied_ebit IS NULL THEN 'ebit' END,
            CASE WHEN NOT is_annual AND depreciation_and_amortisation_ttm IS NOT NULL AND NOT ({{ has_years_depreciation }})
                THEN 'depreciation_and_amortisation' END
        ].list_filter(lambda line: line IS NOT NULL) AS annualised_lines, --: Flows scaled up to twelve months for lack of a history that fits
        CASE
            WHEN is_annual THEN 'annual'
            WHEN {{ of_one_share("net_income", "remainder_") }} IS NULL THEN 'annualised'
            ELSE 'trailing'
        END AS flow_basis --: annual, trailing (this year to date + last year − last year to date) or annualised, for net income; see annualised_lines
    FROM pieces
)
{% macro same_months_before(line) %}
coalesce(
    this.comparative_{{ line }},
    CASE WHEN this.period_months = year_ago.period_months THEN {{ earlier("year_ago", line, rate="this.year_ago_rate") }} END
)
{%- endmacro %}
{# A year's profit before this one's, measured in the same way: a whole year against an annualised one shows the season as growth. #}
{% macro prior_profit(line, is_usable="true") %}
CASE
    WHEN this.is_annual AND this.comparative_{{ line }} IS NOT NULL THEN this.comparative_{{ line }}
    WHEN list_contains(this.annualised_lines, '{{ line }}') THEN divide(12 * {{ same_months_before(line) }}, this.period_months)
    WHEN {{ is_usable }} AND NOT list_contains(year_ago.annualised_lines, '{{ line }}')
    THEN {{ earlier("year_ago", line, line ~ "_ttm", "this.year_ago_rate") }}
END
{%- endmacro %}
SELECT
    this.*,
    {{ prior_profit("net_income_parent") }} AS prior_net_income_parent_ttm,
    if(this.has_parents_profit, prior_net_income_parent_ttm, {{ prior_profit("net_income", "NOT year_ago.has_parents_profit") }})
        AS prior_net_income_ttm, --: Net income for the twelve months before the last twelve, on the same basis as net_income_ttm
    coalesce(
        CASE WHEN this.is_annual THEN this.comparative_revenue END,
        CASE WHEN NOT list_contains(this.annualised_lines || year_ago.annualised_lines, 'revenue')
            THEN {{ earlier("year_ago", "revenue", "revenue_ttm", "this.year_ago_rate") }}
        END
    ) AS prior_years_revenue,
    -- Without two whole years, it is in proportion to the same months of both.
    coalesce(prior_years_revenue, this.revenue_ttm * divide({{ same_months_before("revenue") }}, this.revenue))
        AS prior_revenue_ttm, --: Revenue for the twelve months before the last twelve
    if(prior_years_revenue IS NULL, this.period_months, 12) AS growth_months, --: How many months of each year revenue_growth compares
    coalesce(this.comparative_total_equity, {{ earlier("year_ago", "total_equity", rate="this.year_ago_rate") }})
        AS prior_total_equity --: Total equity a year earlier, as restated where the filing shows it
FROM twelve_months AS this
LEFT JOIN twelve_months AS year_ago ON year_ago.span = this.span AND year_ago.month = this.month - 12;
