"""Three years of runs on a generated market, once left alone and once under kills, blocks and a full disk."""

import os
import re
import signal
from collections import Counter
from collections.abc import Iterator
from datetime import date, timedelta
from math import ceil
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measure import Measurement
from flows.demo.market import LAST_YEAR, Market, simulate
from flows.demo.quarters import filing_of
from flows.demo.tables import statements_table
from flows.demo.writers import write_instance
from flows.home import Home
from flows.home.holdings import Holding, save_holdings
from reports.drift.page import NO_TELEMETRY
from tests.support import idx_stand_in
from tests.support.builders import rows
from tests.support.interruptions import PRELOADED, PROCESSES, Outcome, run_in_child
from tests.support.receivers import Receiver, webhook
from warehouse import database

YEARS, FIRMS, KILLS, SEED = 3, 40, 100, 13  # enough firms for models to be trained
FIRST_YEAR = LAST_YEAR - YEARS + 1
MONTHS_RUN = (4, 5, 8, 11)  # after the annual reports, and after each quarter's
SETTINGS = """
[site]
url = "https://example.org/"
[pull]
enabled = true
first_year = {first_year}
seconds_between_requests = 0
attempts = 1
base_url = "{url}"
rate_url = "{url}"
deflator_url = "{url}"
[extraction]
workers = 1
[alerts]
most_backfill_digests = 1000
[[alerts.subscribers]]
name = "desk"
urls_env = "DESK_URLS"
most_characters = 50000
[[alerts.subscribers]]
name = "investor"
urls_env = "INVESTOR_URLS"
portfolio = true
most_characters = 50000
"""
BLOCKED_AT = ("GetStockSummary", "GetFinancialReport", "instance.zip")


class Exchange:
    """Shows the market through the stand-in, as it stood on a day."""

    def __init__(self, market: Market, idx: idx_stand_in.StandIn):
        self.market, self.idx, self.tickers = market, idx, market.firms.ticker.tolist()
        idx.profiles = list(map(idx_stand_in.profile_row, self.tickers))
        idx.shares_on = self._shares

    def move_to(self, day: date) -> None:
        for firm, period in np.argwhere(self.market.published_on <= np.datetime64(day)).tolist():
            year, quarter = (
                self.market.period_ends[period].item().year,
                ("tw1", "tw2", "tw3", "audit")[period % 4],
            )
            if year >= FIRST_YEAR and self.tickers[firm] not in self.idx.reports.get((year, quarter), ()):
                files = {"instance.zip": write_instance(filing_of(self.market, firm, period))}
                listed_at = f"{self.market.published_on[firm, period]}T18:00:00"
                self.idx.publish(self.tickers[firm], year, quarter, listed_at, files)

    def _shares(self, day: date) -> list[dict]:
        market, today, found = self.market, np.datetime64(day), []
        month = max(int(np.searchsorted(market.month_ends, today + 4)) - 1, 0)
        for firm, ticker in enumerate(self.tickers):
            spells = (spell for spell in market.notations if spell[0] == ticker)
            letters = "".join(
                letter for _, letter, first, last in spells if first <= today and not last < today
            )
            is_halted = market.last_trade_date[firm, month] < market.month_ends[month] - 20
            close, shares = float(market.close[firm, month]), float(market.listed_shares[firm, month])
            volume = 0.0 if is_halted else 500.0
            row = idx_stand_in.share_row(ticker, day, close, shares, volume, letters)
            found.append(row | dict.fromkeys(("Bid", "Offer", "BidVolume", "OfferVolume"), volume and close))
        return found


class User:
    """A home, with a receiver for each of its two subscribers."""

    def __init__(self, root: Path, exchange: Exchange, desk: Receiver, investor: Receiver):
        self.home, self.receivers = Home(root), {"desk": desk, "investor": investor}
        self.home.inbox.mkdir(parents=True)
        history = statements_table(exchange.market, date(FIRST_YEAR - 1, 12, 31))
        (self.home.inbox / "statements.csv").write_bytes(history)
        self.home.settings.write_text(SETTINGS.format(first_year=FIRST_YEAR, url=exchange.idx.url), "utf-8")
        save_holdings(self.home, map(Holding, exchange.tickers[2:10]))

    def run(self, day: date, **interruption: object) -> Outcome:
        addresses = {f"{name.upper()}_URLS": receiver.url for name, receiver in self.receivers.items()}
        environment = addresses | {"IDXWATCH_OPERATOR_URLS": "", "no_proxy": "127.0.0.1"}
        return run_in_child(self.home, day, environment, **interruption)

    def query(self, query: str) -> list[dict]:
        with database.read(self.home.warehouse) as db:
            return rows(db, query)

    def received(self) -> Counter[tuple[str, str, str]]:
        return Counter(
            (name, *message)
            for name, receiver in self.receivers.items()
            for message in zip(receiver.titles, receiver.bodies, strict=True)
        )

    def firms_told(self) -> set[tuple[str, str, str]]:
        """A blocked run tells what it can and the next tells the rest, so digests differ where the news does not."""
        return {
            (name, title.split(":")[0], ticker)
            for name, title, body in self.received()
            for ticker in re.findall(r"^DEMO\d+", body, re.MULTILINE)
        }


