"""Level stamps and watermarks, which have a colour of their own and run into the page's text."""

from collections import Counter, defaultdict

from extractors.pdf.pages.words import Word

FEWEST_COLLISIONS = 4  # letters, and a twentieth of those in that colour and size
LARGEST_SHARE = 0.2  # of the page's letters


def unstamped(glyphs: list[Word], colours: list[str]) -> list[Word]:
    """The glyphs without those of a stamp. Coloured headings stay, as they collide with nothing."""
    if len(counts := Counter(colours)) < 2:
        return glyphs
    usual = counts.most_common(1)[0][0]
    by_level: dict[int, list[Word]] = defaultdict(list)
    by_ink: dict[tuple[str, int], list[Word]] = defaultdict(list)
    for glyph, colour in zip(glyphs, colours, strict=True):
        if colour == usual:
            by_level[round(glyph.middle)].append(glyph)
        else:
            by_ink[colour, round(glyph.height)].append(glyph)

    def collides(glyph: Word) -> bool:
        return any(
            glyph.left < other.centre < glyph.right and other.text != glyph.text  # and is not its shadow
            for level in range(round(glyph.top) + 1, round(glyph.bottom))
            for other in by_level.get(level, ())
        )

    stamped = {
        glyph
        for ink in by_ink.values()
        if len(ink) < LARGEST_SHARE * len(glyphs)
        and sum(map(collides, ink)) >= max(FEWEST_COLLISIONS, len(ink) / 20)
        for glyph in ink
    }
    return [glyph for glyph in glyphs if glyph not in stamped]
