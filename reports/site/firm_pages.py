"""Each firm's page, and the page of its sources. They are most of a site, so they can be drawn in parts."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from models.lifecycle import gaps
from reports.sentences import scores
from reports.site import charts, figures
from reports.site.addresses import firm_page, in_language, sources_page
from reports.site.edition import Edition, Firm, Row
from reports.site.rendering import File, Place, in_edition, render
from reports.site.timeline import timeline
from reports.words import Words
from wording import LANGUAGES


class Sources(NamedTuple):
    """All that a sources page shows. It has no as-of date, so editions share it until the firm files again."""

    ticker: str
    name: str | None
    is_demo: bool
    used: list[tuple[Row, Row, dict[str, list[Row]]]]  # a period, its filing and the places of its lines
    quarantined: list[Row]

    @property
    def paths(self) -> list[str]:
        return [in_language(sources_page(self.ticker), language) for language in LANGUAGES]


def sources_of(edition: Edition) -> list[Sources]:
    quarantined = defaultdict(list)
    for filing in edition.filings.values():
        if filing["status"] == "quarantined":
            quarantined[filing["ticker"]].append(filing)

    def used(firm: Firm) -> list[tuple[Row, Row, dict[str, list[Row]]]]:
        return [
            (period, edition.filings[period["filing_id"]], edition.places.get(period["filing_id"], {}))
            for period in figures.tabled_periods(firm.periods)
        ]

    return [
        Sources(firm.ticker, firm.verdict.name, edition.is_demo, used(firm), quarantined[firm.ticker])
        for firm in edition.firms
    ]


class FirmPages:
    """Holds only what the pages have in common, so that it is small enough to send to another process."""

    def __init__(self, edition: Edition):
        self._peers = figures.Peers(edition.firms)
        self._edition = replace(edition, firms=[], filings={}, places={}, news=[])
        self._edition.names = edition.names
        self._gaps = gaps.of_runs(edition.model_runs)

    def __call__(self, subjects: list[Firm | Sources]) -> list[File]:
        return [
            self._firm_page(each, t) if isinstance(each, Firm) else _sources_page(each, t)
            for t in map(Words, LANGUAGES)
            for each in subjects
        ]

    def _firm_page(self, firm: Firm, t: Words) -> File:
        lacks = gaps.of_firm(self._gaps, firm.ticker)
        asked = [run["model"] for run in self._edition.model_runs]
        return render(
            "firm",
            Place(firm_page(firm.ticker), t.language),
            t,
            **in_edition(self._edition),
            firm=firm,
            verdict=firm.verdict,
            chance=charts.probability_chart(firm, self._edition.as_of, t),
            money=charts.money_charts(firm, self._edition.as_of, t),
            story=list(timeline(firm.events, t)),
            table=figures.figure_table(firm, t),
            comparisons=self._peers.compare(firm, t),
            models=scores.model_lines(scores.marked(firm.scores, lacks), t),
            gap_notes=list(scores.gap_notes(asked, firm.scores, lacks, t)),
            # The image shows what is known, which is not what the network saw if it read estimates.
            image=None if lacks.get("cnn") else firm.image,
        )


def _sources_page(sources: Sources, t: Words) -> File:
    def lines(period: Row, places: dict[str, list[Row]]) -> list[tuple[str, str, str, list[str]]]:
        return [
            (line, t(f"lines.{line}"), t.number(period[line]), list(map(_place, places.get(line, ()))))
            for line in figures.KEY_LINES
            if period[line] is not None
        ]

    used = [(period, filing, lines(period, places)) for period, filing, places in sources.used]
    place = Place(sources_page(sources.ticker), t.language)
    return render("sources", place, t, edition=None, **sources._asdict() | {"used": used})


def _place(line: Row) -> str:
    return f"{line['location']} · {line['caption']}" if line["caption"] else line["location"]
