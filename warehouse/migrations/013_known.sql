CREATE TABLE store.known ( --: What each subscriber knew after the last run, whether or not it had anything to send
    recipient VARCHAR PRIMARY KEY, --: The subscriber's name
    as_of DATE NOT NULL, --: The as-of date of that run
    known JSON NOT NULL --: Each followed firm's tier, notations, halt and report, and the gaps that they were told of
);
