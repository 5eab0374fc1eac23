import pytest

from extractors.brokers import accounts


@pytest.fixture(autouse=True)
def quick_fingerprints(monkeypatch):
    monkeypatch.setattr(accounts, "ROUNDS", 1)
