"""Fills the templates. Every link is relative, so the site opens from disk or from any folder of a host."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from models.watchlist.tiers import CHANGES, FLAGGED, TIERS
from reports.language import LANGUAGES, Language, format_month
from reports.plain_text import without_controls
from reports.site import charts, figures, market
from reports.site.addresses import LATEST, firm_page, in_language, sources_page
from reports.site.assets import assets
from reports.site.downloads import DOWNLOADS
from reports.site.edition import Edition, Firm, Row
from reports.site.feed import FEED, feed
from reports.site.timeline import timeline
from reports.wording import Words, verdict

File = tuple[str, bytes]

DRIFT_REPORT = "drift.html"
NEWEST_SCRIPT = "newest.js"
MOST_QUALITY_ROWS = 500


class Place(NamedTuple):
    """Where a page is, and so how it reaches the others."""

    page: str
    language: Language
    is_in_edition: bool = True  # else at the site's root

    @property
    def path(self) -> str:
        return in_language(self.page, self.language)

    @property
    def top(self) -> str:
        return "../" * self.path.count("/")

    def in_site(self, path: str) -> str:
        return f"{self.top}{'../' * self.is_in_edition}{path}"

    def site_page(self, page: str) -> str:
        return self.in_site(in_language(page, self.language))

    def edition_page(self, page: str) -> str:
        if self.is_in_edition:
            return "../" * self.page.count("/") + page
        return f"{self.top}{LATEST}/{in_language(page, self.language)}"

    def translation(self, language: Language) -> str:
        return self.top + in_language(self.page, language)


def edition_pages(edition: Edition) -> Iterator[File]:
    """The pages of one date's folder, by their paths in it."""
    peers, concerns = figures.Peers(edition.firms), _concerns(edition)
    quarantined = defaultdict(list)
    for filing in concerns["quarantined"]:
        quarantined[filing["ticker"]].append(filing)

    for t in map(Words, LANGUAGES):
        yield _render("index", Place("index.html", t.language), t, **_market(edition, t))
        yield _render("record", Place("record.html", t.language), t, **_in(edition))
        yield _render("quality", Place("quality.html", t.language), t, **_in(edition), concerns=concerns)
        for firm in edition.firms:
            yield _firm_page(firm, edition, peers, t)
            yield _sources_page(firm, edition, quarantined[firm.ticker], t)


def page_count(edition: Edition) -> int:
    return len(LANGUAGES) * (3 + 2 * len(edition.firms))


def front_files(edition: Edition, views: Mapping[str, Sequence[Any]]) -> Iterator[File]:
    """What the newest edition puts at the site's root. `views` has each exported view's dictionary."""
    yield NEWEST_SCRIPT, f'window.newestAsOf = "{edition.as_of}";\n'.encode()
    for t in map(Words, LANGUAGES):
        yield in_language(FEED, t.language), feed(edition, t)
        yield _render("data", Place("data.html", t.language, False), t, **_in(edition), views=views)
        yield _render("index", Place("index.html", t.language, False), t, **_market(edition, t))


def archive_pages(counts: Mapping[date, Mapping[str, int]], is_demo: bool) -> Iterator[File]:
    """The list of editions, from each one's number of firms by tier."""
    editions = sorted(counts.items(), key=lambda edition: edition[0], reverse=True)
    for t in map(Words, LANGUAGES):
        place = Place("archive.html", t.language, False)
        yield _render("archive", place, t, edition=None, is_demo=is_demo, editions=editions)


def tier_counts(edition: Edition) -> Counter[str]:
    return Counter(firm.listing["tier"] for firm in edition.firms)


def _in(edition: Edition) -> Row:
    # Accuracy on a market that was made up says nothing.
    backtest = None if edition.is_demo else edition.backtest
    return {"edition": edition, "is_demo": edition.is_demo, "backtest": backtest}


def _market(edition: Edition, t: Words) -> Row:
    mixes = market.sector_mixes(edition)
    return _in(edition) | {
        "counts": tier_counts(edition),
        "falling": market.falling(edition),
        "mixes": mixes,
        "sector_choices": sorted((t.sector(mix.sector), mix.sector or "") for mix in mixes),
    }


def _concerns(edition: Edition) -> dict[str, list[Row]]:
    filings = edition.filings.values()
    return {
        "quarantined": [filing for filing in filings if filing["status"] == "quarantined"],
        "unreadable": edition.unreadable,
        "repaired": [filing for filing in filings if filing["status"] == "repaired"],
        "disagreements": [
            filing | {"reason": filing["disagreement"]} for filing in filings if filing["disagreement"]
        ],
        "doubts": [
            filing | {"reason": "; ".join(filing["warnings"])}
            for filing in filings
            if filing["warnings"] and filing["status"] == "accepted"
        ],
    }


def _firm_page(firm: Firm, edition: Edition, peers: figures.Peers, t: Words) -> File:
    return _render(
        "firm",
        Place(firm_page(firm.ticker), t.language),
        t,
        **_in(edition),
        firm=firm,
        listing=firm.listing,
        chance=charts.probability_chart(firm, edition.as_of, t),
        money=charts.money_charts(firm, edition.as_of, t),
        events=timeline(firm, t),
        table=figures.figure_table(firm, t),
        comparisons=peers.compare(firm, t),
        models=verdict.model_lines(firm.scores, t),
    )


def _sources_page(firm: Firm, edition: Edition, quarantined: list[Row], t: Words) -> File:
    """It bears no as-of date, so that editions can share one copy until the firm files again."""
    used = [
        (period, edition.filings[period["filing_id"]], edition.places.get(period["filing_id"], {}))
        for period in figures.tabled_periods(firm.periods)
    ]
    place = Place(sources_page(firm.ticker), t.language)
    return _render(
        "sources", place, t, edition=None, is_demo=edition.is_demo, listing=firm.listing, used=used,
        quarantined=quarantined,
    )  # fmt: skip


def _render(template: str, place: Place, t: Words, **context: Any) -> File:
    page = _environment().get_template(f"{template}.html.jinja").render(place=place, t=t, **context)
    return place.path, without_controls(page).encode()


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("reports.site"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.globals.update(
        assets=assets(),
        verdict=verdict,
        trend=market.trend,
        calibration_chart=charts.calibration_chart,
        firm_page=firm_page,
        sources_page=sources_page,
        in_language=in_language,
        format_month=format_month,
        TIERS=TIERS,
        FLAGGED=FLAGGED,
        CHANGES=CHANGES,
        LANGUAGES=LANGUAGES,
        KEY_LINES=figures.KEY_LINES,
        DOWNLOADS=DOWNLOADS,
        FEED=FEED,
        DRIFT_REPORT=DRIFT_REPORT,
        NEWEST_SCRIPT=NEWEST_SCRIPT,
        MOST_QUALITY_ROWS=MOST_QUALITY_ROWS,
    )
    return environment
