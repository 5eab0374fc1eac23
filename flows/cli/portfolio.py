import json
import sys
from datetime import date
from typing import Annotated

import typer

from flows.cli.options import HomeOption, LanguageOption, ListDateOption, chosen_home, load_language_meanwhile


def portfolio(
    as_json: Annotated[bool, typer.Option("--json", help="Print a list with one object a holding.")] = False,
    as_of: ListDateOption = None,
    if_revenue: Annotated[
        str | None,
        typer.Option(
            metavar="PERCENT", help="Judge every holding again with its revenue changed, as in -20%."
        ),
    ] = None,
    if_rupiah: Annotated[
        str | None,
        typer.Option(
            metavar="PERCENT", help="Or with the rupiah moved against its foreign debt, as in -10%."
        ),
    ] = None,
    language: LanguageOption = None,
    home: HomeOption = None,
) -> None:
    """Show each holding's tier, reasons, value and whether it can be traded, the worst first."""
    from flows.steps.portfolio.page import private_page
    from flows.steps.portfolio.reading import read_portfolio
    from reports.portfolio.text import portfolio_text

    folder = chosen_home(home, language)
    load_language_meanwhile(folder)
    t, held = folder.voice, read_portfolio(folder, as_of)
    supposed = None
    if (if_revenue, if_rupiah) != (None, None):  # only then are pandas and the models loaded
        from flows.steps.check.scenario import TypedScenario
        from flows.steps.portfolio.what_if import shocked
        from reports.portfolio.what_if import what_if_text

        supposed = shocked(folder, held, TypedScenario(if_revenue, if_rupiah))
    if as_json:
        print(
            json.dumps((supposed or held).as_dicts(t), indent=2, ensure_ascii=False, default=date.isoformat)
        )
        for caution in held.cautions(t):
            print(t.text(caution), file=sys.stderr)
    elif not held.positions:
        print(t("portfolio.empty"))
    elif supposed:
        print(what_if_text(supposed, t))
    else:
        print(portfolio_text(held, t))
        if private_page(folder).exists() and not as_of:
            print(t("portfolio.page", path=private_page(folder)))
