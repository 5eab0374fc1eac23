from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import AsOfOption, HomeOption, chosen_home
from flows.errors import Refusal
from wording import Message


def fit(
    output: Annotated[Path, typer.Argument(metavar="FILE", help="The JSON file to write.")],
    as_of: AsOfOption = None,
    model: Annotated[
        str, typer.Option(metavar="NAME", help="forecast, halt, loss, or a published method such as wknn.")
    ] = "forecast",
    home: HomeOption = None,
) -> None:
    """Fit a model on the warehouse and write it as JSON, as was done for the shipped models."""
    from flows.clock import today
    from flows.home.files import write_whole
    from flows.steps.score.history import history
    from models.base import TooLittleData
    from models.catalogue import MODELS
    from models.lifecycle.versions import Version
    from warehouse.database import read

    folder, day = chosen_home(home), min(as_of or date.max, today())
    if model not in (by_name := {each.name: each for each in MODELS if each.learns}):
        raise Refusal(Message("fit.unknown_model", names=list(by_name), model=model))
    command = f"idxwatch fit --as-of {day} --model {model} {output.name}"
    with read(folder.warehouse) as db:
        try:
            version = Version.train(by_name[model], history(db, day, folder.voice), day)
            version = version.for_shipping(by_name[model], command)
        except TooLittleData as error:
            raise Refusal(Message("fit.too_little_data", day=day, cause=error)) from None
    write_whole(output, version.document)
    rows, first, last = version.training_rows, version.data_from, version.data_to
    print(folder.voice("fit.done", rows=rows, first=first, last=last, path=output))
