DROP TABLE store.definitions;
DROP TABLE store.reconstruction;
ALTER TABLE store.runs DROP COLUMN inputs_digest;

CREATE TABLE store.products ( --: What has been made in the warehouse, and is made again only when its inputs change
    name VARCHAR PRIMARY KEY, --: The product
    fingerprint VARCHAR NOT NULL --: Of the tables, code and values that it was last made from
);
