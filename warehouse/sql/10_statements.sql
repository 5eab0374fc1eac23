-- Each filing that was public at a date, with the outcome of its checks as it then stood.
CREATE OR REPLACE MACRO checked_as_of(on_date) AS TABLE
SELECT
    filings.filing_id, ticker, period_end, published_on, format, format_rank, version,
    CASE
        WHEN is_superseded THEN 'superseded'
        WHEN len(faults) > 0 OR is_quarantined THEN 'quarantined'
        WHEN len(repairs) > 0 OR scale_factor != 1 THEN 'repaired'
        ELSE 'accepted'
    END AS status, --: accepted, repaired, quarantined, unreadable, withdrawn, or superseded by a table saved later
    nullif(array_to_string(faults || repairs || [finding], '; '), '') AS reason, --: What the checks found: why it is quarantined or unreadable, how it was repaired, or what was restated
    coalesce(scale_factor, 1) AS scale_factor,
    coalesce(has_sound_comparatives, true) AS has_sound_comparatives
FROM derived.filings
LEFT JOIN derived.rulings
    ON rulings.filing_id = filings.filing_id
    AND valid_from <= on_date::DATE AND coalesce(valid_until > on_date::DATE, true)
WHERE published_on <= on_date::DATE;

-- The one statement of each firm and period that was public, and had passed its checks, at a date.
-- `years` keeps only that many years before each firm's latest period.
CREATE OR REPLACE MACRO statements_as_of(on_date, years := 1000) AS TABLE
WITH usable AS (
    FROM checked_as_of(on_date)
    WHERE status IN ('accepted', 'repaired')
    QUALIFY month_number(period_end) >= max(month_number(period_end)) OVER (PARTITION BY ticker) - 12 * years
),
-- IDX's structured formats beat a table, and a table beats a PDF. Among equals the latest wins.
chosen AS (
    SELECT
        filing_id, scale_factor, has_sound_comparatives,
        min(published_on) OVER (PARTITION BY ticker, month_number(period_end)) AS first_published_on
    FROM usable
    QUALIFY 1 = row_number() OVER (
        PARTITION BY ticker, month_number(period_end)
        ORDER BY format LIKE 'pdf%', format = 'table', published_on DESC, format_rank, version DESC, filing_id
    )
)
SELECT
    ticker,
    coalesce(filings.name, register.name) AS name,
    coalesce(industry, CASE WHEN register.sector = 'Financials' THEN 'financing' ELSE 'general' END) AS industry,
    period_start,
    period_end,
    currency,
    audit_opinion,
    {% for line in lines %}
    figures['{{ line.line }}']{{ " * scale_factor" if line.line != "eps" }} AS {{ line.line }}, --: {{ line.description }}
    {% endfor %}
    published_on,
    published_on_is_estimate,
    first_published_on, --: The day on which any usable version of this period's statement was first public
    filing_id,
    format,
    coalesce(
        filings.industry IN ('bank', 'securities', 'insurance', 'financing'), register.sector = 'Financials', false
    ) AS is_financial, --: A bank, broker, insurer or finance company, to which the classical scores do not apply
    months_between(period_start, period_end) AS period_months, --: Months that the year-to-date flows cover
    period_months = 12 AS is_annual, --: The statement covers twelve months
    rupiah_per(currency, idr_per_usd) AS idr_per_unit, --: Rupiah per unit of the currency at the period's end
    idr_per_usd,
    market_value_idr,
    price_index,
    month_number(period_end) AS month, --: Months from December 1999 to the period's end
    is_structured,
    coalesce(register.idx_ic = 'D232', false) AS is_plantation, --: IDX-IC classes the firm under plantations and crops
    -- Comparatives serve only where they are for the same dates a year earlier.
    {% for line in flows %}
    CASE
        WHEN has_sound_comparatives AND month_number(prior_period_end) = month - 12
            AND coalesce(months_between(prior_period_start, prior_period_end) = period_months, true)
        THEN comparatives['{{ line.line }}'] * scale_factor
    END AS comparative_{{ line.line }},
    {% endfor %}
    {% for line in ["trade_receivables", "inventories", "total_equity"] %}
    CASE
        WHEN has_sound_comparatives AND month_number(prior_year_end) = month - 12
        THEN comparatives['{{ line }}'] * scale_factor
    END AS comparative_{{ line }},
    {% endfor %}
FROM chosen
JOIN derived.filings USING (filing_id)
LEFT JOIN derived.register USING (ticker);
