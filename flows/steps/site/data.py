"""Gathers what one date's pages show."""

from datetime import date

from flows.home import Home
from flows.home.model_store import load_version
from flows.steps.credit import credit_market
from flows.steps.published import events_since, verdicts_on
from flows.steps.pulse import age_of_list
from models.lifecycle.versions import UnreadableVersion
from models.methods.cnn.image import YEARS, firm_images
from models.watchlist import figure
from models.watchlist.event import Event
from models.watchlist.placement import plain_rows
from reports.set_aside import SetAside
from reports.site.edition import Edition, Firm, Freshness, Point, RatioImage, Row, Spell
from reports.site.figures import FLOWS, OTHER_FLOWS, RATIOS, TRACED_LINES, traced_periods
from reports.site.notes import notes_by_firm
from warehouse import editions, groups, lists, market, notes, snapshots
from warehouse.database import Connection
from warehouse.track_record import issued_record
from wording import Message

IMAGE_MODEL = "cnn"

SNAPSHOT_COLUMNS = [
    "ticker", "is_financial", "statement_age_days", "published_on", "notations_to", *figure.COLUMNS,
    *(ratio.column for ratio in RATIOS),
]  # fmt: skip
PERIOD_COLUMNS = [
    *TRACED_LINES,
    *(f"{line}_ttm" for line in (*FLOWS, *OTHER_FLOWS)),
    *(ratio.column for ratio in RATIOS),
]


def read_edition(
    db: Connection, home: Home, as_of: date, site_url: str | None, drift_reports: list[date]
) -> Edition:
    model_runs = editions.model_runs(db, as_of)
    events = events_since(db, as_of, as_of - editions.SHOWN_FOR, routine_since=as_of)
    firms = _firms(db, home, as_of, model_runs, events)
    tabled = [period["filing_id"] for firm in firms for period in traced_periods(firm)]
    return Edition(
        as_of=as_of,
        is_demo=home.is_demo,
        site_url=site_url,
        freshness=_freshness(db, as_of, firms),
        age=None if home.is_demo else age_of_list(db, as_of),
        firms=firms,
        filings=editions.notable_filings(db, as_of, tabled),
        places=editions.places(db, tabled, TRACED_LINES),
        set_aside=[SetAside(**row) for row in market.set_aside(db, as_of)],
        news=[event for event in events if event.is_news],
        backtest=lists.track_record(db, as_of),
        issued_record=issued_record(db, as_of),
        model_runs=model_runs,
        drift_reports=drift_reports,
        **editions.findings(db, as_of),
    )


def _firms(db: Connection, home: Home, as_of: date, model_runs: list[Row], events: list[Event]) -> list[Firm]:
    snapshot = snapshots.stacked(db, [as_of]).set_index("ticker", drop=False)
    known = {row["ticker"]: row for row in plain_rows(snapshot, SNAPSHOT_COLUMNS)}
    verdicts = verdicts_on(db, as_of)
    firms = {
        each.ticker: Firm(each, known.get(each.ticker) or dict.fromkeys(SNAPSHOT_COLUMNS))
        for each in verdicts
    }

    def of(ticker: str) -> Firm:
        """A firm that has left the list has no page, so what is read of it is dropped."""
        return firms.get(ticker) or Firm(verdicts[0], {})

    points, spells, market_values, periods = editions.pasts(db, as_of, PERIOD_COLUMNS)
    for ticker, *point in points:
        of(ticker).points.append(Point(*point))
    for ticker, *spell in spells:
        of(ticker).spells.append(Spell(*spell))
    for ticker, day, value in market_values:
        of(ticker).market_values.append((day, value))
    for period in periods:
        of(period["ticker"]).periods.append(period)
    for score in editions.scores(db, as_of):
        of(score["ticker"]).scores.append(score)
    for event in events:
        of(event.ticker).events.append(event)
    stakes = groups.owners_of(db, None, as_of)
    for ticker, found in notes_by_firm(notes.of_market(db, as_of), stakes, verdicts).items():
        firms[ticker].notes = found
    credit = credit_market(db, as_of)
    for ticker, firm in firms.items():
        firm.credit = credit.view(ticker)

    if state := _image_state(home, model_runs):
        images, ratios = firm_images(state, snapshot)
        for ticker, image in zip(snapshot.index, images, strict=True):
            if any(score["model"] == IMAGE_MODEL for score in of(ticker).scores):
                shades = image.round().astype(int).reshape(-1, YEARS)[: len(ratios)]
                of(ticker).image = RatioImage(ratios, shades.tolist())
    return list(firms.values())


def _image_state(home: Home, model_runs: list[Row]) -> Row | None:
    version = next((run["model_version"] for run in model_runs if run["model"] == IMAGE_MODEL), None)
    try:
        return load_version(home, version).state if version else None
    except UnreadableVersion as error:
        home.voice.say(Message("firm.no_images", error=error))
        return None


def _freshness(db: Connection, as_of: date, firms: list[Firm]) -> Freshness:
    def days(column: str) -> list[date]:
        return sorted(firm.snapshot[column].date() for firm in firms if firm.snapshot[column])

    ends = days("period_end")
    return Freshness(
        latest_filing=max(days("published_on"), default=None),
        usual_period_end=ends[len(ends) // 2] if ends else None,
        latest_price=editions.latest_price_day(db, as_of),
        notations_to=max(days("notations_to"), default=None),
        stale_reason=lists.stale_reason(db, as_of),
    )
