CREATE OR REPLACE TABLE derived.versions AS --: Which version of its period each filing is, and when it was published
WITH dates_of_files AS (
    SELECT sha256, min(published_on) AS published_on FROM derived.publications GROUP BY sha256
),
dates_of_periods AS (
    SELECT source, ticker, period_end, min(published_on) AS published_on
    FROM derived.publications
    WHERE sha256 IS NULL AND published_on > period_end
    GROUP BY ALL
),
period_dates AS (
    SELECT ticker, period_end, list(published_on ORDER BY precedence DESC, published_on) AS supplied_dates
    FROM (
        SELECT ticker, period_end, published_on, max(precedence) AS precedence
        FROM derived.publications JOIN derived.filing_files ON filing_files.sha256 = source
        WHERE publications.sha256 IS NULL AND published_on > period_end
        GROUP BY ALL
    )
    GROUP BY ALL
),
-- Figures are slow to compare, and most filings are alone in their period.
rivals AS (
    FROM store.filings
    SEMI JOIN (SELECT ticker, period_end FROM store.filings WHERE format != 'monthly-table' GROUP BY ALL HAVING count(*) > 1)
        USING (ticker, period_end)
    WHERE format != 'monthly-table'
),
{% set main_lines %}
len(list_intersect(map_keys(figures), [
    'cash', 'current_assets', 'current_liabilities', 'total_liabilities', 'retained_earnings', 'revenue',
    'finance_costs', 'pretax_income', 'net_income', 'operating_cash_flow'
]))
{%- endset %}
whole_files AS (
    SELECT sha256, max({{ main_lines }}) AS most_lines_in_file, sum(hash(ticker, period_end, format)) AS periods_in_file
    FROM store.filings
    WHERE len(faults) = 0 AND format != 'monthly-table' AND sha256 IN (SELECT sha256 FROM rivals)
    GROUP BY sha256
),
measured AS (
    SELECT filing_id, ticker, period_end, format, currency, figures, call, {{ main_lines }} AS main_lines, most_lines_in_file, periods_in_file
    FROM rivals JOIN derived.filing_files USING (sha256) JOIN whole_files USING (sha256)
    WHERE len(faults) = 0
),
likenesses AS (
    SELECT
        filing_id,
        hash(currency, period_start, list_sort(map_entries(figures))) AS content,
        -- What two formats of one report agree on, whatever lines or scale each has.
        [figures['total_equity'], figures['net_income']].list_transform(
            lambda amount: round(divide(amount, figures['total_assets']), 4)
        ) AS shape
    FROM rivals
),
-- A row that only repeats part of a fuller statement is no correction of it, unless its table is the
-- same one again with a cell emptied.
abridged AS (
    SELECT DISTINCT thin.filing_id
    FROM measured AS thin
    JOIN measured AS fuller USING (ticker, period_end)
    WHERE thin.format = 'table' AND thin.main_lines < fuller.main_lines
        AND NOT (thin.call > fuller.call AND thin.periods_in_file = fuller.periods_in_file AND thin.most_lines_in_file >= fuller.main_lines)
        AND list_bool_and(map_entries(thin.figures).list_transform(
            -- Earlier releases stored the monthly table so, which is in rupiah whatever the firm reports in.
            lambda line: line.key = 'eps' OR abs(line.value - fuller.figures[line.key] * CASE
                WHEN thin.currency = fuller.currency THEN 1 ELSE thin.figures['total_assets'] / fuller.figures['total_assets']
            END) <= 0.001 * thin.figures['total_assets']
        ))
),
evidence AS (
    SELECT
        filing_id, filings.ticker, filings.period_end, format, audit_date, created_at, arrived_on,
        abridged.filing_id IS NOT NULL AS is_abridged, --: A table's row that only repeats part of a fuller statement
        files.precedence - CASE WHEN is_abridged THEN max(files.precedence) OVER () ELSE 0 END AS precedence,
        CASE WHEN format = 'table' THEN files.precedence ELSE call END AS turn,
        supplied_dates,
        coalesce(
            CASE WHEN own_file.published_on > filings.period_end THEN own_file.published_on END,
            own_row.published_on
        ) AS own_date,
        -- An auditor's date years later, or after the file came, is a slip.
        greatest(
            filings.period_end + 1,
            CASE WHEN audit_date < filings.period_end + 3 * 365 AND audit_date <= arrived_on THEN audit_date END
        ) AS earliest,
        greatest(earliest, least(arrived_on, usual_publication(period_start, filings.period_end))) AS estimate,
        list_position(
            ['instance', 'inline', 'workbook', 'table', 'pdf-template', 'pdf-issuer', 'pdf-scanned'], format
        ) AS format_rank, --: The order of preference among formats
        format IN ('instance', 'inline', 'workbook') AS is_structured, --: XBRL or a workbook, of which every line is read
        -- A time stamp may be that of a later zipping, so it is compared only with other time stamps.
        CASE WHEN bool_and(created_at IS NOT NULL) OVER (PARTITION BY filings.ticker, filings.period_end, is_structured)
            THEN created_at::DATE
        END AS stamped_on,
        content,
        shape
    FROM store.filings
    JOIN derived.filing_files AS files USING (sha256)
    LEFT JOIN abridged USING (filing_id)
    LEFT JOIN likenesses USING (filing_id)
    LEFT JOIN dates_of_files AS own_file USING (sha256)
    LEFT JOIN period_dates USING (ticker, period_end)
    LEFT JOIN dates_of_periods AS own_row
        ON (own_row.source, own_row.ticker, own_row.period_end) = (filings.sha256, filings.ticker, filings.period_end)
    WHERE format != 'monthly-table'
),
ranked AS (
    SELECT *, rank() OVER (
        PARTITION BY ticker, period_end
        ORDER BY coalesce(own_date, stamped_on, supplied_dates[1], estimate), audit_date NULLS FIRST, format_rank, created_at, turn
    ) AS standing --: Its place among its period's filings; only their hashes order those that share one
    FROM evidence
),
ordered AS (
    SELECT *, row_number() OVER (PARTITION BY ticker, period_end ORDER BY standing, filing_id) AS place FROM ranked
),
copies AS (
    SELECT
        *,
        min(place) OVER (PARTITION BY ticker, period_end, format, content) AS first_with_content,
        min(place) OVER (PARTITION BY ticker, period_end, is_structured, shape) AS first_with_shape,
        -- A table corrects those that it outranks, unless it gives new figures with a later date of their own.
        format = 'table' AND coalesce(
            max(precedence) OVER same_figures > precedence
                OR bool_or(own_date IS NULL) OVER outranking
                OR min(own_date) OVER outranking <= coalesce(own_date, estimate),
            false
        ) AS is_superseded --: A row of a later table replaces this one
    FROM ordered
    WINDOW
        same_figures AS (PARTITION BY ticker, period_end, format, content),
        outranking AS (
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
        coalesce(own_date, dates_of_versions[version]) AS supplied_date,
        CASE WHEN supplied_date BETWEEN earliest AND arrived_on THEN supplied_date END AS known_date,
        min(own_date) FILTER (NOT is_superseded) OVER same_period AS date_of_other_format
    FROM versions
    WINDOW same_period AS (PARTITION BY ticker, period_end)
)
SELECT
    filing_id, format_rank, is_structured, is_superseded, is_abridged, standing,
    version::INTEGER AS version, --: 1 for the first figures of this period, then 2 for an amendment, and so on
    coalesce(
        known_date,
        CASE
            WHEN version > 1 OR supplied_date > arrived_on THEN greatest(arrived_on, estimate)
            WHEN date_of_other_format >= earliest THEN least(estimate, date_of_other_format)
            ELSE estimate
        END
    ) AS published_on, --: The day on which the filing became public, as listed or supplied, else estimated
    known_date IS NULL AS published_on_is_estimate, --: No possible publication date was listed or supplied
    CASE
        WHEN supplied_date < earliest THEN {{ message("publication_date.before_audit", day="supplied_date", audited_on="audit_date") }}
        WHEN supplied_date > arrived_on THEN {{ message("publication_date.after_arrival", day="supplied_date", arrived_on="arrived_on") }}
    END AS date_warning --: Why a supplied date was not used
FROM dated;
