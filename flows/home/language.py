"""The home's language, found without the cost of loading all of its settings."""

import tomllib

from extractors.text import decode
from flows.home import Home
from reports.language import LANGUAGES, Language


def settings_text(home: Home) -> str:
    return "\n".join(decode(home.settings.read_bytes()).splitlines())


def home_language(home: Home) -> Language:
    """Never fails, so that even a mistake elsewhere in the settings can be told in it."""
    try:
        chosen = str(tomllib.loads(settings_text(home)).get("language")).strip().lower()
    except (OSError, ValueError):
        return "en"
    return next((language for language in LANGUAGES if language == chosen), "en")
