"""The settings in idxwatch.toml. Each is declared once, with its default and its description."""

from flows.settings.loading import load_settings
from flows.settings.sections import Settings

__all__ = ["Settings", "load_settings"]
