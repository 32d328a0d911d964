"""Facilities that stay where they are, and the globe, against the enumeration of vertices."""

import dataclasses
import pickle

import numpy as np
import pytest

import locroute
from locroute import InputError, InputWarning, LocationAllocation, Places, check, solve
from locroute.kernels import transportation
from locroute.location_allocation import Solution, generate
from tests.cases.location_allocation import (
    CASES,
    FEATURES,
    INTEGER_KINDS,
    KINDS,
    featured_problem,
    optimum,
)
from tests.contract import assert_brackets, assert_proves
from tests.location_allocation.test_methods import PAPER
from tests.location_allocation.test_problem import METHODS
from tests.marks import slow_except, with_seeds
from tests.trust.differential import without_heuristics

ARGUMENTS = {
    "points": [[0, 0], [4, 0], [4, 3]],
    "demand": [2, 1, 1],
    "supply": [2, 2],
    "facilities": Places(names=["new", "old"]),
}
PINNED = LocationAllocation(**ARGUMENTS, pinned={"old": (8, 0)})


@pytest.mark.parametrize("features", FEATURES)
@pytest.mark.parametrize("kind", slow_except(KINDS, "plain", "identical"))
@with_seeds(2, 12)
def test_auto_proves_the_optimum_without_heuristics(features, kind, seeds):
    for seed in seeds:
        problem = featured_problem(features, kind, seed)
        with without_heuristics(CASES):
            assert_proves(problem, optimum(problem), time_limit=20)
            assert_brackets(solve(problem, iteration_limit=1), optimum(problem))
        found = solve(problem, method="heuristic").objective
        assert found == pytest.approx(optimum(problem), rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("features", FEATURES)
@pytest.mark.parametrize("method", slow_except(PAPER, PAPER[0]), ids=repr)
@pytest.mark.parametrize("kind", slow_except(INTEGER_KINDS, "spare"))
def test_the_papers_methods_prove_the_optimum(kind, method, features):
    problem = featured_problem(features, kind, INTEGER_KINDS.index(kind) + PAPER.index(method))
    assert_proves(problem, optimum(problem), method=method)
    assert_brackets(solve(problem, method=method, iteration_limit=2), optimum(problem))


@pytest.mark.parametrize(
    "pinned",
    [
        {1: (8, 0)},
        {"old": np.array([8, 0]), "new": None},
        [None, [8, 0]],
        [[None, None], [8, 0]],
        np.array([[np.nan, np.nan], [8, 0]]),
        Places(names=["old"], x=[8], y=[0]),
    ],
    ids=lambda pinned: type(pinned).__name__,
)
def test_each_form_gives_the_same_problem(pinned):
    problem = LocationAllocation(**ARGUMENTS, pinned=pinned)
    assert problem.pinned == (None, (8, 0))
    assert problem == PINNED != LocationAllocation(**ARGUMENTS)


@pytest.mark.parametrize("pinned", [{}, [None, None], np.full((2, 2), np.nan)])
def test_no_pin_is_no_argument(pinned):
    assert LocationAllocation(**ARGUMENTS, pinned=pinned) == LocationAllocation(**ARGUMENTS)


@pytest.mark.parametrize(
    ("pinned", "message"),
    [
        ({2: (0, 0)}, "an index in pinned must be from 0 to 1"),
        ({"odl": (0, 0)}, "'odl', which is not among the names"),
        ({1: (0, 0), "old": (1, 1)}, r"pinned\['old'\] is given twice"),
        ([None, (3, np.nan)], "only one of its coordinates"),
        ([None, (3, np.inf)], "must be at most"),
        ([(1, 2)], "an entry for each of the 2 facilities, got 1"),
        ([1, 2], r"must have shape \(2,\)"),
        (1, "must map facilities to their coordinates"),
        (Places(names=["old"]), "must have coordinates"),
        (Places(names=["old"], lat=[50], lon=[8]), "lat and lon, which cannot be turned into"),
    ],
)
def test_bad_pins_are_named(pinned, message):
    with pytest.raises(InputError, match=message):
        LocationAllocation(**ARGUMENTS, pinned=pinned)


def test_the_coordinates_of_facilities_do_not_pin_them():
    with pytest.warns(InputWarning, match="give their places as pinned"):
        problem = LocationAllocation(**ARGUMENTS | {"facilities": Places(x=[1, 2], y=[1, 2])})
    assert problem.pinned is None


def test_pins_are_stored(tmp_path):
    locroute.write(PINNED, tmp_path / "problem.json")
    assert locroute.read(tmp_path / "problem.json") == pickle.loads(pickle.dumps(PINNED)) == PINNED


@pytest.mark.parametrize("method", METHODS)
def test_every_method_leaves_it_outside_the_customers_hull(method):
    result = solve(PINNED, method=method)
    assert (result.objective, result.solution.locations.tolist()) == (9, [[0, 0], [8, 0]])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("change", [{"demand": [0, 0, 0]}, {"supply": [4, 0]}])
def test_it_stays_if_it_ships_nothing(method, change):
    result = solve(dataclasses.replace(PINNED, **change), method=method)
    assert result.solution.locations[1].tolist() == [8, 0]


@pytest.mark.parametrize("method", ["auto", "heuristic"])
def test_all_pinned_is_a_transportation_problem_at_any_size(method):
    pins = np.random.default_rng(0).uniform(-50, 150, (6, 2))
    problem = dataclasses.replace(generate(1000, 6), pinned=pins)
    rates = problem.unit_cost * np.linalg.norm(problem.points[:, None] - pins, axis=2)
    assert_proves(
        problem, transportation(rates, problem.demand, problem.supply).value, method=method
    )


@pytest.mark.parametrize("pinned", range(3))
def test_a_pinned_facility_is_not_ordered_among_its_equals(pinned):
    """Free ones must be able to stand on either side of it."""
    points = np.random.default_rng(1).random((4, 2)) + np.outer(range(4), [3, 0])
    problem = LocationAllocation(
        points=points, demand=[3, 2, 1, 3], supply=[3, 3, 3], pinned={pinned: (4, 1)}
    )
    with without_heuristics(CASES):
        assert_proves(problem, optimum(problem))


def test_the_check_names_a_facility_that_has_moved():
    def plan(x):
        return Solution(locations=[[0, 0], [x, 0]], flow=[[2, 0], [0, 1], [0, 1]])

    assert check(PINNED, plan(4)).violations == (
        "facility 'old' is pinned at (8, 0), and stands 4 from there",
    )
    assert check(PINNED, plan(8 - 1e-14)) == locroute.Check(9, ())
    with pytest.raises(InputError, match="start is not feasible: facility 'old' is pinned"):
        solve(PINNED, start=plan(4))


@pytest.mark.parametrize("method", METHODS)
def test_a_start_from_before_the_pin_is_repaired(method):
    earlier = solve(LocationAllocation(**ARGUMENTS))
    assert earlier.objective == 3
    result = solve(PINNED, method=method, start=earlier)
    assert result.solution.locations[1].tolist() == [8, 0]
    assert min(entry.objective for entry in result.history) == 9
