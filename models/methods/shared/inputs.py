"""The ratios that each study reads, in the study's own order."""

SIX = ("wcta", "pretax_to_assets", "sta", "tlta", "noncurrent_liabilities_to_assets", "nita")
ALTMAN = ("wcta", "reta", "ebitta", "mvetl", "sta")
ALTMAN_BOOK = ("wcta", "reta", "ebitta", "bvetl", "sta")
# The network's study works in quarters, so its INTWO and CHIN are taken by period where Ohlson's are by year.
OHLSON = ("size", "tlta", "wcta", "clca", "oeneg", "nita", "cfotl", "period_loss", "period_chin")
NINETEEN = (
    "current_ratio",
    "quick_ratio",
    "cash_ratio",
    "revenue_to_cash",
    "inventories_to_working_capital",
    "sta",
    "fixed_asset_turnover",
    "receivables_turnover",
    "inventory_turnover",
    "revenue_to_working_capital",
    "tlta",
    "liabilities_to_equity",
    "noncurrent_liabilities_to_equity",
    "interest_cover",
    "fixed_charge_cover",
    "gross_margin",
    "net_margin",
    "nita",
    "return_on_equity",
)
