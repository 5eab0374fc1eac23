"""A market of four fictional firms, as IDX would serve their reports."""

from tests.extractors.structured.forms import COVER, inline_pages, workbook, zipped

TICKERS = ("DEMO01", "DEMO02", "DEMO03", "DEMO04")
SUBSCRIBERS = """
[[alerts.subscribers]]
name = "desk"
urls_env = "DESK_URLS"
lowest_tier = "distress"
"""


def report(ticker, period_end, equity=60_001, as_workbook=False):
    """A sound firm's report in millions of rupiah, unless `equity` says otherwise."""
    year = int(period_end[:4])
    cover = COVER | {
        "EntityCode": ticker,
        "EntityName": f"Fictional {ticker} Tbk",
        "TypeOfAuditorsOpinion": "",
        "CurrentPeriodStartDate": f"{year}-01-01",
        "CurrentPeriodEndDate": period_end,
        "PriorYearEndDate": f"{year - 1}-12-31",
        "PriorPeriodStartDate": f"{year - 1}-01-01",
        "PriorPeriodEndDate": f"{year - 1}{period_end[4:]}",
    }
    balances = {
        "CashAndCashEquivalents": 20_000,
        "CurrentAssets": 50_000,
        "Assets": 100_000,
        "CurrentLiabilities": 20_000,
        "Liabilities": 100_000 - equity,
        "UnappropriatedRetainedEarnings": equity - 20_000,
        "Equity": equity,
    }
    flows = {"SalesAndRevenue": 52_000, "ProfitLossBeforeIncomeTax": 5_000, "ProfitLoss": 4_000}
    forms = {
        code: {concept: (value, value) for concept, value in concepts.items()}
        for code, concepts in {"1210000": balances, "1311000": flows}.items()
    }
    return workbook(forms, cover) if as_workbook else zipped(inline_pages(forms, cover))
