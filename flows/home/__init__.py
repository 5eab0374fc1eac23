"""The home folder, and what is kept in it beside the warehouse."""

from flows.home.folder import DEFAULT_HOME, Home

__all__ = ["DEFAULT_HOME", "Home"]
