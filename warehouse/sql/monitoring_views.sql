CREATE OR REPLACE VIEW drift AS --: Each measure of drift, data quality and performance at each as-of date
SELECT * REPLACE (in_english(detail) AS detail) FROM store.drift;

CREATE OR REPLACE VIEW alerts AS --: Each message to a subscriber or the operator, and whether it has arrived
SELECT * EXCLUDE (position, told)
FROM store.alerts
ORDER BY position;
