-- What each file speaks for, and which files correct others. precedence.sql ranks them by that.

{% macro claims(rows, kind, key, cells, since="NULL", until="NULL", day=none) %}
SELECT
    source, {{ kind }} AS kind, hash({{ key }}) AS key,
    [{% for cell in cells %}nullif(hash({{ cell }}), hash(NULL)), {% endfor %}] AS cells,
    ({{ since }})::DATE AS since, ({{ until }})::DATE AS until, ({{ day or since }})::DATE AS day
FROM {{ rows }}
{%- endmacro %}
CREATE OR REPLACE MACRO claims() AS TABLE -- Every imported row in one shape, so that any two files can be compared
{{ [
    claims("store.prices", "'price ' || coalesce(origin, 'table')", "ticker, date", ["close", "listed_shares", "notations"], "date"),
    claims("store.usd_idr", "'rate'", "date", ["idr_per_usd"], "date"),
    claims("store.deflator", "'deflator'", "year", ["gdp_deflator"], "make_date(year, 1, 1)"),
    claims("store.delistings", "'delisting'", "ticker, date", ["nullif(reason, 'unknown')"], "date"),
    claims("store.notation_lists", "'list'", "ticker, date", ["notations"], "date"),
    claims("store.notations", "'notation ' || notation", "ticker, first_seen", ["last_seen IS NULL, last_seen"],
        "first_seen", "last_seen + 1", "coalesce(last_seen + 1, first_seen)"),
    claims("store.halts", "'halt'", "ticker, first_seen", ["last_seen IS NULL, last_seen"],
        "first_seen", "last_seen + 1", "coalesce(last_seen + 1, first_seen + trading_days - 1, first_seen)"),
    claims("store.credit_events", "'credit event'", "ticker, date, event, agency, instrument", ["rating"], "date"),
    claims("store.issuers", "'issuer'", "ticker", ["name", "idx_ic", "sector", "listed_on", "last_listed_on"],
        "listed_on", day="greatest(listed_on, last_listed_on)"),
    claims("(SELECT source, ticker, list((owner, percent) ORDER BY owner, percent) AS stakes FROM store.owners GROUP BY ALL)",
        "'owners'", "ticker", ["stakes"]),
    claims("(SELECT source, ticker, period_end, sha256, min(published_on) AS date FROM derived.publications GROUP BY ALL)",
        "'publication'", "ticker, period_end, sha256", ["date"], "date"),
    claims("(SELECT sha256 AS source, * FROM store.filings WHERE format = 'table')", "'statement'", "ticker, period_end",
        ["currency", "period_start", "list_sort(map_entries(figures))"], "period_end"),
    claims("(SELECT sha256 AS source, coalesce(date_trunc('month', max(edition)), max(period_end)) AS month
        FROM store.filings WHERE format = 'monthly-table' GROUP BY sha256)", "'edition'", "source", ["month"], "month"),
] | join("\nUNION ALL\n") }};

CREATE OR REPLACE TABLE derived.arrivals AS --: What each file speaks for, and when it came
WITH calls AS (
    -- Releases that did not count calls let the file saved last win, so each such file is a call of its own.
    SELECT sha256 AS source, arrived_on, dense_rank() OVER (
        ORDER BY ingest_call NULLS FIRST,
            CASE WHEN ingest_call IS NULL THEN [greatest(arrived_on, modified_at), modified_at] END
    ) AS call --: The place of the ingest call that brought it
    FROM store.files
),
kinds AS (
    -- A day still to come is a slip or a plan, and does not make its file newer.
    SELECT source, call, kind, max(day) FILTER (day <= arrived_on + 1) AS kind_day
    FROM calls LEFT JOIN claims() USING (source)
    GROUP BY ALL
),
dated AS (
    SELECT *, max(kind_day) OVER (PARTITION BY source) AS day FROM kinds
),
compared AS (
    SELECT *, max(day) OVER (
        PARTITION BY rtrim(kind, 'ABCDEFGHIJKLMNOPQRSTUVWXYZ') -- the letters of notations are one kind here
        ORDER BY call RANGE BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    ) AS day_on_hand
    FROM dated
)
SELECT
    source, --: Hash of the imported file
    call,
    day, --: The latest day that its rows speak for; NULL if they have none
    bool_or(kind IN ('price idx', 'price vendor', 'list', 'edition') OR source IN (SELECT source FROM store.listings)) IS TRUE
        AS is_download, --: It is in a form that only IDX or a price site gives, and so is nobody's correction
    bool_or(day_on_hand > coalesce(day, DATE '-infinity')) IS TRUE
        AS is_behind, --: An earlier call brought rows of its kind that speak for a later day
    list(kind ORDER BY kind) AS kinds --: The kinds of its rows
