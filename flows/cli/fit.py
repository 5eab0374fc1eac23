from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import AsOfOption, HomeOption, chosen_home
from flows.errors import Refusal


def fit(
    output: Annotated[Path, typer.Argument(metavar="FILE", help="The JSON file to write.")],
    as_of: AsOfOption = None,
    home: HomeOption = None,
) -> None:
    """Fit the forecast on the warehouse and write its coefficients, as was done for the shipped model."""
    from dataclasses import replace

    from flows.clock import today
    from flows.home.files import write_whole
    from flows.steps.score.history import history
    from models.base import TooLittleData
    from models.forecast import Forecast
    from models.lifecycle.versions import Version
    from warehouse.database import read

    day = min(as_of or date.max, today())
    with read(chosen_home(home).warehouse) as db:
        try:
            version = Version.train(Forecast, history(db, day), day)
        except TooLittleData as error:
            raise Refusal(f"As of {day}, the {error}.") from None
    write_whole(
        output, replace(version, command=f"idxwatch fit --as-of {day} {output.name}", seen={}).document
    )
    print(f"Fitted on {version.training_rows:,} rows from {version.data_from} to {version.data_to}: {output}")
