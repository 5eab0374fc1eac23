ALTER TABLE store.watchlist
ADD COLUMN checks JSON; --: For a financial firm, each check with its outcome (passed, warning, noted, old or unchecked), its figure and that figure's day
