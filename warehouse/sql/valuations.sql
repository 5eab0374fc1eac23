-- All that the filings take from the market, so that a price which none of them needs sets off no further work.
CREATE OR REPLACE TABLE derived.valuations AS --: The market's figures for each filing, and for the year in its comparative column
SELECT
    filing_id,
    period_end,
    coalesce(
        CASE WHEN is_fresh_price(usd_idr.date, period_end) THEN usd_idr.idr_per_usd END,
        CASE WHEN currency = 'USD' AND conversion_rate BETWEEN 2000 AND 50000 THEN conversion_rate END
    ) AS idr_per_usd, --: Rupiah per dollar at the period's end, else as stated on the cover
    CASE WHEN is_fresh_price(at_end.date, period_end) THEN at_end.market_value END
        AS market_value_idr, --: Closing price times listed shares at the period's end, in rupiah
    coalesce(gdp_deflator, 100) * pow(1.04, year(period_end) - coalesce(deflator.year, 2010))
        AS price_index --: The last GDP deflator public at the period's end (else 100 in 2010), carried to its year at 4% a year
FROM (FROM derived.filings UNION ALL BY NAME FROM comparative_years()) AS filings
ASOF LEFT JOIN derived.usd_idr ON usd_idr.date <= period_end
ASOF LEFT JOIN (FROM derived.prices WHERE close IS NOT NULL) AS at_end
    ON at_end.ticker = filings.ticker AND at_end.date <= period_end
ASOF LEFT JOIN derived.deflator ON deflator.known_from <= period_end;

CREATE OR REPLACE TABLE derived.witnesses AS --: The last price in the year before each filing was published, as evidence of its scale
SELECT
    filing_id,
    listed_shares,
    market_value, --: Closing price times listed shares, in rupiah
    is_corroborated
FROM derived.filings
ASOF JOIN (FROM derived.prices WHERE close IS NOT NULL) AS prices ON prices.ticker = filings.ticker AND date <= published_on
WHERE date > published_on - 365;

CREATE OR REPLACE TABLE derived.late_witnesses AS --: For a filing with no market value by its publication, the first one while it is still scored
SELECT
    filing_id,
    date AS priced_on, --: The day of the price, before which it is no evidence
    prices.market_value AS late_market_value --: Closing price times listed shares, in rupiah
FROM (FROM derived.filings ANTI JOIN (FROM derived.witnesses WHERE market_value > 0) USING (filing_id)) AS filings
ASOF JOIN (FROM derived.prices WHERE market_value > 0) AS prices ON prices.ticker = filings.ticker AND date > published_on
WHERE date <= period_end + 640;
