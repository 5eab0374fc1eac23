"""Where the portfolio page goes: in the private folder, and in the site only if the settings ask for it."""

from pathlib import Path
from typing import TYPE_CHECKING

from flows.home import Home
from flows.home.files import write_whole
from flows.steps.portfolio.reading import read_portfolio
from reports.site.addresses import firm_address

if TYPE_CHECKING:
    from flows.settings import Settings

PAGE = "portfolio.html"


def private_page(home: Home) -> Path:
    return home.private / PAGE


def write_portfolio_page(home: Home, settings: "Settings") -> Path | None:
    """Gives the private page, if anything is held. A page that is no longer wanted is removed."""
    from reports.portfolio.page import Links, portfolio_page

    portfolio, url = read_portfolio(home), settings.site.url
    tickers = (each.ticker for each in portfolio.positions)
    pages = {ticker for ticker in tickers if (home.site / firm_address(ticker, settings.language)).is_file()}
    for folder, site, is_wanted in (
        (home.private, f"../{home.site.name}/", True),
        (home.site, "", settings.site.portfolio),
    ):
        if is_wanted and portfolio.positions:
            links = Links(pages, site, f"/{home.root.resolve().name}/{folder.name}/{PAGE}")
            if url:
                links = Links(pages, url.removesuffix("index.html").rstrip("/") + "/", None)
            page = portfolio_page(portfolio, links, settings.language, is_private=folder == home.private)
            write_whole(folder / PAGE, page, is_private=folder == home.private)
        else:
            (folder / PAGE).unlink(missing_ok=True)
    return private_page(home) if portfolio.positions else None
