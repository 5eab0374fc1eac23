import json
from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import HomeOption, TickerOption, chosen_home
from reports.plain_text import printable
from wording import Message


def extract(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Filings of any format.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object a filing.")] = False,
    ticker: TickerOption = None,
    home: HomeOption = None,
) -> None:
    """Read filings without storing them. Exits 1 if any could not be read."""
    from flows.reading.unstored import read_unstored
    from reports.terminal.filing import filing_record, filing_table

    folder = chosen_home(home)
    readings = read_unstored(folder, [Path(file) for file in files], ticker)
    all_read = True
    for file, (_, contents, error) in zip(files, readings, strict=True):
        if contents is None or not contents.filings:
            all_read, error = False, error or Message("commands.not_a_filing")
            if as_json:
                print(json.dumps({"file": file, "error": error}))
            else:
                folder.voice.say(Message("about", subject=file, message=error))
            continue
        for warning in contents.warnings:
            folder.voice.say(Message("commands.warning", file=file, warning=warning))
        for filing in contents.filings:
            if as_json:
                print(json.dumps({"file": file, **filing_record(filing)}))
            else:
                print(printable(f"{file}\n{filing_table(filing, folder.voice)}\n"))
    raise typer.Exit(0 if all_read else 1)
