"""What makes a product stale, and what does not."""

import os
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from datetime import date

import pandas as pd
import pytest

from tests.support.builders import filing, store, table, warehouse_of
from warehouse import products, runs
from warehouse.derive import derive
from warehouse.products import ALL_CODE, WAREHOUSE_CODE, Ledger, Product, WarehouseLedger

DAY = date(2021, 6, 30)


@dataclass
class Figure:
    value: float


@pytest.fixture
def db():
    with warehouse_of(filing("2020-12-31"), table("prices", ("DEMO01", "2020-12-30", 500, 1e9))) as db:
        yield db


def having_made(product):
    ledger = Ledger({})
    assert ledger.is_stale(product)
    ledger.record(product)
    assert not ledger.is_stale(product)
    return ledger


@pytest.mark.parametrize(
    ("value", "other"),
    [
        (1, "1"),
        (None, ""),
        (DAY, date(2021, 7, 1)),
        (b"a", b"b"),
        ({1, 2}, {1, 3}),
        (Figure(0.1), Figure(0.2)),
    ],
)
def test_another_value_makes_it_stale(value, other):
    assert having_made(Product("page", {"shown": [value]})).is_stale(Product("page", {"shown": [other]}))


def test_a_value_that_cannot_be_taken_whole_is_refused():
    with pytest.raises(TypeError, match="DataFrame"):
        Ledger({}).record(Product("page", pd.DataFrame()))


def test_another_process_finds_the_same_fingerprint():
    script = (
        "from warehouse.products import *; print(Ledger({}).fingerprint(Product('page', set('abcdefgh'))))"
    )
    found = subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": "1"})
    assert found.decode().strip() == Ledger({}).fingerprint(Product("page", set("abcdefgh")))


@pytest.mark.parametrize(
    ("changed", "is_stale"),
    [
        ("wording/phrases/a.toml", True),
        ("wording/phrases/new.toml", True),
        ("wording/__pycache__/a.pyc", False),
        ("wording/.DS_Store", False),
        ("reports/a.py", False),
    ],
)
def test_code_counts_by_its_source_wherever_it_is_installed(tmp_path, monkeypatch, changed, is_stale):
    for name, text in {
        "first/wording/phrases/a.toml": "a",
        "second/wording/phrases/a.toml": "a",
        f"second/{changed}": "b",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    product = Product("page", code=["wording"])
    monkeypatch.setattr(products, "SOURCE", tmp_path / "first")
    ledger = having_made(product)
    monkeypatch.setattr(products, "SOURCE", tmp_path / "second")
    assert ledger.is_stale(product) == is_stale


def test_the_declared_code_is_all_that_can_be_imported():
    project = tomllib.loads((products.SOURCE / "pyproject.toml").read_text(encoding="utf-8"))
    assert {*ALL_CODE} == {*project["tool"]["importlinter"]["root_packages"]} - {"idxwatch"}
    assert {*ALL_CODE} - {*WAREHOUSE_CODE} == {"models", "reports", "flows"}  # which the contracts forbid it


def test_every_column_of_a_table_counts_and_the_order_of_its_rows_does_not(db):
    def is_stale_after(sql):
        WarehouseLedger(db).record(product)
        db.execute(sql)
        return WarehouseLedger(db).is_stale(product)

    db.execute("CREATE TABLE t AS FROM (VALUES (1, 'a'), (2, 'b')) AS t(n, text)")
    product = Product("page", reads=["t"])
    assert not is_stale_after("CREATE OR REPLACE TABLE t AS FROM t ORDER BY n DESC")
    assert is_stale_after("ALTER TABLE t ADD COLUMN later INTEGER DEFAULT 0")
    assert is_stale_after("UPDATE t SET later = n")
    assert is_stale_after("INSERT INTO t FROM t")


def test_a_value_that_moves_between_two_lists_counts(db):
    product, found = Product("lists", reads=["lists"], code=()), set()
    for row in ("[]::INT[], [2]", "[2], []::INT[]"):
        db.execute(f"CREATE OR REPLACE TEMP TABLE lists AS VALUES ({row})")
        found.add(Ledger({}, db).fingerprint(product))
    assert len(found) == 2


def test_a_later_price_runs_no_script_of_the_filings(db):
    assert derive(db) == []
    db.execute("INSERT INTO store.prices SELECT * REPLACE (DATE '2021-06-30' AS date) FROM store.prices")
    ran = set(derive(db))
    assert "prices" in ran and ran.isdisjoint({"filings", "rulings", "labels", "note_figures"})


@pytest.mark.parametrize(
    ("issuer", "is_history_stale"),
    [
        (("NAMED", "PT Named Tbk.", "D232"), False),
        (("NEW", "Newly Listed Tbk", "D111"), False),
        (("NAMED", "Named Tbk", "G111"), True),
        (("BARE", "PT Bare Tbk.", "D232"), True),
    ],
    ids=["another spelling", "a new listing", "another class", "the name that a filing lacks"],
)
def test_the_history_is_worked_out_again_only_for_what_it_takes_from_the_issuers(issuer, is_history_stale):
    listed = table("issuers", ("NAMED", "Named Tbk", "D232"), ("BARE", "Bare Tbk", "D232"))
    named, bare = filing("2020-12-31", ticker="NAMED", name="Named Tbk"), filing("2020-12-31", ticker="BARE")
    with warehouse_of(named, bare, listed) as db:
        db.execute("DELETE FROM store.issuers WHERE ticker = ?", issuer[:1])
        columns = "source, ticker, name, idx_ic"
        db.execute(
            f"INSERT INTO store.issuers ({columns}) SELECT min(source), ?, ?, ? FROM store.issuers", issuer
        )
        assert ("labels" in derive(db)) == is_history_stale
        names = dict(db.execute("SELECT ticker, name FROM statements").fetchall())
        assert names == {"NAMED": "Named Tbk", "BARE": issuer[1] if issuer[0] == "BARE" else "Bare Tbk"}


def test_a_derived_table_that_was_altered_is_made_again(db):
    db.execute("DELETE FROM derived.history")
    assert derive(db) == ["labels"]


def test_a_run_stands_until_its_files_its_conditions_or_the_code_change(db, monkeypatch):
    def standing(day=DAY, settings=b""):
        return runs.standing(db, day, False, (settings,))

    runs.record(db, date(2021, 6, 28), DAY, None, (b"",))
    assert (standing(), standing(date(2021, 7, 1)), standing(settings=b"x")) == (
        date(2021, 6, 28),
        None,
        None,
    )
    with monkeypatch.context() as patch:
        patch.setattr(products, "_code", lambda path: "edited")
        assert standing() is None
    store(db, [filing("2019-12-31")])
    assert standing() is None
