-- A zero or missing denominator gives NULL.
CREATE OR REPLACE MACRO divide(numerator, denominator) AS numerator / nullif(denominator, 0);

-- Over negative equity or working capital a loss would look like a return, so there is no ratio.
CREATE OR REPLACE MACRO over_positive(numerator, denominator) AS
CASE WHEN denominator > 0 THEN numerator / denominator END;

-- Periods are matched by month, since some filers close a day or two early or late.
CREATE OR REPLACE MACRO month_number(day) AS date_diff('month', DATE '1999-12-01', day - 5);

CREATE OR REPLACE MACRO months_between(first_day, last_day) AS
round((last_day - first_day + 1) / 30.4375)::INTEGER;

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
