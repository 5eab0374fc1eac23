"""The command line. Each command's module imports what is heavy only when it runs."""

import atexit
import gc
import io
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from flows.cli.options import HomeOption, chosen_home
from flows.errors import Refusal
from flows.progress import Voice
from flows.workers import tune_interpreter
from wording import Message

COMMANDS = (
    "start", "follow", "unfollow", "portfolio", "needs", "demo", "init", "run", "schedule", "serve", "ingest",
    "extract", "check", "compare", "watchlist", "backtest", "fit", "study", "sql", "dictionary", "status",
    "models", "alerts", "withdraw", "rebuild",
)  # fmt: skip
# Every other command is in the module of its own name.
MODULES = {"unfollow": "follow", "withdraw": "ingest", "rebuild": "ingest", "dictionary": "sql"}


def _voice(options: dict[str, Any]) -> Voice:
    """By the command's --home and --language, which `keep_in_context` has put in Click's context."""
    return chosen_home(options.get("home"), options.get("language")).voice


class _Commands(TyperGroup):
    def invoke(self, context: Any) -> Any:
        try:
            return super().invoke(context)
        except typer.BadParameter as error:  # Click shows it, and knows no language
            error.message = _voice(context.obj).text(error.message)
            raise


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"idxwatch {version('idxwatch')}")
        raise typer.Exit


def idxwatch(
    home: HomeOption = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Early warning of financial distress for firms on the Indonesia Stock Exchange."""
    if home:
        os.environ["IDXWATCH_HOME"] = str(home)


def build_app(commands: Sequence[str] = COMMANDS) -> typer.Typer:
    # Tracebacks stay plain, since Typer's own would print variables that may hold secrets.
    app = typer.Typer(
        cls=_Commands,
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(idxwatch)
    for name in commands:
        module = import_module(f"flows.cli.{MODULES.get(name, name)}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(getattr(module, name))
    return app


def _is_for_the_user(error: Exception) -> bool:
    """Whether the message says all that there is to say, so that a traceback would only hide it."""
    from warehouse.query import TROUBLES

    return isinstance(error, (Refusal, OSError, *TROUBLES))


class _LogOnScreen(logging.Handler):
    def __init__(self, options: dict[str, Any]) -> None:
        super().__init__()
        self._options = options

    def emit(self, record: logging.LogRecord) -> None:
        text = record.msg if isinstance(record.msg, Message) else record.getMessage()
        print(_voice(self._options).text(text), file=sys.stderr, flush=True)


def main() -> None:
    # The models' matrices are small: more threads only wait on one another, and change the last digits.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    tune_interpreter()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # Windows would use a code page for a pipe
    options: dict[str, Any] = {}
    logging.getLogger("idxwatch").handlers = [_LogOnScreen(options)]
    atexit.register(gc.freeze)  # else Python searches every object for cycles before it ends
    # The other commands are needed only for help, or to name the one that was meant.
    app = build_app([name for name in sys.argv[1:2] if name in COMMANDS] or COMMANDS)
    try:
        app(prog_name="idxwatch", obj=options)
    except Exception as error:
        if not _is_for_the_user(error):
            raise
        _voice(options).say(Message("about", subject="idxwatch", message=error))
        sys.exit(1)
