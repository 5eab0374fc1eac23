"""What a firm's page shows that changes with each edition. It leaves gaps for the `sections`, which do not."""

from collections.abc import Callable
from dataclasses import replace

from models.lifecycle import gaps
from models.watchlist.figure import is_price_day_bound, price_day
from reports.sentences import scores
from reports.site import charts
from reports.site.addresses import FIRMS, firm_page
from reports.site.edition import Edition, Firm
from reports.site.figures import PRICED
from reports.site.rendering import Place, in_edition, render
from reports.site.sections import Section, sections
from reports.words import Words
from wording import LANGUAGES, Language

GAP = b"<!--section-->"  # which no text can imitate, since text is escaped
ANY_PAGE = f"{FIRMS}/*.html"


class FirmPages:
    """Holds only what the pages have in common, so that it is small enough to send to another process."""

    def __init__(self, edition: Edition):
        self.edition = replace(edition, firms=[], filings=[], news=[])
        self.edition.names = edition.names
        self._gaps = gaps.of_runs(edition.model_runs)
        for group in (group for groups in self._gaps.values() for group in groups if "tickers" in group):
            group["tickers"] = set(group["tickers"])  # searched for each firm
        self._asked = [run["model"] for run in edition.model_runs]
        self._around: dict[tuple[Language, bool], list[bytes]] = {}

    def frames(self, firm: Firm, obtain: Callable[[Section], list[bytes]]) -> list[list[bytes]]:
        """For each language, the page's parts before, between and after the sections, which it `obtain`s in turn."""
        edition, periods, lacks = self.edition, firm.periods.open(), gaps.of_firm(self._gaps, firm.ticker)
        standings = edition.peers.standings(firm.verdict.sector, firm.snapshot, periods)
        unpriced = [each for each in standings if each.ratio != PRICED]
        # The image shows what is known, which is not what the network saw if it read estimates.
        image = None if lacks.get("cnn") else firm.image
        drawn = {each.name: obtain(each) for each in sections(firm, unpriced, image)}
        marked = scores.marked(firm.scores, lacks)
        chance = charts.probability_chart(firm, periods, edition.as_of)
        market = charts.market_chart(firm, edition.as_of)
        has_amounts = bool(market or any(drawn["amounts"]))
        forecasts = [point for point in firm.points if point.probability is not None]
        in_any_language = in_edition(edition) | {
            "firm": firm,
            "verdict": firm.verdict,
            "has_forecast": bool(forecasts),
            "has_reconstructed": not all(point.was_issued for point in forecasts),
            "price_day": price_day(firm.snapshot),
            "is_price_day_bound": is_price_day_bound(firm.snapshot),
            "has_amounts": has_amounts,
            "has_ratios": bool(standings),
        }
        pages = (
            render(
                "firm",
                Place(firm_page(firm.ticker), t.language),
                t,
                **in_any_language,
                chance=chance and charts.with_labels(chance, t),
                market=market and charts.with_unit(market, t),
                priced=[each.worded(t) for each in standings if each.ratio == PRICED],
                models=scores.model_lines(marked, t),
                gap_notes=list(scores.gap_notes(self._asked, firm.scores, lacks, t)),
            )
            for t in map(Words, LANGUAGES)
        )
        has_charts = bool(chance or has_amounts)
        return [
            self._whole(firm.ticker, language, has_charts, *page.split(GAP, 1)).split(GAP)
            for language, (_, page) in zip(LANGUAGES, pages, strict=True)
        ]

    def _whole(self, ticker: str, language: Language, has_charts: bool, title: bytes, main: bytes) -> bytes:
        """All firms' pages have the same surroundings, but for the link to their other language."""
        if (language, has_charts) not in self._around:
            shown = in_edition(self.edition) | {"has_charts": has_charts}
            _, page = render("around_firm", Place(ANY_PAGE, language), Words(language), **shown)
            self._around[language, has_charts] = page.split(GAP)
        start, middle, end = self._around[language, has_charts]
        middle = middle.replace(f'{ANY_PAGE}"'.encode(), f'{firm_page(ticker)}"'.encode())
        return b"".join((start, title, middle, main, end))
