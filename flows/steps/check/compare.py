"""Several firms' verdicts on one day, with the ratios that are set side by side."""

from collections.abc import Mapping, Sequence
from datetime import date

from extractors.typed import parse_ticker
from flows.clock import refuse_future
from flows.errors import Refusal
from flows.home import Home
from flows.steps.check.step import check_listed, day_to_check, why_unknown
from flows.steps.credit import credit_statements
from models.watchlist import figure
from models.watchlist.placement import plain_rows
from reports.credit import Market, Row
from reports.terminal.compare import MAIN_RATIOS, Compared
from warehouse import database, snapshots
from wording import Message, joined


def compare_firms(home: Home, typed: Sequence[str], as_of: date | None) -> list[Compared]:
    """In the order given, each firm once. Every ticker that is wrong is told at once."""
    refuse_future(as_of)
    words = [word for text in typed for word in text.replace(",", " ").split()] or list(typed)
    asked = dict.fromkeys(map(_ticker, words))
    if not database.exists(home.warehouse):
        raise Refusal(Message("compare.refused.no_warehouse", path=home.root))
    names = [ratio.column for ratio in MAIN_RATIOS]
    with database.read(home.warehouse) as db:
        day = day_to_check(db, as_of)
        snapshot = snapshots.stacked(db, [day])
        rows = {row["ticker"]: row for row in plain_rows(snapshot, ["ticker", *names, *figure.COLUMNS])}
        if unknown := [why_unknown(db, ticker, day, "compare") for ticker in asked if ticker not in rows]:
            raise Refusal(joined(unknown, "lines"))
        statements = credit_statements(db, day, also=["filing_id", "flow_basis", "stand_ins"])
        market = Market(statements, day)
        checked = [check_listed(db, home, ticker, as_of, lambda: market, snapshot) for ticker in asked]
    periods = {(each["ticker"], each["period_end"]): each for each in statements}
    return [Compared(each, _ratios(rows[each.verdict.ticker], periods)) for each in checked]


def _ratios(firm: Row, periods: Mapping[tuple[str, date | None], Row]) -> dict[str, figure.Figure]:
    """One that was carried from an earlier statement has that statement's basis."""
    carried = {
        name: periods.get((firm["ticker"], day), firm) for name, day in figure.carried_days(firm).items()
    }
    names = (ratio.column for ratio in MAIN_RATIOS if firm[ratio.column] is not None)
    return {name: figure.figure(name, firm[name], carried.get(name, firm)) for name in names}


def _ticker(text: str) -> str:
    try:
        return parse_ticker(text)
    except ValueError:
        return text.upper()  # it may be a word of a firm's name
