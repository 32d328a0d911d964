import gc

import pytest

from locroute._siting import local_search


@pytest.fixture(autouse=True, scope="module")
def _short_collections():
    """A full collection of all that pytest holds would outlast the leeway of a short time limit."""
    gc.freeze()


@pytest.fixture
def no_local_search(monkeypatch):
    """The local search finds every small optimum first, which would hide a wrong bound."""
    monkeypatch.setattr(local_search.LocalSearch, "work", 2**62)
