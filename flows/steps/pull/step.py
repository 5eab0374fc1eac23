"""The first step of a run: save what is new at IDX under the home's downloads folder.

Nothing here touches the warehouse. Every saved file is handed on in every run, and ingest skips those that
it knows, so a run that dies between the two steps loses nothing.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import date
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from extractors.idx.transport import Blocked, Manners, Site
from flows.clock import today
from flows.errors import Refusal
from flows.home import Home
from flows.home.holdings import followed
from flows.progress import say
from flows.reading.workers import read_files
from flows.settings import Settings
from flows.settings.pull import PullSettings
from flows.steps.pull.manifest import Manifest
from flows.steps.pull.market import has_month, pull_deflator, pull_dollar_rates, pull_prices, pull_profiles
from flows.steps.pull.portfolio import YEARS_OF_REPORTS, PortfolioPuller
from flows.steps.pull.reports import ReportPuller
from models.watchlist.inputs import month_end

MOST_REASONS_TOLD = 3
AFTER_A_BLOCK = (
    "idxwatch does not work round a block, so it stopped asking; "
    "the next run tries again, and files saved into the inbox folder serve equally well"
)


class Pulled(NamedTuple):
    paths: list[Path]
    stale_reason: str | None


def pull(home: Home, settings: Settings, as_of: date) -> Pulled:
    if not settings.pull.enabled:
        return Pulled([], None)
    home.downloads.mkdir(parents=True, exist_ok=True)
    with FileLock(home.downloads / ".lock"):
        for left_by_a_crash in home.downloads.rglob(".*.draft"):
            left_by_a_crash.unlink()
        problems = _pull_scope(home, settings, until=min(as_of, today()))
        return Pulled(_saved_files(home.downloads), _stale_reason(problems))


def _pull_scope(home: Home, settings: Settings, until: date) -> list[str]:
    wanted, downloads = settings.pull, home.downloads
    years = range(wanted.first_year, min(wanted.last_year or until.year, until.year) + 1)
    reader = partial(read_files, workers=1, seconds=settings.extraction.seconds_per_file)
    holdings = _holdings(home) if wanted.scope == "portfolio" else ()
    # For a portfolio, what seldom changes is fetched only in a month's first run.
    is_routine = bool(holdings) and has_month(downloads / "prices", month_end(until.year, until.month - 1))

    def from_idx(idx: Site) -> Iterator[str]:
        reports = ReportPuller(idx, downloads / "reports", reader, until)
        if holdings:
            yield from PortfolioPuller(idx, downloads / "prices", reports, holdings, years, until).pull()
        else:
            yield from pull_prices(idx, downloads / "prices", years, until)
        yield from pull_profiles(idx, downloads / "issuers", keep_saved=is_routine)
        if not holdings:
            yield from reports.pull(years)

    rated = range(max(years.start, until.year - YEARS_OF_REPORTS + 1), years.stop) if holdings else years
    rates = partial(pull_dollar_rates, folder=downloads / "usd_idr", years=rated, until=until)
    deflator = partial(pull_deflator, folder=downloads / "deflator", keep_saved=is_routine)
    return [
        *_visit(wanted.base_url, wanted, from_idx),
        *_visit(wanted.rate_url, wanted, rates),
        *_visit(wanted.deflator_url, wanted, deflator),
    ]


def _holdings(home: Home) -> tuple[str, ...]:
    if tickers := followed(home):
        return tickers
    raise Refusal(
        f'{home.settings} has scope = "portfolio", but no firm is followed. Name some with `idxwatch follow`.'
    )


def _visit(url: str, wanted: PullSettings, work: Callable[[Site], Iterator[str]]) -> list[str]:
    """What went wrong at one site. A block ends the visit, and is told first."""
    manners = Manners(
        user_agent=f"idxwatch/{version('idxwatch')}" + (f" ({wanted.contact})" if wanted.contact else ""),
        seconds_between_requests=wanted.seconds_between_requests,
        timeout_seconds=wanted.timeout_seconds,
        attempts=wanted.attempts,
    )
    problems: list[str] = []
    with closing(Site(url, manners)) as site:
        say(f"Pulling from {site.host}")
        try:
            for problem in work(site):
                problems.append(f"{site.host}: {problem}.")
                say(problems[-1])
        except Blocked as block:
            problems.insert(0, f"{site.host}: {block}. {AFTER_A_BLOCK}.")
            say(problems[0])
    return problems


def _saved_files(downloads: Path) -> list[Path]:
    """A report counts only once its manifest names it, so none is ingested without its date."""
    paths = sorted(downloads.glob("*/*.json"))
    for manifest in sorted(downloads.glob("reports/*/manifest.json")):
        paths += Manifest(manifest.parent).paths_to_ingest()
    return paths


def _stale_reason(problems: list[str]) -> str | None:
    untold = len(problems) - MOST_REASONS_TOLD
    more = [f"The log has {untold} more."] if untold > 0 else []
    return " ".join(problems[:MOST_REASONS_TOLD] + more) or None
