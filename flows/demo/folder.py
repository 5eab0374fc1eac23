"""The demo's home folder, which is never one that holds anything real."""

from pathlib import Path

from flows.errors import Refusal
from flows.home import Home
from flows.home.files import write_whole
from flows.settings import load_settings
from wording import Message


def _holds_a_file(path: Path) -> bool:
    return path.is_file() or (path.is_dir() and any(each.is_file() for each in path.rglob("*")))


def claim(home: Home) -> None:
    """Marks the home as the demo's, or refuses it untouched."""
    if home.root.exists() and not home.root.is_dir():
        raise Refusal(Message("demo_home.not_a_folder", path=home.root))
    # A run reads the inbox, so even in the demo's own home it must be empty.
    kept = (home.warehouse, home.archive, home.downloads, home.models, home.drift, home.outbox, home.site)
    for path in (*(() if home.is_demo else (*kept, home.holdings, home.demo_files)), home.inbox):
        if _holds_a_file(path):
            raise Refusal(Message("demo_home.holds_data", path=path))
    settings = load_settings(home)
    if settings.pull.enabled or settings.alerts.subscribers:
        raise Refusal(Message("demo_home.is_live", path=home.settings))
    if not home.is_demo:
        write_whole(home.demo_marker, home.voice("demo_home.notice").encode())
