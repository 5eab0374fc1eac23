CREATE OR REPLACE VIEW scores AS --: Each model's score for each firm at each as-of date
FROM store.scores;

CREATE OR REPLACE VIEW watchlist AS --: Every listed firm's tier and reasons at each as-of date
SELECT * EXCLUDE (basis) FROM store.watchlist;

CREATE OR REPLACE VIEW model_runs AS --: Whether each model was retrained or only scored at each as-of date, and why
SELECT * REPLACE (in_english(reason) AS reason) FROM store.model_runs;

CREATE OR REPLACE VIEW derived.lists AS --: The lists that were issued, and reconstructed ones for the other quarter ends
SELECT as_of, ticker, tier, probability, reason_details, true AS was_issued --: False for a reconstructed list
FROM store.watchlist
UNION ALL SELECT as_of, ticker, tier, probability, reason_details, false FROM store.forecast_history
WHERE as_of NOT IN (SELECT as_of FROM store.watchlist);
