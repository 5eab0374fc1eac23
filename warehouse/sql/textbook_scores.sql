CREATE OR REPLACE MACRO zone(score, distress_below, safe_above) AS
CASE WHEN score < distress_below THEN 'distress' WHEN score > safe_above THEN 'safe' WHEN score IS NOT NULL THEN 'grey' END;

{# A linear score made on ordinary firms says nothing beyond these, which about 99 statements in 100 lie within. #}
{% set ranges = {
    "wcta": (-5, 5), "reta": (-10, 10), "ebitta": (-3, 1), "nita": (-3, 1), "sta": (-20, 20), "tlta": (0, 5),
    "mvetl": (0, 1000), "bvetl": (-1, 100), "clca": (0, 100), "current_ratio": (0, 250), "cfotl": (-20, 20),
    "pretax_to_current_liabilities": (-50, 50), "ministry_profitability": (-600, 200),
} %}
{% macro in_range(score) %}CASE WHEN NOT list_has_any(out_of_range, {{ varargs | list }}) THEN {{ score }} END{% endmacro %}
-- The rows of a named relation that holds the ratios, with the classical scores and their classes.
CREATE OR REPLACE MACRO with_scores(relation) AS TABLE
WITH scored AS (
    SELECT
        *,
        CASE WHEN NOT is_financial THEN 1.2 * wcta + 1.4 * reta + 3.3 * ebitta + 0.6 * mvetl + 1.0 * sta END
            AS altman_z, --: Altman's Z, with the market value of equity
        CASE WHEN NOT is_financial THEN 0.717 * wcta + 0.847 * reta + 3.107 * ebitta + 0.42 * bvetl + 0.998 * sta END
            AS altman_z_prime, --: Altman's Z′, with the book value of equity
        CASE WHEN NOT is_financial THEN 6.56 * wcta + 3.26 * reta + 6.72 * ebitta + 1.05 * bvetl END
            AS altman_z_double_prime, --: Altman's Z″, for firms outside manufacturing
        CASE
            WHEN NOT is_financial THEN -1.32 - 0.407 * size + 6.03 * tlta - 1.43 * wcta + 0.0757 * clca
                - 1.72 * oeneg - 2.37 * nita - 1.83 * cfotl + 0.285 * intwo - 0.521 * chin
        END AS ohlson_o, --: Ohlson's O; higher is worse
        CASE WHEN NOT is_financial THEN 1.03 * wcta + 3.07 * ebitta + 0.66 * pretax_to_current_liabilities + 0.4 * sta END
            AS springate, --: Springate's score
        CASE WHEN NOT is_financial THEN -4.3 - 4.5 * nita + 5.7 * tlta - 0.004 * current_ratio END
            AS zmijewski, --: Zmijewski's score; higher is worse
        CASE WHEN NOT is_financial THEN ministry_points(ministry_profitability, ministry_liquidity, ministry_solvency) END
            AS ministry_main_score, --: The health score of decree 826/KMK.013/1992, from its main indicators alone
        [
            {% for name, (low, high) in ranges.items() %}
            CASE WHEN {{ name }} NOT BETWEEN {{ low }} AND {{ high }} THEN '{{ name }}' END,
            {% endfor %}
        ].list_filter(lambda name: name IS NOT NULL)
            AS out_of_range --: Ratios so far from those of ordinary firms that a classical score which reads one gives no class
    FROM query_table(relation)
)
SELECT
    * EXCLUDE (ministry_earlier_points),
    (1 + tanh(ohlson_o / 2)) / 2 AS ohlson_probability, --: The logistic of O, which is not calibrated to IDX
    0.7 * ministry_main_score + 30 AS ministry_score, --: The same with the flat 30 points for additional indicators
    {{ in_range("zone(altman_z, 1.81, 2.99)", "wcta", "reta", "ebitta", "mvetl", "sta") }}
        AS altman_z_zone, --: distress below 1.81, safe above 2.99, else grey
    CASE WHEN altman_z_zone IS NOT NULL THEN altman_z < 2.99 END AS altman_z_below_safe, --: Z is below 2.99
    {{ in_range("zone(altman_z_prime, 1.2, 2.9)", "wcta", "reta", "ebitta", "bvetl", "sta") }}
        AS altman_z_prime_zone, --: distress below 1.20, safe above 2.90, else grey
    {{ in_range("zone(altman_z_double_prime, 1.1, 2.6)", "wcta", "reta", "ebitta", "bvetl") }}
        AS altman_z_double_prime_zone, --: distress below 1.1, safe above 2.6, else grey
    {{ in_range("ohlson_probability > 0.038", "tlta", "wcta", "clca", "nita", "cfotl") }}
        AS ohlson_distress, --: Ohlson's probability is above his cut-off of 3.8%
    {{ in_range("springate < 0.862", "wcta", "ebitta", "pretax_to_current_liabilities", "sta") }}
        AS springate_distress, --: Springate's score is below 0.862
    {{ in_range("zmijewski > 0", "nita", "tlta", "current_ratio") }}
        AS zmijewski_distress, --: Zmijewski's score is above 0
    0.7 * coalesce((ministry_main_score + ministry_earlier_points) / 3, ministry_main_score) + 30
        AS ministry_banded_score, --: The score that the band rests on: for a plantation, the mean of three years where all are known
    {{ in_range("ministry_score >= 100", "ministry_profitability") }}
        AS ministry_healthy, --: The period's own ministry score is 100 or more
    CASE
        WHEN ministry_healthy IS NULL THEN NULL
        WHEN ministry_banded_score > 110 THEN 'very healthy'
        WHEN ministry_banded_score > 100 THEN 'healthy'
        WHEN ministry_banded_score > 90 THEN 'less healthy'
        ELSE 'unhealthy'
    END AS ministry_band --: very healthy over 110, healthy over 100, less healthy over 90, else unhealthy
FROM scored;
