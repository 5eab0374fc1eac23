CREATE TABLE store.files ( --: Every file that was ingested, read or not
    sha256 VARCHAR NOT NULL, --: Hash of the file's content, which is its name in the archive
    file_name VARCHAR NOT NULL, --: The name under which the file first came
    arrived_on DATE NOT NULL, --: The day on which the file was first ingested
    modified_at TIMESTAMP NOT NULL, --: When the file was last saved, in UTC
    error VARCHAR, --: Why the file could not be read
    needs_ticker BOOLEAN NOT NULL, --: The file was read, but its issuer is not known yet
    file_warnings VARCHAR[] NOT NULL --: Doubts about the file as a whole, such as rows left out
);

CREATE TABLE store.filings ( --: Each report as it was read, before the checks across filings
    filing_id VARCHAR NOT NULL, --: The start of the file's hash, and the filing's number where the file holds several
    sha256 VARCHAR NOT NULL, --: Hash of the file's content, which is its name in the archive
    format VARCHAR NOT NULL, --: instance, inline, workbook, table, monthly-table, pdf-template, pdf-issuer or pdf-scanned
    ticker VARCHAR NOT NULL, --: The issuer's IDX code
    name VARCHAR, --: The issuer's name
    industry VARCHAR, --: general, property, infrastructure, bank, securities, insurance or financing
    sector VARCHAR, --: The sector stated on the cover
    has_listed_shares BOOLEAN, --: False where the cover says that the issuer lists bonds alone
    period_start DATE NOT NULL, --: First day of the financial year
    period_end DATE NOT NULL, --: The balance sheet's date
    prior_year_end DATE, --: Date of the balance sheet's comparative
    prior_period_start DATE, --: First day of the flows' comparative
    prior_period_end DATE, --: Last day of the flows' comparative
    currency VARCHAR NOT NULL, --: The reporting currency; amounts are in full units of it
    rounding BIGINT, --: The rounding level stated on the cover
    conversion_rate DOUBLE, --: Rupiah per unit of the currency, as stated on the cover
    audit_opinion VARCHAR, --: unqualified, qualified, adverse or disclaimer
    audit_date DATE, --: Date of the auditor's report
    created_at TIMESTAMP, --: The time stamp inside the file
    figures MAP(VARCHAR, DOUBLE) NOT NULL, --: The period's standard lines, as read
    comparatives MAP(VARCHAR, DOUBLE) NOT NULL, --: Their comparatives, as read
    warnings VARCHAR[] NOT NULL, --: Doubts about the figures
    repairs VARCHAR[] NOT NULL, --: What was corrected, and on what evidence
    faults VARCHAR[] NOT NULL --: Failed checks that make the figures unfit for use
);

CREATE TABLE store.lines ( --: Each reported line as it was read
    filing_id VARCHAR NOT NULL, --: The filing that reported the line
    position INTEGER NOT NULL, --: The line's order within the filing
    statement VARCHAR NOT NULL, --: balance_sheet, profit_or_loss or cash_flow
    concept VARCHAR, --: The XBRL concept, where the format names one
    label VARCHAR, --: The printed label, where the format has one
    value DOUBLE, --: The amount, in full units of the currency
    comparative DOUBLE, --: The comparative amount
    location VARCHAR NOT NULL, --: Where in the file it stood: member, cell or page
    standard_line VARCHAR --: The standard line that it counts towards, if any
);

CREATE TABLE store.runs ( --: Each run of the flow that reached the warehouse
    as_of DATE NOT NULL, --: Only what was public on this date was used
    started_at TIMESTAMP NOT NULL, --: When the run started, in UTC
    stale_reason VARCHAR, --: Why the data is stale, if it is: the pull failed, or most statements are old
    inputs_digest VARCHAR --: Fingerprint of the files and the code that the run used
);
