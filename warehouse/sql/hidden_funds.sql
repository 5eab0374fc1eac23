-- Syirkah and tabarru funds are neither liabilities nor equity, and a table or a PDF may not show them.
-- extractors/checks.py allows for that where the statement itself says what the firm is; here any file may.
CREATE OR REPLACE TABLE derived.hidden_funds AS --: The statements that need not balance, since their firm may hold participants' funds
WITH said AS (
    SELECT ticker, name, sector, industry FROM store.filings
    UNION ALL
    SELECT
        ticker, name, sector,
        CASE idx_ic[1:2] WHEN 'G1' THEN 'bank' WHEN 'G2' THEN 'financing' WHEN 'G3' THEN 'securities' WHEN 'G4' THEN 'insurance' END
    FROM derived.register
),
firms AS (
    SELECT
        ticker,
        bool_or(industry = 'insurance' OR regexp_matches(name, '(?i)\basuransi\b')) AS is_insurer,
        bool_or(industry = 'bank' OR regexp_matches(name, '(?i)\bbank\b')) AS is_bank,
        bool_or(sector = 'Financials') AND bool_or(industry IN ('financing', 'securities')) IS NOT true AS is_holding
    FROM said
    GROUP BY ticker
)
SELECT filing_id
FROM store.filings JOIN firms USING (ticker)
WHERE format NOT IN ('instance', 'inline', 'workbook') AND figures['participant_funds'] IS NULL
    AND len(faults || warnings) > 0
    AND figures['total_assets'] > (figures['total_liabilities'] + figures['total_equity']) * CASE
        WHEN is_insurer THEN 1 - {{ most_fund_deficit }}
        WHEN is_bank OR is_holding THEN 1
    END;

CREATE OR REPLACE MACRO without_imbalance(findings, has_hidden_funds) AS
findings.list_filter(
    lambda text: NOT (has_hidden_funds AND in_english(text) LIKE 'total_assets is %, but total_liabilities + total_equity is %')
);
