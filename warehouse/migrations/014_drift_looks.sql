CREATE TABLE store.drift_looks ( --: Each date on which drift was checked
    as_of DATE NOT NULL, --: Only what was public on this date was used
    filings VARCHAR NOT NULL --: Fingerprint of the filings that were public then
);
