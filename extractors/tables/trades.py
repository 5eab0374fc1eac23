"""Reads a journal of trades into purchases, and sales as negative counts."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Any

from extractors.holdings import Holding
from extractors.tables import cells, positions, sides
from extractors.tables.cells import is_missing, text_of
from extractors.tables.sides import CLOSED, FILLED, HISTORY, NO_TRADE, OF_SALES, OPEN, UNFILLED, sign_of
from extractors.tables.table import Table
from wording import Message

# In a header that is not read, these may hide a sale or a part of one.
OF_A_SALE = re.compile(r"jual|sell|sold|exit|keluar|done|match|filled")
OF_A_COUNT = re.compile(r"lot|lembar|qty|quantity|shares|volume")


def trades(table: Table) -> list[Holding]:
    """The oldest first. A purchase that its own row shows to be sold has a count of zero."""
    sheet, side = table.sheet, sides.side_column(table.sheet)
    _check_unread(table, side)
    if side:
        _keep_trades(table, side)
    table.read()
    table.check_currencies()
    has_last_price = sides.has_last_price(sheet)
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


def _check_unread(table: Table, side: str | None) -> None:
    """A sale that is overlooked leaves a share held, so a column that may show one refuses the journal."""
    sheet, unread = table.sheet, [name for name in table.unread() if name != side]
    shows_sales = bool(side or (OF_SALES - {"buy_or_sell"}) & sheet.columns.keys())
    for name in unread:
        if _may_hide_sale(name, side, shows_sales):
            raise sheet.refusal(None, Message("trades.unclear_column", column=sheet.headings[name].spelling))
        if name == "kind" and not shows_sales and len(kinds := set(map(text_of, sheet.columns[name]))) > 1:
            raise sheet.refusal(None, Message("trades.unclear_side", text=max(kinds)[:40]))
    if unread:
        sheet.warn(Message("trades.unread", columns=[sheet.headings[name].spelling for name in unread]))


def _may_hide_sale(name: str, side: str | None, shows_sales: bool) -> bool:
    if name == "buy_or_sell" or re.search("sisa|remain", name):  # beside a side, a button or a balance
        return not side
    return bool(
        OF_A_SALE.search(name) and "target" not in name and (OF_A_COUNT.search(name) or not shows_sales)
    )


def refuse_nameless(table: Table) -> None:
    """A trade whose ticker was left blank would be passed over like a row of totals."""
    columns, side = table.sheet.columns, sides.side_column(table.sheet)

    def texts(place: int, *names: str | None) -> str:
        return "".join(
            text_of(columns[x][place]) for x in names if x in columns and not is_missing(columns[x][place])
        )

    for place in range(len(table)):
        is_trade = sign_of(texts(place, side)) or re.search(
            r"\d", texts(place, "date", "traded_on", "sold_on")
        )
        has_count = texts(place, *positions.COUNTS, "lots_bought", "lots_sold")
        if is_trade and has_count and not texts(place, "ticker", "name", "isin"):
            raise table.sheet.refusal(place, Message("tables.blank", column="ticker"))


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
        is_kept.append(
            not NO_TRADE.fullmatch(text) and (table.has("lots_done") or not UNFILLED.fullmatch(status))
        )
        if is_kept[-1] and not (sign_of(text) or is_watched):
            raise sheet.refusal(place, Message("trades.unclear_side", text=text[:40]))
        if is_kept[-1] and not (is_missing(status) or FILLED.fullmatch(status) or table.has("lots_done")):
            raise sheet.refusal(place, Message("trades.unclear_status", text=status[:40]))
    if dropped := is_kept.count(False):
        sheet.warn(Message("trades.no_trades", count=dropped))
    sheet.keep(is_kept)


def _counts(table: Table, paid_in: str) -> list[float | None]:
    if name := next(filter(table.has, ("lots_done", "lots_bought")), None):
        return _lots(table, name)
    if not any(map(table.has, positions.COUNTS)):
        raise table.sheet.refusal(None, Message("trades.no_counts"))
    values = table.values
    if sides.has_last_price(table.sheet) or table.has("lots") or table.has("shares"):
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
        elif row.shares is None or (row.shares < 0 and sign_of(text) > 0):
            raise table.sheet.refusal(place, Message("trades.no_count"))
        else:
            yield row._replace(shares=-abs(row.shares)) if sign_of(text) < 0 else row


def _by_columns(table: Table, rows: list[Holding], sold_on: list[date | None] | None) -> Iterator[Holding]:
    """Each row is a purchase, with its sale beside it if there was one. Or the count's sign tells."""
    sheet, blank = table.sheet, list[Any]([None] * len(table))
    lots_sold = _lots(table, "lots_sold") if table.has("lots_sold") else blank
    lots_left = (
        _lots(table, "lots_left") if table.has("lots_left") and not table.has("lots_bought") else blank
    )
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
        if lots_left[place] is not None and not lacks_purchase and not lots_sold[place]:
            yield row._replace(shares=lots_left[place])
        elif sold := lots_sold[place]:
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
        elif not OPEN.fullmatch(status) and not sold_on:
            raise sheet.refusal(place, Message("trades.open_or_sold", text=status[:40]))
        else:
            yield row
