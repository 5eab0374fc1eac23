"""What has been fetched of one report, and which of its attachments is the one to keep."""

from datetime import date, datetime

from pydantic import BaseModel

from extractors.idx.report_index import Attachment, Report


class SavedFile(BaseModel):
    name: str
    attachment: str  # its path at IDX
    sha256: str
    period_end: date | None  # None if it could not be read
    is_sound: bool  # it was read, and passed its checks

    @property
    def merit(self) -> tuple[bool, bool]:
        return self.is_sound, self.period_end is not None


class Version(BaseModel):
    """One report as the report index had it at one time. An amendment is another version."""

    ticker: str
    listed_at: datetime
    file: SavedFile | None = None  # the best attachment so far
    rejected: list[str] = []  # paths of attachments that arrived whole, and were no better
    failures: int = 0  # runs that could not fetch it

    @property
    def is_settled(self) -> bool:
        return self.file is not None and self.file.is_sound

    def untried(self, report: Report) -> list[Attachment]:
        """Issuers add attachments without moving the index's time, so an unsettled report may gain one."""
        tried = {*self.rejected, self.file and self.file.attachment}
        return [] if self.is_settled else [each for each in report.candidates() if each.path not in tried]

    def keep_the_better(self, new: SavedFile) -> str | None:
        """Gives the name of the file that is no longer wanted, if there is one."""
        if self.file is None:
            self.file = new
            return None
        self.file, worse = (new, self.file) if new.merit > self.file.merit else (self.file, new)
        self.rejected.append(worse.attachment)
        return worse.name if worse.name != self.file.name else None
