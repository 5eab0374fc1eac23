from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import HomeOption, chosen_home, iso_date
from flows.errors import Refusal
from flows.progress import say


def backtest(
    start: Annotated[
        date, typer.Option(parser=iso_date, metavar="DATE", help="Score the quarter ends from this day.")
    ],
    end: Annotated[date, typer.Option(parser=iso_date, metavar="DATE", help="And up to this day.")],
    predictions: Annotated[
        Path | None,
        typer.Option(metavar="FILE", dir_okay=False, help="Also write as_of,ticker,model,risk as CSV."),
    ] = None,
    home: HomeOption = None,
) -> None:
    """Walk every model forward through past quarters, and measure its warnings against what followed."""
    from flows.home.files import write_whole
    from flows.steps.score.backtest import run_backtest
    from reports.exports import csv_bytes
    from reports.terminal.backtest import backtest_text, skipped_text
    from warehouse import database, track_record

    warehouse = chosen_home(home).warehouse
    with database.read(warehouse) as db:
        walked = run_backtest(db, start, end)
    if walked.predictions.empty:
        raise Refusal(f"No model could score a firm from {start} to {end}.\n{skipped_text(walked.skipped)}")
    try:
        if predictions:
            rows = walked.predictions.assign(as_of=walked.predictions["as_of"].dt.date)
            write_whole(predictions, csv_bytes(list(rows.columns), rows.itertuples(index=False)))
    finally:  # minutes of work are not lost to a wrong path
        if walked.result:
            print(backtest_text(walked.result), flush=True)
    if not walked.result:
        print("Nothing can be measured: the warehouse does not cover the year after any of these dates.")
        if walked.skipped:
            say(skipped_text(walked.skipped))
        return
    if (last_scored := walked.predictions["as_of"].max().date().isoformat()) > walked.result["last_as_of"]:
        say(f"Later quarter ends, up to {last_scored}, were scored, but the warehouse lacks their outcomes.")
    with database.rewrite(warehouse) as db:
        track_record.store_backtest(db, walked.result)
