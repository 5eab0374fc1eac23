-- A firm's history rests on its own filings alone, so a large market's is worked out a part at a time, in bounded memory.
CREATE OR REPLACE TABLE derived.parts AS --: The firms whose history is worked out together
SELECT
    ticker, --: The issuer's IDX code
    (sum(count(*)) OVER (ORDER BY ticker) - count(*))::BIGINT // {{ filings_per_part }} AS part --: Counted from 0, in order of ticker
FROM derived.filings
GROUP BY ticker;

-- Each filing that was public at a date, with the outcome of its checks as it then stood.
CREATE OR REPLACE MACRO checked_as_of(on_date) AS TABLE
SELECT
    filings.filing_id, ticker, period_end, published_on, format, format_rank, version,
    CASE
        WHEN is_superseded THEN 'superseded'
        WHEN len(faults) > 0 OR is_quarantined THEN 'quarantined'
        WHEN len(repairs) > 0 OR scale_factor != 1 OR NOT has_sound_revenue THEN 'repaired'
        ELSE 'accepted'
    END AS status, --: accepted, repaired, quarantined, unreadable, withdrawn, or superseded by a later table
    faults || repairs || [finding].list_filter(lambda text: text IS NOT NULL) AS findings,
    coalesce(scale_factor, 1) AS scale_factor
FROM derived.filings
LEFT JOIN derived.rulings
    ON rulings.filing_id = filings.filing_id
    AND valid_from <= on_date::DATE AND coalesce(valid_until > on_date::DATE, true)
WHERE published_on <= on_date::DATE;