def _days(market: Market) -> Iterator[date]:
    """A Friday after each round of reports."""
    for year, month in [(year, month) for year in range(FIRST_YEAR, LAST_YEAR + 2) for month in MONTHS_RUN][
        1:
    ]:
        day = date(year, month, 5)
        if day - timedelta(days=14) < market.month_ends[-1]:
            yield day + timedelta(days=(4 - day.weekday()) % 7)


def _moments(random: Random, count: int, seconds: dict[str, float]) -> list[dict]:
    """A step is drawn first, so that the brief ones that write are hit as often as training is.

    The earliest come first, since a run that has finished has nothing left to harm. The last is within sending.
    """
    steps = list(seconds)
    places = sorted(random.uniform(0, len(steps)) for _ in range(count - 1))
    moments = [
        {"in_step": steps[int(place)], "after_seconds": place % 1 * seconds[steps[int(place)]]}
        for place in places
    ]
    before_sending = sum(moment["in_step"] != steps[-1] for moment in moments)
    moments.insert(before_sending, {"at_rename": random.randint(1, 4), "within": "outbox"})
    return moments[:count]


def _play(exchange: Exchange, calm: User, harried: User) -> Counter[str]:
    random, days, met = Random(SEED), list(_days(exchange.market)), Counter[str]()
    for number, day in enumerate(days):
        exchange.move_to(day)
        exit_code, _, seconds = calm.run(day)
        if exit_code:
            raise RuntimeError(f"the undisturbed run as of {day} failed")

        if number % 2:
            exchange.idx.fail(BLOCKED_AT[number // 2 % 3], idx_stand_in.CHALLENGE, times=100)
            met["failed"] += harried.run(day).exit_code != 0
            met["blocks"] += harried.query("FROM runs ORDER BY started_at")[-1]["stale_reason"] is not None
            exchange.idx.mend()
        owed = ceil((KILLS - met["kills"]) / max(len(days) - number - 1, 1))
        moments = _moments(random, owed + 1, seconds)
        moments[random.randrange(len(moments))]["most_bytes"] = 0
        for moment in moments:
            exit_code = harried.run(day, **moment).exit_code
            if "most_bytes" in moment:
                met["full disks"] += exit_code != 0
            elif exit_code == -signal.SIGKILL:
                met.update(["kills", f"kills in {moment.get('in_step', 'sending')}"])
            else:
                met["failed"] += exit_code != 0
        met["failed"] += harried.run(day).exit_code != 0
        print(f"Played to {day}: {dict(met)}", flush=True)
    return met


def _judge(calm: User, harried: User, met: Counter[str]) -> Iterator[Measurement]:
    def counted(name: str, count: int, least: int) -> Measurement:
        return Measurement(name, count, None, "", f"at least {least}", count >= least)

    def listed(name: str, found: set, is_allowed: bool = False) -> Measurement:
        print(*(f"{name}: {each}\n" for each in sorted(found, key=str)[:6]), sep="", end="")
        return Measurement(
            name, len(found), None, "", "reported" if is_allowed else "none", is_allowed or not found
        )

    yield counted("kills", met["kills"], KILLS)
    yield counted("blocked runs", met["blocks"], 1)
    yield counted("runs stopped by a full disk", met["full disks"], 1)
    yield Measurement("other runs that failed", met["failed"], None, "", "none", not met["failed"])
    lists, other = ({str(row) for row in user.query("FROM watchlist")} for user in (calm, harried))
    yield counted("rows of the undisturbed lists", len(lists), 1)
    yield listed("rows of the lists that differ", lists ^ other)
    queued = {tuple(row.values()) for row in harried.query("SELECT recipient, title, body FROM alerts")}
    received = harried.received()
    yield Measurement("digests", len(received), len(calm.received()), "", "at least 1", bool(received))
    yield listed("digests queued and never received", queued - received.keys())
    yield listed("firms' news lost", calm.firms_told() - harried.firms_told())
    yield Measurement("digests received twice", received.total() - len(received), None, "", "reported", True)
    extra = harried.firms_told() - calm.firms_told()
    yield listed("firms named only when disturbed", extra, is_allowed=True)


def run(corpus: Path | None, filings: Path | None) -> list[Measurement]:
    os.environ.update(NO_TELEMETRY)
    PROCESSES.set_forkserver_preload([*PRELOADED, "torch", "torch._dynamo", "evidently.presets"])
    with (
        TemporaryDirectory() as scratch,
        idx_stand_in.StandIn() as idx,
        webhook() as desk, webhook() as investor, webhook() as calm_desk, webhook() as calm_investor,
    ):  # fmt: skip
        exchange = Exchange(simulate(FIRMS, YEARS + 2), idx)
        calm = User(Path(scratch, "calm"), exchange, calm_desk, calm_investor)
        harried = User(Path(scratch, "harried"), exchange, desk, investor)
        return list(_judge(calm, harried, _play(exchange, calm, harried)))
