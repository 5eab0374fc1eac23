"""The command line, with a module for each command or close group of commands."""

from functools import cache

from typer import Typer

from flows.cli.program import build_app, main

__all__ = ["app", "main"]

app: Typer


@cache
def __getattr__(name: str) -> Typer:
    """`app` has every command, so it is made only when it is asked for."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return build_app()
