"""Where pages are. Alerts and bookmarks depend on these addresses, so they never change."""

import hashlib
import re
from functools import lru_cache

from wording import Language

LATEST = "latest"  # the folder that mirrors the newest edition
FIRMS, SOURCES = "firms", "sources"  # folders of an edition
DRIFT_PAGE, DRIFT_ANNEX = "drift.html", "drift-annex.html"  # in an edition
_SAFE_EVERYWHERE = re.compile(r"(?!(CON|PRN|AUX|NUL|COM\d|LPT\d)$)[A-Z0-9][A-Z0-9-]{0,19}")


def in_language(page: str, language: Language) -> str:
    return page if language == "en" else f"{language}/{page}"


def firm_page(ticker: str) -> str:
    return f"{FIRMS}/{_file_stem(ticker)}.html"


def sources_page(ticker: str) -> str:
    return f"{SOURCES}/{_file_stem(ticker)}.html"


def front_address(language: Language) -> str:
    """The newest watchlist, from the site's root."""
    return in_language("index.html", language)


def firm_address(ticker: str, language: Language) -> str:
    """The firm's newest page, from the site's root."""
    return f"{LATEST}/{in_language(firm_page(ticker), language)}"


@lru_cache(maxsize=1024)
def _file_stem(ticker: str) -> str:
    if _SAFE_EVERYWHERE.fullmatch(ticker):
        return ticker
    return f"_{hashlib.sha256(ticker.encode()).hexdigest()[:12]}"
