import json
from collections.abc import Iterable
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from flows.cli.options import HomeOption, JsonOption, LanguageOption, chosen_home
from flows.home import Home
from reports.plain_text import wrapped
from wording import Message

ModelArgument = Annotated[
    str, typer.Argument(metavar="MODEL", show_default=False, help="Such as forecast, halt or loss.")
]


class _ShowsByDefault(TyperGroup):
    def parse_args(self, context: Any, arguments: list[str]) -> list[str]:
        is_named = arguments and arguments[0] in (*self.commands, "--help")
        return super().parse_args(context, arguments if is_named else ["show", *arguments])


app = typer.Typer(
    cls=_ShowsByDefault,
    rich_markup_mode=None,
    help="Show the models in use, and pin or roll back a version. Without a command, it is `show`.",
)


@app.command()
def show(
    model: Annotated[
        str | None, typer.Argument(metavar="[MODEL]", show_default=False, help="List this model's versions.")
    ] = None,
    as_json: JsonOption = False,
    language: LanguageOption = None,
    home: HomeOption = None,
) -> None:
    """Show each model's version, how it came to be, and its drift alarms."""
    from flows.steps.versions.record import Record, model_named
    from flows.steps.versions.standing import overview
    from reports import model_versions
    from reports.terminal.models import models_text, versions_text
    from warehouse.database import read

    folder, chosen = chosen_home(home, language), None if model is None else model_named(model)
    with read(folder.warehouse) as db:
        found = overview(db, folder, [chosen]) if chosen else overview(db, folder)
        record = Record(db, folder, chosen) if chosen and chosen.learns else None
    versions = [record.fitted(each) for each in record.ids()] if record else []
    earlier = record.earlier() if record else None
    if record and earlier and record.fitted(earlier).is_later_than(found.listed_on):
        earlier = None  # a rollback would be refused
    if as_json:
        more = {"versions": versions, "rolls_back_to": earlier} if chosen else {}
        print(json.dumps(model_versions.as_json(found._asdict() | more), indent=2, ensure_ascii=False))
    elif chosen:
        print(versions_text(found, versions, earlier, folder.voice))
    else:
        print(models_text(found, folder.voice))


@app.command()
def pin(
    model: ModelArgument,
    version: Annotated[
        str | None,
        typer.Argument(
            metavar="[VERSION]",
            show_default=False,
            help='Its first few characters, or "shipped". Default: the version in use.',
        ),
    ] = None,
    language: LanguageOption = None,
    home: HomeOption = None,
) -> None:
    """Hold a version across runs, and stop retraining the model."""
    from flows.steps.versions import pinning

    folder = chosen_home(home, language)
    _tell(folder, pinning.pin(folder, model, version))


@app.command()
def unpin(model: ModelArgument, language: LanguageOption = None, home: HomeOption = None) -> None:
    """Go back to the version that runs last chose, and let them retrain it."""
    from flows.steps.versions import pinning

    folder = chosen_home(home, language)
    _tell(folder, pinning.unpin(folder, model))


@app.command()
def rollback(model: ModelArgument, language: LanguageOption = None, home: HomeOption = None) -> None:
    """Pin the version that was in use before this one. Again goes one further."""
    from flows.steps.versions import pinning

    folder = chosen_home(home, language)
    _tell(folder, pinning.rollback(folder, model))


def _tell(home: Home, messages: Iterable[Message]) -> None:
    from reports.terminal.models import WIDTH

    for message in messages:
        print(wrapped(home.voice.text(message), width=WIDTH))
