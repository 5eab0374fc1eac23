"""Corrects a filing's scale where the file itself shows which of two readings is right."""

import re
from dataclasses import replace

from extractors.checks import is_plausible_size
from extractors.filing import Filing, ReportedLine, UnreadableFile
from wording import Message

PER_SHARE = re.compile(r"per ?(share|saham)", re.I)
FEWEST_TELLING_AMOUNTS = 10


def is_per_share(line: ReportedLine) -> bool:
    return bool(PER_SHARE.search(line.concept or line.label or ""))


def rescaled(filing: Filing, factor: float, repair: Message | None = None) -> Filing:
    """Every amount times `factor`, apart from those per share and stated ratios."""

    def times(amount: float) -> float:
        return amount * factor if factor >= 1 else amount / round(1 / factor)  # dividing is exact

    def scale_line(line: ReportedLine) -> ReportedLine:
        if is_per_share(line):
            return line
        return line._replace(
            value=line.value and times(line.value), comparative=line.comparative and times(line.comparative)
        )

    def scale_all(amounts: dict[str, float]) -> dict[str, float]:
        return {line: amount if line == "eps" else times(amount) for line, amount in amounts.items()}

    return replace(
        filing,
        lines=tuple(map(scale_line, filing.lines)),
        notes=tuple(
            row if row.note == "stated_ratios" else row._replace(amount=times(row.amount))
            for row in filing.notes
        ),
        figures=scale_all(filing.figures),
        comparatives=scale_all(filing.comparatives),
        repairs=(*filing.repairs, repair) if repair else filing.repairs,
    )


def settle_scale(filing: Filing, factor: float, contradiction: Message) -> Filing:
    """Takes the other reading, `factor` times this one, only if this one's size is impossible and its is not."""
    assets = filing.figures.get("total_assets", 0)
    if not is_plausible_size(assets, filing.currency) and is_plausible_size(assets * factor, filing.currency):
        amounts = {"currency": filing.currency, "assets": assets, "taken": assets * factor}
        return rescaled(filing, factor, Message("filing.rescaled", cause=contradiction, **amounts))
    return filing.with_warnings(Message("filing.scale_in_doubt", cause=contradiction))


def in_full_units(filing: Filing) -> Filing:
    """Printed amounts are meant to be in the stated rounding, but some are full whatever it says."""
    if filing.rounding is None:
        raise UnreadableFile(Message("filing.no_rounding"))
    if filing.rounding == 1:
        return filing
    stated = Message("filing.stated_rounding", unit=filing.rounding)
    amounts = [line.value for line in filing.lines if line.value and not is_per_share(line)]
    if len(amounts) >= FEWEST_TELLING_AMOUNTS and all(amount % filing.rounding == 0 for amount in amounts):
        return rescaled(filing, 1, Message("filing.taken_as_full", stated=stated))
    scaled = rescaled(filing, filing.rounding)
    if is_plausible_size(scaled.figures.get("total_assets", 0), filing.currency):
        return scaled
    return settle_scale(scaled, 1 / filing.rounding, stated)
