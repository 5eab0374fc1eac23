ALTER TABLE store.filings
    ADD COLUMN audit_status VARCHAR; --: audited, reviewed or unaudited, where IDX's monthly table says so
ALTER TABLE store.filings
    ADD COLUMN edition DATE; --: For a row of the monthly table, the last day of its edition's month, if that is known