-- A period's figures rest on it and on earlier periods alone, so a report for a new period changes nothing that was
-- known. Only a revision does: an amendment, an older report that comes late, or a new ruling. A firm's time is cut
-- into spans at its revisions, and each span is worked out once, as it stood at its end.
CREATE OR REPLACE MACRO statements_by_span(of_part) AS TABLE
WITH firms AS (
    SELECT ticker FROM derived.parts WHERE part = of_part
),
filed AS (
    SELECT filing_id, ticker, month_number(period_end) AS month, published_on, format, format_rank, version, is_abridged,
        telling_opinion(audit_opinion, audit_status) AS audit_opinion, false AS is_comparative
    FROM derived.filings SEMI JOIN firms USING (ticker)
    WHERE len(faults) = 0 AND NOT is_superseded
),
-- A year is missing once a period before it is public too. One whose own filing always stood needs no span of its own.
missing AS (
    SELECT
        years.filing_id, years.ticker, month_number(period_end) AS month,
        greatest(years.published_on, min(filed.published_on) FILTER (filed.month < month_number(period_end))) AS published_on,
        years.format, years.format_rank, years.version, years.is_abridged, true AS is_comparative
    FROM comparative_years() AS years
    JOIN filed ON filed.ticker = years.ticker AND filed.month <= month_number(period_end)
    LEFT JOIN (SELECT DISTINCT filing_id FROM derived.rulings WHERE is_quarantined) AS doubted ON doubted.filing_id = filed.filing_id
    GROUP BY years.filing_id, years.ticker, period_end, years.published_on, years.format, years.format_rank, years.version, years.is_abridged
    HAVING min(filed.month) < month_number(period_end)
        AND NOT bool_or(filed.month = month_number(period_end) AND filed.published_on <= years.published_on AND doubted.filing_id IS NULL)
),
sound AS (
    FROM filed UNION ALL BY NAME FROM missing
),
revisions AS (
    SELECT ticker, published_on AS day, month
    FROM sound
    QUALIFY month <= max(month) OVER (PARTITION BY ticker ORDER BY published_on RANGE UNBOUNDED PRECEDING EXCLUDE GROUP)
    UNION ALL
    SELECT ticker, day, month
    FROM sound JOIN (SELECT filing_id, unnest([valid_from, valid_until]) AS day FROM derived.rulings) USING (filing_id)
    WHERE day > published_on
    UNION ALL
    SELECT ticker, min(published_on), min(month) FROM sound GROUP BY ticker
),
spans AS (
    SELECT
        ticker,
        day,
        row_number() OVER (ORDER BY ticker, day) AS span,
        coalesce(lead(day) OVER (PARTITION BY ticker ORDER BY day), DATE '9999-12-31') AS next_day,
        min(month) AS first_revised
    FROM revisions
    GROUP BY ticker, day
),
-- IDX's structured formats beat a table, a table beats a PDF, and all beat the monthly table. A comparative
-- column comes last. Among equals the latest wins.
chosen AS (
    SELECT
        span, sound.filing_id, month, is_comparative, has_sound_comparatives, has_sound_revenue,
        coalesce(scale_factor, 1) AS scale_factor,
        min(published_on) OVER (PARTITION BY span, month, is_comparative) AS first_published_on,
        -- One that the chosen filing lacks comes from another of the period, since only a PDF states capital adequacy.
        {% for name in bank_ratios %}
        first_value({{ name }} IGNORE NULLS) OVER preferred AS {{ name }},
        {% endfor %}
        first_value(CASE WHEN format = 'monthly-table' THEN audit_opinion END IGNORE NULLS) OVER preferred AS monthly_opinion,
        CASE WHEN month >= first_revised THEN greatest(day, published_on) END AS known_from,
        (
            SELECT min(later.day) FROM spans AS later
            WHERE later.ticker = spans.ticker AND later.day > spans.day AND later.first_revised <= month
        ) AS known_until
    FROM spans
    -- No figure looks further back than four years.
    JOIN sound ON sound.ticker = spans.ticker AND published_on < next_day AND month >= first_revised - 48
    LEFT JOIN derived.rulings
        ON rulings.filing_id = sound.filing_id AND valid_from < next_day AND coalesce(valid_until >= next_day, true)
    LEFT JOIN derived.bank_ratios ON bank_ratios.filing_id = sound.filing_id AND NOT is_comparative
    WHERE is_quarantined IS NOT true AND (has_sound_comparatives IS NOT false OR NOT is_comparative)
    WINDOW preferred AS (
        PARTITION BY span, month
        ORDER BY is_comparative, format = 'monthly-table', is_abridged, format LIKE 'pdf%', format = 'table',
            published_on DESC, format_rank, version DESC, sound.filing_id
        ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING
    )
    QUALIFY sound.filing_id = first_value(sound.filing_id) OVER preferred
)
SELECT
    span,
    known_from, --: The first day on which the period's figures stood so
    known_until, --: The day on which a revision replaced them; NULL while they stand
    ticker,
    coalesce(filings.name, register.name) AS name,
    coalesce(known_industry, CASE WHEN register.sector = 'Financials' THEN 'financing' ELSE 'general' END) AS industry,
    period_start,
    period_end,
    currency,
    -- A table or a PDF that is silent on the opinion does not take back the one that IDX gave.
    coalesce(audit_opinion, CASE WHEN NOT is_structured AND format != 'monthly-table' THEN monthly_opinion END) AS audit_opinion,
    audit_status,
    {# Holding and investment companies file on the general form, but live on their financial assets all the same. #}
    {% set is_financial %}coalesce(
        known_industry IN ('bank', 'securities', 'insurance', 'financing') OR coalesce(register.sector, known_sector) = 'Financials',
        false
    ){% endset %}
    {% for line in lines %}
    {% if line.line in ["interest_expense", "finance_costs"] %}
    {# A table's row that does not show its industry gives its interest as both. #}
    CASE
        WHEN format = 'table' AND figures['interest_expense'] = figures['finance_costs']
            AND {{ "NOT " if line.line == "interest_expense" }}{{ is_financial }} THEN NULL
        ELSE figures['{{ line.line }}'] * scale_factor
    END AS {{ line.line }}, --: {{ line.description }}
    {% elif line.line in ["revenue", "cost_of_revenue", "gross_profit"] %}
    CASE WHEN has_sound_revenue IS NOT false THEN figures['{{ line.line }}'] * scale_factor END AS {{ line.line }}, --: {{ line.description }}
    {% else %}
    figures['{{ line.line }}']{{ " * scale_factor" if line.line != "eps" }} AS {{ line.line }}, --: {{ line.description }}
    {% endif %}
    {% endfor %}
    {% for name in ["total_debt", "debt_due", "depreciation_and_amortisation", "capital_spending"] %}
    CASE WHEN NOT {{ is_financial }} THEN credit.{{ name }} * scale_factor END AS {{ name }},
    {% endfor %}
    {% for line in ["ebit", "working_capital", "market_value"] %}
    figures['{{ line }}'] * scale_factor AS supplied_{{ line }},
    {% endfor %}
    figures['market_value_idr'] AS supplied_market_value_idr,
    coalesce(net_income, net_income_parent) AS profit,
    published_on,
    published_on_is_estimate,
    first_published_on, --: The day on which any usable version of this period's statement was first public
    filing_id,
    format,
    is_comparative, --: The period has no statement of its own, and comes from the comparative column of the next annual report, whose filing_id and published_on it has
    {{ is_financial }} AS is_financial, --: A bank, broker, insurer, finance company or other firm of IDX's Financials sector, to which the classical scores do not apply
    months_between(period_start, period_end) AS period_months, --: Months that the year-to-date flows cover
    period_months = 12 AS is_annual, --: The statement covers twelve months
    rupiah_per(currency, idr_per_usd) AS idr_per_unit, --: Rupiah per unit of the currency at the period's end
    idr_per_usd,
    market_value_idr,
    -- Without it there is no size in rupiah of 2010. A repair of scale or a share price settles the doubt.
    CASE WHEN is_unit_in_doubt IS NOT true OR scale_factor != 1 OR market_value_idr IS NOT NULL THEN price_index END AS price_index,
    month, --: Months from December 1999 to the period's end
    is_structured,
    {% for name in bank_ratios %}
    {{ name }},
    {% endfor %}
    coalesce(register.idx_ic = 'D232', false) AS is_plantation, --: IDX-IC classes the firm under plantations and crops
    -- Comparatives serve only where they are for the same dates a year earlier.
    CASE
        WHEN has_sound_comparatives IS NOT false AND month_number(prior_period_end) = month - 12
            AND coalesce(months_between(prior_period_start, prior_period_end) = period_months, true)
        THEN scale_factor
    END AS comparative_factor,
    {% for line in flows %}
    comparatives['{{ line.line }}'] * comparative_factor AS comparative_{{ line.line }},
    {% endfor %}
    NULL::DOUBLE AS comparative_supplied_ebit, -- a table has no comparatives
    {% for name in credit_flows %}
    prior_credit.prior_{{ name }} * comparative_factor AS comparative_{{ name }},
    {% endfor %}
    coalesce(comparative_net_income, comparative_net_income_parent) AS comparative_profit,
    {% for line in ["trade_receivables", "inventories", "total_equity"] %}
    CASE
        WHEN has_sound_comparatives IS NOT false AND month_number(prior_year_end) = month - 12
        THEN comparatives['{{ line }}'] * scale_factor
    END AS comparative_{{ line }},
    {% endfor %}
FROM chosen
JOIN (
    SELECT *, false AS is_comparative FROM derived.filings SEMI JOIN firms USING (ticker)
    UNION ALL BY NAME
    SELECT *, true AS is_comparative FROM comparative_years() SEMI JOIN firms USING (ticker)
) AS filings USING (filing_id, is_comparative)
JOIN derived.valuations USING (filing_id, period_end)
LEFT JOIN derived.credit_lines AS credit USING (filing_id, is_comparative)
LEFT JOIN (
    SELECT filing_id, false AS is_comparative, {% for name in credit_flows %}{{ name }} AS prior_{{ name }}, {% endfor %}
    FROM derived.credit_lines WHERE credit_lines.is_comparative
) AS prior_credit USING (filing_id, is_comparative)
LEFT JOIN derived.filers AS register USING (ticker);
