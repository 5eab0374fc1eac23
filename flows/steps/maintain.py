"""Changes to the warehouse outside a run: ingesting and withdrawing files, and rebuilding from the archive."""

from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from flows.errors import Refusal
from flows.home import Home
from flows.home.archive import Archive, Original
from flows.progress import say
from flows.reading.choice import chosen_reader
from flows.reading.workers import read_files
from flows.settings import Settings, load_settings
from flows.steps.ingest import Ingested, ingest, read_originals, survey
from warehouse import database, files
from warehouse.database import Connection
from warehouse.derive import derive
from warehouse.load import forget_files

MOST_CHOICES = 20


class _NothingChanged(Exception):
    """Abandons the warehouse's copy when every file was refused again for the same cause."""


def recover(home: Home, settings: Settings) -> None:
    """Restores a lost warehouse or lost holdings and tells the operator. With no copy, it refuses."""
    if restored := database.recover(home.warehouse):
        from flows.steps.alert import tell_operator

        tell_operator(home, settings, restored)


def files_in(home: Home, with_unused: bool = True) -> dict[str, files.Known]:
    if not database.exists(home.warehouse):
        return {}
    with database.read(home.warehouse) as db:
        return files.known_files(db, with_unused)


def ingest_files(home: Home, paths: list[Path], ticker: str | None = None) -> Ingested:
    """Loads what is new. Files that were refused or withdrawn before are tried again."""
    settings = load_settings(home)
    reader = chosen_reader(settings)
    with database.lock(home.warehouse):
        recover(home, settings)
        known = files_in(home, with_unused=False)
        for sha256 in _given_another_ticker(home, ticker) if ticker and known else ():
            del known[sha256]
        arrivals = survey(paths, known, home.own_paths)
        if not arrivals.new:
            outcome = Ingested(already_known=arrivals.already_known, refused=arrivals.refused)
            outcome.tell_problems()
            return outcome
        with suppress(_NothingChanged), database.rewrite(home.warehouse) as db:
            before = files.file_records(db)
            outcome = ingest(db, home, arrivals, reader, ticker)
            if files.file_records(db) == before:
                outcome.tell_problems()
                raise _NothingChanged
            _finish(db, outcome)
    return outcome


def _given_another_ticker(home: Home, ticker: str) -> list[str]:
    """The files that an earlier --ticker placed elsewhere, so that a new one corrects it."""
    with database.read(home.warehouse) as db:
        hashes = files.files_of_others(db, ticker)
    return [
        sha256 for sha256 in hashes if Archive(home.archive).original(sha256).ticker not in (None, ticker)
    ]


def withdraw(home: Home, names: list[str]) -> list[Original]:
    """Takes ingested files out of use. Each is named as in the `filings` view, or by the start of its hash."""
    archive = Archive(home.archive)
    with database.read(home.warehouse) as db:
        hashes = {_the_file_named(db, name) for name in names}
    with database.rewrite(home.warehouse) as db:
        originals = [archive.withdraw(sha256) for sha256 in sorted(hashes)]
        _finish(db, read_originals(db, archive, originals, read_files))
    return originals


def _the_file_named(db: Connection, name: str) -> str:
    found = files.files_named(db, name)
    if not found:
        raise Refusal(f"No file in use is named {name}, or has a hash that starts so. Nothing was withdrawn.")
    if len(found) > 1:
        choices = [
            f"  {sha256[:12]}  saved {saved:%Y-%m-%d %H:%M:%S} UTC  {file}" for sha256, file, saved in found
        ]
        heading = f"{len(found):,} files are named {name}, so nothing was withdrawn. Give one's hash:"
        raise Refusal("\n".join([heading, *choices[-MOST_CHOICES:]]))
    return found[0][0]


def rebuild(home: Home) -> Ingested:
    """Reads the whole archive again. Past scores and alerts are kept if the warehouse, or a copy, opens."""
    archive, reader = Archive(home.archive), chosen_reader(load_settings(home))
    with database.lock(home.warehouse):
        originals = list(archive.originals())
        if not originals:
            raise Refusal(f"{home.archive} holds no files to rebuild from.")
        try:
            known = set(files_in(home))
        except database.LostWarehouse:
            known = set()
        except database.DamagedWarehouse:
            aside = home.warehouse.with_suffix(f".damaged-{datetime.now(UTC):%Y%m%dT%H%M%S}")
            home.warehouse.replace(aside)
            say(f"The warehouse is damaged, and has been kept as {aside}. Past lists cannot be read from it.")
            known = set()
        lost = known - {original.sha256 for original in originals}
        lost |= {original.sha256 for original in originals if not archive.is_intact(original.sha256)}
        if lost:
            raise Refusal(
                f"{len(lost):,} originals are missing or damaged, among them {archive.path(min(lost))}. "
                "Restore the archive from a backup; the warehouse has not been changed."
            )
        with database.rewrite(home.warehouse, is_rebuild=True) as db:
            forget_files(db)
            outcome = read_originals(db, archive, originals, reader)
            _finish(db, outcome)
    return outcome


def _finish(db: Connection, outcome: Ingested) -> None:
    outcome.tell_problems()
    say("Checking filings against each other, and deriving ratios")
    derive(db)
    counts = files.count_by_status(db)
    if counts.keys() & {"repaired", "quarantined"}:
        say(
            f"The warehouse holds {counts.get('repaired', 0):,} repaired and {counts.get('quarantined', 0):,} "
            "quarantined filings; `idxwatch status` lists them."
        )
