"""Pulls prices, issuer profiles, the dollar rate and the deflator. A file's presence records its fetch.

Each function yields what went wrong, and carries on where it can.
"""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from pathlib import Path

from extractors.idx import client
from extractors.idx.transport import Missing, Site, Unavailable
from flows.clock import today
from flows.home.files import write_whole
from flows.progress import track
from flows.steps.pull.manifest import write_if_changed
from models.watchlist.inputs import FIRST_SUMMARY, month_end

LONGEST_CLOSURE_DAYS = 14  # Idul Fitri has closed the exchange for eleven
MOST_FAILED_MONTHS = 3


def pull_prices(idx: Site, folder: Path, years: range, until: date) -> Iterator[str]:
    """The latest trading day, and the last of each finished month."""
    yield from pull_latest_prices(idx, folder, years, until)
    month_ends = (month_end(year, month) for year in years for month in range(1, 13))
    yield from pull_month_ends(idx, folder, [day for day in month_ends if day < until])


def pull_latest_prices(idx: Site, folder: Path, years: range, until: date) -> Iterator[str]:
    if until.year not in years or until < FIRST_SUMMARY:
        return
    try:
        day, summary = _last_trading_day(idx, folder, until)
        write_if_changed(_day_file(folder, day), summary)
    except (Missing, Unavailable) as error:
        yield f"no latest prices: {error}"


def pull_month_ends(idx: Site, folder: Path, month_ends: Sequence[date]) -> Iterator[str]:
    wanted = [day for day in month_ends if day >= FIRST_SUMMARY and not has_month(folder, day)]
    failures: dict[str, Exception] = {}
    for day in track(wanted, "Pulling month-end prices", len(wanted)):
        try:
            write_whole(_month_file(folder, day), _last_trading_day(idx, folder, day)[1])
        except (Missing, Unavailable) as error:
            failures[f"{day:%Y-%m}"] = error
            if len(failures) == MOST_FAILED_MONTHS:
                break
    if failures:
        yield f"no prices for {', '.join(failures)}: {next(iter(failures.values()))}"


def has_month(folder: Path, day: date) -> bool:
    return _month_file(folder, day).exists()


def _month_file(folder: Path, day: date) -> Path:
    return folder / f"{day:%Y-%m}.json"


def _day_file(folder: Path, day: date) -> Path:
    return folder / f"{day}.json"


def _last_trading_day(idx: Site, folder: Path, until: date) -> tuple[date, bytes]:
    for day in (until - timedelta(days=back) for back in range(LONGEST_CLOSURE_DAYS)):
        if day < today() and _day_file(folder, day).exists():  # today's may yet be corrected
            return day, _day_file(folder, day).read_bytes()
        if day.isoweekday() <= 5 and (summary := client.fetch_stock_summary(idx, day)):
            return day, summary
    raise Missing(f"it has no prices for the {LONGEST_CLOSURE_DAYS} days to {until}")


def pull_profiles(idx: Site, folder: Path, keep_saved: bool) -> Iterator[str]:
    if keep_saved and (folder / "profiles.json").exists():
        return
    try:
        write_if_changed(folder / "profiles.json", client.fetch_profiles(idx))
    except (Missing, Unavailable) as error:
        yield f"no issuer profiles: {error}"


def pull_dollar_rates(frankfurter: Site, folder: Path, years: range, until: date) -> Iterator[str]:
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
            yield f"no dollar rates for {year}: {error}"
            return
        if last < until:
            write_whole(finished, rates)
            unfinished.unlink(missing_ok=True)
        else:
            write_if_changed(unfinished, rates)


def pull_deflator(world_bank: Site, folder: Path, keep_saved: bool) -> Iterator[str]:
    if keep_saved and (folder / "deflator.json").exists():
        return
    try:
        write_if_changed(folder / "deflator.json", client.fetch_deflator(world_bank))
    except (Missing, Unavailable) as error:
        yield f"no deflator: {error}"
