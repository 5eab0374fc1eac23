ALTER TABLE store.watchlist
ADD COLUMN return_12m DOUBLE; --: The share's return over months_priced, which may be as few as three, allowing for splits, bonus shares and rights; NULL where it is not known. It has dividends only if it is from a price site's adjusted closes

ALTER TABLE store.watchlist
ADD COLUMN months_priced INTEGER; --: The months that return_12m spans: twelve, unless the share is new or prices are missing
