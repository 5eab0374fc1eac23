"""Eight made-up firms with two published lists, small enough to know by heart."""

import json
import shutil
from dataclasses import replace
from datetime import datetime

from extractors.filing import ReportedLine
from flows.home import Home
from flows.home.drift_files import drift_files
from flows.home.model_store import save_version
from flows.settings import Settings
from flows.steps.published import verdicts_on
from flows.steps.score.issuing import record_moves
from flows.steps.site.step import write_site
from models.catalogue import MODELS
from models.lifecycle.versions import Version
from models.watchlist import tiers
from tests.support.builders import day, filing, store, table
from warehouse import database

BEFORE, EARLIER, NOW = day("2023-09-30"), day("2023-12-31"), day("2024-05-31")
HTML_NAME = '<img src=x onerror="alert(1)"></script> & Anak'
FORMULA_NAME = '=HYPERLINK("x","y")'
ENERGY, HEALTH = "Energy", "Healthcare"

THIN = [{"code": "thin_equity", "equity_to_assets": 0.04}]
PETITION = [{"code": "moratorium_petition", "moratorium_petition_on": "2023-12-04"}]
NEGATIVE = [{"code": "negative_equity", "total_equity": -2e11, "currency": "IDR", "period_end": "2023-12-31"}]

# Name, sector, and the tier, probability and reasons at EARLIER and at NOW.
FIRMS = {
    "JATU": ("Jatuh Tempo Tbk", ENERGY, ("high", 0.31, THIN), ("distress", None, NEGATIVE)),
    "PKPU": ("Pailit Ditunda Tbk", ENERGY, ("distress", None, PETITION), ("watch", 0.09, THIN)),
    "HTML": (HTML_NAME, ENERGY, ("clear", 0.02, []), ("high", 0.2, THIN)),
    "RUMS": (FORMULA_NAME, ENERGY, ("clear", 0.03, []), ("watch", 0.1, THIN)),
    "AMAN": ("Aman Sentosa Tbk", ENERGY, ("clear", 0.01, []), ("clear", 0.0004, [])),
    "PULI": ("Pulih Kembali Tbk", HEALTH, ("watch", 0.07, THIN), ("clear", 0.025, [])),
    "BANK": ("Bank Tenang Tbk", "Financials", *[("clear", None, [{"code": "sound_financial_firm"}])] * 2),
    "DIAM": ("Diam Saja Tbk", None, *[("unscored", None, [{"code": "no_statement"}])] * 2),
}

MEASURED = {
    "rows": 400, "positives": 20, "firms": 9, "auc": 0.83, "auc_low": 0.71, "auc_high": 0.92,
    "top_tenth": 0.55, "events": 10, "events_warned": 7, "months_of_warning": None,
    "calibration": [{"from": 0, "to": 0.06, "rows": 300, "predicted": 0.02, "observed": 0.017}],
}  # fmt: skip
BACKTEST = {
    "format": 1, "first_as_of": "2021-06-30", "last_as_of": "2023-03-31", "outcomes_to": "2024-03-31",
    "quarters_without_notations": 0,
    "models": [{"model": "forecast", "distress": MEASURED, "petitions": None}],
    "tiers": [{"tier": "high", "firms_per_quarter": 5, "predicted": 0.3, "observed": 0.234}],
    "missed": [
        {"ticker": "GONE", "name": HTML_NAME, "event": "M", "event_on": "2022-02-01",
         "highest_probability": 0.012}
    ],
}  # fmt: skip


def annual(ticker, year, equity=400, profit=30, **cover):
    figures = {"current_assets": 300, "fixed_assets": 500, "current_liabilities": 200, "revenue": 900}
    return filing(
        f"{year}-12-31", ticker=ticker, total_equity=equity, total_liabilities=1000 - equity,
        net_income=profit, pretax_income=profit, **figures, **cover,
    )  # fmt: skip


def stored_items():
    equity = ReportedLine(
        "balance_sheet", "Equity", None, -2e11, None, "1210000.html, fact 7", "total_equity"
    )
    yield replace(annual("JATU", 2023, -200, -240, audit_opinion="qualified"), lines=(equity,))
    yield annual("JATU", 2022, 40, -10)
    yield annual("AMAN", 2021, faults=("the balance sheet does not balance",))
    for place, ticker in enumerate(["PKPU", "HTML", "RUMS", "AMAN", "PULI"]):
        yield annual(ticker, 2022, 100 * (place + 1))
        yield annual(ticker, 2023, 100 * (place + 1))
    yield annual("BANK", 2023, industry="bank")
    yield table(
        "issuers",
        *[(ticker, name, None, sector, "2010-01-04") for ticker, (name, sector, *_) in FIRMS.items()],
    )
    yield table("notations", ("PKPU", "M", "2023-12-04", "2024-02-19"), ("JATU", "E", "2024-05-07"))
    days = ("2023-11-30", "2023-12-29", "2024-05-30", "2024-07-31")
    yield table("prices", *[(ticker, each, 500, 1e9) for ticker in FIRMS for each in days])


