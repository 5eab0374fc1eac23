"""Whether a table lists trades, and which of its words say that one is a sale."""

import re

from extractors.tables.cells import is_missing, text_of
from extractors.tables.positions import COUNTS
from extractors.tables.sheets import Sheet

# A side is such a word alone, or one of the first kind among at most three, as in "Limit Sell".
PURCHASE = re.compile(
    r"(.* )?(buy|bought|purchase|beli|pembelian)( .*)?|b|e?-?ipo|masuk|in|(average|avg) (down|up)", re.I
)
SALE = re.compile(r"(.* )?(sell|sold|sale|jual|penjualan)( .*)?|[sj]|keluar|out|cut ?loss|take profit", re.I)
NOT_PLAIN = re.compile(
    r"\d|\b(belum|tidak|batal|not|cancel\w*|short|target|rencana|plan|fee|biaya|pajak|tax)\b", re.I
)
NO_TRADE = re.compile(
    r"(cash )?div(iden|idend)?( tunai)?|deposit|top.?up|withdraw(al)?|fees?|biaya|tax|pajak", re.I
)
FILLED = re.compile(
    r"done|(fully? )?(match(ed)?|filled)|executed|settled|success|selesai|berhasil|sukses", re.I
)
UNFILLED = re.compile(
    r"cancell?ed|(di)?batal(kan)?|rejected|ditolak|withdraw[n]?|expired|amend(ed)?|gagal", re.I
)
CLOSED = re.compile(
    r"sold|closed?|(sudah )?(ter|di)jual|realized|(cut|stop) ?loss|take profit|tp|[cs]l", re.I
)
OPEN = re.compile(
    r"|open|hold(ing)?|held|akti[fv]|active|(di)?pegang|floating|running|belum (ter|di)jual", re.I
)
# Columns whose B and S, or Buy and Sell, are no trades.
FLAG = re.compile(
    "s[hy]+aria|rating|rekomendasi|recommendation|signal|sinyal|notasi|notation|catatan|note|omment|rencana|plan|^name$"
)
HISTORY = re.compile(
    r"trade confirmation|(trade|transaction|order) history|(riwayat|histori|konfirmasi) transaksi", re.I
)
OF_SALES = {"sold_on", "sale_price", "lots_bought", "lots_sold", "lots_left", "buy_or_sell"}


def sign_of(text: str) -> int:
    """1 for a purchase, -1 for a sale, and 0 for anything else."""
    if len(text.split()) > 3 or NOT_PLAIN.search(text):
        return 0
    return bool(PURCHASE.fullmatch(text)) - bool(SALE.fullmatch(text))


def lists_trades(sheet: Sheet) -> bool:
    """Purchases that stand beside their price now are a portfolio, whose keeper has seen to splits."""
    counts = (cell for name in COUNTS for cell in sheet.columns.get(name, ()))
    return bool(
        side_column(sheet)
        or (OF_SALES & sheet.columns.keys() and not has_targets(sheet))
        or HISTORY.search(sheet.title)
        or (_dates_purchases(sheet) and not has_last_price(sheet))
        or any(CLOSED.fullmatch(text_of(cell)) for cell in sheet.columns.get("status", ()))
        or any(re.match(r"[-(]\d", text_of(cell)) for cell in counts)
    )


def _dates_purchases(sheet: Sheet) -> bool:
    paid = sheet.headings["paid"].bare if "paid" in sheet.columns and "date" in sheet.columns else ""
    return "traded_on" in sheet.columns or bool(
        re.fullmatch("harga_beli|(buy|buying|purchase|entry)_price", paid)
    )


def has_last_price(sheet: Sheet) -> bool:
    """In a journal, a bare "Price" is that of the trade."""
    return "price" in sheet.columns and sheet.headings["price"].bare != "price"


def has_targets(sheet: Sheet) -> bool:
    """Nobody keeps up the last prices of a list in which all is sold, so there a price of sale is a wish."""
    if OF_SALES & sheet.columns.keys() != {"sale_price"} or not has_last_price(sheet):
        return False
    rows = zip(sheet.columns["price"], sheet.columns["sale_price"], strict=True)
    return not any(
        is_missing(wished) or text_of(wished) == "0" for last, wished in rows if not is_missing(last)
    )


def side_column(sheet: Sheet) -> str | None:
    tickers = sheet.columns.get("ticker", ())
    if (
        has_last_price(sheet)
        and not {"side", "traded_on"} & sheet.columns.keys()
        and len(set(tickers)) == len(tickers) > 0
    ):
        return None  # a portfolio, with advice or a plan beside each share
    is_dated = bool({"date", "traded_on"} & sheet.columns.keys())

    def holds_sides(name: str) -> bool:
        texts = [text_of(cell) for cell in sheet.columns[name] if not is_missing(cell)]
        signs = [sign_of(text) for text in texts if not NO_TRADE.fullmatch(text)]
        if name == "status" and 1 not in signs:  # it tells open positions from closed ones
            return False
        # One sale is enough where trades are likely, so that a word beside it that is not known refuses them.
        is_likely = is_dated and not OF_SALES & sheet.columns.keys() and -1 in signs
        return sum(map(abs, signs)) > len(signs) / 2 or is_likely or (name == "kind" and any(signs))

    found = [name for name in sheet.columns if not FLAG.search(name) and holds_sides(name)]
    if "side" in sheet.columns and not found:
        return "side"
    return next((name for name in ("side", "kind", *found) if name in found), None)
