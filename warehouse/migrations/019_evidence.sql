ALTER TABLE store.watchlist
ADD COLUMN evidence VARCHAR; --: What the verdict rests on: table (one row of main figures), editions (those and earlier figures), filings (a full statement), full (with price history too) or no_statement
