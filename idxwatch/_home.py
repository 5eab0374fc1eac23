"""`idxwatch.open`"""

from collections.abc import Mapping, Sequence
from datetime import date
from os import PathLike
from pathlib import Path

import pandas as pd

from flows import home as folders
from flows.cli.options import chosen_home
from flows.steps.check.step import check_ticker
from flows.steps.portfolio.reading import read_portfolio
from flows.steps.published import verdicts_on
from idxwatch._errors import Refusal, as_refusal, caution
from idxwatch._firm import Firm, ticker_of
from idxwatch._frames import day_of, frame_of, words_in
from reports.portfolio.holdings import RECORD_COLUMNS
from reports.sentences import verdict
from reports.site.downloads import watchlist_table
from warehouse import database, frames, lists, query
from wording import Language


class Home:
    """A home folder, for reading. Each call opens the warehouse afresh, so it holds up no run and sees the latest."""

    def __init__(self, folder: folders.Home) -> None:
        self._folder, self._t = folder, folder.voice
        self.path: Path = folder.root

    def watchlist(self, as_of: date | str | None = None) -> pd.DataFrame:
        """Every listed firm, the worst first, on the list that stood at `as_of` or on the latest."""
        with as_refusal(self._t), database.read(self._folder.warehouse) as db:
            day = lists.standing_list(db, day_of(as_of))
            verdicts, stale_reason = verdicts_on(db, day), lists.stale_reason(db, day)
        caution([self._t("portfolio.stale", reason=self._t.message(stale_reason))] if stale_reason else [])
        header, rows = watchlist_table(verdicts, self._folder.is_demo)
        frame = frame_of(rows, header).drop(columns="reasons_id")
        tier_lines = [verdict.tier_line(each, self._t) for each in verdicts]
        frame.insert(header.index("tier") + 1, "verdict", tier_lines)
        return frame.assign(reasons=[verdict.reasons(each.reasons, self._t) for each in verdicts])

    def portfolio(self, as_of: date | str | None = None) -> pd.DataFrame:
        """One row a holding, the worst first, with the fields of `idxwatch portfolio --json`."""
        with as_refusal(self._t):
            held = read_portfolio(self._folder, day_of(as_of))
        caution(held.cautions(self._t))
        return frame_of(held.as_dicts(self._t), RECORD_COLUMNS)

    def firm(self, ticker: str, as_of: date | str | None = None) -> Firm:
        """One firm's verdict. On a date that has no list, it is worked out from what was public then."""
        with as_refusal(self._t):
            checked = check_ticker(self._folder, ticker_of(ticker), day_of(as_of))
            with database.read(self._folder.warehouse) as db:
                statements = frames.firm_periods(db, checked.verdict.ticker, checked.verdict.as_of)
        return Firm(checked, statements, self._t)

    def sql(self, text: str, parameters: Sequence[object] | Mapping[str, object] = ()) -> pd.DataFrame:
        """The rows of a query over the views. `parameters` fill its `?` or `$name` places."""
        with as_refusal(self._t), database.read(self._folder.warehouse) as db:
            return query.as_frame(db, text, parameters)

    def __repr__(self) -> str:
        return f"idxwatch.open({str(self.path)!r})"


def open(path: str | PathLike[str] | None = None, language: Language | None = None) -> Home:
    """The home at `path`, else at IDXWATCH_HOME, else at ~/idxwatch. It speaks the home's language by default."""
    folder = chosen_home(None if path is None else Path(path), language and words_in(language).language)
    if not any(each.exists() for each in (folder.warehouse, folder.holdings, folder.archive)):
        raise Refusal(folder.voice("library.no_home", path=folder.root))
    return Home(folder)
