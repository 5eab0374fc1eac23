from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import LanguageOption, VerboseOption, chosen_home, keep_in_context
from flows.cli.portfolio import portfolio
from flows.progress import verbosity
from wording import Message

DEMO_HOME = Path("idxwatch-demo")


def demo(
    home: Annotated[
        Path,
        typer.Option(
            metavar="DIR",
            envvar="IDXWATCH_HOME",
            callback=keep_in_context,
            show_default=False,
            show_envvar=False,
            help=f"A folder that holds no real data. Default: IDXWATCH_HOME, else ./{DEMO_HOME}.",
        ),
    ] = DEMO_HOME,
    language: LanguageOption = None,
    verbose: VerboseOption = False,
) -> None:
    """Generate a fictional market as real-format files, and run the real flow on it for three quarters."""
    from flows.demo.folder import claim
    from flows.orchestration.server import server_for_one_run
    from flows.settings.editing import set_setting

    folder = chosen_home(home, language)
    claim(folder)  # before Prefect, which is slow to start and writes in the folder
    if language:
        set_setting(folder, "language", language)
    t = folder.voice
    t.say(Message("demo_run.making", folder=folder.root))

    from flows.demo.firms import STORIES
    from flows.demo.market import simulate
    from flows.demo.play import play
    from flows.steps.published import verdicts_on
    from reports.terminal.watchlist import brief_watchlist_text
    from warehouse.database import read

    market = simulate()
    with verbosity(verbose), server_for_one_run(folder):
        from flows.quarterly import quarterly

        result = play(folder, market, quarterly)

    with read(folder.warehouse) as db:
        firms = verdicts_on(db, result.as_of)
    print(f"\n{t('demo_run.script')}")
    for ticker, story in zip(market.firms.ticker, STORIES, strict=False):
        print(f"  {ticker} {t(f'stories.{story.name}')}")
    print()
    portfolio(home=folder.root)
    print(f"\n{brief_watchlist_text(firms, everyone=False, is_demo=True, t=t)}\n")
    named = folder.root.relative_to(Path.cwd()) if folder.root.is_relative_to(Path.cwd()) else folder.root
    print(t("demo_run.next", ticker=firms[0].ticker, folder=named))
    print(t("demo_run.pages", path=result.front_page))
