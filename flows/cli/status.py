from flows.cli.options import HomeOption, LanguageOption, chosen_home
from reports.plain_text import printable


def status(language: LanguageOption = None, home: HomeOption = None) -> None:
    """Show the last run, coverage, quarantined filings and undelivered alerts."""
    from flows.steps.status import status_report
    from warehouse.database import read

    folder = chosen_home(home, language)
    with read(folder.warehouse) as db:
        print(printable(status_report(db, folder, folder.voice)))
