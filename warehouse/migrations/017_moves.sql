CREATE TABLE store.moves ( --: Each firm's moves between tiers, as runs told them. They outlast the lists of old evenings
    as_of DATE NOT NULL, --: The list that it moved on
    ticker VARCHAR NOT NULL, --: The issuer's IDX code
    kind VARCHAR, --: The kind of event; NULL for a row that only notes where the firm stands
    tier VARCHAR, --: The tier that it moved to; NULL if it left the list
    previous_tier VARCHAR, --: The tier that was told before
    verdict JSON --: Its verdict on that list
);
