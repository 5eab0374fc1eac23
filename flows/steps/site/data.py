"""Reads what one date's pages show. Every query stops at that date."""

import json
from collections import defaultdict
from datetime import date, timedelta

from flows import results
from flows.home import Home
from flows.home.model_store import load_version
from flows.progress import say
from models.lifecycle.versions import UnreadableVersion
from models.methods.cnn.image import YEARS, firm_images
from models.watchlist import tiers
from reports.site.edition import Edition, Firm, Freshness, Point, RatioImage, Row, Spell
from reports.site.figures import KEY_LINES, RATIOS, tabled_periods
from warehouse import frames
from warehouse.database import Connection
from warehouse.frames import records

SHOWN_FOR = timedelta(days=round(6.5 * 365))
IN_FEED_FOR = timedelta(days=366)
IMAGE_MODEL = "cnn"

SNAPSHOT_COLUMNS = [
    "ticker", "is_financial", "statement_age_days", "period_end", "published_on", "flow_basis",
    "notations_to", *(ratio.column + suffix for ratio in RATIOS for suffix in ("", "_1y")),
]  # fmt: skip

# Weekly lists are thinned to each quarter's last, the changes of tier and the last three months.
POINTS = """
WITH lists AS (
    SELECT as_of, ticker, tier, probability, true AS was_issued, reason_details FROM store.watchlist
    UNION ALL
    SELECT as_of, ticker, tier, probability, false, reason_details FROM store.forecast_history
    WHERE as_of NOT IN (SELECT as_of FROM store.watchlist)
),
marked AS (
    SELECT
        *,
        tier IS DISTINCT FROM lag(tier) OVER (PARTITION BY ticker ORDER BY as_of) AS has_moved,
        as_of = max(as_of) OVER (PARTITION BY ticker, date_trunc('quarter', as_of)) AS ends_quarter
    FROM lists
    WHERE as_of BETWEEN $since AND $as_of
)
SELECT ticker, as_of, tier, probability, was_issued, CASE WHEN has_moved THEN reason_details END
FROM marked
WHERE has_moved OR ends_quarter OR as_of > $as_of - 92
ORDER BY as_of
"""

MOVES = """
WITH lists AS (
    SELECT as_of, lag(as_of) OVER (ORDER BY as_of) AS list_before
    FROM (SELECT DISTINCT as_of FROM store.watchlist)
)
SELECT
    this.as_of, this.ticker, this.name, this.tier, this.probability, this.reason_details,
    CASE WHEN list_before IS NULL THEN this.previous_tier ELSE before.tier END AS previous_tier
FROM store.watchlist AS this
JOIN lists USING (as_of)
LEFT JOIN store.watchlist AS before ON before.as_of = list_before AND before.ticker = this.ticker
WHERE this.as_of BETWEEN $since AND $as_of AND this.tier IS DISTINCT FROM before.tier
    AND coalesce(list_before, this.previous_as_of) IS NOT NULL
ORDER BY this.as_of DESC, list_position($tiers, this.tier), this.ticker
"""

SPELLS = """
SELECT ticker, notation, first_seen, CASE WHEN last_seen < $as_of THEN last_seen END AS last_seen
FROM notations
WHERE first_seen <= $as_of AND coalesce(notations.last_seen >= $since, true)
ORDER BY first_seen, notation
"""

PERIODS = f"""
SELECT
    ticker, period_end, period_months, is_annual, currency, audit_opinion, filing_id, first_published_on,
    published_on_is_estimate, flow_basis, net_income_ttm, current_ratio, negative_equity,
    {", ".join(KEY_LINES)}
FROM periods_as_of($as_of, years := 8)
QUALIFY period_end >= $since OR period_end = max(period_end) OVER (PARTITION BY ticker)
ORDER BY period_end
"""

MARKET_VALUES = """
SELECT ticker, max(date) AS date, arg_max(close * listed_shares, date)
FROM prices
WHERE date BETWEEN $since AND $as_of AND close * listed_shares IS NOT NULL
GROUP BY ticker, date_trunc('month', date)
ORDER BY date
"""

# The `filings` view, with the ruling that stood at the date and not today's.
FILINGS_AS_OF = """
SELECT filings.* REPLACE (
    checked.status AS status,
    checked.reason AS reason,
    checked.scale_factor AS scale_factor,
    filings.filing_id IN (SELECT filing_id FROM statements_as_of($as_of)) AS is_current,
    CASE WHEN today.published_on <= $as_of THEN disagreement END AS disagreement
)
FROM filings
JOIN checked_as_of($as_of) AS checked USING (filing_id)
LEFT JOIN statements AS today ON today.ticker = filings.ticker AND today.period_end = filings.period_end
"""

