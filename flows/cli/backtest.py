from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import HomeOption, chosen_home, iso_date
from flows.errors import Refusal
from wording import Message


class Evidence(StrEnum):
    TABLE = "table"
    EDITIONS = "editions"
    FILINGS = "filings"
    FULL = "full"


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
    evidence: Annotated[
        Evidence,
        typer.Option(
            case_sensitive=False,
            help="Score as a home with less would: table (one monthly table and one summary), editions (several of "
            "each) or filings (full reports and one summary).",
        ),
    ] = Evidence.FULL,
) -> None:
    """Walk every model forward through past quarters, and measure its warnings against what followed."""
    from flows.home.files import write_whole
    from flows.steps.score.backtest import run_backtest
    from reports.exports import csv_bytes
    from reports.terminal.backtest import backtest_text, issued_text, skipped_messages
    from warehouse import database, track_record

    folder = chosen_home(home)
    with database.read(folder.warehouse) as db:
        walked = run_backtest(db, start, end, folder.voice, evidence=evidence.value)
        issued = track_record.issued_record(db, date.max) or {}
    skipped = skipped_messages(walked.skipped)
    if walked.predictions.empty:
        raise Refusal(Message("backtest.no_scores", start=start, end=end, skipped=skipped))
    try:
        if predictions:
            rows = walked.predictions.assign(as_of=walked.predictions["as_of"].dt.date)
            write_whole(predictions, csv_bytes(list(rows.columns), rows.itertuples(index=False)))
    finally:  # minutes of work are not lost to a wrong path
        if walked.result and evidence != Evidence.FULL:
            print(folder.voice("evidence.hidden", evidence=Message(f"evidence.names.{evidence}")))
        if walked.result:
            print(backtest_text(walked.result, folder.voice), flush=True)
        if walked.result and issued.get("tiers") and not folder.is_demo:
            print(f"\n{issued_text(issued, walked.result, folder.voice)}", flush=True)
    if not walked.result:
        print(folder.voice("backtest.no_outcomes"))
        for message in skipped:
            folder.voice.say(message)
        return
    if (last_scored := walked.predictions["as_of"].max().date().isoformat()) > walked.result["last_as_of"]:
        folder.voice.say(Message("backtest.later_outcomes_unknown", day=last_scored))
    if evidence == Evidence.FULL:  # the site's track record is of the evidence that the home has
        with database.rewrite(folder.warehouse) as db:
            track_record.store_backtest(db, walked.result)
