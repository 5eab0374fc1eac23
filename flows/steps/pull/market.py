"""Pulls prices, issuer profiles, the dollar rate and the deflator. A file's presence records its fetch.

Each pull yields what went wrong, and carries on where it can.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path

from extractors.idx import client
from extractors.idx.calendar import LONGEST_CLOSURE_DAYS, possible_trading_days
from extractors.idx.transport import Missing, Site, Unavailable
from flows.clock import today
from flows.home import Home
from flows.home.files import write_whole
from flows.steps.pull.asked import Asked
from flows.steps.pull.manifest import write_if_changed
from models.watchlist.inputs import FIRST_SUMMARY, month_end
from wording import Message

MOST_FAILED_MONTHS = 3


@dataclass(frozen=True)
class PricePuller:
    idx: Site
    home: Home
    asked: Asked
    years: range
    until: date
    _failed_months: set[date] = field(default_factory=set)

    @property
    def recent_days(self) -> list[date]:
        """Those on which the latest summary may be, the newest first. A backfill has none."""
        is_wanted = self.until.year in self.years and self.until >= FIRST_SUMMARY
        return possible_trading_days(self.until) if is_wanted else []

    @property
    def no_trading_day(self) -> Message:
        return Message("pull.no_latest_prices", cause=_no_trading_day(self.until))

    def pull(self) -> Iterator[Message]:
        """The latest trading day, and the last of each finished month."""
        yield from self.pull_latest()
        month_ends = [month_end(year, month) for year in self.years for month in range(1, 13)]
        yield from self.pull_month_ends(month_ends)

    def pull_latest(self) -> Iterator[Message]:
        if not (yield from self.pull_days(self.recent_days)):
            yield self.no_trading_day

    def pull_days(self, days: Sequence[date]) -> Generator[Message, None, bool]:
        """The first of them that had trading. Returns False if all were holidays."""
        try:
            if found := self._first_summary(days):
                write_if_changed(*found)
        except (Missing, Unavailable) as error:
            yield Message("pull.no_latest_prices", cause=error)
            return True
        return bool(found) or not days

    def pull_month_ends(self, month_ends: Sequence[date]) -> Iterator[Message]:
        served = (day for day in month_ends if FIRST_SUMMARY <= day < self.until)
        untried = (day for day in served if day not in self._failed_months)
        wanted = [day for day in untried if not month_file(self.home, day).exists()]
        failures: dict[str, Exception] = {}
        for day in self.home.voice.track(wanted, Message("pull.month_ends"), len(wanted)):
            if len(self._failed_months) == MOST_FAILED_MONTHS:
                break
            try:
                if not (found := self._first_summary(possible_trading_days(day))):
                    raise Missing(_no_trading_day(day))
                write_whole(month_file(self.home, day), found[1])
            except (Missing, Unavailable) as error:
                failures[f"{day:%Y-%m}"] = error
                self._failed_months.add(day)
        if failures:
            yield Message("pull.no_month_ends", months=list(failures), cause=next(iter(failures.values())))

    def _first_summary(self, days: Sequence[date]) -> tuple[Path, bytes] | None:
        """The file of the first of them that had trading, and what it should hold."""
        for day in days:
            path = self.home.downloads / "prices" / f"{day}.json"
            if day < today() and path.exists():  # today's may yet be corrected
                return path, path.read_bytes()
            if self.asked.was_closed(day, self.until):
                continue
            if summary := client.fetch_stock_summary(self.idx, day):
                return path, summary
            self.asked.notes.no_summary[day] = self.until
            self.asked.save()
        return None


def _no_trading_day(until: date) -> Message:
    return Message("pull.no_trading_day", days=LONGEST_CLOSURE_DAYS, day=until)


def month_file(home: Home, day: date) -> Path:
    return home.downloads / "prices" / f"{day:%Y-%m}.json"


def pull_file(site: Site, fetch: Callable[[Site], bytes], path: Path, keep_saved: bool) -> Iterator[Message]:
    """The profiles or the deflator, which come whole."""
    if keep_saved and path.exists():
        return
    try:
        write_if_changed(path, fetch(site))
    except (Missing, Unavailable) as error:
        yield Message(f"pull.no_{path.stem}", cause=error)


def pull_dollar_rates(frankfurter: Site, folder: Path, years: range, until: date) -> Iterator[Message]:
    """A file a year, from the year before the first, whose figures stand as comparatives."""
    for year in range(years.start - 1, min(years.stop, until.year) + 1):
        finished, unfinished = folder / f"{year}.json", folder / f"{year}-so-far.json"
        if finished.exists():
            continue
        last = min(date(year, 12, 31), until)
        first = date(year, 1, 1) - timedelta(days=LONGEST_CLOSURE_DAYS)  # so that 1 January has a rate
        try:
            rates = client.fetch_dollar_rates(frankfurter, first, last)
        except (Missing, Unavailable) as error:
            yield Message("pull.no_rates", year=year, cause=error)
            return
        if last < until:
            write_whole(finished, rates)
            unfinished.unlink(missing_ok=True)
        else:
            write_if_changed(unfinished, rates)
