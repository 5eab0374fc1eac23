import sys
from datetime import date
from typing import Annotated

import typer

from flows.cli.options import HomeOption, LanguageOption, chosen_home, chosen_language, iso_date
from flows.progress import say


def watchlist(
    as_of: Annotated[
        date | None,
        typer.Option(
            parser=iso_date, metavar="DATE", help="The list that stood on this date. Default: the latest."
        ),
    ] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print every listed firm as CSV.")] = False,
    everyone: Annotated[bool, typer.Option("--all", help="Show clear and unscored firms too.")] = False,
    language: LanguageOption = None,
    home: HomeOption = None,
) -> None:
    """Print the published watchlist."""
    from models.watchlist.tiers import TIERS
    from reports.exports import write_csv
    from reports.site.downloads import watchlist_table
    from reports.terminal.watchlist import watchlist_text
    from reports.words import Words
    from warehouse import lists
    from warehouse.database import read

    folder = chosen_home(home)
    t = Words(chosen_language(folder, language))
    with read(folder.warehouse) as db:
        day = lists.standing_list(db, as_of)
        if as_of and day != as_of:
            say(f"There is no watchlist as of {as_of}; this is the one that stood then, as of {day}.")
        if stale_reason := lists.stale_reason(db, day):
            say(f"The data is stale. {stale_reason}")
        firms, record = lists.listings(db, day, TIERS), lists.track_record(db, day)
    if as_csv:
        write_csv(sys.stdout, *watchlist_table(firms, folder.is_demo))
    else:
        print(watchlist_text(firms, everyone, record, folder.is_demo, t))
