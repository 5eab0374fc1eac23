"""Settings for all tests, and fixtures for the corpus of real filings, which is not part of the project."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from flows.home import Home
from flows.workers import tune_interpreter
from tests.support.idx_stand_in import StandIn
from tests.support.shared import made_once
from tests.support.warehouses import start_from_a_copy
from warehouse import database

pytest_plugins = [
    f"tests.support.{subject}_fixtures" for subject in ("forecast", "method", "portfolio", "site")
]

# Two test processes share two cores, so more threads in each would only wait on one another.
os.environ.setdefault("OMP_NUM_THREADS", "1")
database.OFFLINE["threads"] = 1
tune_interpreter()
start_from_a_copy()
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

LONGEST = (
    "tests/flows/demo/",
    "tests/extractors/test_corpus",
    "tests/flows/",
    "tests/releases/",
    "tests/warehouse/",
    "tests/reports/",
    "tests/models/",
)
CORPUS = Path(os.environ.get("IDXWATCH_CORPUS") or Path(__file__).parents[2] / "shared" / "data")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Reading the corpus, or starting a Prefect server or a browser, is slow in itself."""
    for item in items:
        if any(map(item.get_closest_marker, ("corpus", "prefect", "browser"))):
            item.add_marker("slow")
    items.sort(key=_place)


def _place(item):
    """The longest files start first, so that one process is not left with them at the end."""
    return next((place for place, start in enumerate(LONGEST) if item.nodeid.startswith(start)), len(LONGEST))


@pytest.fixture(scope="session")
def corpus():
    if not (CORPUS / "market").is_dir():
        pytest.skip("the corpus is absent; IDXWATCH_CORPUS names its folder")
    return CORPUS


def _filled_by(name, command):
    return made_once(name, lambda folder: subprocess.run([sys.executable, *command, folder], check=True))


@pytest.fixture(scope="session")
def corpus_filings(corpus):
    if unpacked := os.environ.get("IDXWATCH_CORPUS_FILINGS"):
        return Path(unpacked)
    if not shutil.which("zstd"):
        pytest.skip("unpacking the corpus needs zstd")
    return _filled_by("corpus-filings", [corpus.parent / "tools" / "unpack"])


@pytest.fixture(scope="session")
def real_market(corpus, corpus_filings):
    """A home with the real market ingested. Tests that write take a copy."""
    if ingested := os.environ.get("IDXWATCH_CORPUS_HOME"):
        return Home(Path(ingested))
    command = ["-m", "flows", "ingest", corpus / "market", corpus_filings / "inline", "--home"]
    return Home(_filled_by("real-market", command))


@pytest.fixture
def idx(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with StandIn() as stand_in:
        yield stand_in
