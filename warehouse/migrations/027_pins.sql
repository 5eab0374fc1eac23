CREATE TABLE store.model_pins ( --: Each time that the operator pinned, rolled back or unpinned a model
    position INTEGER NOT NULL, --: The order in which these were done
    set_at TIMESTAMP NOT NULL, --: When, in UTC
    from_day DATE, --: The date of the latest list then. Earlier dates are left as they were; NULL before any list
    model VARCHAR NOT NULL, --: The model's name
    action VARCHAR NOT NULL, --: pin, rollback or unpin
    model_version VARCHAR NOT NULL, --: The version to hold; for unpin, the one that runs go back to
    trained_on DATE NOT NULL --: The as-of date at which that version was trained
);

CREATE TABLE store.replaced_runs ( --: Rows of model_runs that a later run of the same date decided otherwise
    turn INTEGER NOT NULL, --: The order in which they were replaced
    as_of DATE NOT NULL, --: Only what was public on this date was used
    model VARCHAR NOT NULL, --: The model's name
    decision VARCHAR NOT NULL, --: trained, promoted, rejected or scored
    reason VARCHAR NOT NULL, --: Why that was decided
    model_version VARCHAR NOT NULL, --: The version that gave the scores
    trained_on DATE, --: The as-of date at which that version was trained
    data_from DATE, --: First snapshot that it learned from
    data_to DATE, --: Last snapshot that it learned from
    training_rows INTEGER, --: Rows that it learned from
    metrics JSON --: What was measured when the decision was made
);
