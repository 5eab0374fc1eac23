"""Where a drift check's pages are in the home."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

from flows.home import Home


class DriftFiles(NamedTuple):
    report: Path
    annex: Path  # Evidently's charts


def drift_files(home: Home, checked_on: date) -> DriftFiles:
    return DriftFiles(home.drift / f"{checked_on}.html", home.drift / f"{checked_on}-annex.html")
