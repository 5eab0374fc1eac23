"""What one run has done so far. The warehouse alone cannot tell that from what an earlier run did."""

from dataclasses import dataclass
from datetime import date

from flows.steps.ingest import Arrivals, Ingested


@dataclass
class Doings:
    arrivals: Arrivals | None = None
    ingested: Ingested | None = None
    has_checked_drift: bool = False
    stored_on: date | None = None  # its list's date, once its copy of the warehouse is in place
    standing: date | None = None  # of the earlier run that it would only have repeated
    failure: str | None = None
