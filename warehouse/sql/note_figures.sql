{% macro both_parties(names) %}{% for name in names %}'{{ name | lower }}thirdparties', '{{ name | lower }}relatedparties'{{ ", " if not loop.last }}{% endfor %}{% endmacro %}
{% macro net_of(added, taken=[]) %}
sum(CASE WHEN line IN ('{{ added | join("', '") | lower }}') THEN value WHEN line IN ('{{ taken | join("', '") | lower }}') THEN -value ELSE 0 END)
{%- endmacro %}
{% set papers = {"bonds": "bondspayable", "sukuk": "sukuk", "notes_payable": "notespayable"} %}
-- A workbook names few concepts, but its labels spell them.
CREATE OR REPLACE TABLE derived.note_bases AS --: The lines of the statements that the notes are proved against, and that a bank's or an insurer's ratios need, as read
WITH named AS (
    SELECT filing_id, lower(coalesce(concept, regexp_replace(label, '[^A-Za-z]', '', 'g'))) AS line, first(value ORDER BY position) AS value
    FROM store.lines
    WHERE statement != 'cash_flow' AND value != 0
        AND (
            filing_id IN (SELECT filing_id FROM store.notes UNION SELECT filing_id FROM store.filings WHERE industry IN ('bank', 'insurance'))
            OR regexp_matches(coalesce(concept, label), 'bond|sukuk|notes', 'i')
        )
        -- An issuer's own labels and signs are not the taxonomy's.
        AND filing_id NOT IN (SELECT filing_id FROM store.filings WHERE format IN ('pdf-issuer', 'pdf-scanned'))
    GROUP BY ALL
)
SELECT
    filing_id,
    sum(value) FILTER (line = 'shorttermbankloans') AS short_term_loans, --: Short-term bank loans
    sum(value) FILTER (line IN ('longtermbankloans', 'currentmaturitiesofbankloans')) AS long_term_loans, --: Long-term bank loans, with their current maturities
    sum(value) FILTER (line = 'currentmaturitiesofbankloans') AS long_term_loans_due, --: Those current maturities
    {% for note, line in papers.items() %}
    coalesce(
        sum(value) FILTER (line IN ('longterm{{ line }}', 'currentmaturitiesof{{ line }}', 'currentmaturities{{ line }}')),
        sum(value) FILTER (line = '{{ line }}')
    ) AS {{ note }}, --: The balance sheet's {{ note | replace("_", " ") }}, with their current maturities
    sum(value) FILTER (line IN ('currentmaturitiesof{{ line }}', 'currentmaturities{{ line }}')) AS {{ note }}_due, --: Those current maturities
    {% endfor %}
    sum(value) FILTER (regexp_full_match(line, '(longterm|currentmaturitiesof)?(mediumtermnotes|subordinatedbonds|convertiblebonds)'))
        AS other_bonds, --: Medium-term notes, and subordinated and convertible bonds, which have no note
    sum(value) FILTER (line IN ({{ both_parties(["TradeReceivables"]) }})) AS receivables, --: Trade receivables
    sum(value) FILTER (line IN ({{ both_parties(["Loans"]) }})) AS loan_grades, --: A bank's conventional loans, gross
    sum(value) FILTER (line IN ('ijarahassets', {{ both_parties([
        "MurabahahReceivables", "IstishnaReceivables", "IjarahReceivables", "QardhFunds", "MudharabahFinancing",
        "MusyarakahFinancing",
    ]) }})) AS sharia_grades, --: Its sharia financing, gross
    sum(value) FILTER (line IN ({{ both_parties([
        "CurrentAccounts", "Savings", "TimeDeposits", "WadiahDemandDeposits", "WadiahSavings", "WakalahDeposits",
        "MudharabahCurrentAccount", "MudharabahSavingDeposits", "MudharabahTimeDeposits",
    ]) }})) AS deposits, --: Its customers' deposits, sharia ones included
    CASE WHEN bool_or(line = 'generalandadministrativeexpenses') THEN sum(value) FILTER (line IN (
        'generalandadministrativeexpenses', 'sellingexpenses', 'rentmaintenanceandimprovementexpenses',
        'otherfeesandcommissionsexpenses', 'otheroperatingexpenses'
    )) END AS running_costs, --: Its operating expenses, provisions apart
    sum(value) FILTER (line IN ('profitfromoperation', 'totalprofitfromoperation')) + coalesce(sum(CASE
        WHEN starts_with(line, 'allowancesforimpairmentlosseson') THEN value
        WHEN regexp_matches(line, '^(recoveryof(impairment|estimated)loss|reversalexpenseofestimatedloss)') THEN -value
    END), 0) AS profit_before_provisions, --: Its operating profit before provisions
    {{ net_of(
        ["RevenueFromInsurancePremiums", "DecreaseIncreaseInUnearnedPremiums"],
        ["ReinsurancePremiums", "RetrocessionPremiums", "DecreaseIncreaseInPremiumIncomeCededToReinsurancer"],
    ) }} AS earned_premiums, --: An insurer's earned premiums, net of reinsurance
    {{ net_of([
        "ClaimExpenses", "IncreaseDecreaseInEstimatedClaimsLiability", "IncreaseDecreaseInLiabilityForFuturePolicyBenefit",
        "IncreaseDecreaseInLiabilitiesToPolicyholderInUnitLinkedContracts",
        "IncreaseDecreaseInProvisionForLossesArisingFromLiabilityAdequacyTest", "CommissionExpenses", "UjrahPaid",
        "AcquisitionCostsOfInsuranceContracts", "OtherUnderwritingExpenses", "GeneralAndAdministrativeExpenses",
    ], [
        "ReinsuranceClaims", "RetrocessionClaims", "IncreaseDecreaseInInsuranceLiabilitiesCededToReinsurers",
        "CommissionIncome", "UjrahReceived", "OtherUnderwritingIncome",
    ]) }} AS claims_and_costs, --: Its claims, commissions and running costs, net of reinsurance
    {{ net_of(["ProfitLossBeforeIncomeTax", "TotalProfitLossBeforeTax", "InterestAndFinanceCosts"], [
        "NetInvestmentIncome", "GainsLossesOnSaleOfAvailableForSaleSecurities",
        "GainsLossesOnSaleOfSecuritiesAndMutualFundsAtFairValueThroughProfitOrLoss",
        "GainsLossesOnSaleOfSecuritiesAndMutualFundsAtFairValueThroughProfitOfLoss",
        "UnrealisedFairValueGainsLossesOnSecuritiesAndMutualFundsAtFairValueThroughProfitOrLoss",
    ]) }} AS underwriting_result --: Its profit before tax, investments and interest
