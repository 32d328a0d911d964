import pytest

from locroute._siting import local_search


@pytest.fixture
def no_local_search(monkeypatch):
    """The local search finds every small optimum first, which would hide a wrong bound."""
    monkeypatch.setattr(local_search.LocalSearch, "work", 2**62)