FROM compared
GROUP BY source, call, day;

-- How each of some files compares with each of some others that gives any of the same rows.
CREATE OR REPLACE MACRO overlaps_of(sources, others, same_day_only := false) AS TABLE
{% for name, hashes in [("mine", "sources"), ("theirs", "others")] %}
{{ "WITH" if loop.first }} {{ name }} AS (
    SELECT claims.* EXCLUDE (day), arrivals.day, CASE WHEN same_day_only THEN arrivals.day END AS scope
    FROM claims() AS claims JOIN derived.arrivals USING (source)
    WHERE source IN (SELECT unnest({{ hashes }}))
){{ "," if loop.first }}
{% endfor %}
SELECT
    mine.source, theirs.source AS other, count(*) AS shared,
    count(*) FILTER (list_bool_or(list_zip(mine.cells, theirs.cells).list_transform(lambda pair: pair[1] != pair[2])))
        AS differing,
    count(*) FILTER (mine.until IS NULL AND theirs.until >= mine.day) AS since_lifted
FROM mine JOIN theirs
    ON mine.kind = theirs.kind AND mine.key = theirs.key AND mine.scope IS NOT DISTINCT FROM theirs.scope
    AND mine.source != theirs.source
GROUP BY ALL;

-- A table that comes after one for a later day is either an earlier edition of it or a correction. An edition holds
-- at least half as many rows as the other had standing on its day, and differs from it mostly by age.
CREATE OR REPLACE MACRO corrections_found() AS TABLE
WITH behind AS (
    SELECT source FROM derived.arrivals WHERE is_behind AND NOT is_download
),
pairs AS (
    SELECT found.*, own.day, held.day > own.day AS other_is_newer
    FROM overlaps_of((SELECT list(source) FROM behind), (SELECT list(source) FROM derived.arrivals)) AS found
    JOIN derived.arrivals AS own USING (source)
    JOIN derived.arrivals AS held ON held.source = other AND held.call < own.call
),
sizes AS (
    SELECT source, list(DISTINCT kind) AS kinds, count(*) AS own_rows FROM claims() SEMI JOIN pairs USING (source) GROUP BY source
),
editions AS (
    SELECT pairs.source
    FROM pairs JOIN sizes USING (source) JOIN claims() AS theirs ON theirs.source = other
    WHERE other_is_newer AND list_contains(kinds, kind)
    GROUP BY pairs.source, other, own_rows, shared, differing, since_lifted
    HAVING 2 * own_rows >= count(*) FILTER (coalesce(since <= pairs.day, true) AND coalesce(until >= pairs.day, true))
        AND (since_lifted > 0 OR 2 * differing < own_rows AND shared < count(*))
)
SELECT source, other, since_lifted FROM pairs ANTI JOIN editions USING (source);

-- warehouse/checks/corrections.py fills it.
CREATE OR REPLACE TABLE derived.corrections ( --: The tables that correct a file of an earlier call
    source VARCHAR, --: Hash of the imported file
    other VARCHAR, --: Hash of the file that it corrects
    reopened BIGINT --: Its open spells that the other shows to have ended since
);
