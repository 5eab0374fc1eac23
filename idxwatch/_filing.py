"""`idxwatch.read`"""

from os import PathLike
from pathlib import Path

import pandas as pd

from extractors import filing as extracted
from extractors.filing import STANDARD_LINES, Hints, NoteRow, ReportedLine
from flows.reading.unstored import filings_in
from flows.reading.workers import read_path
from idxwatch._errors import Refusal, caution
from idxwatch._firm import ticker_of
from reports.plain_text import printable
from reports.terminal.filing import filing_table
from reports.words import Words
from wording import Message


class Filing:
    """One financial report, in full units of its `currency`. Flows are from `period_start`."""

    def __init__(self, filing: extracted.Filing) -> None:
        self._filing = filing
        self.ticker, self.name = filing.ticker, filing.name
        self.period_start, self.period_end = filing.period_start, filing.period_end
        self.currency, self.industry = filing.currency, filing.industry
        self.format, self.audit_opinion = filing.format, filing.audit_opinion
        self.repairs, self.warnings = list(filing.repairs), [*filing.faults, *filing.warnings]

    @property
    def figures(self) -> pd.DataFrame:
        """The standard lines, such as total_assets, each with its value and comparative."""
        amounts = {"value": self._filing.figures, "comparative": self._filing.comparatives}
        frame = pd.DataFrame(amounts, index=pd.Index(STANDARD_LINES, name="line"), dtype=float)
        return frame.dropna(how="all")

    @property
    def balance_sheet(self) -> pd.DataFrame:
        return self._statement("balance_sheet")

    @property
    def profit_or_loss(self) -> pd.DataFrame:
        return self._statement("profit_or_loss")

    @property
    def cash_flow(self) -> pd.DataFrame:
        return self._statement("cash_flow")

    @property
    def notes(self) -> pd.DataFrame:
        """Loans by lender, receivables by age and a bank's loans by grade, with no subtotals."""
        return pd.DataFrame(self._filing.notes, columns=NoteRow._fields)

    def _statement(self, statement: str) -> pd.DataFrame:
        lines = [line for line in self._filing.lines if line.statement == statement]
        frame = pd.DataFrame(lines, columns=ReportedLine._fields)
        shown = frame[["label", "value", "comparative", "standard_line", "concept", "location"]]
        return shown.astype({"value": float, "comparative": float})

    def __repr__(self) -> str:
        return printable(filing_table(self._filing, Words("en")))


def read(path: str | PathLike[str], ticker: str | None = None) -> Filing:
    """Reads a report of any format, and stores nothing. `ticker` is for a PDF that prints none."""
    file, ticker = Path(path).expanduser(), ticker and ticker_of(ticker)
    filings, warnings = filings_in(read_path(file, Hints(ticker)), ticker)
    if len({(each.ticker, each.period_end) for each in filings}) > 1:
        raise Refusal(Message("library.many_statements", path=file, count=len(filings)))
    caution(f"{file}: {doubt}" for doubt in (*filings[0].faults, *warnings))
    return Filing(filings[0])
