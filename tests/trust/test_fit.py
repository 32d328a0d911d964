"""What fits is the same for every problem, every method and `check`."""

import dataclasses
import math

import numpy as np
import pytest

import locroute
from locroute import check, solve
from locroute._core.fit import fits, shown
from locroute._core.problem_type import type_of
from locroute._searches.siting.side_constraints import SideConstraints

FIXED = [10, 1000]


def facility(demand, capacity):
    cost = np.zeros((len(demand), 2))
    return locroute.FacilityLocation(
        demand=demand, capacity=[capacity, math.inf], fixed_cost=FIXED, unit_cost=cost
    )


def disposal(demand, capacity):
    return locroute.WasteDisposal(
        demand=demand,
        plant_capacity=[math.inf],
        plant_fixed_cost=[0],
        product_cost=np.zeros((len(demand), 1)),
        waste_fraction=[1],
        disposal_capacity=[capacity, math.inf],
        disposal_fixed_cost=FIXED,
        waste_cost=[[0, 0]],
    )


def hazmat(demand, capacity):
    towns = len(demand)
    return locroute.HazmatRouting(
        arcs=[[town, towns] for town in range(towns)],
        arc_cost=np.zeros(towns),
        supply=[*demand, 0],
        site_nodes=[towns, towns],
        capacity=[capacity, math.inf],
        fixed_cost=FIXED,
        site_exposure=[[0, 0]],
        site_exposure_limit=[1],
        arc_exposure=np.zeros((1, towns)),
        arc_exposure_limit=[1],
    )


def routing(demand, capacity):
    return locroute.LocationRouting(
        distance=np.zeros((len(demand) + 2,) * 2),
        demand=demand,
        depot_capacity=[capacity, math.inf],
        depot_fixed_cost=FIXED,
    )


def vehicles(demand, capacity):
    """A second vehicle costs as much as the large site does in the other problems."""
    return locroute.LocationRouting(
        distance=np.zeros((len(demand) + 1,) * 2),
        demand=demand,
        depot_capacity=[math.inf],
        depot_fixed_cost=[0],
        vehicle_capacity=capacity,
        route_cost=500,
    )


EVERY_PROBLEM = pytest.mark.parametrize(
    ("make", "cheap"),
    [(facility, 10), (disposal, 10), (hazmat, 10), (routing, 10), (vehicles, 500)],
)


def assert_all_methods_agree(problem, optimum):
    for method in type_of(problem).methods:
        if getattr(problem, "vehicle_capacity", None) and method.name in ("rounding", "tabu"):
            continue
        result = solve(problem, method=method.name, iteration_limit=5000, gap=1e-7)
        assert result.bound <= optimum * (1 + 1e-9), method.name
        assert result.objective >= optimum * (1 - 1e-9), method.name
        if method.name in ("auto", "mip", "bundle"):
            assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))


@EVERY_PROBLEM
@pytest.mark.parametrize(
    ("demand", "capacity"), [([60, 55], 100 * 1.15), ([0.1, 0.2], 0.3), ([6e10, 55e9], 1e11 * 1.15)]
)
def test_rounding_noise_fits(make, cheap, demand, capacity):
    assert sum(demand) > capacity
    assert_all_methods_agree(make(demand, capacity), cheap)


@EVERY_PROBLEM
@pytest.mark.parametrize("size", [1, 10**6, 10**9, 10**12, 10**15])
def test_one_unit_too_much_does_not(make, cheap, size):
    demand = [size, size, size + 1]
    overloaded = solve(make(demand, 3 * size + 1))
    assert overloaded.objective == cheap
    assert not check(make(demand, 3 * size), overloaded)
    assert_all_methods_agree(make(demand, 3 * size), 1000)


@pytest.mark.parametrize("make", [facility, disposal, hazmat, routing])
def test_a_residue_of_capacity_holds_nothing(make):
    assert_all_methods_agree(make([4], 1e-16), 1000)


