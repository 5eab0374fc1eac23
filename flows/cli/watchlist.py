import sys
from typing import Annotated

import typer

from flows.cli.options import HomeOption, LanguageOption, ListDateOption, chosen_home
from wording import Message


def watchlist(
    as_of: ListDateOption = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print every listed firm as CSV.")] = False,
    everyone: Annotated[bool, typer.Option("--all", help="Show clear and unscored firms too.")] = False,
    brief: Annotated[
        bool, typer.Option("--brief", help="Show the worst of each tier, on one screen.")
    ] = False,
    language: LanguageOption = None,
    home: HomeOption = None,
) -> None:
    """Print the published watchlist."""
    from flows.steps.published import events_since, verdicts_on
    from reports.exports import write_csv
    from reports.site.downloads import watchlist_table
    from reports.terminal.watchlist import brief_watchlist_text, watchlist_text
    from warehouse import lists
    from warehouse.database import read

    folder = chosen_home(home, language)
    t = folder.voice
    with read(folder.warehouse) as db:
        day = lists.standing_list(db, as_of)
        if as_of and day != as_of:
            t.say(Message("list.earlier", asked=as_of, day=day))
        if stale_reason := lists.stale_reason(db, day):
            t.say(Message("list.stale", reason=stale_reason))
        firms, record = verdicts_on(db, day), lists.track_record(db, day)
        since = None if as_csv or brief else firms[0].previous_as_of
        events = events_since(db, day, since) if since else []
    if as_csv:
        write_csv(sys.stdout, *watchlist_table(firms, folder.is_demo))
    elif brief:
        print(brief_watchlist_text(firms, everyone, folder.is_demo, t))
    else:
        print(watchlist_text(firms, events, everyone, record, folder.is_demo, t))
