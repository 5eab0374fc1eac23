"""The pages about the whole market."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import Any

from markupsafe import Markup

from reports.drift.summary import DriftSummary
from reports.public import PublicWords
from reports.sentences.events import firms_by_news
from reports.sentences.verdict import common_gaps
from reports.site import market
from reports.site.addresses import DRIFT_PAGE, FIRMS, in_language
from reports.site.edition import Edition, Row
from reports.site.feed import FEED, feed
from reports.site.rendering import NEWEST_SCRIPT, File, Place, in_edition, render
from reports.words import Words
from wording import LANGUAGES, Language, joined

Names = Mapping[str, Sequence[str]]  # all that each firm has gone by, by ticker


class Watchlist:
    """The edition's first page and the site's, which differ only in their links."""

    def __init__(self, edition: Edition, names: Names):
        self._edition, self._names = edition, names
        self._worded: dict[Language, Row] = {}

    def page(self, t: Words, is_in_edition: bool) -> File:
        place = Place("index.html", t.language, is_in_edition)
        if t.language not in self._worded:
            self._worded[t.language] = self._in_words(place, PublicWords(t.language))
        shown = self._worded[t.language]
        # No text can pass for a link, since its quotes are escaped.
        rows = shown["rows"].replace(f'<a href="{FIRMS}/', f'<a href="{place.edition_page(FIRMS)}/')
        return render("index", place, t, **shown | {"rows": Markup(rows)})

    @cached_property
    def _in_any_language(self) -> Row:
        edition = self._edition
        return in_edition(edition) | {
            "counts": tier_counts(edition),
            "falling": market.falling(edition),
            "mixes": market.sector_mixes(edition),
            "trends": {firm.ticker: market.trend(firm, edition.as_of) for firm in edition.firms},
            "other_names": {
                ticker: market.other_names(name, self._names.get(ticker, ()))
                for ticker, name in edition.names.items()
            },
        }

    def _in_words(self, place: Place, t: Words) -> Row:
        edition, shown = self._edition, self._in_any_language
        return shown | {
            "news": firms_by_news(edition.news, edition.previous_as_of, t),
            "gaps": common_gaps([firm.verdict for firm in edition.firms], t),
            "sector_choices": sorted((t.sector(mix.sector), mix.sector or "") for mix in shown["mixes"]),
            "rows": render("rows", place, t, **shown)[1].decode(),
        }


def market_pages(edition: Edition, watchlist: Watchlist, has_annex: bool) -> Iterator[File]:
    """Those of one date's folder, by their paths in it."""
    checked_on = edition.drift[0]["as_of"] if edition.drift else edition.as_of
    drift = DriftSummary.of(edition.drift, checked_on, edition.model_runs, edition.as_of, edition.is_demo)
    shared = in_edition(edition) | {"concerns": _concerns(edition), "drift": drift}
    for t in map(Words, LANGUAGES):
        yield watchlist.page(t, is_in_edition=True)
        for page in ("record", "quality"):
            yield render(page, Place(f"{page}.html", t.language), t, **shared)
        if drift.findings:
            yield render("drift", Place(DRIFT_PAGE, t.language), t, **shared, has_annex=has_annex)


def front_files(edition: Edition, watchlist: Watchlist) -> Iterator[File]:
    """What the newest edition puts at the site's root."""
    yield NEWEST_SCRIPT, f'window.newestAsOf = "{edition.as_of}";\n'.encode()
    for t in map(PublicWords, LANGUAGES):
        yield in_language(FEED, t.language), feed(edition, t)
        yield watchlist.page(t, is_in_edition=False)


def data_pages(edition: Edition, views: Mapping[str, Sequence[Any]]) -> Iterator[File]:
    """At the root too. `views` has each exported view's dictionary."""
    for t in map(Words, LANGUAGES):
        yield render("data", Place("data.html", t.language, False), t, **in_edition(edition), views=views)


def archive_pages(counts: Mapping[date, Mapping[str, int]], is_demo: bool) -> Iterator[File]:
    """The list of editions, from each one's number of firms by tier."""
    editions = sorted(counts.items(), key=lambda edition: edition[0], reverse=True)
    for t in map(Words, LANGUAGES):
        place = Place("archive.html", t.language, False)
        yield render("archive", place, t, edition=None, is_demo=is_demo, editions=editions)


def tier_counts(edition: Edition) -> Counter[str]:
    return Counter(firm.verdict.tier for firm in edition.firms)


def _concerns(edition: Edition) -> dict[str, list[Row]]:
    filings = edition.filings
    return {
        "quarantined": [filing for filing in filings if filing["status"] == "quarantined"],
        "unreadable": edition.unreadable,
        "repaired": [filing for filing in filings if filing["status"] == "repaired"],
        "disagreements": [
            filing | {"reason": filing["disagreement"]} for filing in filings if filing["disagreement"]
        ],
        "doubts": [
            filing | {"reason": joined(filing["warnings"])}
            for filing in filings
            if filing["warnings"] and filing["status"] == "accepted"
        ],
    }