@pytest.mark.parametrize("size", [1, 10**6, 10**12])
def test_facilities_in_the_plane_keep_the_same_rule(size):
    def problem(supply):
        return locroute.LocationAllocation(
            points=[[0, 0], [1, 0]], demand=[60 * size, 55 * size], supply=[supply]
        )

    result = solve(problem(np.nextafter(115 * size, 0)))
    assert result.status == "optimal"
    assert solve(problem(115 * size - 1)).status == "infeasible"
    assert not check(problem(115 * size - 1), result)


def small_town(large):
    """The small town may not use the road to the cheap site."""
    return locroute.HazmatRouting(
        arcs=[[0, 2], [1, 2], [1, 3]],
        arc_cost=[10 / large, 1, 1],
        supply=[large, 1, 0, 0],
        site_nodes=[2, 3],
        capacity=[np.inf, np.inf],
        fixed_cost=FIXED,
        site_exposure=[[0, 0]],
        site_exposure_limit=[1],
        arc_exposure=[[0, 1, 0]],
        arc_exposure_limit=[0.5],
    )


@pytest.mark.parametrize("large", [1e7, 1e9, 1e12])
def test_a_small_town_is_never_dropped(large):
    assert_all_methods_agree(small_town(large), 1021)
    routes = solve(small_town(large)).solution.routes
    assert sum(route.amount for route in routes if route.nodes[0] == 1) == pytest.approx(1)


@pytest.mark.parametrize("unit", [1, 1e-9])
def test_check_judges_each_balance_against_its_own_amount(unit):
    demand = np.array([1e9, 1]) * unit
    dropped = locroute.facility_location.Solution(sites=[0], flow=[[demand[0], 0], [0, 0]])
    [violation] = check(facility(demand, math.inf), dropped).violations
    assert violation.startswith("customer 1 has a demand")
    for flow, node in [([demand[0], 0], 1), (demand, 2)]:  # in its town, and at the junction
        lost = locroute.hazmat_routing.Solution(sites=[0], flow=flow, disposed=[demand[0], 0])
        [violation] = check(hazmat(demand, math.inf), lost).violations
        assert violation.startswith(f"node {node} has a supply")


def test_check_allows_rounded_flows_but_no_shortage_hidden_in_them():
    problem = facility([100 / 3, 200 / 3], 100)
    rounded = locroute.facility_location.Solution(sites=[0], flow=[[33.33334, 0], [66.66667, 0]])
    assert check(problem, rounded)
    short = dataclasses.replace(problem, capacity=[100 - 1e-7, math.inf])
    assert check(short, rounded).violations == (
        "a demand of 100 flows to a capacity of 99.9999999, at site 0",
    )
    assert solve(short).objective == 1000


def test_nine_ninths_fit_a_side_constraint():
    ninths = SideConstraints(np.full((1, 10), 1 / 9), np.ones(1))
    assert ninths.are_met(np.arange(10) < 9)
    assert not ninths.are_met(np.ones(10, bool))
    problem = locroute.HazmatRouting(
        arcs=[[town, (town + 1) % 10] for town in range(10)],
        arc_cost=np.full(10, 100),
        supply=np.ones(10),
        site_nodes=range(10),
        capacity=np.full(10, 10),
        fixed_cost=np.ones(10),
        site_exposure=np.full((1, 10), 1 / 9),
        site_exposure_limit=[1],
        arc_exposure=np.zeros((1, 10)),
        arc_exposure_limit=[1],
    )
    assert_all_methods_agree(problem, 109)


def test_a_method_says_when_a_spread_is_beyond_it():
    problem = locroute.LocationAllocation(
        points=[[0, 0], [1, 3], [5, 7], [4, 1]], demand=[1e10, 1, 2, 3e10], supply=[3e10, 3e10]
    )
    result = solve(problem, method="heuristic", iteration_limit=10)
    assert "beyond this method's precision" in result.message
    assert check(problem, result)


def test_a_message_shows_the_unit_that_is_too_much():
    assert not fits(3e14 + 1, 3e14)
    assert (shown(3e14 + 1), shown(0.1 + 0.2)) == ("300000000000001", "0.3")
