"""`idxwatch demo`"""

import os
from pathlib import Path
from typing import Annotated

import typer

from flows.cli.options import chosen_home
from flows.progress import say

DEMO_HOME = Path("idxwatch-demo")


def demo(
    home: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            show_default=False,
            help=f"A folder that holds no real data. Default: IDXWATCH_HOME, else ./{DEMO_HOME}.",
        ),
    ] = None,
) -> None:
    """Generate a fictional market as real-format files, and run the real flow on it for three quarters."""
    from flows.demo.folder import claim
    from flows.orchestration.server import server_for_one_run

    folder = chosen_home(home or Path(os.environ.get("IDXWATCH_HOME") or DEMO_HOME))
    claim(folder)  # before Prefect, which is slow to start and writes in the folder
    say(f"Making a fictional market in {folder.root}. This takes a minute or two.")

    from flows.demo.firms import STORIES
    from flows.demo.market import simulate
    from flows.demo.play import play
    from models.watchlist.tiers import TIERS
    from reports.terminal.watchlist import watchlist_text
    from warehouse.database import read
    from warehouse.lists import listings

    market = simulate()
    with server_for_one_run(folder):
        from flows.quarterly import quarterly

        result = play(folder, market, quarterly)

    with read(folder.warehouse) as db:
        firms = listings(db, result.as_of, TIERS)
    print("\nEvery firm and figure below is fictional. These firms follow a script:")
    for ticker, story in zip(market.firms.ticker, STORIES, strict=False):
        print(f"  {ticker} {story.summary}")
    print(f"\n{watchlist_text(firms, everyone=False, backtest=None, is_demo=True)}\n")
    print(f'Ask about a firm: idxwatch check {firms[0]["ticker"]} --home "{folder.root}"')
    print(f"The pages are at {result.front_page}")