FROM named
GROUP BY filing_id;

CREATE OR REPLACE TABLE derived.note_proofs AS --: Each note's rows against the balance sheet, as read
WITH totals AS (
    SELECT
        filing_id,
        CASE note WHEN 'deductions' THEN item ELSE note END AS subject,
        sum(amount) FILTER (note != 'deductions') AS rows_total, --: The sum of the note's rows
        coalesce(sum(amount) FILTER (note = 'deductions'), 0) AS deducted --: The note's own deduction
    FROM store.notes
    WHERE note != 'stated_ratios' AND part IS DISTINCT FROM 'reserve'
    GROUP BY ALL
)
SELECT
    filing_id,
    subject AS note, --: short_term_loans, long_term_loans, bonds, sukuk, notes_payable, receivables, loan_grades or sharia_grades
    rows_total,
    deducted,
    CASE subject
        {% for note in ["short_term_loans", "long_term_loans", "bonds", "sukuk", "notes_payable", "receivables", "loan_grades", "sharia_grades"] %}
        WHEN '{{ note }}' THEN {{ note }}
        {% endfor %}
    END AS on_balance_sheet, --: The balance sheet's lines that the note explains
    -- Some issuers state the deduction, and have taken it from the rows already.
    coalesce(least(abs(rows_total - deducted - on_balance_sheet), abs(rows_total - on_balance_sheet)) <= 0.01 * on_balance_sheet, false)
        AS adds_up --: The note's rows, with or without its own deduction, are within 1% of the balance sheet
FROM totals
LEFT JOIN derived.note_bases USING (filing_id);

