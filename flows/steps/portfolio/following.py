"""Changes to the holdings."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from difflib import get_close_matches
from pathlib import Path

from extractors.filing import UnreadableFile
from extractors.typed_holdings import typed_tickers
from flows.clock import today
from flows.errors import Refusal, refusing
from flows.home import Home
from flows.home.holdings import Followed, load_followed, save_holdings
from flows.steps.portfolio import sources
from flows.steps.portfolio.reading import warehouse_if_any
from flows.steps.portfolio.sources import Given
from flows.steps.portfolio.valuation import shares_on
from models.holdings import Holding, by_ticker, combined
from warehouse import firms
from warehouse.database import Connection
from wording import Message, joined


def follow(
    home: Home, words: Sequence[str], replace: bool = False, counted_on: date | None = None
) -> list[Holding]:
    """Gives the whole amount of each share that was named. Nothing changes unless all is understood."""
    earlier, given = load_followed(home), list[Given]()
    named = dict.fromkeys(map(sources.path_or_text, words))
    has_file = any(isinstance(source, Path) for source in named)
    for source in named:  # the warehouse is not held open while a password is asked for
        given.append(
            _in_file(home, source, counted_on)
            if isinstance(source, Path)
            else _typed(home, source, counted_on)
        )
    if not (has_file or any(each.holdings for each in given)):
        raise Refusal(Message("follow.nothing"))

    newest = _newest(given, {} if replace else earlier.accounts)
    for each in given:
        if each.account and not any(each is taken for taken in newest):
            home.voice.say(Message("follow.not_newest", statement=_statement(each)))
    tickers = [holding.ticker for each in newest for holding in each.holdings]
    if replace:  # a bare ticker keeps its amount, while a statement's shares are replaced in any case
        bare = {holding.ticker for each in newest for holding in each.holdings if holding.shares is None}
        kept = [each for each in earlier.holdings if each.ticker in bare]
        earlier = Followed(
            kept, {x: day for x, day in earlier.accounts.items() if x in {y.account for y in kept}}
        )
    holdings = _take(home, earlier, newest)
    others = dict.fromkeys(
        each.ticker for each in holdings if each.ticker not in tickers and not each.account
    )
    if others and has_file:
        home.voice.say(Message("follow.kept", tickers=list(others)))
    with warehouse_if_any(home) as db:
        known = firms.names(db) if db else {}
        for ticker in dict.fromkeys(tickers):
            if ticker in known or not (db and firms.delisting(db, ticker, today())):
                _warn_if_unknown(home, ticker, known)
        return _totals(db, holdings, tickers)


def follow_statements(home: Home, paths: Iterable[Path], *, new_accounts: bool) -> list[Holding]:
    """For statements that were found, and not given. Their files' names are private, and are never said."""
    from extractors.brokers.statement import read_statement

    earlier, found = load_followed(home), list[Given]()
    with warehouse_if_any(home) as db:
        for path in paths:
            try:
                found.append(sources.in_file(db, path, read_statement(path.read_bytes())))
            except UnreadableFile as cause:
                home.voice.say(Message("follow.statement_refused", cause=cause))
            except OSError:
                continue
    taken = []
    for each in _newest(found, earlier.accounts):
        last = earlier.accounts.get(each.account.fingerprint) if each.account else None
        if each.day != last and (last or new_accounts):
            # What was typed since is newer than the statement.
            since = {
                x.ticker
                for x in earlier.holdings
                if not x.account and x.shares and (x.counted_on or each.day) > each.day
            }
            since -= {x.ticker for x in earlier.holdings if x.account}
            each.holdings = [holding for holding in each.holdings if holding.ticker not in since]
            for note in (Message("follow.statement_taken", statement=_statement(each)), *each.notes):
                home.voice.say(note)
            taken.append(each)
    if not taken:
        return []
    holdings = _take(home, earlier, taken)
    with warehouse_if_any(home) as db:
        return _totals(db, holdings, [holding.ticker for each in taken for holding in each.holdings])


def unfollow(home: Home, given: Sequence[str] | None) -> list[str]:
    """Gives the tickers that were removed: those named, or else all, and then the accounts go too."""
    holdings, accounts = load_followed(home)
    held = by_ticker(holdings)
    with refusing(ValueError):
        tickers = list(held if given is None else dict.fromkeys(typed_tickers(" ".join(given))))
    if others := [ticker for ticker in tickers if ticker not in held]:
        raise Refusal(Message("follow.not_followed", tickers=others))
    save_holdings(
        home, (each for each in holdings if each.ticker not in tickers), accounts if given else None
    )
    return tickers


def _typed(home: Home, text: str, counted_on: date | None) -> Given:
    with warehouse_if_any(home) as db:
        return sources.typed(db, text, counted_on)


def _in_file(home: Home, path: Path, counted_on: date | None) -> Given:
    try:
        file = sources.read_file(path, home.voice)
        with warehouse_if_any(home) as db:
            given = sources.in_file(db, path, file, counted_on)
    except UnreadableFile as cause:
        raise Refusal(Message("follow.unreadable", file=path, cause=cause)) from None
    for note in [
        *([Message("follow.statement_read", statement=_statement(given))] if given.account else []),
        *given.notes,
    ]:
        home.voice.say(Message("about", subject=path.name, message=note))
    return given


def _statement(given: Given) -> Message:
    broker = given.account and given.account.broker
    return Message("follow.statement_of" if broker else "follow.statement", broker=broker, day=given.day)


def _newest(given: Sequence[Given], taken: Mapping[str, date]) -> list[Given]:
    """Of each account's statements only the newest counts, and none that is older than the one in use."""
    newest = {each.account.fingerprint: each for each in sorted(given, key=lambda x: x.day) if each.account}
    statements = [each for account, each in newest.items() if each.day >= taken.get(account, date.min)]
    return [*statements, *(each for each in given if not each.account)]


def _take(home: Home, earlier: Followed, given: Sequence[Given]) -> list[Holding]:
    accounts = {each.account.fingerprint: each.day for each in given if each.account}
    new = [holding for each in given for holding in each.holdings]
    holdings = combined(earlier.holdings, new, accounts, {ticker for each in given for ticker in each.sold})
    save_holdings(home, holdings, earlier.accounts | accounts)

    now = by_ticker(holdings)
    if gone := [ticker for ticker in by_ticker(earlier.holdings) if ticker not in now]:
        home.voice.say(Message("follow.gone", tickers=gone))
    # The user may have meant amounts from two places to add up.
    replaced = (x for x in earlier.holdings if x.shares and x.ticker in now and x.account not in accounts)
    if tickers := [x.ticker for x in replaced if x.account not in {each.account for each in now[x.ticker]}]:
        home.voice.say(Message("follow.replaced", tickers=list(dict.fromkeys(tickers))))
    return holdings


def _totals(db: Connection | None, holdings: Sequence[Holding], tickers: Iterable[str]) -> list[Holding]:
    """Several counts are summed in the shares of today. A single one is repeated as it was given."""
    parts = by_ticker(holdings)
    return [
        Holding(ticker, shares_on(db, own, today())) if len(own) > 1 else own[0]
        for ticker in dict.fromkeys(tickers)
        for own in [parts[ticker]]
    ]


def _warn_if_unknown(home: Home, ticker: str, known: dict[str, str]) -> None:
    if ticker in known or (not known and re.fullmatch("[A-Z]{4}", ticker)):
        return
    near = get_close_matches(ticker, known, n=3, cutoff=0.75)
    hint = [Message("follow.near", tickers=near)] if near else []
    home.voice.say(joined([Message("follow.unknown", ticker=ticker), *hint], "words"))
