import pytest

from flows.home import Home
from flows.orchestration.server import server_for_one_run


@pytest.fixture(scope="session")
def prefect_server(tmp_path_factory):
    """A loopback server for flows called in this process, and for the commands that it starts."""
    with pytest.MonkeyPatch.context() as environment:
        environment.delenv("PREFECT_API_URL", raising=False)
        with server_for_one_run(Home(tmp_path_factory.mktemp("prefect"))):
            yield
