"""Pulls prices, issuer profiles, the dollar rate and the deflator. A file's presence records its fetch.

Each function yields what went wrong, and carries on where it can.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from extractors.idx import client
from extractors.idx.transport import Missing, Site, Unavailable
from flows.home.files import write_whole
from flows.progress import track
from flows.steps.pull.manifest import write_if_changed

FIRST_YEAR_OF_PRICES = 2020  # IDX serves none before it
LONGEST_CLOSURE_DAYS = 14  # Idul Fitri has closed the exchange for eleven
MOST_FAILED_MONTHS = 3


def pull_prices(idx: Site, folder: Path, years: range, until: date) -> Iterator[str]:
    """The last trading day of each finished month, and the latest one."""
    month_ends = [
        date(year + month // 12, month % 12 + 1, 1) - timedelta(days=1)
        for year in years
        for month in range(1, 13)
        if year >= FIRST_YEAR_OF_PRICES
    ]
    wanted = {day: folder / f"{day:%Y-%m}.json" for day in month_ends if day < until}
    wanted = {day: path for day, path in wanted.items() if not path.exists()}
    failed = 0
    for month_end, path in track(wanted.items(), "Pulling month-end prices", len(wanted)):
        try:
            if found := _last_trading_day(idx, month_end):
                write_whole(path, found[1])
        except (Missing, Unavailable) as error:
            yield f"no prices for {month_end:%Y-%m}: {error}"
            if (failed := failed + 1) == MOST_FAILED_MONTHS:
                break
    if until.year in years and until.year >= FIRST_YEAR_OF_PRICES:
        yield from _pull_latest_prices(idx, folder, until)


def _pull_latest_prices(idx: Site, folder: Path, until: date) -> Iterator[str]:
    try:
        if found := _last_trading_day(idx, until):
            write_if_changed(folder / f"{found[0]}.json", found[1])
        else:
            yield f"no prices for the {LONGEST_CLOSURE_DAYS} days to {until}"
    except (Missing, Unavailable) as error:
        yield f"no latest prices: {error}"


def _last_trading_day(idx: Site, until: date) -> tuple[date, bytes] | None:
    for day in (until - timedelta(days=back) for back in range(LONGEST_CLOSURE_DAYS)):
        if day.isoweekday() <= 5 and (summary := client.fetch_stock_summary(idx, day)):
            return day, summary
    return None


def pull_profiles(idx: Site, folder: Path) -> Iterator[str]:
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


def pull_deflator(world_bank: Site, folder: Path) -> Iterator[str]:
    try:
        write_if_changed(folder / "deflator.json", client.fetch_deflator(world_bank))
    except (Missing, Unavailable) as error:
        yield f"no deflator: {error}"
