"""Small files as a browser saves them from IDX and from price sites."""

from functools import cache

from tests.extractors.tables.saved import book

SUMMARY = """No,Stock Code,Company Name,Remarks,Previous,Last Trading Date,Close,Volume,Listed Shares
1,ZZAA,Arunika Pangan Tbk.,--U-2100000000D222------------,2490,29 May 2026,2500,120000,1000000000
2,ZZBB,Bumi Contoh Tbk.,--U-4100000000E413B----------X,640,29 May 2026,640,500,1000000000"""
HISTORY = "Date,Close\n2026-05-28,2475\n2026-05-29,2500\n"
YAHOO = "Date,Open,High,Low,Close,Adj Close,Volume\n2026-05-28,1,1,1,{0},{0},9\n2026-05-29,1,1,1,{1},{1},9\n"


@cache
def monthly_table():
    header = ["Code", "Stock Name", "Sub Industry Code", "FS Date", "Fiscal Year End"]
    header += [
        f"{line}, b.IDR" for line in ("Assets", "Liabilities", "Equity", "Sales", "Profit for the Period")
    ]
    return book(
        ["Financial Data and Ratio"],
        header,
        ["ZZAA", "Arunika Pangan Tbk.", "D222", "2026-03-31", "Dec", 2000, 800, 1200, 600, 40],
        ["ZZBB", "Bumi Contoh Tbk.", "E413", "2026-03-31", "Dec", 1000, 1100, -100, 200, -30],
    )
