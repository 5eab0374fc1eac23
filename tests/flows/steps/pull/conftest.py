from datetime import date

import pytest

from flows.home import Home
from flows.steps.pull import step
from tests.support.text_reports import read_by_its_text


@pytest.fixture
def home(tmp_path):
    return Home(tmp_path)


@pytest.fixture
def pull(idx, home, monkeypatch):
    monkeypatch.setattr(step, "read_files", read_by_its_text)

    def pull(as_of=date(2023, 5, 5), **settings):
        idx.requests.clear()
        return step.pull(home, idx.settings(**{"first_year": 2023, "attempts": 2, **settings}), as_of)

    return pull
