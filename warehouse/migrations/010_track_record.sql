CREATE TABLE store.reconstruction ( --: What the reconstructed lists were last worked out from, in one row
    made_from VARCHAR NOT NULL --: Fingerprint of the past quarters' figures and outcomes
);

CREATE TABLE store.issued_records ( --: How the lists that runs issued have turned out, at each date on which that changed
    as_of DATE NOT NULL, --: Only what was public on this date was used
    result JSON NOT NULL --: The lists that were judged, and each tier's observed rate
);
