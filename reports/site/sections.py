"""What a firm's pages show that seldom changes from one edition to the next."""

from collections.abc import Callable
from typing import Any, NamedTuple

from reports.sentences import credit
from reports.site.addresses import firm_page, sources_page
from reports.site.charts import statement_charts, with_unit
from reports.site.edition import Firm, RatioImage, Row
from reports.site.figures import Standing, figure_table
from reports.site.packed import Packed
from reports.site.rendering import Place, render
from reports.site.sources import sources
from reports.site.timeline import timeline
from reports.words import Words
from wording import Language

SOURCES = "sources"  # a whole page. The others have their places in the firm's own.

# By template: what it shows, from the section's `given`.
_SHOWN: dict[str, Callable[..., Row]] = {
    "amounts": lambda t, periods: {
        "charts": {k: with_unit(v, t) for k, v in statement_charts(periods).items()}
    },
    "story": lambda t, events: {"story": list(timeline(events, t))},
    "figures": lambda t, periods: {"table": figure_table(periods, t)},
    "credit": lambda t, view: {"view": view, "say_credit": credit},
    "ratios": lambda t, standings: {"comparisons": [each.worded(t) for each in standings]},
    "image": lambda t, rows: {"rows": rows},
    "notes": lambda t, notes: {"notes": notes, "edition": {"names": notes.linked}},
    SOURCES: lambda t, periods, filed, about: sources(periods, filed) | about | {"edition": None},
}


class Section(NamedTuple):
    """It is drawn from these fields alone, so while they and the code stay the same, so does it."""

    name: str
    ticker: str
    given: tuple[Packed[Any], ...]

    def place(self, language: Language) -> Place:
        """The page that it is on."""
        return Place((sources_page if self.name == SOURCES else firm_page)(self.ticker), language)

    def draw(self, languages: tuple[Language, ...]) -> list[bytes]:
        given, drawn = [each.open() for each in self.given], []
        for t in map(Words, languages):
            shown = _SHOWN[self.name](t, *given)
            drawn.append(render(self.name, self.place(t.language), t, ticker=self.ticker, **shown)[1])
        return drawn


def sections(firm: Firm, standings: list[Standing], image: RatioImage | None) -> list[Section]:
    """In the order of the firm's page."""
    given: dict[str, Packed[Any]] = {
        "amounts": firm.periods,
        "story": firm.events,
        "figures": firm.periods,
        "credit": firm.credit,
        "ratios": Packed(standings),
        "notes": firm.notes,
        "image": Packed(list(zip(*image, strict=True)) if image else []),
    }
    return [Section(name, firm.ticker, (each,)) for name, each in given.items()]


def page_of_sources(firm: Firm, is_demo: bool) -> Section:
    about = Packed({"name": firm.verdict.name, "is_demo": is_demo})
    return Section(SOURCES, firm.ticker, (firm.periods, firm.filed, about))
