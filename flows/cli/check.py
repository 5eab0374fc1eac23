from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

import typer

from flows.cli.options import (
    AsOfOption,
    HomeOption,
    JsonOption,
    LanguageOption,
    TickerOption,
    chosen_home,
    iso_date,
    load_language_meanwhile,
)
from flows.errors import Refusal
from reports.plain_text import printable
from wording import Message

Amount = Annotated[str | None, typer.Option(metavar="AMOUNT")]


def check(
    context: typer.Context,
    subject: Annotated[
        str | None, typer.Argument(metavar="[TICKER|FILE]", help="A listed firm, or a filing of any format.")
    ] = None,
    language: LanguageOption = None,
    as_of: AsOfOption = None,
    ticker: TickerOption = None,
    pretax_income: Amount = None,
    current_assets: Amount = None,
    fixed_assets: Amount = None,
    current_liabilities: Amount = None,
    total_assets: Amount = None,
    total_liabilities: Amount = None,
    noncurrent_liabilities: Amount = None,
    revenue: Amount = None,
    net_income: Amount = None,
    total_equity: Amount = None,
    retained_earnings: Amount = None,
    cash: Amount = None,
    trade_receivables: Amount = None,
    finance_costs: Amount = None,
    operating_cash_flow: Amount = None,
    capital_expenditure: Amount = None,
    short_term_debt: Amount = None,
    long_term_debt: Amount = None,
    lease_liabilities: Amount = None,
    unit: Annotated[
        Literal["ones", "thousands", "millions", "billions"] | None,
        typer.Option(case_sensitive=False, help="Of the amounts. Default: ones, or millions if too small."),
    ] = None,
    currency: Annotated[
        Literal["IDR", "USD"] | None,
        typer.Option(case_sensitive=False, help="Of the amounts. Default: as their signs say, else IDR."),
    ] = None,
    period_end: Annotated[
        date | None,
        typer.Option(
            parser=iso_date, metavar="DATE", help="The balance sheet's date. Default: last year's end."
        ),
    ] = None,
    months: Annotated[int, typer.Option(min=1, max=12, help="Months that the flows cover.")] = 12,
    financial: Annotated[
        bool, typer.Option("--financial", help="The figures are a bank's or an insurer's.")
    ] = False,
    if_revenue: Annotated[
        str | None, typer.Option(metavar="PERCENT", help="Judge it again with revenue changed, as in -20%.")
    ] = None,
    if_rupiah: Annotated[
        str | None,
        typer.Option(
            metavar="PERCENT", help="Or with the rupiah moved against its loans and bonds, as in -10%."
        ),
    ] = None,
    if_rights_issue: Annotated[
        str | None, typer.Option(metavar="AMOUNT", help='Or after raising new equity, as in "2 triliun".')
    ] = None,
    as_json: JsonOption = False,
    home: HomeOption = None,
) -> None:
    """Give one firm's verdict and reasons: for a ticker, a filing, or figures typed as options.

    A filing or figures need no set-up. The nine amounts from --pretax-income to --net-income give the
    ministry score, WKNN and PNN. Write them as 1175513, 1.175.513, 1,175,513, (500) or
    "1,2 triliun".
    """
    from extractors.containers import inline_pages_in
    from extractors.filing import STANDARD_LINES
    from extractors.typed import parse_ticker
    from flows.steps.check.figures import TypedFigures, typed_filing
    from flows.steps.check.scenario import TypedScenario
    from flows.steps.check.step import check_file, check_filing, check_ticker
    from reports.terminal.check import check_text

    folder = chosen_home(home, language)
    t = folder.voice
    amounts = {line: context.params[line] for line in STANDARD_LINES if line in context.params}
    typed = TypedFigures(amounts, unit, currency, period_end, months, financial)
    if (subject is None) == (typed == TypedFigures(dict.fromkeys(amounts))):
        raise typer.BadParameter(t("check.refused.one_subject"))
    is_file = subject is not None and (Path(subject).is_file() or inline_pages_in(Path(subject)))
    if as_of and (subject is None or is_file):
        raise typer.BadParameter(t("check.refused.as_of"))

    scenario = TypedScenario(if_revenue, if_rupiah, if_rights_issue)
    if subject is None:
        filing, notes = typed_filing(typed, t)
        checked = check_filing(folder, replace(filing, ticker=ticker), t("check.typed"), notes, scenario)
    elif is_file:
        checked = check_file(folder, Path(subject), ticker, scenario)
    else:
        try:
            code = parse_ticker(subject)
        except ValueError:
            raise Refusal(Message("check.refused.no_ticker", text=subject)) from None
        load_language_meanwhile(folder)
        checked = check_ticker(folder, code, as_of, scenario)
    if as_json:
        from reports.firm_json import check_json

        print(check_json(checked, t))
    else:
        print(printable(check_text(checked, t)))
