import tarfile
from pathlib import Path

import pytest

from flows.home import Home

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/home.tar.xz"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def home(release, tmp_path):
    """As the release left it."""
    with tarfile.open(release / "home.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return Home(tmp_path / "home")
