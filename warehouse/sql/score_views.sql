CREATE OR REPLACE VIEW scores AS --: Each model's score for each firm at each as-of date
FROM store.scores;

CREATE OR REPLACE VIEW watchlist AS --: Every listed firm's tier and reasons at each as-of date
SELECT * EXCLUDE (basis) FROM store.watchlist;

CREATE OR REPLACE VIEW model_runs AS --: Whether each model was retrained or only scored at each as-of date, and why
SELECT * REPLACE (in_english(reason) AS reason) FROM store.model_runs;
