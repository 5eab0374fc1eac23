"""Options that several commands share."""

import os
from datetime import date
from pathlib import Path
from threading import Thread
from typing import Annotated, Any

import typer

from flows.errors import Refusal
from flows.home import DEFAULT_HOME, Home
from wording import Language, Message, message_of


def keep_in_context(context: typer.Context, parameter: typer.CallbackParam, value: object) -> object:
    """For --home and --language, which are read first, so that any later error can be put in their language."""
    context.ensure_object(dict)[parameter.name] = value
    return value


HomeOption = Annotated[
    Path | None,
    typer.Option(
        "--home",
        metavar="DIR",
        is_eager=True,
        callback=keep_in_context,
        show_default=False,
        help=f"The home folder. Default: IDXWATCH_HOME, else {DEFAULT_HOME}.",
    ),
]


def chosen_home(folder: Path | None, language: Language | None = None) -> Home:
    """The home named after the command, else before it or in the environment, else the default."""
    root = Path(folder or os.environ.get("IDXWATCH_HOME") or DEFAULT_HOME)
    return Home(root.expanduser().resolve(), language)


def load_language_meanwhile(home: Home) -> None:
    """Its conventions take as long to load as the warehouse takes to open, which leaves Python idle."""
    Thread(target=home.voice.date, args=[date.min]).start()


def real_home(folder: Path | None, language: Language | None = None) -> Home:
    """The chosen home, for a command that adds filings to it."""
    home = chosen_home(folder, language)
    if home.is_demo:
        raise Refusal(Message("commands.demo_home", folder=home.root))
    return home


LanguageOption = Annotated[
    Language | None,
    typer.Option(
        "--language",
        case_sensitive=False,
        is_eager=True,
        callback=keep_in_context,
        show_default=False,
        help="English or Indonesian. Default: the `language` setting, else English.",
    ),
]


JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object, and nothing else.")]


VerboseOption = Annotated[
    bool,
    typer.Option("--verbose", help="Also print each step, what was trained and why, and the drift checks."),
]


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(Message("commands.bad_date", text=text)) from None


def as_of_option(help: str) -> Any:
    return typer.Option("--as-of", parser=iso_date, metavar="DATE", help=help)


AsOfOption = Annotated[date | None, as_of_option("Use only what was public on this date.")]
ListDateOption = Annotated[date | None, as_of_option("Use the list that stood then. Default: the latest.")]


def _ticker(text: str) -> str:
    from extractors.typed import parse_ticker

    try:
        return parse_ticker(text)
    except ValueError as error:
        raise typer.BadParameter(message_of(error)) from None


TickerOption = Annotated[
    str | None,
    typer.Option(
        "--ticker",
        parser=_ticker,
        metavar="TICKER",
        help="The issuer of PDFs or price histories that print no ticker.",
    ),
]
