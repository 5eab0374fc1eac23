"""Holdings from what a person gives: typed tickers, a broker's statement, an export or a journal."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from difflib import get_close_matches
from pathlib import Path

from extractors import holdings as written
from extractors.filing import UnreadableFile
from extractors.names import tickers_named
from extractors.typed_holdings import typed_lots
from flows.clock import JAKARTA, today
from flows.errors import refusing
from flows.progress import Voice
from flows.steps.portfolio.needs import present_day
from flows.steps.portfolio.valuation import shares_on
from models.holdings import Holding, by_ticker
from reports.portfolio.holdings import SHARES_IN_A_LOT
from warehouse import firms, market
from warehouse.database import Connection
from wording import Message

PASSWORD_TRIES = 3


@dataclass
class Given:
    holdings: list[Holding]
    day: date
    account: written.Account | None = None
    sold: list[str] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)


def path_or_text(text: str) -> Path | str:
    """A file that is dragged into a terminal comes in quotes, or with its spaces escaped."""
    for name in (text, text.strip().strip("'\""), re.sub(r"\\(.)", r"\1", text.strip())):
        try:
            if (path := Path(name).expanduser()).is_file():
                return path.resolve()
        except (OSError, RuntimeError, ValueError):  # too long or too odd to be a file's name
            continue
    return text


def typed(db: Connection | None, text: str, counted_on: date | None) -> Given:
    day = counted_on or present_day(db, today())
    with refusing(ValueError):
        lots = list(typed_lots(text))
    return Given([Holding(x, SHARES_IN_A_LOT * held, day) if held else Holding(x) for x, held in lots], day)


def read_file(path: Path, voice: Voice) -> written.Holdings:
    """Raises `UnreadableFile` with the cause."""
    from extractors.containers import is_pdf
    from extractors.tables.holdings import read_holdings

    data = path.read_bytes()
    return _read_statement(data, path.name, voice) if is_pdf(data[:1024]) else read_holdings(data)


def _read_statement(data: bytes, name: str, voice: Voice) -> written.Holdings:
    from extractors.brokers.statement import Locked, read_statement

    password = None
    for tries in range(PASSWORD_TRIES + 1):
        try:
            return read_statement(data, password)
        except Locked:
            question = Message("follow.password_again" if tries else "follow.password", file=name)
            if tries == PASSWORD_TRIES or not (password := voice.ask_secret(question)):
                break
    raise UnreadableFile(Message("follow.wrong_password" if tries else "follow.no_password"))


def in_file(
    db: Connection | None, path: Path, file: written.Holdings, counted_on: date | None = None
) -> Given:
    """Raises `UnreadableFile` if it gives only names, and none of them is known."""
    saved_on = datetime.fromtimestamp(path.stat().st_mtime, JAKARTA).date()
    day = counted_on or file.day or min(saved_on, present_day(db, today()))
    given = Given([], day, file.account, notes=list(file.warnings))
    account = file.account and file.account.fingerprint
    for row in _with_tickers(db, file.rows, given.notes):
        price = row.price or (row.value / row.shares if row.value and row.shares else None)
        paid = (row.cost, row.cost_in_doubt)
        given.holdings.append(
            Holding(row.ticker, row.shares, row.traded_on or day, price, *paid, account, bool(row.traded_on))
        )
    if file.are_trades:
        _drop_sold(db, given)
    return given


def _with_tickers(
    db: Connection | None, rows: Sequence[written.Holding], notes: list[Message]
) -> list[written.Holding]:
    if not (names := list(dict.fromkeys(row.subject for row in rows if not row.ticker))):
        return list(rows)
    classes = market.share_classes(db) if db else {}
    known = {
        ticker: name for ticker, name in (firms.names(db) if db else {}).items() if ticker not in classes
    }
    found = {name: tickers_named(name, known) for name in names}
    matched = {name: tickers[0] for name, tickers in found.items() if len(tickers) == 1}
    unmatched = list(_unmatched({name: found[name] for name in names if name not in matched}, known))
    if not matched and not any(row.ticker for row in rows):
        raise UnreadableFile(Message("follow.no_name_known", names=unmatched))
    if matched:
        pairs = [Message("follow.name_is", name=name[:60], ticker=ticker) for name, ticker in matched.items()]
        notes.append(Message("follow.matched_by_name", pairs=pairs))
    if unmatched:
        notes.append(Message("follow.names_unknown", names=unmatched))
    named = (row._replace(ticker=row.ticker or matched.get(row.subject, "")) for row in rows)
    return [row for row in named if row.ticker]


def _unmatched(found: Mapping[str, list[str]], known: Mapping[str, str]) -> Iterator[str]:
    tickers = {name.lower(): ticker for ticker, name in known.items()}
    for name, namesakes in found.items():
        near = namesakes or [tickers[each] for each in get_close_matches(name.lower(), tickers, 2, 0.85)]
        yield Message("follow.name_near", name=name[:60], tickers=near) if near else name[:60]


def _drop_sold(db: Connection | None, given: Given) -> None:
    """Sums each share's trades, in the shares of today."""
    trades, given.holdings = given.holdings, []
    given.notes.append(Message("follow.summed", count=len(trades)))
    for ticker, own in by_ticker(trades).items():
        left = shares_on(db, own, today())
        if left is None or left >= 1:
            given.holdings += [each for each in own if each.shares != 0]
        elif left <= -1:
            given.notes.append(Message("follow.oversold", ticker=ticker))
        else:
            given.sold.append(ticker)
            if _may_span_split(db, own):
                given.notes.append(Message("follow.may_span_split", ticker=ticker))
    if given.sold:
        given.notes.append(Message("follow.sold", tickers=given.sold))


def _may_span_split(db: Connection | None, trades: Sequence[Holding]) -> bool:
    """A sale at half the price looks like one after a split, and no price on hand is old enough to tell."""
    first, last = trades[0], trades[-1]
    is_halved = first.cost and last.cost and not last.cost_in_doubt and last.cost < 0.6 * first.cost
    return bool(is_halved and not (db and market.quote(db, first.ticker, first.counted_on or today())))
