-- A zero or missing denominator gives NULL.
CREATE OR REPLACE MACRO divide(numerator, denominator) AS numerator / nullif(denominator, 0);

-- Over negative equity or working capital a loss would look like a return, so there is no ratio.
CREATE OR REPLACE MACRO over_positive(numerator, denominator) AS
CASE WHEN denominator > 0 THEN numerator / denominator END;

-- Periods are matched by month, since some filers close a day or two early or late.
CREATE OR REPLACE MACRO month_number(day) AS date_diff('month', DATE '1999-12-01', day - 5);

CREATE OR REPLACE MACRO months_between(first_day, last_day) AS
round((last_day - first_day + 1) / 30.4375)::INTEGER;

-- Cautious, since troubled firms file late.
CREATE OR REPLACE MACRO usual_publication(first_day, last_day) AS
last_day + CASE WHEN months_between(first_day, last_day) > 10 THEN 120 ELSE 62 END;

-- The monthly table rounds to Rp 10 million, so the difference between two amounts this small may be its doing.
CREATE OR REPLACE MACRO is_lost_in_rounding(rupiah, other_rupiah) AS greatest(abs(rupiah), abs(other_rupiah)) < 2e8;

-- A price or a rate stands for two months, so that month-end tables may miss one.
CREATE OR REPLACE MACRO is_fresh_price(priced_on, on_date) AS priced_on <= on_date AND priced_on > on_date - 62;

CREATE OR REPLACE MACRO rupiah_per(currency, idr_per_usd) AS
CASE currency WHEN 'IDR' THEN 1.0 WHEN 'USD' THEN idr_per_usd END;

-- What to multiply by to bring an amount from one currency into another.
CREATE OR REPLACE MACRO exchange(from_currency, to_currency, idr_per_usd) AS
CASE
    WHEN from_currency = to_currency THEN 1.0
    ELSE rupiah_per(from_currency, idr_per_usd) / rupiah_per(to_currency, idr_per_usd)
END;

-- The monthly table also shows a clean opinion beside reports that nobody audited, which must not outrank an auditor's doubt.
CREATE OR REPLACE MACRO telling_opinion(opinion, audit_status) AS
CASE WHEN opinion != 'unqualified' OR coalesce(audit_status = 'audited', true) THEN opinion END;

-- A message is stored as JSON that holds its key and its English. What earlier releases stored is English alone.
CREATE OR REPLACE MACRO stored_message(phrase, arguments, en) AS json_object('key', phrase, 'arguments', arguments, 'en', en)::VARCHAR;
CREATE OR REPLACE MACRO is_message(text) AS starts_with(text, '{"key":') AND json_valid(text);
CREATE OR REPLACE MACRO in_english(text) AS CASE WHEN is_message(text) THEN text ->> 'en' ELSE text END;
CREATE OR REPLACE MACRO each_in_english(texts) AS [in_english(part) FOR part IN texts];
CREATE OR REPLACE MACRO as_arguments(texts) AS [CASE WHEN is_message(part) THEN part::JSON ELSE to_json(part) END FOR part IN texts];
