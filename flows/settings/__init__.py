"""The settings in idxwatch.toml. Each is declared once, with its default and its description."""

from flows.settings.loading import home_language, load_settings
from flows.settings.sections import Settings

__all__ = ["Settings", "home_language", "load_settings"]
