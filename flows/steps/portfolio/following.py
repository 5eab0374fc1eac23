"""Changes to the holdings, from typed tickers and brokers' exports."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from difflib import get_close_matches
from pathlib import Path

from extractors.filing import UnreadableFile
from extractors.typed_holdings import typed_lots, typed_tickers
from flows.clock import JAKARTA, today
from flows.errors import Refusal, refusing
from flows.home import Home
from flows.home.holdings import load_holdings, save_holdings
from flows.steps.portfolio.needs import present_day
from flows.steps.portfolio.reading import warehouse_if_any
from models.holdings import Holding, combined
from reports.portfolio.holdings import SHARES_IN_A_LOT
from warehouse import firms
from wording import Message, joined


def follow(
    home: Home, given: Sequence[str], replace: bool = False, counted_on: date | None = None
) -> list[Holding]:
    """Gives the holdings that were named. Nothing changes unless all of `given` is understood."""
    with warehouse_if_any(home) as db:
        known, present = firms.names(db) if db else {}, present_day(db, today())
    sources, found = dict.fromkeys(map(_path_or_text, given)), list[Holding]()
    for source in sources:
        found += _in_file(home, source, present) if isinstance(source, Path) else _typed(source, present)
    if not found:
        raise Refusal(Message("follow.nothing"))

    earlier = load_holdings(home)
    named = combined((each._replace(counted_on=counted_on or each.counted_on) for each in found), earlier)
    kept = {} if replace else {each.ticker: each for each in earlier if each.ticker not in named}
    save_holdings(home, [*kept.values(), *named.values()])
    for ticker in named:
        _warn_if_unknown(home, ticker, known)
    if kept and any(isinstance(source, Path) for source in sources):
        home.voice.say(Message("follow.kept", tickers=list(kept)))
    return list(named.values())


def unfollow(home: Home, given: Sequence[str] | None) -> list[str]:
    """Gives the tickers that were removed: those named, or else all."""
    holdings = {holding.ticker: holding for holding in load_holdings(home)}
    with refusing(ValueError):
        tickers = list(holdings if given is None else dict.fromkeys(typed_tickers(" ".join(given))))
    if others := [ticker for ticker in tickers if ticker not in holdings]:
        raise Refusal(Message("follow.not_followed", tickers=others))
    save_holdings(home, (holding for ticker, holding in holdings.items() if ticker not in tickers))
    return tickers


def _path_or_text(text: str) -> Path | str:
    """A file that is dragged into a terminal comes in quotes, or with its spaces escaped."""
    for name in (text, text.strip().strip("'\""), re.sub(r"\\(.)", r"\1", text.strip())):
        try:
            if (path := Path(name).expanduser()).is_file():
                return path.resolve()
        except (OSError, RuntimeError, ValueError):  # too long or too odd to be a file's name
            continue
    return text


def _in_file(home: Home, path: Path, present: date) -> Iterator[Holding]:
    from extractors.tables.holdings import read_holdings

    try:
        export = read_holdings(path.read_bytes())
    except UnreadableFile as cause:
        raise Refusal(Message("follow.unreadable", file=path, cause=cause)) from None
    for warning in export.warnings:
        home.voice.say(Message("about", subject=path.name, message=warning))
    saved_on = datetime.fromtimestamp(path.stat().st_mtime, JAKARTA).date()
    day = export.day if export.day and export.day <= today() else min(saved_on, present)
    for row in export.rows:
        price = row.price or (row.value / row.shares if row.value and row.shares else None)
        yield Holding(row.ticker, row.shares, day, price)


def _typed(text: str, present: date) -> Iterator[Holding]:
    with refusing(ValueError):
        for ticker, lots in typed_lots(text):
            yield Holding(ticker, SHARES_IN_A_LOT * lots, present) if lots else Holding(ticker)


def _warn_if_unknown(home: Home, ticker: str, known: dict[str, str]) -> None:
    if ticker in known or (not known and re.fullmatch("[A-Z]{4}", ticker)):
        return
    near = get_close_matches(ticker, known, n=3, cutoff=0.75)
    hint = [Message("follow.near", tickers=near)] if near else []
    home.voice.say(joined([Message("follow.unknown", ticker=ticker), *hint], "words"))
