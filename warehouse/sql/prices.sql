CREATE OR REPLACE TABLE derived.prices AS --: One row for each share and day, from the figures that passed their checks
WITH doubts AS (
    SELECT ticker, date, source, bool_or(kind = 'close') AS bad_close, bool_or(kind = 'listed_shares') AS bad_count
    FROM derived.market_rulings
    GROUP BY ALL
),
ranked AS (
    SELECT
        *,
        (origin_rank(origin)::BIGINT << 32) + precedence AS standing,
        close > 0 AND bad_close IS NOT TRUE AS has_close
    FROM believed_prices()
    JOIN derived.sources USING (source)
    LEFT JOIN doubts USING (ticker, date, source)
),
chosen AS (
    SELECT
        ticker,
        date,
        arg_max(close, standing) FILTER (has_close) AS close,
        arg_max(origin, standing) FILTER (has_close) AS origin,
        arg_max(previous_close, standing) FILTER (has_close AND previous_close > 0) AS previous_close,
        arg_max(listed_shares, standing) FILTER (listed_shares > 0 AND bad_count IS NOT TRUE) AS listed_shares,
        max(last_trade_date) FILTER (last_trade_date <= date) AS last_trade_date,
        arg_max(notations, standing) AS notations,
        arg_max(volume, standing) AS volume,
        arg_max(value, standing) AS value,
        arg_max(volume + bid + offer = 0, standing) AS is_empty,
        arg_max(bid = 0, standing) AS has_no_bid,
        arg_max(free_float_shares / listed_shares, standing)
            FILTER (free_float_shares > 0 AND free_float_shares <= listed_shares AND bad_count IS NOT TRUE) AS free_float
    FROM ranked
    GROUP BY ticker, date
),
rebased AS (
    SELECT chosen.*, coalesce(basis, 1) AS basis
    FROM chosen
    LEFT JOIN (SELECT *, lead(date, 1, DATE 'infinity') OVER (PARTITION BY ticker ORDER BY date) AS until FROM derived.splits) AS splits
        ON splits.ticker = chosen.ticker AND splits.date <= chosen.date AND chosen.date < until
),
followed AS (
    SELECT
        rebased.*,
        last_value(price_breaks.date IGNORE NULLS) OVER so_far AS comparable_from,
        last_value(CASE WHEN listed_shares IS NOT NULL THEN date END IGNORE NULLS) OVER so_far AS counted_on,
        last_value(listed_shares IGNORE NULLS) OVER so_far AS last_count,
        last_value(CASE WHEN listed_shares IS NOT NULL THEN basis END IGNORE NULLS) OVER so_far AS counted_basis,
        -- Across a break lies a split that nobody reported, so the old count would misstate the firm's value.
        CASE WHEN coalesce(counted_on >= comparable_from, true) THEN last_count * (basis / counted_basis) END AS shares,
        count(close) OVER so_far AS closes_so_far,
        max(last_trade_date) OVER so_far AS last_known_trade,
        lead(CASE WHEN close IS NOT NULL THEN date END IGNORE NULLS) OVER so_far AS next_priced_on
    FROM rebased
    LEFT JOIN derived.price_breaks USING (ticker, date)
    WINDOW so_far AS (PARTITION BY ticker ORDER BY date ROWS UNBOUNDED PRECEDING)
)
SELECT
    ticker,
    date,
    close,
    shares AS listed_shares, --: Number of listed shares, carried forward, through reported splits, where the day's source gives none
    close * shares AS market_value, --: The close times the listed shares, with those that an ex-date has promised
    last_known_trade AS last_trade_date,
    followed.last_trade_date IS NOT NULL AS tells_last_trade, --: That day's own source gives the day of the last trade
    notations,
    origin,
    volume,
    value,
    free_float, --: The share of the listed shares that is in public hands
    coalesce(volume > 0, last_trade_date = date) AS has_traded, --: It traded that day; NULL where no source says
    is_empty, --: It had no volume, bid or offer; NULL where no source says
    has_no_bid, --: Nobody was bidding at the close; NULL where no source says
    close IS NOT NULL AND (origin = 'idx' OR closes_so_far > 1)
        AS is_corroborated, --: The close is IDX's own, or follows from an earlier one
    previous_close, --: The close of the trading day before, as IDX restates it for a split, bonus shares or rights
    counted_on, --: The last day on which a source gave the listed shares
    basis, --: What the splits that price sites report have made of one share by then
    comparable_from, --: The latest break in its closes
    next_priced_on --: The next day with a close, by which a month's last is found without a sort
FROM followed
ORDER BY date, ticker;

