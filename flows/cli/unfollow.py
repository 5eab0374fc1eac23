from typing import Annotated

import typer

from flows.cli.follow import refresh_page
from flows.cli.options import HomeOption, LanguageOption, chosen_home
from wording import Message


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
