"""Where things are in the home folder."""

import tomllib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from extractors.text import decode
from flows.progress import Voice
from wording import LANGUAGES, Language

DEFAULT_HOME = Path("~/idxwatch")


@dataclass(frozen=True)
class Home:
    root: Path
    asked_language: Language | None = field(default=None, compare=False)  # for one command, over the setting

    @cached_property
    def voice(self) -> Voice:
        return Voice(self.asked_language or self._set_language())

    def _set_language(self) -> Language:
        """Never fails, so that even a mistake elsewhere in the settings can be told in it."""
        try:
            chosen = str(tomllib.loads(self.settings_text()).get("language")).strip().lower()
        except (OSError, ValueError):
            return "en"
        return next((language for language in LANGUAGES if language == chosen), "en")

    def settings_text(self) -> str:
        return "\n".join(decode(self.settings.read_bytes()).splitlines())

    @property
    def demo_marker(self) -> Path:
        """This file marks a home whose market is fictional."""
        return self.root / "DEMO"

    @property
    def is_demo(self) -> bool:
        return self.demo_marker.is_file()

    @property
    def settings(self) -> Path:
        return self.root / "idxwatch.toml"

    @property
    def holdings(self) -> Path:
        return self.root / "holdings.json"

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def archive(self) -> Path:
        return self.root / "archive"

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def downloads(self) -> Path:
        return self.root / "downloads"

    @property
    def models(self) -> Path:
        return self.root / "models"

    @property
    def drift(self) -> Path:
        return self.root / "drift"

    @property
    def outbox(self) -> Path:
        return self.root / "outbox"

    @property
    def site(self) -> Path:
        return self.root / "site"

    @property
    def private(self) -> Path:
        """Pages that show the holdings, kept out of the site, which people publish."""
        return self.root / "private"

    @property
    def prefect(self) -> Path:
        return self.root / "prefect"

    @property
    def studies(self) -> Path:
        return self.root / "studies"

    @property
    def schedule(self) -> Path:
        return self.root / "schedule"

    @property
    def serve_lock(self) -> Path:
        return self.root / "serve.lock"

    @property
    def own_paths(self) -> set[Path]:
        """What idxwatch itself writes, and must not take for input when it is given the whole home."""
        stores = (self.archive, self.downloads, self.models, self.outbox, self.prefect, self.schedule)
        pages = (self.site, self.private, self.drift, self.studies)
        files = (self.settings, self.holdings, self.serve_lock, *self.root.glob(f"{self.warehouse.stem}.*"))
        return {path.resolve() for path in (*stores, *pages, *files)}
