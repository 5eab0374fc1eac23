"""One firm of a home."""

from datetime import date

import pandas as pd

from extractors.typed import parse_ticker
from flows.errors import Refusal
from idxwatch._frames import frame_of
from reports.notebook.firm import firm_html
from reports.plain_text import printable
from reports.sentences import verdict
from reports.terminal.check import Checked, check_text
from reports.words import Words


class Firm:
    """A firm's verdict as `idxwatch check` gives it, with the statements that were public by then."""

    def __init__(self, checked: Checked, statements: pd.DataFrame, t: Words) -> None:
        self._checked, self._t, listing = checked, t, checked.listing
        self.ticker: str = listing["ticker"]
        self.name: str | None = listing["name"]
        self.as_of: date = _day(listing["as_of"])
        self.tier: str = listing["tier"]
        self.verdict: str = verdict.tier_line(listing, t)
        self.probability: float | None = listing["probability"]
        self.halt_probability: float | None = listing["halt_probability"]
        self.loss_probability: float | None = listing["loss_probability"]
        self.halted_since: date | None = listing["halted_since"] and _day(listing["halted_since"])
        self.reasons: list[str] = verdict.reasons(listing["reason_details"], t)
        self.scores = frame_of(checked.scores, ["model", "value", "class", "flagged"])
        self.statements = statements

    def __repr__(self) -> str:
        return printable(check_text(self._checked, self._t))

    def _repr_html_(self) -> str:
        return firm_html(self._checked, self._t)


def ticker_of(text: str) -> str:
    try:
        return parse_ticker(text)
    except ValueError as error:
        raise Refusal(str(error)) from None


def _day(moment: date) -> date:
    return pd.Timestamp(moment).date()
