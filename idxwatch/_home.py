"""`idxwatch.open`"""

from collections.abc import Mapping, Sequence
from datetime import date
from os import PathLike
from pathlib import Path

import pandas as pd

from flows import home as folders
from flows.cli.options import chosen_home, chosen_language
from flows.steps.check.step import check_ticker
from flows.steps.portfolio.reading import read_portfolio
from idxwatch._errors import Refusal, as_refusal, caution
from idxwatch._firm import Firm, ticker_of
from idxwatch._frames import day_of, frame_of, words_in
from models.watchlist.tiers import TIERS
from reports.portfolio.holdings import RECORD_COLUMNS
from reports.sentences import verdict
from reports.site.downloads import watchlist_table
from reports.words import Words
from warehouse import database, frames, lists, query
from wording import Language


class Home:
    """A home folder, for reading. Each call opens the warehouse afresh, so it holds up no run and sees the latest."""

    def __init__(self, folder: folders.Home, t: Words) -> None:
        self._folder, self._t = folder, t
        self.path: Path = folder.root

    def watchlist(self, as_of: date | str | None = None) -> pd.DataFrame:
        """Every listed firm, the worst first, on the list that stood at `as_of` or on the latest."""
        with as_refusal(), database.read(self._folder.warehouse) as db:
            day = lists.standing_list(db, day_of(as_of))
            listings, stale_reason = lists.listings(db, day, TIERS), lists.stale_reason(db, day)
        caution([self._t("portfolio.stale", reason=self._t.message(stale_reason))] if stale_reason else [])
        header, rows = watchlist_table(listings, self._folder.is_demo)
        frame = frame_of(rows, header).drop(columns="reasons_id")
        frame.insert(
            header.index("tier") + 1, "verdict", [verdict.tier_line(each, self._t) for each in listings]
        )
        return frame.assign(reasons=[verdict.reasons(each["reason_details"], self._t) for each in listings])

    def portfolio(self, as_of: date | str | None = None) -> pd.DataFrame:
        """One row a holding, the worst first, with the fields of `idxwatch portfolio --json`."""
        with as_refusal():
            held = read_portfolio(self._folder, day_of(as_of))
        caution(held.cautions(self._t))
        return frame_of(held.as_dicts(self._t), RECORD_COLUMNS)

    def firm(self, ticker: str, as_of: date | str | None = None) -> Firm:
        """One firm's verdict. On a date that has no list, it is worked out from what was public then."""
        with as_refusal():
            checked = check_ticker(self._folder, ticker_of(ticker), day_of(as_of), self._t)
            with database.read(self._folder.warehouse) as db:
                statements = frames.firm_periods(db, checked.listing["ticker"], checked.listing["as_of"])
        return Firm(checked, statements, self._t)

    def sql(self, text: str, parameters: Sequence[object] | Mapping[str, object] = ()) -> pd.DataFrame:
        """The rows of a query over the views. `parameters` fill its `?` or `$name` places."""
        with as_refusal(), database.read(self._folder.warehouse) as db:
            return query.as_frame(db, text, parameters)

    def __repr__(self) -> str:
        return f"idxwatch.open({str(self.path)!r})"


def open(path: str | PathLike[str] | None = None, language: Language | None = None) -> Home:
    """The home at `path`, else at IDXWATCH_HOME, else at ~/idxwatch. It speaks the home's language by default."""
    folder = chosen_home(None if path is None else Path(path))
    if not any(each.exists() for each in (folder.warehouse, folder.holdings, folder.archive)):
        raise Refusal(
            f"{folder.root} is no home yet. `idxwatch start` makes one, and `idxwatch demo` a fictional one."
        )
    return Home(folder, words_in(chosen_language(folder, language)))
