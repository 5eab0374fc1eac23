"""Figures in words. None is shown without its day, nor without its basis where that is not the usual one."""

from collections.abc import Iterable, Iterator, Mapping

from models.watchlist.figure import VIEWS, Figure
from models.watchlist.verdict import Reason
from reports.words import Words


def compared(now: Mapping[str, Figure], before: Mapping[str, Figure], t: Words) -> Iterator[str]:
    """A sentence for each figure of one statement, set against an earlier one only if that is of the same basis."""
    for name, figure in now.items():
        amount = _with_basis(t.money(figure.value, figure.currency or ""), [figure], t)
        if (earlier := before.get(name)) and figure.is_like(earlier):
            was = t.money(earlier.value, earlier.currency or "")
            amount = t("figure.against", now=amount, before=was, day=earlier.day)
        yield f"{t(f'figure.{name}')}: {amount}."


def sources(reasons: Iterable[Reason], t: Words) -> str:
    """One sentence on where the figures of these reasons are from."""
    by_source: dict[tuple[str, object], list[Figure]] = {}
    for figure in (each for reason in reasons for each in reason.figures.values() if each.day):
        source = figure.source if figure.source in VIEWS.values() else "statement"
        by_source.setdefault((source, figure.day), []).append(figure)
    named = [
        _with_basis(t(f"figure.{source}", day=day), found, t) for (source, day), found in by_source.items()
    ]
    return t("figure.sources", sources=named) if named else ""


def unusual_bases(figures: Iterable[Figure], t: Words) -> list[str]:
    return [t(key) for key in keys_of_unusual_bases(figures)]


def keys_of_unusual_bases(figures: Iterable[Figure]) -> list[str]:
    bases = {part for figure in figures for part in (figure.basis.span, figure.basis.share)}
    return [f"figure.{part}" for part in ("annualised", "parent") if part in bases]


def _with_basis(text: str, figures: list[Figure], t: Words) -> str:
    unusual = unusual_bases(figures, t)
    return f"{text} ({', '.join(unusual)})" if unusual else text
