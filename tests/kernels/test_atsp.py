"""The travelling salesman kernel against dynamic programming."""

import numpy as np
import pytest
from hypothesis import strategies as st

from locroute import InfeasibleError, InputError
from locroute._searches import atsp as atsp_search
from locroute.kernels import atsp
from tests.cases.location_routing import shortest_tours
from tests.kernels.strategies import for_all, integers, numbers


@for_all(st.data(), st.integers(2, 8))
def test_against_dynamic_programming(data, size):
    cost = data.draw(numbers((size, size), -5, 20))
    cost[data.draw(integers(cost.shape, 0, 4)) == 4] = np.inf
    best = shortest_tours(cost)[-1]
    if best == np.inf:
        with pytest.raises(InfeasibleError):
            atsp(cost)
        return
    value, order, bound = atsp(cost)
    assert (order[0], sorted(order)) == (0, list(range(size)))
    assert value == cost[order, np.roll(order, -1)].sum() == pytest.approx(best, abs=1e-6)
    assert best - 1e-5 <= bound <= best


def test_the_tree_finds_the_optimum_without_heuristics(monkeypatch):
    monkeypatch.setattr(atsp_search, "shortest_tour", lambda cost, _: np.arange(len(cost)))
    for seed in range(12):
        xy = np.random.default_rng(seed).random((12, 2))
        cost = np.linalg.norm(xy[:, None] - xy, axis=2) + xy[:, :1] * xy[:, 1] / 9
        assert atsp(cost)[::2] == pytest.approx([shortest_tours(cost)[-1]] * 2)


@pytest.mark.slow
def test_eliminating_arcs_loses_no_optimum(monkeypatch):
    monkeypatch.setattr(atsp_search, "shortest_tour", lambda cost, _: np.arange(len(cost)))
    costs = np.random.default_rng(0).random((15, 25, 25))
    values = {}
    for shrunk in (0, 1):  # never, and at every chance
        monkeypatch.setattr(atsp_search, "_SHRUNK", shrunk)
        values[shrunk] = [atsp(cost + cost.T + 0.1 * cost).value for cost in costs]
    assert values[1] == pytest.approx(values[0], rel=1e-9)


def test_a_time_limit_leaves_a_tour_and_a_valid_bound():
    xy = np.random.default_rng(0).random((30, 2))
    cost = np.linalg.norm(xy[:, None] - xy, axis=2)
    early = atsp(cost, time_limit=0)
    assert early.bound < atsp(cost).value < early.value


def test_one_place_and_bad_input():
    assert atsp([[np.nan]]).x.tolist() == [0]
    for cost in (np.ones((2, 3)), np.ones((0, 0)), [[0, np.nan], [1, 0]], [[0, -np.inf], [1, 0]]):
        with pytest.raises(InputError, match="cost"):
            atsp(cost)
