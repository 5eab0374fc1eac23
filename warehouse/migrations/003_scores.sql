CREATE TABLE store.model_runs ( --: What was decided for each model at each as-of date
    as_of DATE NOT NULL, --: Only what was public on this date was used
    model VARCHAR NOT NULL, --: The model's name
    decision VARCHAR NOT NULL, --: trained, promoted, rejected (a challenger lost), scored, pinned (by the operator) or skipped
    reason VARCHAR NOT NULL, --: Why that was decided
    model_version VARCHAR, --: The version that gave the scores, which names its file in the models folder
    trained_on DATE, --: The as-of date at which that version was trained
    data_from DATE, --: First snapshot that it learned from
    data_to DATE, --: Last snapshot that it learned from
    training_rows INTEGER, --: Rows that it learned from
    features VARCHAR[], --: The snapshot columns that it reads
    seed INTEGER, --: Its random seed
    metrics JSON --: What was measured when the decision was made
);

CREATE TABLE store.scores ( --: Each model's verdict on each firm at each as-of date
    as_of DATE NOT NULL, --: Only what was public on this date was used
    ticker VARCHAR NOT NULL, --: The issuer's IDX code
    model VARCHAR NOT NULL, --: The model's name
    risk DOUBLE NOT NULL, --: The score turned so that higher is worse
    value DOUBLE, --: The model's own number
    class VARCHAR, --: The model's own verdict
    flagged BOOLEAN, --: Whether that verdict is a warning
    model_version VARCHAR, --: The version that gave the score; see model_runs
    filing_id VARCHAR, --: The latest filing behind the score
    inputs JSON --: The values that the model read
);

CREATE TABLE store.watchlist ( --: Every listed firm's tier at each as-of date
    as_of DATE NOT NULL, --: Only what was public on this date was used
    ticker VARCHAR NOT NULL, --: The issuer's IDX code
    name VARCHAR, --: The issuer's name
    sector VARCHAR, --: IDX-IC sector
    tier VARCHAR NOT NULL, --: distress, high, watch, clear or unscored
    probability DOUBLE, --: Chance of falling into distress within twelve months; NULL where no forecast applies
    change VARCHAR, --: new, worse, better, recovered or unchanged since the last period; NULL with nothing to compare
    previous_tier VARCHAR, --: The tier in the last period
    previous_as_of DATE, --: The last period: the date of the last list before this calendar quarter
    reasons VARCHAR, --: Up to three reasons in English, or why the firm is unscored
    reason_details JSON, --: The same reasons as codes and figures, from which each language is written
    lacking VARCHAR[], --: Kinds of input that the forecast had to do without
    models_flagging INTEGER, --: How many of the other models warn of the firm
    models_scoring INTEGER, --: How many of the other models could score it
    period_end DATE, --: End of the latest statement's period
    filing_id VARCHAR --: That statement's filing
);

CREATE TABLE store.forecast_history ( --: Walk-forward tiers for past quarter ends, worked out later and never published
    as_of DATE NOT NULL, --: Only what was public on this date was used
    ticker VARCHAR NOT NULL, --: The issuer's IDX code
    tier VARCHAR NOT NULL, --: distress, high, watch, clear or unscored
    probability DOUBLE, --: Chance of falling into distress within twelve months
    reason_details JSON, --: Up to three reasons as codes and figures
    snapshot_digest VARCHAR --: Fingerprint of the firms' figures that the date was worked out from
);

CREATE TABLE store.backtests ( --: Results of walk-forward evaluations
    first_as_of DATE NOT NULL, --: First quarter end scored
    last_as_of DATE NOT NULL, --: Last quarter end scored
    outcomes_to DATE NOT NULL, --: The day on which the last twelve months ended
    result JSON NOT NULL --: Metrics for each model, calibration, each tier's event rate, and the misses
);
