import json
import sys
from datetime import date
from typing import Annotated

import typer

from flows.cli.options import HomeOption, LanguageOption, ListDateOption, chosen_home


def portfolio(
    as_json: Annotated[bool, typer.Option("--json", help="Print a list with one object a holding.")] = False,
    as_of: ListDateOption = None,
    language: LanguageOption = None,
    home: HomeOption = None,
) -> None:
    """Show each holding's tier, reasons, value and whether it can be traded, the worst first."""
    from flows.steps.portfolio.page import private_page
    from flows.steps.portfolio.reading import read_portfolio
    from reports.portfolio.text import portfolio_text

    folder = chosen_home(home, language)
    t, held = folder.voice, read_portfolio(folder, as_of)
    if as_json:
        print(json.dumps(held.as_dicts(t), indent=2, ensure_ascii=False, default=date.isoformat))
        for caution in held.cautions(t):
            print(t.text(caution), file=sys.stderr)
    elif not held.positions:
        print(t("portfolio.empty"))
    else:
        print(portfolio_text(held, t))
        if private_page(folder).exists() and not as_of:
            print(t("portfolio.page", path=private_page(folder)))