def add_list(db, as_of, previous_as_of=None, stale_reason=None):
    for ticker, (name, sector, earlier, now) in FIRMS.items():
        tier, probability, details = earlier if as_of <= EARLIER else now
        previous = earlier[0] if previous_as_of else None
        period_end = None if ticker == "DIAM" else day(f"{as_of.year - 1}-12-31")
        db.execute(
            "INSERT INTO store.watchlist (as_of, ticker, name, sector, tier, probability, change, previous_tier, "
            "previous_as_of, reason_details, lacking, models_flagging, models_scoring, period_end) "
            "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 1, 1, ?)",
            [
                as_of, ticker, name, sector, tier, probability, previous and tiers.change(previous, tier),
                previous, previous_as_of, json.dumps(details),
                ["prices"] if ticker == "HTML" else [], period_end,
            ],
        )  # fmt: skip
    record_moves(db, as_of, verdicts_on(db, as_of))
    db.execute(
        "INSERT INTO store.scores (as_of, ticker, model, risk, value, class, flagged) "
        "VALUES (?, 'JATU', 'altman_z', -0.5, 0.5, 'distress', true)",
        [as_of],
    )
    db.execute(
        "INSERT INTO store.model_runs (as_of, model, decision, reason) "
        "VALUES ($1, 'altman_z', 'scored', 'a fixed formula'), ($1, 'wknn', 'skipped', 'too few statements')",
        [as_of],
    )
    db.execute("INSERT INTO store.runs VALUES (?, ?, ?)", [as_of, datetime(2024, 8, 1), stale_reason])


def add_model(home, model, state):
    """Stores a version of a model as the one in use at NOW."""
    [features] = [list(each.features) for each in MODELS if each.name == model]
    version = Version(model, NOW, EARLIER, NOW, 1, features, 0, None, state)
    save_version(home, version)
    with database.rewrite(home.warehouse) as db:
        db.execute("DELETE FROM store.model_runs WHERE model = ?", [model])
        db.execute(
            "INSERT INTO store.model_runs (as_of, model, decision, reason, model_version) "
            "VALUES (?, ?, 'trained', 'the first', ?)",
            [NOW, model, version.id],
        )
        db.execute(
            "INSERT INTO store.scores (as_of, ticker, model, risk, value) VALUES (?, 'JATU', ?, 1, 1)",
            [NOW, model],
        )
        db.execute("INSERT INTO store.runs VALUES (?, '2024-08-02', NULL)", [NOW])


def make_home(root):
    home = Home(root)
    with database.rewrite(home.warehouse) as db:
        store(db, stored_items())
        add_list(db, EARLIER)
        add_list(db, NOW, EARLIER, stale_reason="IDX answered <403>")
        db.execute(
            "INSERT INTO store.forecast_history VALUES (?, 'JATU', 'watch', 0.12, ?, NULL)",
            [BEFORE, json.dumps(THIN)],
        )
        db.execute(
            "INSERT INTO store.backtests VALUES ('2021-06-30', '2023-03-31', '2024-03-31', ?)",
            [json.dumps(BACKTEST)],
        )
        db.execute(
            "INSERT INTO store.drift (as_of, kind, subject, value, threshold, drifted) "
            "VALUES (?, 'input', 'cash_ratio', 0.4, 0.25, true)",
            [NOW],
        )
        db.execute(
            "INSERT INTO store.files VALUES "
            "('f', '<b>torn.zip', '2024-08-01', '2024-08-01', 'cut short', false, [], false, 1)"
        )
    home.drift.mkdir()
    drift_files(home, NOW).annex.write_text("<title>drift</title>", encoding="utf-8")
    return home


def copy_home(home, root):
    return Home(shutil.copytree(home.root, root))


def publish_on(home, as_of, **site_settings):
    with database.read(home.warehouse) as db:
        return write_site(db, home, as_of, Settings(site=site_settings))
