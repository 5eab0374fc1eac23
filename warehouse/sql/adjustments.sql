-- Its check fills this, each row from what was known on its `known_on`.
CREATE OR REPLACE TABLE derived.adjustments ( --: Splits, bonus issues and rights issues, as a return must allow for them
    ticker VARCHAR NOT NULL, --: The issuer's IDX code
    first_day DATE NOT NULL, --: The first day on hand whose close may be on the new basis
    last_day DATE NOT NULL, --: The first whose close surely is
    factor DOUBLE NOT NULL, --: What the price was divided by; if that is not known, the change in the listed shares or the fall in the price, which bounds it
    is_known BOOLEAN NOT NULL, --: IDX, a price site or a plain split in the listed shares gives the factor
    known_on DATE NOT NULL, --: The day from which the data showed it
    replaced_on DATE --: The day on which IDX gave its own ex-date for what a site had reported
);
