"""The portfolio as one page that needs no other file, so that it can be sent to a phone."""

from collections.abc import Mapping
from importlib.resources import files

from reports.plain_text import without_controls
from reports.portfolio import holdings as say
from reports.portfolio.holdings import Portfolio
from reports.sentences.verdict import reasons, warnings
from reports.templating import templates
from reports.words import Words


def portfolio_page(portfolio: Portfolio, links: Mapping[str, str], t: Words, is_private: bool) -> bytes:
    """`links` has the address of each holding's own page, where there is one."""
    style = (files("reports.site") / "static" / "site.css").read_text(encoding="utf-8")
    template = templates("reports.portfolio").get_template("page.html.jinja")
    said = {"say": say, "reasons": reasons, "warnings": warnings}
    page = template.render(said, portfolio=portfolio, links=links, t=t, style=style, is_private=is_private)
    return without_controls(page).encode()
