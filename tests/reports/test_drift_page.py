from datetime import date

from models.drift.finding import Finding
from reports.drift.page import DriftResults, drift_report
from wording import Message


def test_the_summary_is_in_the_homes_language():
    detail = Message("drift.faults.unreadable", faulty=3, total=1200)
    alarm = Finding("quality", None, "files", "unreadable", 0.0025, 0.001, True, detail)
    page = drift_report(DriftResults(date(2024, 7, 1), [alarm], [], language="id"))
    for text in ("Pergeseran data per 2024-07-01", "3 dari 1.200 berkas", "0,0025"):
        assert text in page
