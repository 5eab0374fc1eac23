CREATE OR REPLACE TABLE derived.rulings ( --: What the checks across filings made of a filing, from one date until another
    filing_id VARCHAR NOT NULL, --: The filing; one with no row here passed
    valid_from DATE NOT NULL, --: The day on which the evidence for the ruling was public
    valid_until DATE, --: The day on which later evidence replaced it
    scale_factor DOUBLE NOT NULL, --: What the filed amounts were multiplied by to reach their true size
    is_quarantined BOOLEAN NOT NULL, --: The filing is not used
    has_sound_comparatives BOOLEAN NOT NULL, --: Its comparatives may be used
    has_sound_revenue BOOLEAN NOT NULL, --: Its revenue, and the cost and gross profit that go with it, may be used
    finding VARCHAR NOT NULL --: What was found, and on what evidence
);
