CREATE OR REPLACE VIEW owners AS --: Listed firms that hold a stake in another; undated, so never for a backtest
SELECT
    ticker,
    owner, --: The IDX code of the firm that holds the stake
    percent, --: The stake, from 0 to 100
    arrived_on
FROM (
    -- The last table to name a firm replaces all its owners, so that a sale can be recorded.
    SELECT ticker, owner, max(percent) AS percent, arrived_on, precedence
    FROM store.owners
    JOIN derived.sources USING (source)
    JOIN store.files ON files.sha256 = source
    GROUP BY ALL
)
QUALIFY precedence = max(precedence) OVER (PARTITION BY ticker) AND percent IS DISTINCT FROM 0 AND owner != ticker;
