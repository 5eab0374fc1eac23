"""The first step of a run: save what is new at IDX under the home's downloads folder.

Nothing here touches the warehouse. Every saved file is handed on in every run, and ingest skips those that
it knows, so a run that dies between the two steps loses nothing.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import date
from functools import partial
from importlib.metadata import version
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from extractors.idx import client
from extractors.idx.transport import Blocked, RequestPolicy, Site
from flows.clock import today
from flows.errors import Refusal
from flows.home import Home
from flows.home.holdings import followed
from flows.reading.workers import read_files
from flows.settings import Settings
from flows.settings.pull import PullSettings
from flows.steps.pull.asked import Asked
from flows.steps.pull.editions import EditionPuller
from flows.steps.pull.manifest import Manifest
from flows.steps.pull.market import PricePuller, month_file, pull_dollar_rates, pull_file
from flows.steps.pull.overview import Overview
from flows.steps.pull.portfolio import pull_portfolio
from flows.steps.pull.reports import ReportPuller
from models.watchlist.inputs import month_end
from models.watchlist.report_search import YEARS_OF_REPORTS
from wording import Message, joined

MOST_REASONS_TOLD = 3


class Pulled(NamedTuple):
    paths: list[Path]
    stale_reason: Message | None


def pull(home: Home, settings: Settings, as_of: date) -> Pulled:
    if not settings.pull.enabled:
        return Pulled([], None)
    home.downloads.mkdir(parents=True, exist_ok=True)
    with FileLock(home.downloads / ".lock"):
        for left_by_a_crash in home.downloads.rglob(".*.draft"):
            left_by_a_crash.unlink()
        problems = _pull_scope(home, settings, until=min(as_of, today()))
        return Pulled(_saved_files(home.downloads), _stale_reason(problems))


def _pull_scope(home: Home, settings: Settings, until: date) -> list[Message]:
    wanted, downloads = settings.pull, home.downloads
    years = range(wanted.first_year, min(wanted.last_year or until.year, until.year) + 1)
    reader = partial(read_files, workers=1, seconds=settings.extraction.seconds_per_file)
    is_market = wanted.scope == "market"
    holdings = () if is_market else followed(home)
    if wanted.scope == "portfolio" and not holdings:
        raise Refusal(Message("pull.no_holdings", file=home.settings))
    # In the cheap scopes, what seldom changes is fetched only in a month's first run.
    is_routine = not is_market and month_file(home, month_end(until.year, until.month - 1)).exists()

    def from_idx(idx: Site) -> Iterator[Message]:
        asked = Asked(downloads)
        prices = PricePuller(idx, home, asked, years, until)
        reports = ReportPuller(idx, downloads / "reports", reader, until, home.voice)
        profiles = pull_file(idx, client.fetch_profiles, downloads / "issuers" / "profiles.json", is_routine)
        if wanted.scope == "overview":
            tables = EditionPuller(idx, home, asked, years, until)
            return Overview(prices, tables, reports, profiles, holdings, wanted.worst_firms).pull()
        if wanted.scope == "portfolio":
            return chain(pull_portfolio(prices, reports, holdings), profiles)
        return chain(prices.pull(), profiles, reports.pull(years))

    rated = years if is_market else range(max(years.start, until.year - YEARS_OF_REPORTS + 1), years.stop)
    deflator = downloads / "deflator" / "deflator.json"
    work_at: list[tuple[str, Callable[[Site], Iterator[Message]]]] = [
        (wanted.base_url, from_idx),
        (wanted.rate_url, lambda site: pull_dollar_rates(site, downloads / "usd_idr", rated, until)),
        (wanted.deflator_url, lambda site: pull_file(site, client.fetch_deflator, deflator, is_routine)),
    ]
    return [problem for url, work in work_at for problem in _visit(home, url, wanted, work)]


def _visit(
    home: Home, url: str, wanted: PullSettings, work: Callable[[Site], Iterator[Message]]
) -> list[Message]:
    """What went wrong at one site. A block ends the visit, and is told first."""
    policy = RequestPolicy(
        user_agent=f"idxwatch/{version('idxwatch')}" + (f" ({wanted.contact})" if wanted.contact else ""),
        seconds_between_requests=wanted.seconds_between_requests,
        timeout_seconds=wanted.timeout_seconds,
        attempts=wanted.attempts,
    )
    problems: list[Message] = []
    with closing(Site(url, policy)) as site:
        home.voice.say(Message("pull.from_site", host=site.host))
        try:
            for problem in work(site):
                problems.append(Message("pull.problem", host=site.host, problem=problem))
                home.voice.say(problems[-1])
        except Blocked as block:
            problems.insert(0, Message("pull.blocked", host=site.host, cause=block))
            home.voice.say(problems[0])
    return problems


def _saved_files(downloads: Path) -> list[Path]:
    """A report counts only once its manifest names it, so none is ingested without its date."""
    paths = sorted(downloads.glob("*/*.json"))
    for manifest in sorted(downloads.glob("reports/*/manifest.json")):
        paths += Manifest(manifest.parent).paths_to_ingest()
    return paths


def _stale_reason(problems: list[Message]) -> Message | None:
    untold = len(problems) - MOST_REASONS_TOLD
    more = [Message("pull.more_in_log", count=untold)] if untold > 0 else []
    return joined(problems[:MOST_REASONS_TOLD] + more, "words") or None