CREATE OR REPLACE TABLE derived.loans AS --: Each filing's bank loans, with one name for each lender, as read
WITH lenders(spelling, name, ticker) AS (VALUES
    ('bankcentralasiatbk', 'Bank Central Asia', 'BBCA'),
    ('bankrakyatindonesiaperserotbk', 'Bank Rakyat Indonesia', 'BBRI'),
    ('bankmandiriperserotbk', 'Bank Mandiri', 'BMRI'),
    ('banksyariahindonesiatbk', 'Bank Syariah Indonesia', 'BRIS'),
    ('banknegaraindonesiaperserotbk', 'Bank Negara Indonesia', 'BBNI'),
    ('bankjagotbk', 'Bank Jago', 'ARTO'),
    ('bankpermatatbk', 'Bank Permata', 'BNLI'),
    ('bankmegatbk', 'Bank Mega', 'MEGA'),
    ('bankmayapadainternasionaltbk', 'Bank Mayapada Internasional', 'MAYA'),
    ('bankdanamonindonesiatbk', 'Bank Danamon Indonesia', 'BDMN'),
    ('bankbtpnsyariahtbk', 'Bank BTPN Syariah', 'BTPS'),
    ('bankmaybankindonesiatbk', 'Bank Maybank Indonesia', 'BNII'),
    ('bankpanindonesiatbk', 'Bank Pan Indonesia', 'PNBN'),
    ('bankcimbniagatbk', 'Bank CIMB Niaga', 'BNGA'),
    ('bankrakyatindonesiaagroniagatbk', 'Bank Raya Indonesia', 'AGRO'),
    ('bankbtpntbk', 'Bank BTPN', 'BTPN'),
    ('banktabungannegaraperserotbk', 'Bank Tabungan Negara', 'BBTN'),
    ('bankocbcnisptbk', 'Bank OCBC NISP', 'NISP'),
    ('bankkbbukopintbk', 'Bank KB Bukopin', 'BBKP'),
    ('bankpembangunandaerahjawabaratdanbantentbk', 'Bank Pembangunan Daerah Jawa Barat dan Banten', 'BJBR'),
    ('syndicatedbankloans', 'Syndicates of banks', NULL),
    ('otherforeignbanks', 'Other foreign banks', NULL),
    ('otherlocalbanks', 'Other local banks', NULL)
)
SELECT
    filing_id,
    coalesce(lenders.name, regexp_replace(item, '([a-z])([A-Z])', '\1 \2', 'g'))
        AS lender, --: One of the twenty banks that IDX's form names, or Syndicates of banks, Other foreign banks or Other local banks
    lenders.ticker AS lender_ticker, --: The lender's IDX code, where it is one listed bank
    part AS currency, --: The currency in which the loan is owed; `other` for one that the form does not list, NULL if not given
    split_part(note, '_', 1) AS term, --: short or long; a long-term loan includes what falls due within a year
    amount,
    adds_up,
    location
FROM store.notes
JOIN derived.note_proofs USING (filing_id, note)
LEFT JOIN lenders ON spelling = lower(regexp_replace(item, '[^A-Za-z]', '', 'g'))
WHERE note IN ('short_term_loans', 'long_term_loans');

CREATE OR REPLACE TABLE derived.receivables AS --: Each filing's trade receivables by age, as read
SELECT
    filing_id,
    item = 'overdue' AS is_overdue, --: The due date has passed
    try_cast(split_part(part, '-', 1) AS INTEGER) AS from_days, --: The fewest days overdue; NULL if not overdue, or not given
    try_cast(split_part(part, '-', 2) AS INTEGER) AS to_days, --: The most days overdue; NULL with no upper bound
    amount,
    adds_up,
    location
FROM store.notes
JOIN derived.note_proofs USING (filing_id, note)
WHERE note = 'receivables';

CREATE OR REPLACE TABLE derived.note_figures AS --: What each filing's loans and receivables come to; NULL from a note that does not add up
WITH loans AS (
    SELECT
        filing_id,
        bool_and(adds_up AND currency IS NOT NULL) AS is_sound,
        sum(amount) AS total,
        coalesce(sum(amount) FILTER (currency != 'IDR'), 0) AS foreign_total
    FROM derived.loans
    GROUP BY filing_id
),
receivables AS (
    SELECT
        filing_id,
        bool_and(adds_up) AS is_sound,
        over_positive(coalesce(sum(amount) FILTER (is_overdue), 0), sum(amount)) AS overdue,
        CASE WHEN bool_and(NOT is_overdue OR from_days IS NOT NULL)
            THEN over_positive(coalesce(sum(amount) FILTER (from_days > 90), 0), sum(amount))
        END AS long_overdue
    FROM derived.receivables
    GROUP BY filing_id
)
SELECT
    filing_id,
    loans.filing_id IS NOT NULL AS has_loans, --: The filing lists bank loans by lender
    CASE WHEN loans.is_sound THEN over_positive(foreign_total, total) END AS foreign_loan_share, --: The share of the listed bank loans that is not in rupiah
    receivables.filing_id IS NOT NULL AS has_receivables, --: The filing gives trade receivables by age
    CASE WHEN receivables.is_sound THEN overdue END AS overdue_share, --: The share of gross trade receivables that is overdue
    CASE WHEN receivables.is_sound THEN long_overdue END AS overdue_90_share --: The share that is known to be over 90 days overdue
