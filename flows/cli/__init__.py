"""The command line, with a module for each command or close group of commands."""

from flows.cli.program import app, main

__all__ = ["app", "main"]
