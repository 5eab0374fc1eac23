import pytest

from flows.demo.market import simulate


@pytest.fixture(scope="package")
def market():
    return simulate()


@pytest.fixture(scope="package")
def small_market():
    """The scripted firms alone."""
    return simulate(firms=11, years=3)
