"""From files to printed watchlist, through the real ingest and warehouse."""

import csv
import io
from dataclasses import replace
from datetime import date

import pytest
from typer.testing import CliRunner

from flows.cli import app
from flows.errors import Refusal
from flows.home import Home
from flows.steps.ingest import ingest, survey
from flows.steps.published import verdicts_on
from flows.steps.score.judging import judge_between_runs
from flows.steps.score.step import score
from models.lifecycle.versions import Version
from reports.sentences.reasons import describe_all
from reports.sentences.verdict import warnings_in_brief
from reports.terminal.watchlist import brief_watchlist_text
from reports.words import Words
from tests.support.builders import rows
from tests.support.made_up_market import FIRMS, market, public_on, write_tables
from warehouse import database, frames
from warehouse.derive import derive

pytestmark = pytest.mark.slow

# In the middle of a reporting season, with spells open and outcomes not yet matured.
AS_OF = date(2021, 3, 31)
FORMULA = '=HYPERLINK("x")'


def scored_home(folder, tables):
    tables["statements"] = [row | {"name": FORMULA} for row in tables["statements"]]
    home = Home(folder / "home")
    with database.rewrite(home.warehouse) as db:
        assert not ingest(db, home, survey([write_tables(tables, folder / "tables")], {})).refused
        derive(db)
        score(db, home, AS_OF)
    return home


@pytest.fixture(scope="module")
def short_past():
    """Runs reconstruct five past lists and not 26, for tests that read none but the last."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("flows.steps.score.track_record.QUARTERS_OF_HISTORY", 5)
        yield


@pytest.fixture(scope="module")
def whole(tmp_path_factory, short_past):
    return scored_home(tmp_path_factory.mktemp("whole"), market())


def idxwatch(home, *arguments):
    return CliRunner().invoke(app, [*map(str, arguments), "--home", str(home.root)], catch_exceptions=False)


def test_deleting_everything_published_after_a_date_changes_no_score_at_that_date(whole, tmp_path):
    def results(home):
        with database.read(home.warehouse) as db:
            # A table's rows are named after its hash, which the deletion changes.
            queries = (
                "SELECT * EXCLUDE filing_id FROM scores",
                "SELECT * EXCLUDE filing_id FROM watchlist",
                "FROM model_runs",
            )
            return [rows(db, f"{query} ORDER BY ALL") for query in queries]

    known = public_on(market(), AS_OF)
    assert all(len(known[kind]) < len(table) for kind, table in market().items())
    scores, listed, runs = results(scored_home(tmp_path, known))
    assert [scores, listed, runs] == results(whole)
    trained = {run["model"] for run in runs if run["decision"] == "trained"}
    assert {"forecast", "halt", "loss", "wknn", "cnn"} <= trained


def test_a_check_between_runs_gives_the_runs_verdict(whole):
    with database.read(whole.warehouse) as db:
        firm = frames.firms(db, AS_OF).query("not in_distress").head(1)
        published = rows(db, "SELECT model, risk FROM scores WHERE ticker = ?", firm["ticker"].item())
    checked = judge_between_runs(firm, whole).scores
    assert checked.set_index("model")["risk"].to_dict() == pytest.approx(
        {r["model"]: r["risk"] for r in published}
    )


def test_the_csv_has_every_firm_worst_first_and_no_formula(whole):
    listed = list(csv.DictReader(io.StringIO(idxwatch(whole, "watchlist", "--csv").stdout)))
    assert (len(listed), listed[0]["tier"], listed[-1]["tier"]) == (FIRMS, "distress", "clear")
    assert not any(firm["name"].startswith("=") for firm in listed)


@pytest.mark.parametrize("language", ["en", "id"])
def test_the_list_fits_eighty_columns_and_only_the_brief_one_leaves_anything_out(whole, language):
    t = Words(language)
    with database.read(whole.warehouse) as db:
        flagged = [firm for firm in verdicts_on(db, AS_OF) if firm.is_flagged]
    full, brief = (idxwatch(whole, "watchlist", "--language", language, *x).stdout for x in ([], ["--brief"]))
    assert max(map(len, (full + brief).splitlines())) <= 80
    assert len(flagged) > 12 and len(brief.splitlines()) <= 28
    for firm in flagged:
        for words in (firm.ticker, describe_all(firm.reasons, t), *warnings_in_brief(firm, t)):
            assert " ".join(words.split()) in " ".join(full.split())
    assert t("list.see_full") in " ".join(brief.split())

    unchecked = replace(flagged[0], unchecked=("notations",), halted_since=AS_OF)
    marked = " ".join(brief_watchlist_text([unchecked], False, False, t).split())
    assert f"{t(f'list.tiers.{unchecked.tier}')}*! " in marked and t("list.unchecked") in marked


def test_a_date_between_runs_gives_the_list_that_stood_and_says_so(whole):
    shown = idxwatch(whole, "watchlist", "--as-of", "2021-04-15")
    assert shown.stdout.startswith(f"Watchlist as of {AS_OF}") and "the one that stood then" in shown.stderr
    with pytest.raises(database.WarehouseError, match=f"first watchlist is as of {AS_OF}"):
        idxwatch(whole, "watchlist", "--as-of", "2020-01-01")


def test_backtest_writes_predictions_and_keeps_its_result(whole, tmp_path):
    file = tmp_path / "predictions.csv"
    shown = idxwatch(whole, "backtest", "--start", "2020-09-01", "--end", "2020-10-01", "--predictions", file)
    header, first, *_ = file.read_text(encoding="utf-8").splitlines()
    assert header == "as_of,ticker,model,risk" and first.startswith("2020-09-30,Z")
    assert "\nkmeans " in shown.stdout
    with database.read(whole.warehouse) as db:
        assert rows(db, "FROM store.backtests WHERE first_as_of = '2020-09-30'")


def test_fit_writes_a_model_that_names_its_command_or_says_what_it_lacks(whole, tmp_path):
    file = tmp_path / "mine.json"
    with pytest.raises(Refusal, match="needs 10 firms"):
        idxwatch(whole, "fit", "--as-of", "2019-03-31", file)
    idxwatch(whole, "fit", "--as-of", "2020-06-30", file)
    command = "idxwatch fit --as-of 2020-06-30 --model forecast mine.json"
    assert Version.from_document(file.read_bytes()).command == command
