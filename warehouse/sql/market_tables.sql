-- Weekdays stand in for trading days, since no calendar of holidays is at hand. A weekend counts as its Friday.
CREATE OR REPLACE MACRO weekday_number(day) AS
(day - DATE '1900-01-01') // 7 * 5 + least((day - DATE '1900-01-01') % 7, 4);

CREATE OR REPLACE TABLE derived.deflator AS --: One price index for each year
SELECT
    year,
    arg_max(gdp_deflator, precedence) AS gdp_deflator,
    make_date(year + 1, 7, 1) AS known_from --: The day from which the year's index is taken to be public
FROM store.deflator JOIN derived.sources USING (source)
WHERE gdp_deflator > 0
GROUP BY year;

CREATE OR REPLACE TABLE derived.register AS --: The imported list of issuers, one row each
SELECT
    ticker,
    {% for column in ["name", "idx_ic", "sector", "listed_on", "last_listed_on"] %}
    {# IDX's company profiles name a sector with no code, and some name the wrong one. One that comes with a code outranks them. #}
    arg_max({{ column }}, {{ "(issuers.idx_ic IS NOT NULL, precedence)" if column == "sector" else "precedence" }}) AS {{ column }},
    {% endfor %}
FROM store.issuers JOIN derived.sources USING (source)
GROUP BY ticker;

-- IDX names a further class as such, and gives it a code that begins like the firm's own.
CREATE OR REPLACE TABLE derived.share_classes AS --: Codes that are a second class of another code's shares, and no firm
WITH named AS (
    SELECT ticker, idx_ic, regexp_matches(name, '(?i)\b(saham seri|preferen\w*|preferred|MVS)\b|\((PS|seri [b-z])\)') AS is_class
    FROM derived.register
)
SELECT
    class.ticker, --: The code of the second class
    firm.ticker AS firm --: The code under which the firm files
FROM named AS class
JOIN named AS firm ON firm.ticker[1:3] = class.ticker[1:3] AND class.is_class AND NOT firm.is_class
QUALIFY 1 = row_number() OVER (
    PARTITION BY class.ticker
    ORDER BY starts_with(class.ticker, firm.ticker) DESC, firm.idx_ic = class.idx_ic DESC, firm.ticker
);

CREATE OR REPLACE TABLE derived.delistings AS --: Departures from the exchange
SELECT ticker, date, arg_max(reason, (reason != 'unknown', precedence)) AS reason
FROM store.delistings JOIN derived.sources USING (source)
GROUP BY ticker, date
ORDER BY ALL;
