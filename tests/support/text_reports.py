"""Reports for tests of pulling: tiny PDFs whose text says how they will be read."""

import re
from datetime import date

from extractors.filing import Filing
from extractors.market import Contents
from flows.reading.workers import Reading


def report(text):
    return f"%PDF {text} %%EOF".encode()


def read_by_its_text(paths, hints, **_):
    for path in paths:
        text = path.read_text(encoding="utf-8")
        end = date.fromisoformat(next(iter(re.findall(r"\d{4}-\d\d-\d\d", text)), "2023-03-31"))
        period = {"period_start": date(end.year, 1, 1), "period_end": end}
        faults = ("it does not balance",) if "faulty" in text else ()
        filing = Filing(format="instance", ticker=hints.ticker, currency="IDR", faults=faults, **period)
        yield (
            Reading(path, error="no statements")
            if "unreadable" in text
            else Reading(path, Contents([filing]))
        )
