"""The command line, with a module for each command."""

from flows.cli.program import app, main

__all__ = ["app", "main"]
