{% set filings_in_use %}(
    SELECT filing_id, ticker, period_end, published_on, currency AS statement_currency, coalesce(scale_factor, 1) AS scale_factor
    FROM derived.current_periods
    LEFT JOIN (SELECT filing_id, scale_factor FROM derived.rulings WHERE valid_until IS NULL) USING (filing_id)
) AS in_use{% endset %}

CREATE OR REPLACE VIEW bank_loans AS --: What each statement in use owes to banks, by lender, currency and term; there are no subtotals
SELECT
    ticker, period_end, lender, currency, term,
    amount * scale_factor AS amount, --: Full units of the statement's currency, whatever the loan's; gross of unamortised costs
    statement_currency, --: The currency of `amount`
    lender_ticker, adds_up, published_on, filing_id, location
FROM derived.loans
JOIN {{ filings_in_use }} USING (filing_id);

CREATE OR REPLACE VIEW receivables_by_age AS --: The trade receivables of each statement in use, by days overdue; there are no subtotals
SELECT
    ticker, period_end, is_overdue, from_days, to_days,
    amount * scale_factor AS amount, --: Full units of the statement's currency, before the allowance for bad debts
    statement_currency, --: The currency of `amount`
    adds_up, published_on, filing_id, location
FROM derived.receivables
JOIN {{ filings_in_use }} USING (filing_id);

CREATE OR REPLACE VIEW note_checks AS --: Each note of each statement in use, against its balance sheet
SELECT
    ticker, period_end, note,
    rows_total * scale_factor AS rows_total, --: The sum of the note's rows, in full units of the statement's currency
    deducted * scale_factor AS deducted, --: The note's own deduction: unamortised loan costs, or the allowance for bad debts
    on_balance_sheet * scale_factor AS on_balance_sheet, --: The balance sheet's lines that the note explains; NULL if it has none
    adds_up, filing_id
FROM derived.note_proofs
JOIN {{ filings_in_use }} USING (filing_id);

CREATE OR REPLACE VIEW covers AS --: Who audits and who controls the firm, from the cover of each statement in use
SELECT ticker, period_end, auditor, prior_auditor, controlling_shareholder, going_concern_remark, published_on, filing_id
FROM derived.current_periods
JOIN (
    SELECT filing_id, auditor, prior_auditor, controlling_shareholder, going_concern_remark
    FROM store.filings
    WHERE coalesce(auditor, controlling_shareholder, going_concern_remark) IS NOT NULL
) USING (filing_id);
