"""One firm of a home."""

import pandas as pd

from extractors.typed import parse_ticker
from flows.errors import refusing
from idxwatch._frames import frame_of
from reports.notebook.firm import firm_html
from reports.plain_text import printable
from reports.sentences.verdict import reasons, tier_line
from reports.terminal.check import Checked, check_text
from reports.words import Words


class Firm:
    """A firm's verdict as `idxwatch check` gives it, with the statements that were public by then."""

    def __init__(self, checked: Checked, statements: pd.DataFrame, t: Words) -> None:
        self._checked, self._t, verdict = checked, t, checked.verdict
        self.ticker, self.name, self.as_of = verdict.ticker, verdict.name, verdict.as_of
        self.tier, self.verdict = verdict.tier, tier_line(verdict, t)
        self.probability, self.halted_since = verdict.probability, verdict.halted_since
        self.halt_probability, self.loss_probability = verdict.chance_of("halt"), verdict.chance_of("loss")
        self.reasons = reasons(verdict.reasons, t)
        self.scores = frame_of(checked.scores, ["model", "value", "class", "flagged", "estimated"])
        self.statements = statements

    def __repr__(self) -> str:
        return printable(check_text(self._checked, self._t))

    def _repr_html_(self) -> str:
        return firm_html(self._checked, self._t)


def ticker_of(text: str) -> str:
    with refusing(ValueError):
        return parse_ticker(text)
