CREATE OR REPLACE MACRO change_in(profit, earlier) AS divide(profit - earlier, abs(profit) + abs(earlier));

-- Flows with every ratio. A ratio that is NULL for want of a line is carried from an earlier statement by
-- `firms_as_of`; `over` names a denominator that makes NULL the answer when it is not positive.
CREATE OR REPLACE MACRO measures_by_span(of_part) AS TABLE
WITH completed AS (
    SELECT
        -- A financial firm's balance sheet may hold funds that are neither liabilities nor equity.
        * REPLACE (
            coalesce(total_equity, CASE WHEN NOT is_financial THEN total_assets - total_liabilities END) AS total_equity
        ),
        coalesce(total_liabilities, CASE WHEN NOT is_financial THEN total_assets - total_equity END)
            AS liabilities, --: Total liabilities; where none are given outside finance, assets less equity
        [
            CASE WHEN has_parents_profit THEN 'net_income' END,
            CASE WHEN total_equity IS NULL AND total_liabilities IS NOT NULL AND NOT is_financial THEN 'total_equity' END,
            CASE WHEN total_liabilities IS NULL AND liabilities IS NOT NULL THEN 'total_liabilities' END,
            CASE WHEN price_index IS NULL THEN 'unit' END
        ].list_filter(lambda line: line IS NOT NULL)
            AS stand_ins, --: Lines that were not reported, and for which the ratios use a stand-in: the parent's share for net_income, or the rest of the balance sheet for total_equity and total_liabilities. `unit` marks amounts that are kept as written, since their unit is in doubt
        coalesce(supplied_market_value, supplied_market_value_idr / idr_per_unit) IS NOT NULL
            AS is_market_value_supplied, --: The market value at the period's end comes from a table of statements
        coalesce(supplied_market_value, coalesce(supplied_market_value_idr, market_value_idr) / idr_per_unit)
            AS market_value, --: The market value of equity at the period's end, in the statement's currency: as its table gives it, else closing price times listed shares
        coalesce(supplied_working_capital, current_assets - current_liabilities)
            AS working_capital, --: As its table gives it, else current assets less current liabilities
        -- Unreported finance costs are nil only where a fully read statement shows no debt either.
        CASE WHEN NOT is_financial THEN coalesce(supplied_ebit_ttm, pretax_income_ttm + coalesce(
            finance_costs_ttm,
            CASE WHEN is_structured AND greatest(short_term_debt, long_term_debt, undivided_debt, 0) = 0 THEN 0 END
        )) END AS ebit_ttm, --: EBIT over twelve months: as its table gives it, else pre-tax income plus finance costs; NULL for a financial firm
        finance_costs_ttm + coalesce(lease_payments_ttm, CASE WHEN is_structured THEN 0 END) AS fixed_charges
    FROM flows_by_span(of_part)
)
SELECT
    *,
    divide(revenue_ttm, current_liabilities) AS revenue_to_bills, --: Revenue / current liabilities
    over_positive(trade_receivables, revenue_ttm) AS receivables_to_revenue, --: Trade receivables / revenue
    liabilities * idr_per_unit * 100 / price_index AS real_liabilities, --: Total liabilities in rupiah of 2010
    -- The credit figures are no model's inputs, and are never carried.
    total_debt - cash AS net_debt, --: Total debt less cash; negative where cash is the larger
    CASE
        WHEN NOT list_has_any(annualised_lines, ['pretax_income', 'finance_costs'])
            OR flow_basis = 'annualised' AND list_contains(annualised_lines, 'pretax_income')
            AND (finance_costs_ttm IS NULL OR list_contains(annualised_lines, 'finance_costs'))
        THEN ebit_ttm + depreciation_and_amortisation_ttm
    END AS ebitda, --: EBIT plus depreciation and amortisation, over twelve months; EBIT is annualised only as a whole, and where flow_basis says so
    over_positive(net_debt, ebitda) AS net_debt_to_ebitda, --: Net debt / EBITDA; NULL unless that is positive
    operating_cash_flow_ttm - capital_spending_ttm AS free_cash_flow, --: Operating cash flow less capital expenditure, over twelve months
    free_cash_flow - interest_outside_operations_ttm AS free_cash_flow_after_interest, --: Free cash flow less the interest that is filed under financing or investing
    over_positive(debt_due, cash) AS debt_due_to_cash, --: Debt due within a year / cash
    CASE WHEN flow_basis = 'annualised' OR NOT list_contains(annualised_lines, 'operating_cash_flow')
        THEN over_positive(debt_due, operating_cash_flow_ttm)
    END AS debt_due_to_operating_cash_flow, --: Debt due within a year / operating cash flow; NULL unless that is positive
    over_positive(12 * cash, -free_cash_flow_after_interest) AS months_of_cash, --: Months until cash runs out at the last twelve months' free cash flow after all interest; NULL unless that is negative
    divide(working_capital, total_assets) AS {{ ratio("wcta") }}, --: Working capital / total assets
    divide(retained_earnings, total_assets) AS {{ ratio("reta") }}, --: Retained earnings / total assets
    divide(ebit_ttm, total_assets) AS {{ ratio("ebitta") }}, --: EBIT / total assets
    divide(market_value, liabilities) AS {{ ratio("mvetl", is_carried=false) }}, --: Market value of equity / total liabilities
    divide(total_equity, liabilities) AS {{ ratio("bvetl") }}, --: Book value of equity / total liabilities
    divide(revenue_ttm, total_assets) AS {{ ratio("sta") }}, --: Revenue / total assets, or asset turnover
    divide(pretax_income_ttm, total_assets) AS {{ ratio("pretax_to_assets") }}, --: Pre-tax income / total assets
    divide(liabilities, total_assets) AS {{ ratio("tlta") }}, --: Total liabilities / total assets
    divide(noncurrent_liabilities, total_assets) AS {{ ratio("noncurrent_liabilities_to_assets") }}, --: Non-current liabilities / total assets
    divide(net_income_ttm, total_assets) AS {{ ratio("nita") }}, --: Net income / total assets
    divide(total_equity, total_assets) AS {{ ratio("equity_to_assets") }}, --: Total equity / total assets
    -- Ohlson measured assets in dollars over an index of 100. A fixed rate keeps that size and needs no rate table.
    CASE WHEN total_assets > 0 THEN ln(total_assets * idr_per_unit / 9090 / price_index) END AS {{ ratio("size") }}, --: Natural log of total assets over the price index, in dollars at 2010's Rp 9,090
    divide(current_liabilities, current_assets) AS {{ ratio("clca") }}, --: Current liabilities / current assets
    (liabilities > total_assets)::INTEGER AS {{ ratio("oeneg") }}, --: 1 if liabilities exceed assets, else 0
    divide(operating_cash_flow_ttm, liabilities) AS {{ ratio("cfotl") }}, --: Operating cash flow / total liabilities
    -- Where last year's whole profit is not known, the parent's shares of both years are compared.
    coalesce(net_income_ttm < 0 AND prior_net_income_ttm < 0, net_income_parent_ttm < 0 AND prior_net_income_parent_ttm < 0)::INTEGER
        AS {{ ratio("intwo") }}, --: 1 if both of the last two years were losses, else 0
    coalesce(change_in(net_income_ttm, prior_net_income_ttm), change_in(net_income_parent_ttm, prior_net_income_parent_ttm))
        AS {{ ratio("chin") }}, --: Change in net income over the sum of both years' sizes
    divide(current_assets, current_liabilities) AS {{ ratio("current_ratio") }}, --: Current assets / current liabilities
    divide(current_assets - coalesce(inventories, CASE WHEN is_structured THEN 0 END), current_liabilities) AS {{ ratio("quick_ratio") }}, --: Current assets less inventories / current liabilities
    divide(cash, current_liabilities) AS {{ ratio("cash_ratio") }}, --: Cash / current liabilities
    divide(revenue_ttm, cash) AS {{ ratio("revenue_to_cash") }}, --: Revenue / cash
    over_positive(inventories, working_capital) AS {{ ratio("inventories_to_working_capital", over="working_capital") }}, --: Inventories / working capital; NULL unless that is positive
    divide(revenue_ttm, fixed_assets) AS {{ ratio("fixed_asset_turnover") }}, --: Revenue / fixed assets
    divide(revenue_ttm, average_trade_receivables) AS {{ ratio("receivables_turnover") }}, --: Revenue / trade receivables, averaged with a year earlier where known
    divide(cost_of_revenue_ttm, average_inventories) AS {{ ratio("inventory_turnover") }}, --: Cost of revenue / inventories, averaged with a year earlier where known
    over_positive(revenue_ttm, working_capital) AS {{ ratio("revenue_to_working_capital", over="working_capital") }}, --: Revenue / working capital; NULL unless that is positive
    over_positive(liabilities, total_equity) AS {{ ratio("liabilities_to_equity", over="total_equity") }}, --: Total liabilities / equity; NULL unless that is positive
    over_positive(noncurrent_liabilities, total_equity) AS {{ ratio("noncurrent_liabilities_to_equity", over="total_equity") }}, --: Non-current liabilities / equity; NULL unless that is positive
    over_positive(ebit_ttm, finance_costs_ttm) AS {{ ratio("interest_cover", over="finance_costs_ttm") }}, --: EBIT / finance costs
    over_positive(ebit_ttm + fixed_charges, fixed_charges) AS {{ ratio("fixed_charge_cover", over="finance_costs_ttm") }}, --: (EBIT + finance costs + lease payments) / (finance costs + lease payments)
    CASE
        WHEN list_contains(annualised_lines, 'gross_profit') = list_contains(annualised_lines, 'revenue')
        THEN over_positive(gross_profit_ttm, revenue_ttm)
        ELSE over_positive(gross_profit, revenue)
    END AS {{ ratio("gross_margin", over="revenue_ttm") }}, --: Gross profit / revenue; for the year to date where only one of them is annualised
    over_positive(net_income_ttm, revenue_ttm) AS {{ ratio("net_margin", over="revenue_ttm") }}, --: Net income / revenue
    over_positive(net_income_ttm, total_equity) AS {{ ratio("return_on_equity", over="total_equity") }}, --: Net income / equity; NULL unless that is positive
    over_positive(revenue_ttm, prior_revenue_ttm) - 1 AS {{ ratio("revenue_growth", over="prior_revenue_ttm") }}, --: Change in twelve months' revenue over a year
    over_positive(total_equity, prior_total_equity) - 1 AS {{ ratio("equity_growth", over="prior_total_equity") }}, --: Change in equity over a year; NULL unless it was positive
    divide(pretax_income_ttm, current_liabilities) AS {{ ratio("pretax_to_current_liabilities") }}, --: Pre-tax income / current liabilities
    100 * divide(pretax_income_ttm, current_assets + fixed_assets) AS {{ ratio("ministry_profitability") }}, --: Pre-tax income / (current + fixed assets), in percent
    100 * current_ratio AS {{ ratio("ministry_liquidity") }}, --: Current assets / current liabilities, in percent
    100 * divide(total_assets, liabilities) AS {{ ratio("ministry_solvency") }} --: Total assets / total liabilities, in percent
FROM completed;
