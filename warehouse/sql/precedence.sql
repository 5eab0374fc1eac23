-- Which source wins where two give the same row. The order is declared here and nowhere else: for prices the kind of
-- source, then for every row the ORDER BY of derived.sources. A file's name and modification time have no part in it.

-- IDX's own summary outranks a plain table, and that a price site, whose closes may be adjusted.
CREATE OR REPLACE MACRO origin_rank(origin) AS CASE origin WHEN 'idx' THEN 3 WHEN 'vendor' THEN 1 ELSE 2 END;

CREATE OR REPLACE TABLE derived.sources AS --: The precedence of imported files
WITH RECURSIVE reach AS (
    SELECT source, day FROM derived.arrivals
    UNION SELECT corrections.source, day FROM derived.corrections JOIN reach ON reach.source = other
)
SELECT source, row_number() OVER (
    ORDER BY
        speaks_for NULLS FIRST, -- its latest day, or that of a file which it corrects
        call,
        day NULLS FIRST,
        is_download,
        source
) AS precedence --: The highest wins a conflict
FROM derived.arrivals JOIN (SELECT source, max(day) AS speaks_for FROM reach GROUP BY source) USING (source);

-- Ranked again among themselves, so that a new day's prices change nothing that the filings rest on.
CREATE OR REPLACE TABLE derived.filing_files AS --: The files that hold filings or their publication dates
SELECT
    sha256, arrived_on,
    dense_rank() OVER (ORDER BY call) AS call,
    row_number() OVER (ORDER BY precedence) AS precedence
FROM store.files JOIN derived.sources ON sources.source = sha256 JOIN derived.arrivals USING (source)
WHERE sha256 IN (SELECT sha256 FROM store.filings UNION SELECT source FROM derived.publications);