FROM loans
FULL JOIN receivables USING (filing_id);

CREATE OR REPLACE TABLE derived.debt_by_currency AS --: The part of each balance sheet's debt whose currency is given by a note that adds up, as read
SELECT
    filing_id,
    part = 'IDR' AS is_rupiah, --: It is owed in rupiah
    note IN ('{{ papers | join("', '") }}') AS is_bond, --: It is a bond, sukuk or note, and no bank loan
    -- Rows are gross, and do not say which of them falls due. Each takes its share of the balance sheet's lines.
    sum(amount / rows_total * on_balance_sheet ORDER BY amount, note) AS owed, --: In the statement's currency, net of unamortised costs
    sum(amount / rows_total * coalesce(CASE note
        WHEN 'short_term_loans' THEN short_term_loans
        {% for note in ["long_term_loans"] + papers | list %}
        WHEN '{{ note }}' THEN {{ note }}_due
        {% endfor %}
    END, 0) ORDER BY amount, note) AS due --: Its share of what is due within a year
FROM store.notes
JOIN derived.note_proofs USING (filing_id, note)
JOIN derived.note_bases USING (filing_id)
WHERE note IN ('short_term_loans', 'long_term_loans', '{{ papers | join("', '") }}') AND adds_up AND part IS NOT NULL
GROUP BY ALL;

CREATE OR REPLACE TABLE derived.bank_ratios AS --: The ratios of each filing of a bank
WITH graded AS (
    SELECT
        filing_id,
        sum(amount) FILTER (part = 'gross') AS gross,
        coalesce(sum(amount) FILTER (part = 'gross' AND item = 'special_mention'), 0) AS special_mention,
        coalesce(sum(amount) FILTER (part = 'gross' AND item NOT IN ('current', 'special_mention')), 0) AS bad,
        sum(amount) FILTER (part = 'reserve') AS reserves,
        sum(CASE WHEN item NOT IN ('current', 'special_mention') THEN amount ELSE 0 END) FILTER (part = 'reserve') AS reserves_on_bad
    FROM store.notes
    JOIN derived.note_proofs USING (filing_id, note)
    WHERE note IN ('loan_grades', 'sharia_grades') AND adds_up
    GROUP BY filing_id
),
-- A bank that grades its small sharia unit alone has not graded its loans.
books AS (
    SELECT bases.*, nullif(coalesce(loan_grades, 0) + coalesce(sharia_grades, 0), 0) AS loans, graded.* EXCLUDE (filing_id)
    FROM derived.note_bases AS bases
    LEFT JOIN graded
        ON graded.filing_id = bases.filing_id AND gross >= 0.8 * (coalesce(loan_grades, 0) + coalesce(sharia_grades, 0))
    WHERE deposits > 0 OR gross > 0
),
stated AS (
    SELECT filing_id, map_from_entries(list((item, amount))) AS ratio
    FROM (SELECT filing_id, item, any_value(amount) AS amount FROM store.notes WHERE note = 'stated_ratios' GROUP BY ALL)
    GROUP BY filing_id
)
SELECT
    filing_id,
    coalesce(bad / gross, ratio['npl_ratio']) AS npl_ratio, --: A bank's substandard, doubtful and loss loans / its graded loans, gross; NULL where they were not checked
    coalesce(CASE WHEN reserves > 0 THEN greatest(bad - reserves_on_bad, 0) / gross END, ratio['net_npl_ratio']) AS net_npl_ratio, --: Bad loans less the reserves held on them / graded loans
    special_mention / gross AS special_mention_ratio, --: Loans under special mention, the grade before bad / graded loans
    over_positive(reserves, bad) AS npl_coverage, --: All reserves for loan losses / bad loans
    coalesce(over_positive(loans, deposits), ratio['loans_to_deposits']) AS loans_to_deposits, --: A bank's gross loans and sharia financing / customers' deposits
    coalesce(over_positive(running_costs, running_costs + profit_before_provisions), ratio['cost_to_income']) AS cost_to_income, --: A bank's operating costs / its net operating income, both before provisions, for the year to date
    ratio['capital_adequacy'] AS capital_adequacy --: A bank's regulatory capital / risk-weighted assets, where a report states it
FROM books
FULL JOIN stated USING (filing_id);
