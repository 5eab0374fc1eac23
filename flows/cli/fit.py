from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import AsOfOption, HomeOption, chosen_home
from flows.errors import Refusal


def fit(
    output: Annotated[Path, typer.Argument(metavar="FILE", help="The JSON file to write.")],
    as_of: AsOfOption = None,
    model: Annotated[str, typer.Option(metavar="NAME", help="forecast, halt or loss.")] = "forecast",
    home: HomeOption = None,
) -> None:
    """Fit a forecast on the warehouse and write it as JSON, as was done for the shipped models."""
    from dataclasses import replace

    from flows.clock import today
    from flows.home.files import write_whole
    from flows.steps.score.history import history
    from models.base import TooLittleData
    from models.forecast import FORECASTS
    from models.lifecycle.versions import Version
    from warehouse.database import read

    if model not in (by_name := {each.name: each for each in FORECASTS}):
        raise Refusal(f"--model must be one of {', '.join(by_name)}, not {model!r}.")
    day = min(as_of or date.max, today())
    with read(chosen_home(home).warehouse) as db:
        try:
            version = Version.train(by_name[model], history(db, day), day)
        except TooLittleData as error:
            raise Refusal(f"As of {day}, {error}.") from None
    write_whole(
        output,
        replace(
            version, command=f"idxwatch fit --as-of {day} --model {model} {output.name}", seen={}
        ).document,
    )
    print(f"Fitted on {version.training_rows:,} rows from {version.data_from} to {version.data_to}: {output}")
