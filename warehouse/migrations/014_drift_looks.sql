CREATE TABLE store.drift_looks ( --: Each date on which drift was checked
    as_of DATE NOT NULL, --: Only what was public on this date was used
    filings INTEGER NOT NULL --: How many filings were public then, with the files that could not be read
);
