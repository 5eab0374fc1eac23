"""Changes to the holdings, from typed tickers and brokers' exports."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from difflib import get_close_matches
from pathlib import Path

from extractors.filing import UnreadableFile
from extractors.typed import parse_ticker
from flows.clock import JAKARTA, today
from flows.errors import Refusal
from flows.home import Home
from flows.home.holdings import Holding, load_holdings, save_holdings
from flows.progress import say
from flows.steps.portfolio.needs import present_day
from flows.steps.portfolio.reading import warehouse_if_any
from reports.portfolio.holdings import SHARES_IN_A_LOT
from reports.words import Words
from warehouse import firms


def follow(
    home: Home, given: Sequence[str], t: Words, replace: bool = False, counted_on: date | None = None
) -> list[Holding]:
    """Gives the holdings that were named. Nothing changes unless all of `given` is understood.

    A firm's amounts are summed over what is given, as from two brokers, and replace its earlier amount.
    """
    with warehouse_if_any(home) as db:
        known, present = firms.names(db) if db else {}, present_day(db, today())
    named: dict[str, Holding] = {}
    for each in dict.fromkeys(map(_path_or_text, given)):
        found = _in_file(each, present, t) if isinstance(each, Path) else _typed(each, present, t)
        for holding in found:
            dated = holding._replace(counted_on=counted_on or holding.counted_on)
            named[holding.ticker] = _together(named.get(holding.ticker), dated)
    if not named:
        raise Refusal(t("follow.nothing"))

    earlier = {holding.ticker: holding for holding in load_holdings(home)}
    named |= {each: earlier[each] for each in named if named[each].shares is None and each in earlier}
    kept = {} if replace else {ticker: each for ticker, each in earlier.items() if ticker not in named}
    save_holdings(home, [*kept.values(), *named.values()])
    for ticker in named:
        _doubt(ticker, known, t)
    if kept and any(isinstance(_path_or_text(each), Path) for each in given):
        say(t("follow.kept", tickers=t.series(list(kept))))
    return list(named.values())


def unfollow(home: Home, given: Sequence[str] | None, t: Words) -> list[str]:
    """Gives the tickers that were removed: those named, or else all."""
    holdings = {holding.ticker: holding for holding in load_holdings(home)}
    tickers = list(holdings if given is None else dict.fromkeys(_ticker(each, t) for each in _words(given)))
    if strangers := [ticker for ticker in tickers if ticker not in holdings]:
        raise Refusal(t("follow.not_followed", tickers=t.series(strangers)))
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


def _in_file(path: Path, present: date, t: Words) -> Iterator[Holding]:
    from extractors.tables.holdings import read_holdings

    try:
        export = read_holdings(path.read_bytes())
    except UnreadableFile as cause:
        raise Refusal(t("follow.unreadable", file=path, cause=cause)) from None
    for warning in export.warnings:
        say(f"{path.name}: {warning}")
    saved_on = datetime.fromtimestamp(path.stat().st_mtime, JAKARTA).date()
    day = export.day if export.day and export.day <= today() else min(saved_on, present)
    for row in export.rows:
        price = row.price or (row.value / row.shares if row.value and row.shares else None)
        yield Holding(row.ticker, row.shares, day, price)


def _words(texts: Iterable[str]) -> list[str]:
    """A comma between digits belongs to a number."""
    text = re.sub(r"\s*=\s*", "=", " ".join(texts))
    return [word for word in re.split(r"[\s;]+|,(?!\d)", text) if word]


def _typed(text: str, present: date, t: Words) -> Iterator[Holding]:
    if re.search(r"[/\\]|\.(csv|tsv|txt|xlsx?|ods|pdf)\W*$", text, re.I):
        raise Refusal(t("follow.no_file", text=text))
    for word in _words([text]):
        name, has_lots, lots = word.partition("=")
        ticker = _ticker(name, t)
        if "-" in ticker:
            raise Refusal(t("follow.not_a_share", ticker=ticker, issuer=ticker.partition("-")[0]))
        yield (
            Holding(ticker, SHARES_IN_A_LOT * _lots(lots, word, t), present) if has_lots else Holding(ticker)
        )


def _ticker(text: str, t: Words) -> str:
    try:
        if (ticker := parse_ticker(text))[0].isalpha():
            return ticker
    except ValueError:
        pass
    raise Refusal(t("follow.no_ticker", text=text))


def _lots(text: str, word: str, t: Words) -> float:
    """Lots are whole, so the mark in 1.200 or 1,200 can only group thousands."""
    if not re.fullmatch(r"[1-9]\d{0,11}|[1-9]\d{0,2}([.,]\d{3}){1,3}", text, re.A):
        raise Refusal(t("follow.no_lots", text=word))
    return float(re.sub("[.,]", "", text))


def _together(first: Holding | None, second: Holding) -> Holding:
    if first is None or first.shares is None:
        return second
    if second.shares is None:
        return first
    newer = max(first, second, key=lambda each: each.counted_on or date.min)
    return newer._replace(shares=first.shares + second.shares)


def _doubt(ticker: str, known: dict[str, str], t: Words) -> None:
    if ticker in known or (not known and re.fullmatch("[A-Z]{4}", ticker)):
        return
    near = get_close_matches(ticker, known, n=3, cutoff=0.75)
    say(
        t("follow.unknown", ticker=ticker) + (f" {t('follow.near', tickers=', '.join(near))}" if near else "")
    )
