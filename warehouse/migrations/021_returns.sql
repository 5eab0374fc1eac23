ALTER TABLE store.watchlist
ADD COLUMN return_12m DOUBLE; --: The share's return over the last twelve months on hand, without dividends; NULL where it is not known
