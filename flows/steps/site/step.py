"""The site step: one as-of date's pages and downloads, in the home's site folder."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from datetime import date
from pathlib import Path

from flows.errors import Refusal
from flows.home import Home
from flows.home.drift_files import drift_files
from flows.settings import Settings
from flows.steps.site import folder
from flows.steps.site.folder import STAMP, SiteFolder, Stamp, holds, write_files
from reports.site.addresses import DRIFT_ANNEX, DRIFT_PAGE, LATEST, front_address, in_language
from reports.site.assets import assets
from reports.site.downloads import DOWNLOADS
from reports.site.feed import FEED
from warehouse.database import Connection
from warehouse.drift import last_checked_on
from warehouse.editions import count_firms, made_from
from warehouse.names import names_as_of
from warehouse.products import Ledger, Product
from wording import LANGUAGES, Message, joined

RUN = "run"


def write_site(db: Connection, home: Home, as_of: date, settings: Settings) -> Path:
    """Gives the page that shows this date's watchlist: the front page, unless a later date is published.

    An export that cannot be made or replaced is a `Refusal`, once all else is in place.
    """
    site = SiteFolder(home.site)
    site.settle()
    editions = site.editions()
    is_newest = as_of >= max(editions, default=as_of)
    run, presentation = _products(db, home, as_of, settings)
    previous = max((day for day in editions if day <= as_of), default=None)
    made = editions[previous].made if previous else {}
    # Earlier releases kept each page of sources in the stamp.
    ledger = Ledger({name: mark for name, mark in made.items() if not name.startswith("sources ")})
    troubles: list[Message] = []

    # Only a new run of its own date alters an earlier edition. The newest also follows the settings and the code.
    if ledger.is_stale(run) or (is_newest and (ledger.is_stale(presentation) or not _has_front(site, as_of))):
        ledger.record(run)
        ledger.record(presentation)
        try:
            dropped, troubles = _draft(db, home, as_of, settings, site, previous, ledger)
            site.mark_complete(as_of)
        finally:
            site.settle()
        for day in dropped:
            with suppress(PermissionError):  # what is open goes with a later run
                for report in drift_files(home, day):
                    report.unlink(missing_ok=True)
                site.remove(day)
    if held_back := site.held_back():
        troubles.append(Message("publishing.held_back", files=held_back))
    if troubles:
        raise Refusal(joined([*troubles, Message("publishing.all_else")], "words"))
    return (site.root if is_newest else site.edition(as_of)) / front_address(settings.language)


def _products(db: Connection, home: Home, as_of: date, settings: Settings) -> tuple[Product, Product]:
    run, backtests = made_from(db, as_of)
    if not run[0]:
        raise Refusal(Message("publishing.no_watchlist", day=as_of))
    presentation = (
        settings.site.model_dump(mode="json"),
        home.is_demo,
        _annex(db, home, as_of).exists(),
        backtests,
    )
    return Product(RUN, (as_of, run), code=()), Product("presentation", presentation)


def _annex(db: Connection, home: Home, as_of: date) -> Path:
    return drift_files(home, last_checked_on(db, as_of) or as_of).annex


def _has_front(site: SiteFolder, as_of: date) -> bool:
    expected = [*map(front_address, LANGUAGES), *DOWNLOADS, FEED, *(each.path for each in assets().values())]
    is_mirrored = holds(site.root / LATEST / STAMP, (site.edition(as_of) / STAMP).read_bytes())
    return is_mirrored and all((site.root / path).is_file() for path in expected)


def _draft(
    db: Connection,
    home: Home,
    as_of: date,
    settings: Settings,
    site: SiteFolder,
    previous: date | None,
    ledger: Ledger,
) -> tuple[set[date], list[Message]]:
    """Writes all that is new aside. Gives the editions that its pages no longer link to, and what failed."""
    from flows.steps.site.data import read_edition
    from flows.steps.site.exports import Exports
    from flows.steps.site.firms import FirmWriters
    from reports.site import pages

    editions = site.editions()
    dropped = folder.superseded(editions | {as_of: Stamp({}, {})}, settings.site.keep_days) - {as_of}
    earlier = [day for day in editions if day < as_of and day not in dropped]
    # A page never changes, so it links only to editions that are never removed.
    lasting = sorted(folder.last_of_each_quarter({*earlier, as_of}) - {as_of})
    # Earlier releases wrote a drift page in English alone.
    with_drift = [day for day in lasting if (site.edition(day) / in_language(DRIFT_PAGE, "id")).exists()]
    site.new_edition.mkdir(parents=True)
    if has_annex := (annex := _annex(db, home, as_of)).exists():
        folder.share(annex, site.new_edition / DRIFT_ANNEX)

    is_newest = as_of >= max(editions, default=as_of)
    previous_folder = site.edition(previous) if previous else None
    writers, exports = (
        FirmWriters(count_firms(db, as_of), site.new_edition, previous_folder),
        Exports(site, as_of),
    )
    with closing(writers), ThreadPoolExecutor(1) as background:
        views = background.submit(exports.draft_views, home, ledger) if is_newest else None
        edition = read_edition(db, home, as_of, settings.site.url, with_drift)
        watchlist = pages.Watchlist(edition, names_as_of(db, as_of))
        stamp = Stamp(pages.tier_counts(edition), ledger.made)
        tiers = {day: each.tiers for day, each in (editions | {as_of: stamp}).items() if day not in dropped}
        with writers.writing(edition, home.voice):
            write_files(site.new_edition, pages.market_pages(edition, watchlist, has_annex))
            exports.draft_downloads(edition)
            write_files(site.new_front, pages.archive_pages(tiers, home.is_demo))
            changed = (each for each in assets().values() if not holds(site.root / each.path, each.content))
            write_files(site.new_front, changed)
            if is_newest:
                write_files(site.new_front, pages.front_files(edition, watchlist))
    if views:
        write_files(site.new_front, pages.data_pages(edition, views.result()))
    if exports.failures:
        del stamp.made[RUN]  # so that the next run tries again, even with nothing new
    write_files(site.new_edition, [(STAMP, stamp.document())])

    if is_newest:
        # Downloads are copied, since on Windows a file that is open holds all its links too.
        site.draft_mirror(LATEST, but=DOWNLOADS)
        for name in {*DOWNLOADS} - exports.failures.keys():
            for place in (site.new_front, site.new_front / LATEST):
                shutil.copyfile(site.new_edition / name, place / name)
    return dropped, exports.withdraw_earlier(is_newest)
