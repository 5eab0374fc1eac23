"""Gathers what one date's pages show."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime

from flows.home import Home
from flows.home.model_store import load_version
from flows.steps.credit import credit_market
from flows.steps.published import events_since, verdicts_on
from flows.steps.pulse import age_of_list
from models.evaluation.outcomes import DISTRESS_LETTERS
from models.lifecycle.versions import UnreadableVersion
from models.methods.cnn.image import YEARS, firm_images, yearly_columns
from models.watchlist import figure
from models.watchlist.event import Event
from models.watchlist.placement import plain_rows
from reports.set_aside import SetAside
from reports.site.edition import Edition, Filed, Firm, Freshness, Point, RatioImage, Row, Spell
from reports.site.figures import FLOWS, OTHER_FLOWS, RATIOS, TRACED_LINES, Peers, traced_periods
from reports.site.notes import notes_by_firm
from reports.site.packed import Packed
from warehouse import editions, groups, lists, market, notes, snapshots
from warehouse.database import Connection, empty_cache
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
    firms = _firms(db, home, as_of, model_runs)
    empty_cache(db)
    news = _add_events(db, as_of, firms)
    empty_cache(db)
    peers, remarked_on = _add_statements(db, as_of, firms)
    empty_cache(db)
    return Edition(
        as_of=as_of,
        is_demo=home.is_demo,
        site_url=site_url,
        freshness=_freshness(db, as_of, firms.values()),
        age=None if home.is_demo else age_of_list(db, as_of),
        firms=list(firms.values()),
        peers=peers,
        filings=remarked_on,
        set_aside=[SetAside(**row) for row in market.set_aside(db, as_of)],
        news=news,
        backtest=lists.track_record(db, as_of),
        issued_record=issued_record(db, as_of),
        model_runs=model_runs,
        drift_reports=drift_reports,
        **editions.findings(db, as_of),
    )


def _firms(db: Connection, home: Home, as_of: date, model_runs: list[Row]) -> dict[str, Firm]:
    state = _image_state(home, model_runs)
    columns = {*SNAPSHOT_COLUMNS, *yearly_columns(state["ratios"] if state else ())}
    snapshot = snapshots.stacked(db, [as_of], columns=columns).set_index("ticker", drop=False)
    known = {row["ticker"]: _plain(row) for row in plain_rows(snapshot, SNAPSHOT_COLUMNS)}
    verdicts = verdicts_on(db, as_of)
    firms = {
        each.ticker: Firm(each, known.get(each.ticker) or dict.fromkeys(SNAPSHOT_COLUMNS))
        for each in verdicts
    }

    def of(ticker: str) -> Firm:
        """A firm that has left the list has no page, so what is read of it is dropped."""
        return firms.get(ticker) or Firm(verdicts[0], {})

    points, spells, market_values = editions.pasts(db, as_of)
    for ticker, *point in points:
        of(ticker).points.append(Point(*point))
    for ticker, letter, first, last in spells:
        of(ticker).spells.append(Spell(letter, first, last, letter in DISTRESS_LETTERS))
    for ticker, days, values in market_values:
        of(ticker).market_values = Packed((days, values))
    for score in editions.scores(db, as_of):
        of(score["ticker"]).scores.append(score)
    stakes = groups.owners_of(db, None, as_of)
    for ticker, found in notes_by_firm(notes.of_market(db, as_of), stakes, verdicts).items():
        firms[ticker].notes = Packed(found)

    if state:
        images, ratios = firm_images(state, snapshot)
        for ticker, image in zip(snapshot.index, images, strict=True):
            if any(score["model"] == IMAGE_MODEL for score in of(ticker).scores):
                shades = image.round().astype(int).reshape(-1, YEARS)[: len(ratios)]
                of(ticker).image = RatioImage(ratios, shades.tolist())
    return firms


def _plain(row: Row) -> Row:
    """Without the types of pandas and NumPy, which another process would have to import."""
    days = {name: value.date() for name, value in row.items() if isinstance(value, datetime)}
    return row | days | {name: value.tolist() for name, value in row.items() if hasattr(value, "tolist")}


def _add_events(db: Connection, as_of: date, firms: dict[str, Firm]) -> list[Event]:
    """Gives those that are news."""
    events = events_since(db, as_of, as_of - editions.SHOWN_FOR, routine_since=as_of)
    by_ticker = defaultdict(list)
    for event in events:
        by_ticker[event.ticker].append(event)
    for ticker, firm in firms.items():
        firm.events = Packed(by_ticker[ticker])
        firm.defaults = [(x.kind, x.day) for x in by_ticker[ticker] if x.kind in ("default", "default_cured")]
    return [event for event in events if event.is_news]


def _add_statements(db: Connection, as_of: date, firms: dict[str, Firm]) -> tuple[Peers, list[Row]]:
    """Gives their ratios, and the filings that the checks remarked on."""
    credit, peers, traced = credit_market(db, as_of), Peers(), defaultdict(list)
    views = {ticker: credit.view(ticker) for ticker in firms}
    for ticker, periods in editions.periods(db, as_of, PERIOD_COLUMNS):
        if firm := firms.get(ticker):
            firm.periods = Packed(periods)
            peers.add(firm.verdict.sector, firm.snapshot, periods)
            for period in traced_periods(firm.snapshot, periods, views[ticker]):
                traced[ticker].append((period["period_end"], period["filing_id"]))
    tabled = [filing_id for each in traced.values() for _, filing_id in each]
    places = editions.places(db, tabled, TRACED_LINES)
    empty_cache(db)
    filings = editions.notable_filings(db, as_of, tabled)
    quarantined = defaultdict(list)
    for filing in filings.values():
        if filing["status"] == "quarantined":
            quarantined[filing["ticker"]].append(filing)
    for ticker, firm in firms.items():
        used = [(end, filings[filing_id], places.get(filing_id, "[]")) for end, filing_id in traced[ticker]]
        firm.filed, firm.credit = Packed(Filed(used, quarantined[ticker])), Packed(views[ticker])
    return peers, [filing for filing in filings.values() if filing["is_remarked_on"]]


def _image_state(home: Home, model_runs: list[Row]) -> Row | None:
    version = next((run["model_version"] for run in model_runs if run["model"] == IMAGE_MODEL), None)
    try:
        return load_version(home, version).state if version else None
    except UnreadableVersion as error:
        home.voice.say(Message("firm.no_images", error=error))
        return None


def _freshness(db: Connection, as_of: date, firms: Collection[Firm]) -> Freshness:
    def days(column: str) -> list[date]:
        return sorted(firm.snapshot[column] for firm in firms if firm.snapshot[column])

    ends = days("period_end")
    return Freshness(
        latest_filing=max(days("published_on"), default=None),
        usual_period_end=ends[len(ends) // 2] if ends else None,
        latest_price=editions.latest_price_day(db, as_of),
        notations_to=max(days("notations_to"), default=None),
        stale_reason=lists.stale_reason(db, as_of),
    )
