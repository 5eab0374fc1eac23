-- Each bank's ratios by period, as public at a date. A ratio that the preferred filing lacks is taken from
-- another of the same period, since only a PDF states capital adequacy.
CREATE OR REPLACE MACRO bank_ratios_as_of(on_date) AS TABLE
SELECT
    ticker,
    month_number(period_end) AS month,
    {% for name in ["npl_ratio", "net_npl_ratio", "special_mention_ratio", "npl_coverage", "loans_to_deposits", "cost_to_income", "capital_adequacy"] %}
    arg_max({{ name }}, (format NOT LIKE 'pdf%', published_on, -format_rank, version, filing_id)) AS {{ name }},
    {% endfor %}
FROM derived.bank_ratios
JOIN checked_as_of(on_date) USING (filing_id)
WHERE status IN ('accepted', 'repaired')
GROUP BY ticker, month;