NOTABLE_FILINGS = f"""
FROM ({FILINGS_AS_OF})
WHERE filing_id IN (SELECT unnest($tabled::VARCHAR[]))
    OR status IN ('repaired', 'quarantined') OR disagreement IS NOT NULL OR len(warnings) > 0
ORDER BY period_end DESC, ticker, filing_id
"""
UNREADABLE = "SELECT file_name, reason FROM filings WHERE status = 'unreadable' ORDER BY ALL"
FILINGS_CHECKED = "SELECT count(*) FROM derived.filings WHERE published_on <= ?"

PLACES = """
SELECT filing_id, standard_line, coalesce(concept, label) AS caption, location
FROM statement_lines
WHERE filing_id IN (SELECT unnest($tabled::VARCHAR[])) AND list_contains($lines, standard_line)
ORDER BY position
"""


def read_edition(
    db: Connection, home: Home, as_of: date, site_url: str | None, drift_reports: list[date]
) -> Edition:
    model_runs = records(db, "FROM store.model_runs WHERE as_of = ? ORDER BY rowid", [as_of])
    firms = _firms(db, home, as_of, model_runs)
    tabled = [period["filing_id"] for firm in firms for period in tabled_periods(firm.periods)]
    filings = records(db, NOTABLE_FILINGS, {"as_of": as_of, "tabled": tabled})
    return Edition(
        as_of=as_of,
        is_demo=home.is_demo,
        site_url=site_url,
        freshness=_freshness(db, as_of, firms),
        firms=firms,
        filings={filing["filing_id"]: filing for filing in filings},
        filings_checked=db.execute(FILINGS_CHECKED, [as_of]).fetchall()[0][0],
        places=_places(db, tabled),
        unreadable=records(db, UNREADABLE),
        moves=_moves(db, as_of),
        backtest=results.track_record(db, as_of),
        model_runs=model_runs,
        drift=records(db, "FROM store.drift WHERE as_of = ? ORDER BY kind, model, subject", [as_of]),
        drift_reports=drift_reports,
    )


def _firms(db: Connection, home: Home, as_of: date, model_runs: list[Row]) -> list[Firm]:
    snapshot = frames.firms(db, as_of).set_index("ticker", drop=False)
    shown = snapshot[SNAPSHOT_COLUMNS]
    known = shown.astype(object).where(shown.notna(), None).to_dict("index")
    firms = {
        listing["ticker"]: Firm(listing, known.get(listing["ticker"]) or dict.fromkeys(SNAPSHOT_COLUMNS))
        for listing in results.listings(db, as_of)
    }

    def of(ticker: str) -> Firm:
        """A firm that has left the list has no page, so what is read of it is dropped."""
        return firms.get(ticker) or Firm({}, {})

    span = {"as_of": as_of, "since": as_of - SHOWN_FOR}
    for ticker, day, tier, probability, was_issued, details in db.execute(POINTS, span).fetchall():
        of(ticker).points.append(Point(day, tier, probability, was_issued, json.loads(details or "[]")))
    for ticker, *spell in db.execute(SPELLS, span).fetchall():
        of(ticker).spells.append(Spell(*spell))
    for ticker, day, value in db.execute(MARKET_VALUES, span).fetchall():
        of(ticker).market_values.append((day, value))
    for period in records(db, PERIODS, span):
        of(period["ticker"]).periods.append(period)
    scores = "SELECT ticker, model, value, class, flagged FROM store.scores WHERE as_of = ? ORDER BY rowid"
    for score in records(db, scores, [as_of]):
        of(score["ticker"]).scores.append(score)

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
        say(f"{error}. The pages go without ratio images.")
        return None


def _freshness(db: Connection, as_of: date, firms: list[Firm]) -> Freshness:
    def days(column: str) -> list[date]:
        return sorted(firm.snapshot[column].date() for firm in firms if firm.snapshot[column])

    ends = days("period_end")
    return Freshness(
        latest_filing=max(days("published_on"), default=None),
        usual_period_end=ends[len(ends) // 2] if ends else None,
        latest_price=db.execute("SELECT max(date) FROM prices WHERE date <= ?", [as_of]).fetchall()[0][0],
        notations_to=max(days("notations_to"), default=None),
        stale_reason=results.stale_reason(db, as_of),
    )


def _places(db: Connection, tabled: list[str]) -> dict[str, dict[str, list[Row]]]:
    places: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for line in records(db, PLACES, {"tabled": tabled, "lines": list(KEY_LINES)}):
        places[line["filing_id"]][line["standard_line"]].append(line)
    return places


def _moves(db: Connection, as_of: date) -> list[Row]:
    asked = {"as_of": as_of, "since": as_of - IN_FEED_FOR, "tiers": list(tiers.TIERS)}
    moves = (
        move | {"change": tiers.change(move["previous_tier"], move["tier"])}
        for move in results.with_reasons(records(db, MOVES, asked))
    )
    return [move for move in moves if move["change"] not in (None, "unchanged")]
