"""Drafts an edition's downloads and Parquet files. One that fails is left out, and the pages go on."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from flows.home import Home
from flows.steps.site.folder import SiteFolder, write_files
from reports.site.addresses import LATEST
from reports.site.downloads import downloads
from reports.site.edition import Edition
from reports.words import Words
from warehouse.database import read_apart
from warehouse.dictionary import Entry
from warehouse.exports import export_views
from warehouse.products import Ledger
from warehouse.query import Lost
from wording import Message, message_of

DATA = "data"


class Exports:
    def __init__(self, site: SiteFolder, as_of: date):
        self._site, self._as_of = site, as_of
        self.failures: dict[str, str] = {}  # the cause, by the name of the file or folder

    def draft_downloads(self, edition: Edition) -> None:
        made = []
        for name, make in downloads(edition).items():
            with self._may_fail(name):
                made.append((name, make()))
        write_files(self._site.new_edition, made)

    def draft_views(self, home: Home, ledger: Ledger) -> dict[str, list[Entry]]:
        """Gives the dictionary of those that the site will have: all of them, or none."""
        folder, notice = self._site.new_front / DATA, Words("en")("demo") * home.is_demo
        with self._may_fail(DATA), read_apart(home.warehouse) as db:
            return export_views(db, self._as_of, folder, notice, self._site.root / DATA, ledger)
        shutil.rmtree(folder, ignore_errors=True)
        return {}

    def withdraw_earlier(self, is_newest: bool) -> list[Message]:
        """Removes what would pass for an export that failed, and gives what there is to say of each."""
        site, told = self._site, []
        folders = [site.edition(self._as_of), *([site.root, site.root / LATEST] if is_newest else [])]
        for name, cause in self.failures.items():
            earlier: list[Path] = [folder / name for folder in folders]
            left = site.withdraw(sorted(site.root.glob(f"{DATA}/*.parquet")) if name == DATA else earlier)
            told.append(Message("publishing.export_failed", name=name, cause=cause))
            if left:
                told.append(Message("publishing.held_back", files=left))
        return told

    @contextmanager
    def _may_fail(self, name: str) -> Iterator[None]:
        try:
            yield
        except Lost:
            raise
        except Exception as error:
            self.failures[name] = message_of(error) or repr(error)
