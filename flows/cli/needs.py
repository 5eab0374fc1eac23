import json
from datetime import date
from typing import Annotated

import typer

from flows.cli.options import HomeOption, LanguageOption, chosen_home, chosen_language, iso_date
from flows.errors import Refusal


def needs(
    as_json: Annotated[bool, typer.Option("--json", help="Print a list with one object a file.")] = False,
    as_of: Annotated[
        date | None,
        typer.Option(
            parser=iso_date,
            metavar="DATE",
            help="For a verdict on this date. Default: the last close, or the past date that the last run was given.",
        ),
    ] = None,
    language: LanguageOption = None,
    home: HomeOption = None,
) -> None:
    """List the files that would most improve the verdicts on your holdings, and where to find them."""
    from flows.clock import last_close, refuse_future
    from flows.home.holdings import followed
    from flows.steps.portfolio.needs import files_needed, present_day
    from flows.steps.portfolio.reading import warehouse_if_any
    from reports.portfolio.needs import need_records, needs_text
    from reports.words import Words

    refuse_future(as_of)
    folder = chosen_home(home)
    t = Words(chosen_language(folder, language))
    if not (tickers := followed(folder)):
        raise Refusal(t("portfolio.empty"))
    with warehouse_if_any(folder) as db:
        day = as_of or present_day(db, last_close())
        lacking = [] if folder.is_demo else files_needed(db, tickers, day)
    folder.inbox.mkdir(exist_ok=True)
    if as_json:
        print(json.dumps(need_records(lacking, folder.inbox), indent=2, default=date.isoformat))
    else:
        print(needs_text(lacking, day, folder.inbox, t))
