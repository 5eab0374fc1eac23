-- Kept apart from the other files, so that a new day's prices change nothing that the filings rest on.
CREATE OR REPLACE TABLE derived.filing_files AS --: The files that hold filings or their publication dates
SELECT
    sha256, file_name, arrived_on, modified_at,
    row_number() OVER (ORDER BY modified_at, sha256) AS precedence --: The highest was saved last, and wins a conflict
FROM store.files
WHERE sha256 IN (SELECT sha256 FROM store.filings UNION SELECT source FROM derived.publications);
