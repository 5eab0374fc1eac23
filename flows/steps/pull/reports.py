"""Pulls the reports that are new or amended, each in the cheapest format that can be read."""

import hashlib
import re
from collections.abc import Collection, Iterator
from datetime import date, timedelta
from pathlib import Path

from extractors.filing import Hints
from extractors.idx import client
from extractors.idx.listing import PERIODS, Attachment, Report
from extractors.idx.transport import Blocked, Missing, Site, Unavailable
from flows.home.files import write_whole
from flows.progress import say, track
from flows.reading.workers import Reader
from flows.steps.pull.manifest import Manifest, SavedFile, Version
from models.watchlist.inputs import Period

PERIOD_NAMES = dict(enumerate(PERIODS, 1))
MOST_FAILURES_IN_A_ROW = 5  # after which the site is taken to be down
RECENT = timedelta(days=120)  # the lack of an older report is logged, but does not make a run stale
SURELY_FILED_AFTER = timedelta(days=100)


class ReportPuller:
    def __init__(self, idx: Site, folder: Path, reader: Reader, until: date) -> None:
        self._idx = idx
        self._folder = folder
        self._reader = reader
        self._until = until
        self._failures_in_a_row = 0
        self._manifests: dict[Period, Manifest] = {}
        self._listings: dict[Period, list[Report] | None] = {}  # None for one that could not be had

    def manifest(self, period: Period) -> Manifest:
        if period not in self._manifests:
            self._manifests[period] = Manifest(self._folder / _name(period))
        return self._manifests[period]

    def pull(self, years: range) -> Iterator[str]:
        """Yields each reason to call the data stale. The newest period comes first, as it matters most."""
        for year in reversed(years):
            for quarter in range(len(PERIODS), 0, -1):
                yield from self.pull_period(Period(year, quarter))

    def pull_period(self, period: Period, tickers: Collection[str] | None = None) -> Iterator[str]:
        """The reports of those firms, or else of all. A listing is asked for once in a run."""
        if self._is_down:
            return
        if period not in self._listings:
            yield from self._pull_listing(period)
        if (listed := self._listings[period]) is not None:
            reports = [report for report in listed if tickers is None or report.ticker in tickers]
            if lacking := self._pull_reports(reports, self.manifest(period)):
                yield f"could not download {_name(period)} for {len(lacking)} issuers ({', '.join(lacking[:5])})"
            if tickers:
                self.manifest(period).record_look(tickers, self._until)
        if self._is_down:
            yield f"stopped after {MOST_FAILURES_IN_A_ROW} failures in a row"

    @property
    def _is_down(self) -> bool:
        return self._failures_in_a_row >= MOST_FAILURES_IN_A_ROW

    def _pull_listing(self, period: Period) -> Iterator[str]:
        name, self._listings[period] = _name(period), None
        try:
            listing = client.fetch_listing(self._idx, period.year, PERIOD_NAMES[period.quarter])
        except (Missing, Unavailable) as error:
            self._failures_in_a_row += 1
            yield f"no listing of {name}: {error}"
            return
        self._failures_in_a_row = 0
        yield from (f"in the listing of {name}, {warning}" for warning in listing.warnings)
        overdue = self._until - period.usual_end - SURELY_FILED_AFTER
        if not listing.reports and timedelta(0) < overdue < RECENT:
            yield f"the listing of {name} is empty, though its deadline has passed"
        self._listings[period] = [
            each for each in listing.reports if each.listed_at.date() <= self._until and each.candidates()
        ]

    def _pull_reports(self, reports: list[Report], manifest: Manifest) -> list[str]:
        """Returns the tickers whose recent reports could not be had."""
        wanted = [(report, manifest.version(report)) for report in reports]
        wanted = [(report, version) for report, version in wanted if _untried(report, version)]
        # Those that failed before go last, so that they cannot hold up the rest in every run.
        wanted.sort(key=lambda pair: pair[1].failures)
        lacking = []
        for report, version in track(wanted, f"Pulling {manifest.folder.name}", len(wanted)):
            try:
                self._pull_report(report, version, manifest.folder)
                self._failures_in_a_row = 0
            except Blocked:
                version.failures += 1
                raise
            except (Missing, Unavailable) as error:
                say(f"Could not download {report.ticker} {manifest.folder.name}: {error}.")
                if isinstance(error, Unavailable) and not version.failures:
                    self._failures_in_a_row += 1
                version.failures += 1
                if self._until - report.listed_at.date() < RECENT:
                    lacking.append(report.ticker)
            finally:
                manifest.save()
            if self._is_down:
                break
        return lacking

    def _pull_report(self, report: Report, version: Version, folder: Path) -> None:
        """Keeps the first sound file. Failing that it keeps the best, for ingest to refuse in the open."""
        failure: Missing | Unavailable | None = None
        for attachment in _untried(report, version):
            try:
                data = client.fetch_attachment(self._idx, attachment)
            except (Missing, Unavailable) as error:
                failure = failure if isinstance(failure, Unavailable) else error
                continue
            _keep_the_better(version, self._save(report, attachment, data, folder), folder)
            if version.is_settled:
                return
        if failure and not (version.file and version.file.period_end):
            raise failure

    def _save(self, report: Report, attachment: Attachment, data: bytes, folder: Path) -> SavedFile:
        sha256 = hashlib.sha256(data).hexdigest()
        plain_name = re.sub(r"[^A-Za-z0-9.]+", "-", attachment.name)[-60:]
        path = folder / f"{report.ticker}-{report.listed_at:%Y%m%dT%H%M%S}-{sha256[:8]}-{plain_name}"
        write_whole(path, data)
        [reading] = self._reader([path], Hints(report.ticker))
        filing = next(iter(reading.contents.filings), None) if reading.contents else None
        return SavedFile(
            name=path.name,
            attachment=attachment.path,
            sha256=sha256,
            period_end=filing.period_end if filing else None,
            is_sound=filing is not None and not filing.faults,
        )


def _name(period: Period) -> str:
    return f"{period.year}-{PERIOD_NAMES[period.quarter]}"


def _keep_the_better(version: Version, new: SavedFile, folder: Path) -> None:
    if version.file is None:
        version.file = new
        return
    version.file, worse = (new, version.file) if new.merit > version.file.merit else (version.file, new)
    version.rejected.append(worse.attachment)
    if worse.name != version.file.name:
        (folder / worse.name).unlink()


def _untried(report: Report, version: Version) -> list[Attachment]:
    """Issuers add attachments without moving the listing's time, so an unsettled report may gain one."""
    tried = {*version.rejected, version.file and version.file.attachment}
    return [] if version.is_settled else [each for each in report.candidates() if each.path not in tried]
