"""Takes what is new in the watched folders."""

from collections.abc import Mapping

from flows.home import Home
from flows.home.holdings import follows_an_account
from flows.reading.watched import Watched
from flows.settings import Settings
from flows.steps.ingest import Arrivals
from flows.steps.portfolio.following import follow_statements


def watched_folders(home: Home, settings: Settings, seconds: float | None = None) -> Watched | None:
    folders = settings.inbox.folders(home)
    return Watched(home, folders, seconds) if folders else None


def update_accounts(home: Home, watched: Watched) -> None:
    """Only accounts that are followed already, so that a relative's statement never joins the portfolio."""
    if follows_an_account(home) and (paths := watched.statements()) and not watched.are_statements_followed:
        follow_statements(home, paths, new_accounts=False)
        watched.note_followed()


def add_downloads(home: Home, watched: Watched, arrivals: Arrivals, known: Mapping[str, str | None]) -> None:
    for problem in watched.problems:
        home.voice.say(problem)
    seen = {*arrivals.new, *arrivals.known}
    arrivals.new |= {
        sha256: source for sha256, source in watched.downloads(known).items() if sha256 not in seen
    }
