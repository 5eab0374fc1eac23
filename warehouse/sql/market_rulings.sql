-- The most by which IDX lets a price move in a day (auto rejection). Falls have at times been held tighter.
CREATE OR REPLACE MACRO day_limit(price) AS
greatest(CASE WHEN price <= 200 THEN 0.35 WHEN price <= 5000 THEN 0.25 ELSE 0.2 END::DOUBLE, 1 / price);

-- The checks of prices, share counts and rates fill these two.
CREATE OR REPLACE TABLE derived.market_rulings ( --: Imported figures that failed their checks
    kind VARCHAR NOT NULL, --: The figure: close, listed_shares or idr_per_usd
    ticker VARCHAR, --: The issuer's IDX code; NULL for a dollar rate
    date DATE NOT NULL, --: The figure's day
    source VARCHAR NOT NULL, --: Hash of the imported file
    value DOUBLE NOT NULL, --: The figure as imported
    reason VARCHAR NOT NULL --: What was found, and on what evidence
);

CREATE OR REPLACE TABLE derived.price_breaks ( --: Days from which a share's closes cannot be compared with earlier ones
    ticker VARCHAR NOT NULL, --: The issuer's IDX code
    date DATE NOT NULL --: The first day on the new basis
);

