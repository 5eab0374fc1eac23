CREATE TABLE store.notes ( --: Each amount of a filing's notes as it was read, without subtotals
    filing_id VARCHAR NOT NULL, --: The filing that reported it
    note VARCHAR NOT NULL, --: short_term_loans, long_term_loans, receivables, loan_grades, sharia_grades, deductions or stated_ratios
    item VARCHAR NOT NULL, --: The lender, due status, grade or ratio; for a deduction, the note that it is taken from
    part VARCHAR, --: The loan's currency, the days overdue, or gross or reserve
    amount DOUBLE NOT NULL, --: In full units of the statement's currency; a stated ratio is a fraction
    location VARCHAR NOT NULL --: Where in the file it stood: member, cell or page
);

ALTER TABLE store.filings
    ADD COLUMN auditor VARCHAR; --: The audit firm, as the cover writes it
ALTER TABLE store.filings
    ADD COLUMN prior_auditor VARCHAR; --: The audit firm of the year before
ALTER TABLE store.filings
    ADD COLUMN controlling_shareholder VARCHAR; --: government, local_company, foreign_company, local_and_foreign_companies, local_individual, foreign_individual or none
ALTER TABLE store.filings
    ADD COLUMN going_concern_remark VARCHAR; --: The auditor's remark on going concern, where the cover repeats one

-- The first default marks the rows that are there, and the second those to come.
ALTER TABLE store.filings
    ADD COLUMN predates_notes BOOLEAN DEFAULT true; --: It was read by a release that skipped the notes
ALTER TABLE store.filings ALTER COLUMN predates_notes SET DEFAULT false;
