"""A slice of the differential run."""

import pytest

from tests.trust import differential


@pytest.mark.parametrize("name", differential.CASES)
@pytest.mark.parametrize("first", [0, 10])
def test_no_method_says_anything_false(name, first):
    assert not [f for seed in range(first, first + 10) for f in differential.faults(name, seed)]


def test_a_false_bound_would_be_found(monkeypatch):
    monkeypatch.setattr(
        "locroute._siting.branch_and_bound.search", lambda s, *_: s.run.tighten(9e99)
    )
    assert any(
        fault for seed in range(60) for fault in differential.faults("facility-location", seed)
    )
