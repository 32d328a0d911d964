"""Fixtures of this problem's tests."""

import pytest

from locroute.obnoxious_median import _heuristic, _prepare


@pytest.fixture
def no_tabu(monkeypatch):
    """The tabu search finds every small optimum first, which would hide a wrong bound."""
    monkeypatch.setattr(_heuristic.Tabu, "warm_up", lambda *_: None)
    monkeypatch.setattr(_heuristic.Tabu, "advance", lambda *_, **__: 0)
    monkeypatch.setattr(_prepare, "_best_farthest_set", lambda ranking, p: ranking.order[0, :p])
    monkeypatch.setattr(_heuristic.Tabu, "work", 2**62)
