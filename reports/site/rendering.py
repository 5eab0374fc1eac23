"""Fills a template. Every link is relative, so the site opens from disk or from any folder of a host."""

from functools import cache
from typing import Any, NamedTuple

from jinja2 import Environment

from models.watchlist.levels import observed_like, rate_on_like_evidence, shipped_records
from models.watchlist.tiers import CHANGES, FLAGGED, TIERS
from reports.plain_text import encoded_without_controls
from reports.public import PublicWords
from reports.quoting import place_in_file, place_in_words, quotation
from reports.sentences import events, scores, shift, verdict
from reports.sentences.track_record import track_record
from reports.site import charts
from reports.site.addresses import DRIFT_ANNEX, DRIFT_PAGE, LATEST, firm_page, in_language, sources_page
from reports.site.assets import assets
from reports.site.downloads import DOWNLOADS, LINES_SCRIPT
from reports.site.edition import Edition, Row
from reports.site.feed import FEED
from reports.templating import templates
from reports.words import Words
from wording import LANGUAGES, Language
from wording.formats import format_month

File = tuple[str, bytes]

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


def in_edition(edition: Edition) -> Row:
    # Accuracy on a market that was made up says nothing.
    backtest = None if edition.is_demo else edition.backtest
    return {"edition": edition, "is_demo": edition.is_demo, "backtest": backtest}


def render(template: str, place: Place, t: Words, **context: Any) -> File:
    t = PublicWords(t.language)
    page = _environment().get_template(f"{template}.html.jinja").render(place=place, t=t, **context)
    return place.path, encoded_without_controls(page)


def load_templates() -> None:
    """Those that every edition needs for each firm. Another process does this while it waits for work."""
    for name in ("layout", "parts", "around_firm", "firm", "verdict", "notes"):
        _environment().get_template(f"{name}.html.jinja")


@cache
def _environment() -> Environment:
    environment = templates("reports.site", "templates", is_public=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.globals.update(
        assets=assets(),
        say=verdict,
        why_moved=shift.lines,
        event_name=events.event_name,
        scores=scores,
        shipped_records=shipped_records,
        rate_on_like_evidence=rate_on_like_evidence,
        observed_like=observed_like,
        track_record=track_record,
        calibration_chart=charts.calibration_chart,
        firm_page=firm_page,
        sources_page=sources_page,
        in_language=in_language,
        quotation=quotation,
        place_in_file=place_in_file,
        place_in_words=place_in_words,
        format_month=format_month,
        TIERS=TIERS,
        FLAGGED=FLAGGED,
        CHANGES=CHANGES,
        LANGUAGES=LANGUAGES,
        DOWNLOADS=DOWNLOADS,
        FEED=FEED,
        DRIFT_PAGE=DRIFT_PAGE,
        DRIFT_ANNEX=DRIFT_ANNEX,
        LINES_SCRIPT=LINES_SCRIPT,
        NEWEST_SCRIPT=NEWEST_SCRIPT,
        MOST_QUALITY_ROWS=MOST_QUALITY_ROWS,
    )
    return environment
