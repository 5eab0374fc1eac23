"""Reads a journal of trades into purchases, and sales as negative counts."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Any

from extractors.holdings import Holding
from extractors.tables import cells, positions
from extractors.tables.cells import is_missing, text_of
from extractors.tables.sheets import Sheet
from extractors.tables.table import Table
from wording import Message

PURCHASE = re.compile(r"b|buy|bought|purchase|beli|pembelian|e?-?ipo", re.I)
SALE = re.compile(r"s|j|sell|sold|sale|jual|penjualan", re.I)
NO_TRADE = re.compile(
    r"(cash )?div(iden|idend)?( tunai)?|deposit|top.?up|withdraw(al)?|fees?|biaya|tax|pajak", re.I
)
FILLED = re.compile(
    r"done|(fully? )?(match(ed)?|filled)|executed|settled|success|selesai|berhasil|sukses", re.I
)
UNFILLED = re.compile(
    r"cancell?ed|(di)?batal(kan)?|rejected|ditolak|withdraw[n]?|expired|amend(ed)?|gagal", re.I
)
CLOSED = re.compile(r"sold|closed?|(sudah )?(ter|di)jual|realized|cut ?loss|take profit", re.I)
# Columns whose B and S, or Buy and Sell, are no trades.
FLAG = re.compile("s[hy]+aria|rating|rekomendasi|recommendation|signal|sinyal|notasi|notation|^status$")
HISTORY = re.compile(
    r"trade confirmation|(trade|transaction|order) history|(riwayat|histori|konfirmasi) transaksi", re.I
)
OF_SALES = {"sold_on", "sale_price", "lots_bought", "lots_sold", "buy_or_sell"}


def lists_trades(sheet: Sheet) -> bool:
    """Purchases that stand beside their price now are a portfolio, whose keeper has seen to splits."""
    counts = (cell for name in positions.COUNTS for cell in sheet.columns.get(name, ()))
    return bool(
        _side_column(sheet)
        or OF_SALES & sheet.columns.keys()
        or HISTORY.search(sheet.title)
        or ("traded_on" in sheet.columns and not _has_last_price(sheet))
        or any(CLOSED.fullmatch(text_of(cell)) for cell in sheet.columns.get("status", ()))
        or any(re.match(r"[-(]\d", text_of(cell)) for cell in counts)
    )


def _has_last_price(sheet: Sheet) -> bool:
    """In a journal, a bare "Price" is that of the trade."""
    return "price" in sheet.columns and sheet.headings["price"].bare != "price"


def _side_column(sheet: Sheet) -> str | None:
    def holds_sides(name: str) -> bool:
        texts = [text_of(cell) for cell in sheet.columns[name] if not is_missing(cell)]
        sides = [text for text in texts if PURCHASE.fullmatch(text) or SALE.fullmatch(text)]
        return len(sides) > sum(not NO_TRADE.fullmatch(text) for text in texts) / 2

    candidates = (name for name in sheet.columns if name == "status" or not FLAG.search(name))
    found = [name for name in candidates if holds_sides(name) and not _are_closed(sheet, name)]
    return "side" if "side" in found or ("side" in sheet.columns and not found) else next(iter(found), None)


def _are_closed(sheet: Sheet, name: str) -> bool:
    return name == "status" and not any(PURCHASE.fullmatch(text_of(cell)) for cell in sheet.columns[name])


def trades(table: Table) -> list[Holding]:
    """The oldest first. A purchase that its own row shows to be sold has a count of zero."""
    sheet, side = table.sheet, _side_column(table.sheet)
    if table.has("buy_or_sell") and not side:
        raise sheet.refusal(
            None, Message("trades.unclear_column", column=sheet.headings["buy_or_sell"].spelling)
        )
    if side:
        _keep_trades(table, side)
    table.read()
    table.check_currencies()
    has_last_price = _has_last_price(sheet)
    paid_in = next(
        filter(table.has, ("paid", "trade_price", *(() if has_last_price else ("price",)))), "paid"
    )
    rows = positions.positions(table, _counts(table, paid_in), paid_in)
    dates = cells.dates(sheet, [name for name in ("traded_on", "sold_on") if table.has(name)])
    days = dates.get("traded_on", [None] * len(table) if has_last_price else table.values["date"])
    for column in (days, *dates.values()):
        if (last := max(filter(None, column), default=date.min)) > table.arrived_on:
            raise sheet.refusal(column.index(last), Message("holdings.future_day", day=last))
    rows = [row._replace(traded_on=day, value=None) for row, day in zip(rows, days, strict=True)]
    found = list(_by_side(table, rows, side) if side else _by_columns(table, rows, dates.get("sold_on")))
    if all(each.traded_on for each in found if each.shares):
        found.sort(key=lambda each: (each.traded_on or date.min, (each.shares or 0) < 0))
    return [each._replace(traded_on=None) if has_last_price else each._replace(price=None) for each in found]


def _keep_trades(table: Table, side: str) -> None:
    """Drops dividends, fees and orders that were not filled."""
    sheet, is_kept = table.sheet, []
    statuses = sheet.columns["status"] if table.has("status") and side != "status" else [""] * len(table)
    for place, (text, status) in enumerate(
        zip(map(text_of, sheet.columns[side]), map(text_of, statuses), strict=True)
    ):
        # A tracker lists a share that is only watched with neither a side nor a count.
        is_watched = not text and all(
            is_missing(sheet.columns[x][place]) for x in positions.COUNTS[:3] if table.has(x)
        )
        is_kept.append(not NO_TRADE.fullmatch(text) and not UNFILLED.fullmatch(status))
        if is_kept[-1] and not (PURCHASE.fullmatch(text) or SALE.fullmatch(text) or is_watched):
            raise sheet.refusal(place, Message("trades.unclear_side", text=text[:40]))
        if is_kept[-1] and not (is_missing(status) or FILLED.fullmatch(status)):
            raise sheet.refusal(place, Message("trades.unclear_status", text=status[:40]))
    if dropped := is_kept.count(False):
        sheet.warn(Message("trades.no_trades", count=dropped))
    sheet.keep(is_kept)


def _counts(table: Table, paid_in: str) -> list[float | None]:
    if table.has("lots_bought"):
        return _lots(table, "lots_bought")
    if not any(map(table.has, positions.COUNTS)):
        raise table.sheet.refusal(None, Message("trades.no_counts"))
    values = table.values
    if _has_last_price(table.sheet) or table.has("lots") or table.has("shares"):
        values["value"] = [None] * len(table)  # of what is left, and not of what was traded
    elif table.has("trade_value") and table.has(paid_in):
        # What a trade came to shows whether "Qty" counts lots.
        values["value"] = cells.numbers(table.sheet, ["trade_value"])["trade_value"]
        values["price"] = [
            row.cost and row.cost * 1000**row.cost_in_doubt
            for row in positions.positions(table, [None] * len(table), paid_in)
        ]
    return positions.counts(table)


def _lots(table: Table, name: str) -> list[float | None]:
    return positions.in_shares(
        table, name, cells.numbers(table.sheet, [name])[name], positions.SHARES_IN_A_LOT
    )


def _by_side(table: Table, rows: list[Holding], side: str) -> Iterator[Holding]:
    for place, (row, text) in enumerate(zip(rows, map(text_of, table.sheet.columns[side]), strict=True)):
        if not text:
            yield row
        elif row.shares is None or (row.shares < 0 and PURCHASE.fullmatch(text)):
            raise table.sheet.refusal(place, Message("trades.no_count"))
        else:
            yield row._replace(shares=-abs(row.shares)) if SALE.fullmatch(text) else row


def _by_columns(table: Table, rows: list[Holding], sold_on: list[date | None] | None) -> Iterator[Holding]:
    """Each row is a purchase, with its sale beside it if there was one. Or the count's sign tells."""
    sheet, blank = table.sheet, list[Any]([None] * len(table))
    lots_sold = _lots(table, "lots_sold") if table.has("lots_sold") else blank
    sale_prices = cells.numbers(sheet, ["sale_price"])["sale_price"] if table.has("sale_price") else blank
    if (
        HISTORY.search(sheet.title)
        and not OF_SALES & sheet.columns.keys()
        and all((x.shares or 0) >= 0 for x in rows)
    ):
        raise sheet.refusal(None, Message("trades.no_sides"))
    for place, row in enumerate(rows):
        day, status = (sold_on or blank)[place], table.values["status"][place] or ""
        is_sold = day or CLOSED.fullmatch(status) or (sale_prices[place] and not sold_on and not status)
        lacks_purchase = not row.cost and (
            (table.has("traded_on") and not row.traded_on)
            or (table.has("paid") and not (row.traded_on and day))
        )
        if sold := lots_sold[place]:
            yield from [row] if row.shares else []
            yield row._replace(shares=-abs(sold), traded_on=day or row.traded_on)
        elif row.shares is None:
            raise sheet.refusal(place, Message("trades.no_count"))
        elif (day or sale_prices[place]) and lacks_purchase:
            yield row._replace(
                shares=-abs(row.shares), cost=sale_prices[place], traded_on=day or row.traded_on
            )
        elif is_sold and row.shares > 0:
            yield row._replace(shares=0)
        elif sale_prices[place] and not status and row.shares > 0:
            raise sheet.refusal(place, Message("trades.sold_or_target"))
        else:
            yield row
