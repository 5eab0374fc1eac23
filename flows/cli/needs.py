import json
import os
from datetime import date
from typing import Annotated

import typer

from flows.cli.options import HomeOption, LanguageOption, as_of_option, chosen_home


def needs(
    as_json: Annotated[
        bool, typer.Option("--json", help="Print a list with one object a file, for them all.")
    ] = False,
    everything: Annotated[
        bool, typer.Option("--all", help="List every file, and not only the first ten.")
    ] = False,
    as_of: Annotated[
        date | None,
        as_of_option(
            "For a verdict on this date. Default: the last close, or the past date that the last run was given."
        ),
    ] = None,
    language: LanguageOption = None,
    home: HomeOption = None,
) -> None:
    """List the files that would most improve the verdicts, what each adds, and a link to it."""
    from flows.clock import last_close, refuse_future
    from flows.home.holdings import followed
    from flows.settings import load_settings
    from flows.steps.portfolio.needs import files_needed, present_day
    from flows.steps.portfolio.reading import warehouse_if_any
    from reports.portfolio.needs import need_records, needs_text

    refuse_future(as_of)
    folder = chosen_home(home, language)
    with warehouse_if_any(folder) as db:
        day = as_of or present_day(db, last_close())
        needed = [] if folder.is_demo else files_needed(db, followed(folder), day)
    folder.inbox.mkdir(parents=True, exist_ok=True)
    saved_in = next(filter(os.path.isdir, load_settings(folder).inbox.folders(folder)), folder.inbox)
    if as_json:
        print(json.dumps(need_records(needed, saved_in), indent=2, default=date.isoformat))
    else:
        print(needs_text(needed, day, saved_in, folder.voice, everything))
