-- All that the filings take from the market, so that a price which none of them needs sets off no further work.
CREATE OR REPLACE TABLE derived.valuations AS --: The market's figures for each filing
SELECT
    filing_id,
    coalesce(
        CASE WHEN is_fresh_price(usd_idr.date, period_end) THEN usd_idr.idr_per_usd END,
        CASE WHEN currency = 'USD' AND conversion_rate BETWEEN 2000 AND 50000 THEN conversion_rate END
    ) AS idr_per_usd, --: Rupiah per dollar at the period's end, else as stated on the cover
    CASE WHEN is_fresh_price(at_end.date, period_end) THEN at_end.close * at_end.listed_shares END
        AS market_value_idr, --: Closing price times listed shares at the period's end, in rupiah
    coalesce(gdp_deflator, 100) * pow(1.04, year(period_end) - coalesce(deflator.year, 2010))
        AS price_index, --: The last GDP deflator public at the period's end (else 100 in 2010), carried to its year at 4% a year
    CASE WHEN witness.date > published_on - 365 THEN witness.listed_shares END
        AS witnessed_shares, --: Listed shares when the filing was published
    witness.close * witnessed_shares AS witnessed_value, --: Their market value then, in rupiah
    coalesce(witness.is_corroborated, false) AS is_corroborated --: That price is IDX's own, or follows from an earlier one
FROM derived.filings
ASOF LEFT JOIN derived.usd_idr ON usd_idr.date <= period_end
ASOF LEFT JOIN (FROM derived.prices WHERE close IS NOT NULL) AS at_end
    ON at_end.ticker = filings.ticker AND at_end.date <= period_end
ASOF LEFT JOIN (FROM derived.prices WHERE close IS NOT NULL) AS witness
    ON witness.ticker = filings.ticker AND witness.date <= published_on
ASOF LEFT JOIN derived.deflator ON deflator.known_from <= period_end;
