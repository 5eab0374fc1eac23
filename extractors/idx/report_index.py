"""IDX's index of a period's financial reports, and the order in which a report's attachments are worth fetching."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from extractors.typed import in_jakarta
from wording import Message

# IDX's name for each report of a year, with the month and day on which it ends for most issuers.
PERIODS = {"tw1": (3, 31), "tw2": (6, 30), "tw3": (9, 30), "audit": (12, 31)}

# Cheapest first: each is smaller, or surer to read, than those after it.
STANDARD_NAMES = (
    r"instance.*\.zip",
    r"inlinexbrl.*\.zip",
    r"financialstatement-.*\.xlsx",
    r"financialstatement-.*\.pdf",
)
NOT_STATEMENTS = re.compile(r"annual ?report|che?c?klis|surat|\bsrt\b|pengantar|pernyataan|\b(spd|bod)\b")
REVISED = re.compile(r"\brev(\b|is)|koreksi|ralat")
SMALLEST_TYPESET_REPORT = 400_000  # bytes; below this stand cover letters
MOST_TYPESET_REPORTS = 2


class Attachment(NamedTuple):
    name: str
    path: str
    size: int  # 0 where IDX does not say


@dataclass(frozen=True, slots=True)
class Report:
    ticker: str
    year: int
    period: str
    listed_at: datetime  # Jakarta time; an amendment moves it
    attachments: tuple[Attachment, ...]

    def candidates(self) -> list[Attachment]:
        """The attachments that may hold the statements, the most promising first."""
        unique = list(dict.fromkeys(self.attachments))
        standard = [
            file for name in STANDARD_NAMES for file in unique if re.fullmatch(name, file.name.lower())
        ]
        typeset = [file for file in unique if file not in standard and _may_be_typeset_report(file)]
        typeset.sort(key=lambda file: (not REVISED.search(_words(file)), -file.size))
        return standard + typeset[:MOST_TYPESET_REPORTS]


def parse_report(row: Any) -> Report:
    """One item of the index's `Results`. Raises KeyError, TypeError or ValueError for a malformed one."""
    period = str(row["Report_Period"]).lower()
    if period not in PERIODS:
        raise ValueError(Message("replies.unknown_period", period=period))
    listed_at = in_jakarta(datetime.fromisoformat(row["File_Modified"]))
    if listed_at.year < 2000:
        raise ValueError(Message("replies.implausible_time", time=listed_at))
    if not 1990 < (year := int(row["Report_Year"])) < 2200:
        raise ValueError(Message("replies.not_a_year", year=year))
    attachments = tuple(
        Attachment(str(file["File_Name"]).strip(), str(file["File_Path"]), int(file.get("File_Size") or 0))
        for file in row["Attachments"] or ()
        if file["File_Path"]
    )
    return Report(parse_stock_code(row["KodeEmiten"]), year, period, listed_at, attachments)


def parse_stock_code(code: Any) -> str:
    if not isinstance(code, str) or not re.fullmatch(r"[A-Z0-9]{2,8}", ticker := code.strip().upper()):
        raise ValueError(Message("replies.not_a_ticker", value=repr(code)[:40]))
    return ticker


def _words(file: Attachment) -> str:
    return file.name.lower().replace("_", " ")


def _may_be_typeset_report(file: Attachment) -> bool:
    is_letter = 0 < file.size < SMALLEST_TYPESET_REPORT or NOT_STATEMENTS.search(_words(file))
    return file.name.lower().endswith(".pdf") and not is_letter
