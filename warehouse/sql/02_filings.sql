CREATE OR REPLACE TABLE derived.filings AS --: Each filing with its version, its publication date and the market's figures at its period's end
WITH dates_of_files AS (
    SELECT sha256, min(published_on) AS published_on FROM store.publications GROUP BY sha256
),
dates_of_periods AS (
    SELECT source, ticker, period_end, min(published_on) AS published_on
    FROM store.publications
    WHERE sha256 IS NULL AND published_on > period_end
    GROUP BY ALL
),
period_dates AS (
    SELECT ticker, period_end, list(published_on ORDER BY precedence DESC, published_on) AS supplied_dates
    FROM (
        SELECT ticker, period_end, published_on, max(precedence) AS precedence
        FROM store.publications JOIN derived.sources USING (source)
        WHERE sha256 IS NULL AND published_on > period_end
        GROUP BY ALL
    )
    GROUP BY ALL
),
evidence AS (
    SELECT
        filings.*,
        files.arrived_on,
        files.modified_at,
        precedence,
        supplied_dates,
        coalesce(
            CASE WHEN own_file.published_on > filings.period_end THEN own_file.published_on END,
            own_row.published_on
        ) AS own_date,
        -- Cautious, since troubled firms file late. An auditor's date years later is a slip.
        greatest(filings.period_end + 1, least(files.arrived_on, greatest(
            filings.period_end + CASE WHEN months_between(period_start, filings.period_end) > 10 THEN 120 ELSE 62 END,
            CASE WHEN audit_date < filings.period_end + 3 * 365 THEN audit_date END
        ))) AS estimate,
        list_position(
            ['instance', 'inline', 'workbook', 'table', 'pdf-template', 'pdf-issuer', 'pdf-scanned'], format
        ) AS format_rank, --: The order of preference among formats
        format IN ('instance', 'inline', 'workbook') AS is_structured, --: XBRL or a workbook, of which every line is read
        -- A time stamp may be that of a later zipping, so it is compared only with other time stamps.
        CASE WHEN bool_and(created_at IS NOT NULL) OVER (PARTITION BY filings.ticker, filings.period_end, is_structured)
            THEN created_at::DATE
        END AS stamped_on,
        hash(currency, period_start, list_sort(map_entries(figures))) AS content,
        -- What two formats of one report agree on, whatever lines or scale each has.
        [figures['total_equity'], figures['net_income']].list_transform(
            lambda amount: round(divide(amount, figures['total_assets']), 4)
        ) AS shape
    FROM store.filings
    JOIN store.files USING (sha256)
    LEFT JOIN dates_of_files AS own_file USING (sha256)
    JOIN derived.sources ON sources.source = files.sha256
    LEFT JOIN period_dates USING (ticker, period_end)
    LEFT JOIN dates_of_periods AS own_row
        ON (own_row.source, own_row.ticker, own_row.period_end) = (filings.sha256, filings.ticker, filings.period_end)
),
ordered AS (
    SELECT *, row_number() OVER (
        PARTITION BY ticker, period_end
        ORDER BY coalesce(own_date, stamped_on, supplied_dates[1], estimate),
            audit_date NULLS FIRST, format_rank, created_at, modified_at, filing_id
    ) AS place
    FROM evidence
),
copies AS (
    SELECT
        *,
        min(place) OVER (PARTITION BY ticker, period_end, format, content) AS first_with_content,
        min(place) OVER (PARTITION BY ticker, period_end, is_structured, shape) AS first_with_shape,
        -- A table saved again corrects the table, unless it gives new figures with a later date of their own.
        format = 'table' AND coalesce(
            max(precedence) OVER same_figures > precedence
                OR bool_or(own_date IS NULL) OVER saved_later
                OR min(own_date) OVER saved_later <= coalesce(own_date, estimate),
            false
        ) AS is_superseded --: A row of a table that was saved later replaces this one
    FROM ordered
    WINDOW
        same_figures AS (PARTITION BY ticker, period_end, format, content),
        saved_later AS (
            PARTITION BY ticker, period_end, format ORDER BY precedence RANGE BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING
        )
),
-- New figures make a new version, also where the amendment came in another structured format.
versions AS (
    SELECT *, greatest(
        dense_rank() OVER (PARTITION BY ticker, period_end, format, is_superseded ORDER BY first_with_content),
        CASE WHEN is_structured THEN dense_rank() OVER (PARTITION BY ticker, period_end, is_structured ORDER BY first_with_shape) END
    ) AS version
    FROM copies
),
dated AS (
    SELECT
        *,
        -- Of more dates than there are versions, those supplied last are corrections of the others.
        list_sort(supplied_dates[1:max(version) OVER same_period]) AS dates_of_versions,
        coalesce(own_date, dates_of_versions[version]) AS known_date,
        min(own_date) FILTER (NOT is_superseded) OVER same_period AS date_of_other_format
    FROM versions
    WINDOW same_period AS (PARTITION BY ticker, period_end)
)
SELECT
    dated.* EXCLUDE (
        arrived_on, modified_at, precedence, supplied_dates, own_date, estimate, stamped_on, content, shape, place,
        first_with_content, first_with_shape, version, dates_of_versions, known_date, date_of_other_format
    ),
    version::INTEGER AS version, --: 1 for the first figures of this period, then 2 for an amendment, and so on
    coalesce(
        known_date,
        CASE WHEN version > 1 THEN greatest(arrived_on, estimate) ELSE least(estimate, date_of_other_format) END
    ) AS published_on, --: The day on which the filing became public, as listed or supplied, else estimated
    known_date IS NULL AS published_on_is_estimate, --: No publication date was listed or supplied
    coalesce(
        CASE WHEN is_fresh_price(usd_idr.date, period_end) THEN usd_idr.idr_per_usd END,
        CASE WHEN currency = 'USD' AND conversion_rate BETWEEN 2000 AND 50000 THEN conversion_rate END
    ) AS idr_per_usd, --: Rupiah per dollar at the period's end, else as stated on the cover
    CASE WHEN is_fresh_price(prices.date, period_end) THEN close * listed_shares END
        AS market_value_idr, --: Closing price times listed shares at the period's end, in rupiah
    coalesce(gdp_deflator, 100) * pow(1.04, year(period_end) - coalesce(deflator.year, 2010))
        AS price_index --: The last GDP deflator public at the period's end (else 100 in 2010), carried to its year at 4% a year
FROM dated
ASOF LEFT JOIN derived.usd_idr ON usd_idr.date <= dated.period_end
ASOF LEFT JOIN (FROM derived.prices WHERE close IS NOT NULL) AS prices
    ON prices.ticker = dated.ticker AND prices.date <= dated.period_end
ASOF LEFT JOIN derived.deflator ON deflator.known_from <= dated.period_end
ORDER BY dated.ticker, period_end;
