{# About how much of each such asset is written off in a year. It only judges whether much is missing, and enters no figure. #}
{% set yearly_write_off = {
    "rightofuseassets": 0.25, "livestockproduction": 0.25, "intangibleassetsotherthangoodwill": 0.1, "miningproperties": 0.1,
    "oilandgasassets": 0.1, "noncurrentdeferredstrippingcosts": 0.1, "ijarahassets": 0.1, "plantationassetsmature": 0.08,
    "industrialtimberplantationsmature": 0.08, "investmentproperties": 0.03, "tollroadconcessionrights": 0.02,
} %}
{% set debts = ["short_term_debt", "long_term_debt", "undivided_debt", "lease_liabilities"] %}
{% set totals = ("current_liabilities", "noncurrent_liabilities", "total_liabilities") %}
{% macro sum_of_debts(column) %}{% for line in debts %}coalesce({{ column }}['{{ line }}'], 0){{ " + " if not loop.last }}{% endfor %}{% endmacro %}
{% macro amount_of(concept) %}max(amount) FILTER (concept = '{{ concept }}'){% endmacro %}

-- A sum of some of its parts would flatter the firm, so each figure here is whole or NULL. docs/ratios.md gives the rules.
CREATE OR REPLACE TABLE derived.credit_lines AS --: Each filing's debt, depreciation and capital spending where it shows all of them, before any repair of scale
WITH kinds AS (
    SELECT
        name,
        regexp_replace(lower(name), '[^a-z]', '', 'g') AS key,
        MAP { {% for key, rate in yearly_write_off.items() %}'{{ key }}': {{ rate }}{{ ", " if not loop.last }}{% endfor %} }[key] AS write_off,
        regexp_matches(
            key, '^(current|noncurrent|shortterm|longterm)?(other|nontrade)(current|noncurrent|longterm|accounts?)?payable|^h?utang(lain|nonusaha)'
        ) AS is_other_payable,
        -- Loans are often filed under these, and so is much that bears no interest.
        regexp_matches(
            key,
            '^other(current|noncurrent|shortterm|longterm)?financialliabilit|^(current|noncurrent)?dueto(a)?(related|stockholder|shareholder)'
            || '|^liabilitaskeuangan.*lain|^h?utang(nonusaha)?(kepada)?(pihak)+(berelasi|yangmempunyai)|^h?utang(kepada)?pemegangsaham'
        ) OR is_other_payable AND regexp_matches(key, 'related|berelasi|istimewa|(stock|share)holder|pemegangsaham') AS may_be_debt,
        regexp_matches(key, '^othercashinflowsoutflowsfrominvesting') AS is_other_investing,
        regexp_matches(key, '^paymentsfor(acquisitionofothernonfinancialassets|deferred(charges|stripping|mobilisation))') AS buys_other_assets,
        regexp_matches(key, 'expenses?$|^beban') AS is_expense,
        -- An airline pays for its overhauls through these funds.
        regexp_matches(key, '^(receipts|penerimaan).*(aircraftmaintenance|pemeliharaanpesawat)') AS is_overhaul_fund,
        -- Of the investing rows, these are known not to be capital spending.
        regexp_matches(
            replace(replace(key, 'nonfinancial', ''), 'nonkeuangan', ''),
            'financialasset|securities|(term|on)investments|bonds|contracts|deposit|restricted|loans|receivable|subsidiar|associate|jointventure'
            || '|^interest|^dividend|^incometax|asetkeuangan|efek|investasijangka|mukainvestasi|obligasi|kontrak|dibatasi|pinjaman|piutang'
            || '|entitas|ventura|bunga|dividen|pajak'
        ) AS is_financial_outlay,
        -- IDX's forms give a payment as a positive amount, and a net flow with its sign.
        if(regexp_matches(key, '^(payments|purchases|pembayaran|pembelian)'), 1, -1) AS outflow_sign,
        regexp_matches(
            key,
            '^(interests?|financ(e|ing)(costs?|charges))(expenses?)?paid|^(cash)?(payments?|paid)(of|for)(loan|bond)?(interest|financ(e|ing|ial)(cost|charge))'
            || '|^pembayaran(kas)?(atas|untuk)?((beban|biaya)?bunga|(beban|biaya)keuangan)'
        ) AS pays_interest
    FROM (SELECT DISTINCT coalesce(concept, label) AS name FROM store.lines)
),
totals AS (
    SELECT
        filing_id,
        {% for line in ("total_assets", "current_liabilities", "total_liabilities", "operating_cash_flow", "investing_cash_flow") %}
        max(position) FILTER (standard_line = '{{ line }}') AS {{ line }}_at,
        {% endfor %}
    FROM store.lines
    WHERE standard_line IS NOT NULL
    GROUP BY filing_id
),
placed AS (
    FROM store.lines
    LEFT JOIN totals USING (filing_id)
    LEFT JOIN kinds ON name = coalesce(concept, label)
),
summed AS (
    SELECT
        filing_id,
        is_comparative,
        -- A workbook may give a liability in a note alone, and that comes after the statements.
        sum(amount) FILTER (
            position > total_assets_at AND position < total_liabilities_at AND coalesce(standard_line NOT IN {{ totals }}, true)
            OR position > total_liabilities_at AND standard_line IN {{ (debts + ["trade_payables"]) | list }}
        ) AS listed_liabilities,
        sum(amount) FILTER (may_be_debt AND standard_line IS NULL AND statement = 'balance_sheet') AS possible_debt,
        sum(amount) FILTER ((may_be_debt OR is_other_payable) AND standard_line IS NULL AND statement = 'balance_sheet') AS unexplained_payables,
        bool_or(amount < 0) FILTER (standard_line IN {{ debts }} AND concept IS NOT NULL) AS has_negative_debt,
        sum(amount) FILTER (standard_line = 'lease_liabilities' AND (
            concept = 'CurrentMaturitiesOfFinanceLeaseLiabilities' OR concept IS NULL AND position < current_liabilities_at
        )) AS leases_due,
        bool_or(concept != 'FinanceLeaseLiabilities' OR concept IS NULL AND current_liabilities_at IS NOT NULL)
            FILTER (standard_line = 'lease_liabilities') AS has_leases_by_term,
        {{ amount_of("AdditionInPropertyPlantAndEquipment") }} AS of_fixed_assets,
        {{ amount_of("PropertyPlantAndEquipment (accumulated depreciation)") }} AS accumulated,
        greatest({{ amount_of("AdditionInRightofUseAssets") }}, 0) AS of_leased_assets,
        greatest({{ amount_of("Depreciation") }}, 0) AS depreciation_in_costs,
        greatest({{ amount_of("Amortization") }}, 0) AS amortisation_in_costs,
        bool_or(standard_line = 'depreciation' AND concept = 'AdditionInPropertyPlantAndEquipment') AS is_from_note,
        sum(amount * write_off) FILTER (key = 'rightofuseassets') AS leased_write_off,
        sum(amount) FILTER (key = 'intangibleassetsotherthangoodwill') AS intangibles,
        sum(amount * write_off) FILTER (key NOT IN ('rightofuseassets', 'intangibleassetsotherthangoodwill')) AS other_write_off,
        sum(abs(amount)) FILTER (statement = 'profit_or_loss' AND standard_line IS NULL AND is_expense) AS expenses,
        sum(abs(amount)) FILTER (pays_interest AND statement = 'cash_flow' AND position > operating_cash_flow_at AND NOT contains(key, 'fromoperating'))
            AS later_interest,
        bool_or(statement = 'cash_flow') AS has_cash_flow_lines,
        -- Earlier releases stored these purchases without counting them.
        sum(amount) FILTER (amount > 0 AND buys_other_assets AND standard_line IS NULL) AS uncounted_spending,
        sum(-amount) FILTER (amount < 0 AND is_overhaul_fund AND statement = 'cash_flow') AS overhauls,
        sum(amount * outflow_sign) FILTER (
            amount * outflow_sign > 0 AND position > operating_cash_flow_at AND position < investing_cash_flow_at AND standard_line IS NULL
            AND NOT (is_financial_outlay OR is_other_investing OR buys_other_assets OR is_overhaul_fund)
        ) AS unknown_outflows,
        sum(-amount) FILTER (amount < 0 AND (
            is_other_investing OR if(standard_line IS NULL, buys_other_assets, standard_line = 'capital_expenditure' AND concept IS NOT NULL)
        )) AS possible_spending
    FROM (
        SELECT *, false AS is_comparative, value AS amount FROM placed
        UNION ALL
        SELECT *, true, comparative FROM placed
    )
    WHERE amount IS NOT NULL
    GROUP BY ALL
),
filed AS (
    SELECT
        filing_id, is_comparative, format, industry,
        format IN ('instance', 'inline', 'workbook') AS is_structured,
        if(is_comparative, comparatives, figures) AS given,
        if(is_comparative, 0, {{ sum_of_debts("comparatives") }}) AS opening_debt,
        CASE WHEN NOT is_comparative THEN comparatives['fixed_assets'] END AS opening_fixed_assets,
        (period_end - period_start + 1) / 365 AS years,
        -- The PDF reader names the lines that it could not prove, or that may lack a row.
        array_to_string(each_in_english(warnings).list_filter(lambda text: regexp_matches(text, 'understated|does not prove')), ' ') AS doubts
    FROM store.filings, (VALUES (false), (true)) AS columns (is_comparative)
    WHERE format != 'monthly-table' AND cardinality(given) > 0
),
weighed AS (
    SELECT
        *,
        {{ sum_of_debts("given") }} AS debt,
        CASE
            WHEN format IN ('instance', 'inline') THEN given['total_liabilities'] IS NOT NULL
            WHEN format = 'table' THEN coalesce(given['short_term_debt'] + given['long_term_debt'], given['undivided_debt'])
                + given['lease_liabilities'] IS NOT NULL
            ELSE abs(listed_liabilities - given['total_liabilities']) <= {{ doubtful_gap }} * given['total_liabilities']
                AND NOT regexp_matches(doubts, '(^| )debt may|_debt|lease_liabilities')
        END AS has_every_liability,
        has_negative_debt OR least({% for line in debts %}given['{{ line }}'], {% endfor %}0) < 0
            OR debt > (1 + {{ doubtful_gap }}) * given['total_liabilities'] AS is_impossible,
        given['finance_costs'] / years > greatest(0.2 * debt, 0.2 * opening_debt, 0.005 * given['total_assets'])
            OR possible_debt > greatest(0.25 * debt, 0.05 * given['total_assets'])
            OR debt = 0 AND unexplained_payables > 0.05 * given['total_assets'] AS hides_debt,

        -- Beside a cost of sales, a PDF's depreciation is only the part within general expenses. A table's often is too.
        CASE WHEN is_from_note IS NOT true AND given['depreciation'] > 0 AND (
            is_structured OR format LIKE 'pdf%' AND coalesce(given['cost_of_revenue'], given['gross_profit']) IS NULL
        ) THEN given['depreciation'] END AS stated,
        CASE WHEN of_fixed_assets / years / nullif(accumulated, 0) BETWEEN 0.002 AND 20 THEN of_fixed_assets + of_leased_assets END AS in_notes,
        -- Amortisation may be that of leased assets. With no depreciation beside it, it may stand for both.
        greatest(
            in_notes,
            depreciation_in_costs + amortisation_in_costs,
            CASE WHEN depreciation_in_costs > 0 OR amortisation_in_costs > in_notes THEN of_fixed_assets + amortisation_in_costs END
        ) AS found,
        -- An infrastructure firm's intangibles are mostly concessions.
        years * (
            if(of_leased_assets > 0, 0, coalesce(leased_write_off, 0)) + coalesce(other_write_off, 0) + coalesce(intangibles, 0) * if(
                industry = 'infrastructure', {{ yearly_write_off.tollroadconcessionrights }}, {{ yearly_write_off.intangibleassetsotherthangoodwill }}
            )
        ) AS expected_beyond_notes,
        found - in_notes >= expected_beyond_notes / 2 OR expected_beyond_notes - (found - in_notes) <= 0.05 * greatest(
            found, abs(given['pretax_income'] + coalesce(given['finance_costs'], 0) + found)
        ) AS is_found_whole,
        -- Other income hides costs from the first sum, and a row of unknown name from the second.
        given['revenue'] IS NOT NULL AND found > greatest(
            given['revenue'] - given['pretax_income'] - coalesce(given['finance_costs'], 0),
            coalesce(given['cost_of_revenue'], 0) + coalesce(expenses, 0)
        ) OR of_fixed_assets > 1.5 * (opening_fixed_assets + given['fixed_assets']) AS is_found_too_large,

        coalesce(given['capital_expenditure'], CASE WHEN is_structured AND has_cash_flow_lines THEN 0 END)
            + coalesce(uncounted_spending, 0) + coalesce(overhauls, 0) AS spending
    FROM filed
    LEFT JOIN summed USING (filing_id, is_comparative)
)
SELECT
    filing_id,
    is_comparative, --: The figures are those of the filing's comparative column
    CASE WHEN has_every_liability AND is_impossible IS NOT true AND hides_debt IS NOT true THEN debt END
        AS total_debt, --: Loans, bonds, sukuk, notes and leases; NULL unless all of them are known
    CASE
        WHEN total_debt IS NOT NULL AND coalesce(given['undivided_debt'], 0) = 0
            AND (has_leases_by_term OR coalesce(given['lease_liabilities'], 0) = 0)
        THEN coalesce(given['short_term_debt'], 0) + coalesce(leases_due, 0)
    END AS debt_due, --: The part of total_debt that is due within a year, with leases due
    CASE
        WHEN stated >= 0.8 * coalesce(in_notes, 0) THEN stated
        WHEN is_found_whole AND is_found_too_large IS NOT true THEN found
    END AS depreciation_and_amortisation, --: All depreciation and amortisation of the year to date; NULL where much may be missing
    CASE
        WHEN spending >= 0 AND NOT contains(doubts, 'capital_expenditure')
            -- The PDF reader weighs its own unknown rows.
            AND coalesce(possible_spending, 0) + if(is_structured, coalesce(unknown_outflows, 0), 0)
                <= 0.1 * greatest(spending, abs(given['operating_cash_flow']))
        THEN spending
    END AS capital_spending, --: capital_expenditure where it is whole, and 0 where a fully read cash flow shows none
    CASE WHEN given['operating_cash_flow'] IS NOT NULL THEN coalesce(later_interest, 0) END
        AS interest_outside_operations, --: Interest paid that is filed under financing or investing; 0 where none is shown
    given['total_assets'] AS filed_assets, --: Total assets as filed, which tell by how much the scale was repaired
    of_fixed_assets / years / nullif(greatest(opening_fixed_assets, given['fixed_assets']), 0)
        AS depreciation_rate, --: A year's depreciation in the fixed-asset note / the larger of opening and closing fixed assets
    stated IS NULL AND depreciation_in_costs + amortisation_in_costs < found / 2
        AS rests_on_asset_note --: Neither the statement nor cost of sales bears out most of the depreciation
FROM weighed;
