from datetime import date
from typing import Annotated

import typer

from flows.cli.options import HomeOption, LanguageOption, as_of_option, chosen_home
from flows.clock import refuse_future
from flows.home import Home
from models.holdings import Holding
from reports.plain_text import wrapped
from reports.words import Words
from wording import Message


def follow(
    holdings: Annotated[
        list[str],
        typer.Argument(
            metavar="TICKER[=LOTS]|FILE...",
            show_default=False,
            help="Tickers such as BBCA or BBCA=25, a broker's PDF statement, an export, or a journal of trades.",
        ),
    ],
    replace: Annotated[bool, typer.Option("--replace", help="Stop following every firm not named.")] = False,
    as_of: Annotated[
        date | None,
        as_of_option(
            "The day of these amounts, after which splits apply. Default: the export's own, else today."
        ),
    ] = None,
    language: LanguageOption = None,
    home: HomeOption = None,
) -> None:
    """Say what you hold. Holdings stay in the home folder, and out of the site."""
    from flows.steps.portfolio import following

    refuse_future(as_of)
    folder = chosen_home(home, language)
    print(followed_text(following.follow(folder, holdings, replace, as_of), folder.voice))
    refresh_page(folder)
    folder.voice.say(Message("follow.next"))


def unfollow(
    tickers: Annotated[list[str] | None, typer.Argument(metavar="[TICKER...]", show_default=False)] = None,
    everything: Annotated[bool, typer.Option("--all", help="Stop following every firm.")] = False,
    language: LanguageOption = None,
    home: HomeOption = None,
) -> None:
    """Take firms out of your portfolio."""
    from flows.steps.portfolio import following

    if bool(tickers) == everything:
        raise typer.BadParameter(Message("commands.tickers_or_all"))
    folder = chosen_home(home, language)
    t = folder.voice
    removed = following.unfollow(folder, None if everything else tickers)
    refresh_page(folder)
    print(t("follow.removed", tickers=t.series(removed)) if removed else t("portfolio.empty"))


def followed_text(holdings: list[Holding], t: Words) -> str:
    from reports.portfolio.holdings import amount_held

    held = {each.ticker: each.shares and amount_held(each.shares, t) for each in holdings}
    names = [f"{ticker} ({amount})" if amount else ticker for ticker, amount in held.items()]
    return wrapped(t("follow.following", holdings=t.series(names)) if names else t("follow.nothing_new"))


def refresh_page(home: Home) -> None:
    """So that no page goes on showing holdings that have changed."""
    from flows.settings import load_settings
    from flows.steps.portfolio.page import write_portfolio_page

    if home.warehouse.exists():
        write_portfolio_page(home, load_settings(home))
