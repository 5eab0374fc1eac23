import pytest

from tests.support.small_market import copy_home


@pytest.fixture
def home(published, tmp_path):
    return copy_home(published, tmp_path / "home")
