import shutil
import tarfile
from pathlib import Path

import pytest

from flows.home import Home
from tests.releases.surface import printed

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/home.tar.xz"))


def unpacked(release, folder):
    with tarfile.open(release / "home.tar.xz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # from Python 3.11.4
        archive.extractall(folder)
    return Home(folder / "home")


@pytest.fixture(scope="session", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture(scope="session")
def original(release, tmp_path_factory):
    """As the release left it. Only DuckDB may open it."""
    return unpacked(release, tmp_path_factory.mktemp("original"))


@pytest.fixture(scope="session")
def upgraded(release, tmp_path_factory):
    """Migrated once for all tests, by the first command that opens it. Tests that write take `home`."""
    home = unpacked(release, tmp_path_factory.mktemp("upgraded"))
    printed(home.root, "status")
    return home


@pytest.fixture
def home(upgraded, tmp_path):
    return Home(shutil.copytree(upgraded.root.parent, tmp_path / "copy") / "home")
