"""A problem without a solution names the places that are to blame."""

import dataclasses
import math

import numpy as np
import pytest

import locroute
from locroute import Places, check, solve
from locroute._core.problem_type import type_of
from locroute._searches.siting.echelon import Nouns
from locroute._searches.siting.shortage import Market
from locroute.location_routing import Solution, lp_bound, split_bound

CUSTOMERS, SITES = Places(names=["Alder", "Birch", "Cedar"]), Places(names=["North", "South"])
DEMAND, CAPACITY = [2, 3, 4], [4, 9]
COST = np.array([[1, math.inf], [2, math.inf], [math.inf, 1]])


def facility():
    return locroute.FacilityLocation(
        demand=DEMAND,
        capacity=CAPACITY,
        fixed_cost=[5, 6],
        unit_cost=COST,
        customers=CUSTOMERS,
        sites=SITES,
    )


def plants(**changes):
    problem = locroute.WasteDisposal(
        demand=DEMAND,
        plant_capacity=CAPACITY,
        plant_fixed_cost=[5, 6],
        product_cost=COST,
        waste_fraction=[1, 1],
        disposal_capacity=[20, 20],
        disposal_fixed_cost=[1, 1],
        waste_cost=[[1, math.inf], [math.inf, 1]],
        customers=CUSTOMERS,
        plants=SITES,
        disposal_sites=SITES,
    )
    return dataclasses.replace(problem, **changes)


def disposal_sites():
    return plants(plant_capacity=[20, 20], disposal_capacity=CAPACITY, disposal_forced_open=[1])


def hazmat():
    return locroute.HazmatRouting(
        arcs=[[0, 1], [1, 0]],
        arc_cost=[1, 1],
        supply=DEMAND,
        site_nodes=[0, 2],
        capacity=CAPACITY,
        fixed_cost=[5, 6],
        site_exposure=[[0, 0]],
        site_exposure_limit=[1],
        arc_exposure=[[0, 0]],
        arc_exposure_limit=[1],
        nodes=CUSTOMERS,
        sites=SITES,
    )


def with_legs(*legs, both_ways=True, capacity=(9, 9)):
    """The places are North, South, Alder, Birch and Cedar, by their first letters."""
    distance = np.full((5, 5), math.inf)
    for start, end in legs:
        distance["NSABC".index(start), "NSABC".index(end)] = 1
    return locroute.LocationRouting(
        distance=np.minimum(distance, distance.T) if both_ways else distance,
        demand=DEMAND,
        depot_capacity=capacity,
        depot_fixed_cost=[5, 6],
        depots=SITES,
        customers=CUSTOMERS,
    )


def routing():
    return with_legs("NA", "NB", "AB", "SC", capacity=CAPACITY)


@pytest.mark.parametrize("make", [facility, plants, disposal_sites, hazmat, routing])
def test_a_group_that_outweighs_its_sites_is_named_with_them(make):
    for method in type_of(make()).methods:
        result = solve(make(), method=method.name)
        if (make, method.name) == (disposal_sites, "sequential"):
            assert result.status == "unknown"  # it takes the echelons apart, and proves nothing
            continue
        assert result.status == "infeasible", method.name
        assert "'Alder' and 'Birch' have a" in result.message
        assert " of 5, and " in result.message
        assert "a capacity of 4 (only" in result.message
        assert "'North')" in result.message


def test_a_plant_with_nowhere_to_send_its_waste_is_named():
    message = solve(plants(plant_capacity=[9, 9], disposal_forced_closed=["North"])).message
    assert "'Birch'" in message
    assert "no disposal site may take the waste of plant 'North'" in message


def test_all_who_may_use_no_site_are_named():
    cut_off = dataclasses.replace(facility(), forced_closed=["North"])
    assert solve(cut_off).message.startswith("customers 'Alder' and 'Birch' have a demand of 5")


def test_customers_too_large_for_all_depots_but_one_are_named():
    problem = dataclasses.replace(routing(), distance=np.ones((5, 5)), depot_capacity=[6.5, 2.5])
    assert solve(problem).message == (
        "customers 'Birch' and 'Cedar' have a demand of 7, and the depots that may serve them have "
        "a capacity of 6.5 (only depot 'North')"
    )


def test_a_group_is_found_exactly_when_halls_condition_fails():
    groups, found = (np.arange(1, 64)[:, None] >> np.arange(6)) & 1, 0
    for seed in range(200):
        rng = np.random.default_rng(seed)
        amount, capacity = rng.integers(0, 5, 6) * 1.0, rng.integers(2, 9, 4) * 1.0
        allowed = rng.random((6, 4)) < 0.5
        market = Market(
            amount, capacity, np.where(allowed, 1, np.inf), Nouns("customer", "site", "demand")
        )
        is_short = (groups @ amount > (groups @ allowed > 0) @ capacity).any()
        assert (market.group_shortage() is not None) == is_short
        found += is_short
    assert 40 < found < 160


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (with_legs("NA", "NC", "AC"), "no route from a depot can reach customer 'Birch'"),
        (
            with_legs("NA", "AC", "CN", "CB", both_ways=False),
            "no route can return to a depot from customer 'Birch'",
        ),
        (
            with_legs("NA", "AC", "CN", "NB", "BS", both_ways=False),
            "no route to customer 'Birch' can return to its own depot",
        ),
        (with_legs("NA", "NC", "AC", "AB"), "visit customer 'Birch' without passing another"),
        (with_legs("NA", "NB", "NC"), "visited on the legs that are allowed"),
    ],
)
@pytest.mark.parametrize("method", ["auto", "mip", "tabu"])
def test_a_customer_that_no_route_can_visit_is_named(problem, message, method):
    result = solve(problem, method=method)
    assert result.status == "infeasible"
    assert message in result.message
    assert lp_bound(problem) == split_bound(problem) == math.inf


def test_a_forbidden_leg_is_never_taken_and_fails_the_check():
    problem = with_legs("NA", "AB", "BC", "CN")
    assert solve(problem).objective == 9
    assert check(problem, Solution(depots=[0], routes=[(0, (1, 0, 2))])).violations == (
        "route 0 takes the forbidden leg from depot 0 to customer 1",
        "route 0 takes the forbidden leg from customer 0 to customer 2",
    )
    idle = Solution(depots=[0, 1], routes=[(0, (0, 1, 2)), (1, ())])
    assert check(problem, idle) == locroute.Check(15, ())


@pytest.mark.parametrize("vehicle_capacity", [None, 20])
def test_the_heuristic_finds_routes_when_most_legs_are_forbidden(vehicle_capacity):
    rng = np.random.default_rng(0)
    xy = rng.random((83, 2))
    distance = np.linalg.norm(xy[:, None] - xy, axis=2)
    is_near = distance <= np.sort(distance, axis=1)[:, [12]]
    is_near[:3] = True
    problem = locroute.LocationRouting(
        distance=np.where(is_near | is_near.T, distance, math.inf),
        demand=np.ones(80),
        depot_capacity=[50, 50, 50],
        depot_fixed_cost=[1, 1, 1],
        vehicle_capacity=vehicle_capacity,
    )
    settings = {"method": "heuristic", "iteration_limit": 30_000}
    unrestricted = solve(dataclasses.replace(problem, distance=distance), **settings)
    assert solve(problem, **settings).objective <= 1.05 * unrestricted.objective


def test_forbidden_legs_are_stored(tmp_path):
    problem = routing()
    locroute.write(problem, tmp_path / "legs.json")
    assert np.array_equal(locroute.read(tmp_path / "legs.json").distance, problem.distance)
