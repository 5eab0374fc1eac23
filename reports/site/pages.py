"""The pages about the whole market."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from reports.drift.summary import DriftSummary
from reports.public import PublicWords
from reports.sentences.events import firms_by_news
from reports.site import market
from reports.site.addresses import DRIFT_PAGE, in_language
from reports.site.edition import Edition, Row
from reports.site.feed import FEED, feed
from reports.site.rendering import NEWEST_SCRIPT, File, Place, in_edition, render
from reports.words import Words
from wording import LANGUAGES, joined

Names = Mapping[str, Sequence[str]]  # all that each firm has gone by, by ticker


def market_pages(edition: Edition, names: Names, has_annex: bool) -> Iterator[File]:
    """Those of one date's folder, by their paths in it."""
    checked_on = edition.drift[0]["as_of"] if edition.drift else edition.as_of
    drift = DriftSummary.of(edition.drift, checked_on, edition.model_runs, edition.as_of, edition.is_demo)
    shared = in_edition(edition) | {"concerns": _concerns(edition), "drift": drift}
    for t in map(Words, LANGUAGES):
        yield render("index", Place("index.html", t.language), t, **_market(edition, names, t))
        for page in ("record", "quality"):
            yield render(page, Place(f"{page}.html", t.language), t, **shared)
        if drift.findings:
            yield render("drift", Place(DRIFT_PAGE, t.language), t, **shared, has_annex=has_annex)


def front_files(edition: Edition, names: Names, views: Mapping[str, Sequence[Any]]) -> Iterator[File]:
    """What the newest edition puts at the site's root. `views` has each exported view's dictionary."""
    yield NEWEST_SCRIPT, f'window.newestAsOf = "{edition.as_of}";\n'.encode()
    for t in map(PublicWords, LANGUAGES):
        yield in_language(FEED, t.language), feed(edition, t)
        yield render("data", Place("data.html", t.language, False), t, **in_edition(edition), views=views)
        yield render("index", Place("index.html", t.language, False), t, **_market(edition, names, t))


def archive_pages(counts: Mapping[date, Mapping[str, int]], is_demo: bool) -> Iterator[File]:
    """The list of editions, from each one's number of firms by tier."""
    editions = sorted(counts.items(), key=lambda edition: edition[0], reverse=True)
    for t in map(Words, LANGUAGES):
        place = Place("archive.html", t.language, False)
        yield render("archive", place, t, edition=None, is_demo=is_demo, editions=editions)


def tier_counts(edition: Edition) -> Counter[str]:
    return Counter(firm.verdict.tier for firm in edition.firms)


def _market(edition: Edition, names: Names, t: Words) -> Row:
    mixes = market.sector_mixes(edition)
    return in_edition(edition) | {
        "counts": tier_counts(edition),
        "falling": market.falling(edition),
        "news": firms_by_news(edition.news, edition.previous_as_of, t),
        "mixes": mixes,
        "other_names": {
            ticker: market.other_names(name, names.get(ticker, ())) for ticker, name in edition.names.items()
        },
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
            filing | {"reason": joined(filing["warnings"])}
            for filing in filings
            if filing["warnings"] and filing["status"] == "accepted"
        ],
    }
