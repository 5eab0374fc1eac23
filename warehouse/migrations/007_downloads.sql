ALTER TABLE store.prices
    ADD COLUMN origin VARCHAR; --: idx for IDX's own stock summary, vendor for a price site's history, table for any other
ALTER TABLE store.prices
    ADD COLUMN adjusted_close DOUBLE; --: A vendor's close, restated for later splits and perhaps dividends; fit for returns alone
ALTER TABLE store.prices
    ADD COLUMN previous_close DOUBLE; --: The price from which IDX measured the day's move
ALTER TABLE store.prices
    ADD COLUMN volume DOUBLE; --: Shares traded that day; NULL where the source does not say
ALTER TABLE store.prices
    ADD COLUMN value DOUBLE; --: Rupiah traded that day; NULL where the source does not say
ALTER TABLE store.prices
    ADD COLUMN bid DOUBLE; --: The best bid at the close; 0 for none, NULL where the source does not say
ALTER TABLE store.prices
    ADD COLUMN offer DOUBLE; --: The best offer at the close; 0 for none, NULL where the source does not say
ALTER TABLE store.prices
    ADD COLUMN free_float_shares DOUBLE; --: The shares that IDX counts for its indices, which are those in public hands

UPDATE store.prices SET origin = CASE
    WHEN source IN (SELECT sha256 FROM store.files WHERE file_name ILIKE '%.json') THEN 'idx' ELSE 'table'
END;

CREATE TABLE store.listings ( --: Reports as a saved listing of IDX's names them, which is without a period's end
    source VARCHAR NOT NULL, --: Hash of the imported file
    ticker VARCHAR NOT NULL, --: The issuer's IDX code
    year INTEGER NOT NULL, --: The year under which the report is listed
    months INTEGER NOT NULL, --: The months that it covers
    published_on DATE NOT NULL --: The day on which the report became public
);

CREATE TABLE store.notation_lists ( --: IDX's whole list of notations on a day, as imported; a firm that it leaves out had none
    source VARCHAR NOT NULL, --: Hash of the imported file
    date DATE NOT NULL, --: The day of the list
    ticker VARCHAR NOT NULL, --: The issuer's IDX code
    notations VARCHAR NOT NULL --: The letters shown on that day
);

CREATE TABLE store.halts ( --: Spells without trading, as imported
    source VARCHAR NOT NULL, --: Hash of the imported file
    ticker VARCHAR NOT NULL, --: The issuer's IDX code
    first_seen DATE NOT NULL, --: First day without trading
    last_seen DATE, --: Last day without trading; NULL while the halt lasts
    trading_days INTEGER --: The trading days that it had lasted when the table was made
);

CREATE TABLE store.delistings ( --: Departures from the exchange, as imported
    source VARCHAR NOT NULL, --: Hash of the imported file
    ticker VARCHAR NOT NULL, --: The issuer's IDX code
    date DATE NOT NULL, --: The day on which its shares left
    reason VARCHAR NOT NULL --: forced, voluntary, merger or unknown
);

CREATE TABLE store.owners ( --: Listed firms that hold shares of another, as imported; undated
    source VARCHAR NOT NULL, --: Hash of the imported file
    ticker VARCHAR NOT NULL, --: The IDX code of the firm that is owned
    owner VARCHAR NOT NULL, --: The IDX code of its owner
    percent DOUBLE NOT NULL --: The share that the owner holds, from 0 to 100
);
