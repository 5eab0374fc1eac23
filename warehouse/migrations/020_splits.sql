ALTER TABLE store.prices
    ADD COLUMN split_ratio DOUBLE; --: What a price site says that each share became on that day: 5 for a split into five, 0.1 for ten into one