-- IDX's previous close is that of the trading day just before, so it says nothing across a day that is not on hand.
CREATE OR REPLACE TABLE derived.moves AS --: From each close to the next on hand, but for those of which all is known and plain
WITH steps AS (
    SELECT
        ticker, date, close, previous_close, volume, tells_last_trade,
        lag(date) OVER by_date AS earlier_date,
        lag(close) OVER by_date AS earlier_close,
        last_value(has_traded IGNORE NULLS) OVER (by_date ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS was_trading,
        weekday_number(date) - weekday_number(earlier_date) <= 1 AS is_next_weekday,
        NOT is_next_weekday AND date - earlier_date <= {{ longest_closure_days }} AND previous_close > 0 AS may_be_holidays
    FROM derived.prices
    WHERE close IS NOT NULL
    WINDOW by_date AS (PARTITION BY ticker ORDER BY date)
),
-- No calendar is at hand. Holidays alone lie between two days if the other shares' closes follow on...
market AS (
    SELECT earlier_date, date, avg((previous_close = earlier_close)::INTEGER) > 0.9 AS was_closed
    FROM steps
    WHERE may_be_holidays
    GROUP BY earlier_date, date
    HAVING count(*) > 20
),
-- ...or if one file has given the share's every day so far, and the market has no day between.
own_files AS (
    SELECT ticker, date, lag(date) OVER so_far AS earlier_date
    FROM store.prices
    WHERE origin = 'idx' AND ticker IN (SELECT ticker FROM steps ANTI JOIN market USING (earlier_date, date) WHERE may_be_holidays)
    WINDOW so_far AS (PARTITION BY ticker, source ORDER BY date)
    QUALIFY count(*) OVER so_far > 0.7 * (weekday_number(date) - weekday_number(min(date) OVER so_far) + 1)
),
holidays AS (
    FROM (FROM own_files WHERE weekday_number(date) - weekday_number(earlier_date) > 1)
    ANTI JOIN (SELECT date AS open_on FROM store.prices WHERE origin = 'idx' GROUP BY date HAVING count(*) > 20)
        ON open_on > earlier_date AND open_on < date
),
judged AS (
    SELECT
        steps.*,
        is_next_weekday OR may_be_holidays AND coalesce(
            was_closed, previous_close = earlier_close OR (ticker, date, earlier_date) IN (FROM holidays)
        ) AS follows_on
    FROM steps LEFT JOIN market USING (earlier_date, date)
    WHERE earlier_date IS NOT NULL
)
SELECT
    ticker,
    date,
    close,
    earlier_date, --: The last day on hand before it
    earlier_close, --: That day's close
    CASE WHEN follows_on THEN earlier_close / previous_close END
        AS factor, --: IDX's factor: that close over this day's previous close. It is 1 but on an ex-date, and NULL across a gap
    CASE
        WHEN NOT tells_last_trade AND (follows_on AND volume = 0) IS NOT TRUE AND (close != earlier_close OR was_trading IS NOT FALSE)
        THEN if(volume = 0, date - 1, date)
    END AS traded_by --: If the share may have traded since that day and no source says when, the latest day that it can be
FROM judged
WHERE factor IS DISTINCT FROM 1 OR traded_by IS NOT NULL
ORDER BY date, ticker;

-- The price falls on the ex-date and the new shares are listed weeks later, while the firm is worth what it was.
UPDATE derived.prices SET market_value = close * promised.shares
FROM (
    SELECT moves.ticker, moves.date, lead(moves.date) OVER (PARTITION BY moves.ticker ORDER BY moves.date) AS next_date,
        listed_shares * factor AS shares
    FROM derived.moves JOIN derived.prices ON prices.ticker = moves.ticker AND prices.date = earlier_date
    WHERE factor > 1 AND origin != 'vendor'
) AS promised
WHERE prices.ticker = promised.ticker AND listed_shares < promised.shares * 0.95
    AND prices.date >= promised.date AND prices.date < least(promised.date + {{ counted_late_days }}, next_date);

CREATE OR REPLACE TABLE derived.unseen_rights AS --: Falls across a gap, on days when IDX marks an ex-date that is not on hand
WITH marked AS (SELECT DISTINCT ticker, date FROM believed_prices() WHERE action_mark = 'XR')
SELECT ticker, date, earlier_close / close AS fall --: The earlier close over this day's
FROM derived.moves AS gap
SEMI JOIN marked USING (ticker, date)
ANTI JOIN marked AS before ON before.ticker = gap.ticker AND before.date = gap.earlier_date
ANTI JOIN derived.moves AS seen ON seen.ticker = gap.ticker AND seen.factor != 1 AND seen.date BETWEEN gap.date - 20 AND gap.date
WHERE factor IS NULL AND close < earlier_close;

UPDATE derived.prices SET market_value = NULL
FROM (FROM derived.unseen_rights JOIN derived.prices USING (ticker, date) WHERE fall > 1.25) AS unseen
WHERE prices.ticker = unseen.ticker AND prices.listed_shares = unseen.listed_shares
    AND prices.date >= unseen.date AND prices.date < unseen.date + {{ counted_late_days }};

-- Each download is adjusted to its own day, so only closes of one file can be compared.
CREATE OR REPLACE TABLE derived.adjusted_closes AS --: Price sites' adjusted closes, which serve for returns alone
SELECT ticker, source, precedence, date, adjusted_close
FROM store.prices JOIN derived.sources USING (source)
WHERE adjusted_close > 0
WINDOW by_date AS (PARTITION BY ticker, source ORDER BY date)
-- A slip follows from neither of the two closes before it.
QUALIFY coalesce(least(
    {% for back in [1, 2] %}
    abs(ln(adjusted_close / lag(adjusted_close, {{ back }}) OVER by_date))
        / least(0.45 * (date - lag(date, {{ back }}) OVER by_date), ln(8)){{ "," if not loop.last }}
    {% endfor %}
) < 1, true);

CREATE OR REPLACE TABLE derived.usd_idr AS --: One dollar rate for each day, from those that passed their checks
SELECT date, arg_max(idr_per_usd, precedence) AS idr_per_usd
FROM store.usd_idr
JOIN derived.sources USING (source)
ANTI JOIN (FROM derived.market_rulings WHERE kind = 'idr_per_usd') USING (source, date)
WHERE idr_per_usd > 0
GROUP BY date
ORDER BY date;
