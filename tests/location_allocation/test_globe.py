"""Customers in degrees: true kilometres, valid bounds, and the flat map that `points` are on."""

import dataclasses
import pickle

import numpy as np
import pytest

import locroute
from locroute import InputError, InputWarning, LocationAllocation, Places, check, solve
from locroute.location_allocation import Solution
from locroute_kernels.globe import weber
from tests.cases.location_allocation import CASES, optimum
from tests.contract import assert_proves
from tests.location_allocation import sphere
from tests.location_allocation.test_problem import METHODS
from tests.marks import with_seeds
from tests.trust.differential import without_heuristics

CITIES = Places(
    names=["Seattle", "Miami", "Tokyo", "Sydney", "Oslo"],
    lat=[47.61, 25.76, 35.68, -33.87, 59.91],
    lon=[-122.33, -80.19, 139.69, 151.21, 10.75],
)
WORLD = {"customers": CITIES, "demand": [3, 2, 3, 2, 2], "supply": [7, 6]}
SPAIN = {
    "customers": Places(lat=[40.42, 41.39, 37.38, 43.26], lon=[-3.7, 2.16, -5.97, -2.93]),
    "demand": [1, 2, 2, 2],
    "supply": [7],
}


def kilometres(problem, solution):
    return (solution.flow * sphere.haversine(problem.customers, solution.facilities)).sum()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("pinned", [None, {1: (-21.94, 64.15)}])
def test_the_objective_is_in_great_circle_kilometres(method, pinned):
    problem = LocationAllocation(**WORLD, pinned=pinned)
    result = solve(problem, method=method)
    assert result.objective == pytest.approx(kilometres(problem, result.solution), rel=1e-12)
    assert result.bound <= optimum(problem) * (1 + 1e-9)
    assert method == "alternating" or result.objective == pytest.approx(optimum(problem), 1e-4)
    if pinned:
        placed = result.solution.facilities
        assert (placed.lon[1], placed.lat[1]) == pinned[1]


@pytest.mark.parametrize("reach", sphere.REGIONS.values(), ids=sphere.REGIONS)
@with_seeds(3, 40)
def test_the_weber_bound_holds_wherever_the_search_is_cut_short(reach, seeds):
    """With a wide gap the bound is that of large boxes, where the curvature counts most."""
    for seed in seeds:
        rng = np.random.default_rng(seed)
        places, weight = sphere.random_places(rng, 7, reach), 1 + rng.random(7)
        best = sphere.weber(sphere.vectors(places), weight) / sphere.RADIUS
        for gap in (0.3, 0.03, 1e-3, 1e-8):
            points, whole = np.radians(places._points()), ([-np.pi, -np.pi / 2], [np.pi, np.pi / 2])
            value, bound, *_ = weber.solve(points, weight, *whole, gap, lambda: False)
            assert value * (1 - 1.01 * gap) <= bound <= best * (1 + 1e-12)
        assert value == pytest.approx(best, rel=1e-7)


@with_seeds(300, 5000)
def test_no_box_has_a_point_below_its_bound(seeds):
    """With a gap of almost 1 the search ends on its first boxes, so their bound is returned."""
    for seed in seeds:
        rng = np.random.default_rng(seed)
        points = np.radians(sphere.random_places(rng, 3, np.pi)._points())
        low = rng.uniform([-np.pi, -np.pi / 2], [np.pi, np.pi / 2])
        high = np.minimum(low + 10 ** rng.uniform(-2, 0.5, 2), [np.pi, np.pi / 2])
        lon, lat = np.degrees(np.meshgrid(*np.linspace(low, high, 15).T)).reshape(2, -1)
        customers = Places(lon=np.degrees(points[:, 0]), lat=np.degrees(points[:, 1]))
        least = sphere.haversine(customers, Places(lat=lat, lon=lon)).sum(axis=0).min()
        bound = weber.solve(points, np.ones(3), low, high, 0.999, lambda: False)[1]
        assert 0 < bound <= least / sphere.RADIUS


def test_a_weber_search_that_is_stopped_keeps_a_valid_bound():
    """The cost is pi everywhere between two antipodes, so the search would go on for long."""
    points, whole = np.array([[0.3, 0.2], [0.3 - np.pi, -0.2]]), np.array([np.pi, np.pi / 2])
    bounds = [
        weber.solve(points, np.ones(2), -whole, whole, 1e-4, is_stopped)[1]
        for is_stopped in (lambda: True, lambda: False)
    ]
    assert 3 < bounds[0] < np.pi * (1 - 1e-4) <= bounds[1] <= np.pi


def test_the_optimum_may_lie_nearer_the_pole_than_any_customer():
    ring = Places(lat=[80, 80, 80], lon=[0, 120, -120])
    result = solve(LocationAllocation(customers=ring, demand=[1, 1, 1], supply=[3]))
    assert result.status == "optimal"
    assert result.solution.facilities.lat[0] == pytest.approx(90, abs=1e-3)


@pytest.mark.parametrize(
    ("lat", "lon"),
    [
        pytest.param([90, -90, 10], [0, 0, 50], id="both poles"),
        pytest.param([20, 20, -20], [30, 30, -150], id="the map's antipode"),
        pytest.param([0, 0, 0, 0], [10, 100, -170, -80], id="no middle"),
        pytest.param([5, -5, 0, 1], [179, -179, 180, 181], id="the date line"),
    ],
)
def test_places_where_coordinates_break_down(lat, lon):
    demand = np.arange(len(lat)) + 2
    supply = [demand.sum() - 4, 4]
    problem = LocationAllocation(customers=Places(lat=lat, lon=lon), demand=demand, supply=supply)
    with without_heuristics(CASES):
        result = solve(problem, gap=1e-6, time_limit=20)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum(problem), rel=2e-6)
    assert result.objective == pytest.approx(kilometres(problem, result.solution), rel=1e-7)


@pytest.mark.parametrize("method", METHODS[:2])
def test_two_spellings_of_a_place_are_no_distance_apart(method):
    places = Places(lat=[90, 90, 5, 5], lon=[0, 77, 180, -180])
    problem = LocationAllocation(
        customers=places, demand=[1] * 4, supply=[2, 2], pinned={0: (9, 90)}
    )
    result = solve(problem, method=method)
    assert (result.status, result.objective) == ("optimal", 0)


@pytest.mark.parametrize("method", METHODS[:2])
def test_one_facility_is_proven_at_any_size(method):
    places = sphere.random_places(np.random.default_rng(0), 1000, 2)
    problem = LocationAllocation(customers=places, demand=np.ones(1000), supply=[np.inf])
    assert_proves(problem, sphere.weber(sphere.vectors(places), problem.demand), method=method)


def test_bounds_never_pass_what_another_run_finds():
    rng = np.random.default_rng(2)
    places, demand = sphere.random_places(rng, 14, np.pi), rng.integers(1, 9, 14)
    problem = LocationAllocation(customers=places, demand=demand, supply=[20, 20, 25, 15])
    found = solve(problem, method="heuristic").objective
    with without_heuristics(CASES):
        result = solve(problem, threads=2)
    assert result.status == "optimal"
    assert result.bound <= found <= result.objective * (1 + 1e-4)


def test_points_and_locations_are_on_one_map_in_kilometres():
    problem = LocationAllocation(**SPAIN)
    result = solve(problem)
    straight = problem.demand @ np.hypot(*(problem.points - result.solution.locations).T)
    assert result.objective < straight < 1.001 * result.objective
    assert problem.to_points(result.solution.facilities) == pytest.approx(result.solution.locations)
    assert problem.to_points(problem.customers).tolist() == problem.points.tolist()


def test_points_that_are_given_stay_a_plane():
    on_globe = LocationAllocation(**SPAIN)
    flat = LocationAllocation(**SPAIN, points=on_globe.points)
    assert flat == LocationAllocation(**SPAIN, on_globe=False) != on_globe
    result = solve(flat)
    straight = flat.demand @ np.hypot(*(flat.points - result.solution.locations).T)
    assert result.objective == pytest.approx(straight, rel=1e-12)
    assert result.solution.facilities.lat is not None


def test_customers_in_a_plane_need_no_points():
    places = Places(x=[0, 3], y=[0, 4])
    problem = LocationAllocation(customers=places, demand=[1, 2], supply=[3])
    assert (problem.on_globe, solve(problem).objective) == (False, 5)


def test_a_copy_stays_on_the_globe_unless_it_cannot(tmp_path):
    problem = LocationAllocation(**WORLD, pinned={0: (2.35, 48.86)})
    locroute.write(problem, tmp_path / "problem.json")
    assert (
        locroute.read(tmp_path / "problem.json") == pickle.loads(pickle.dumps(problem)) == problem
    )
    assert dataclasses.replace(problem, supply=[9, 9]).on_globe
    problem = LocationAllocation(**SPAIN)
    for change in ({"norm": 1}, {"points": 2 * problem.points}):
        with pytest.warns(InputWarning, match="measured as a plane"):
            assert not dataclasses.replace(problem, **change).on_globe


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"customers": None}, "give points, or customers"),
        ({"norm": 1}, "a flat map serves up to 2,500 km"),
        ({"on_globe": False}, "a flat map serves up to 2,500 km"),
        ({"on_globe": True, "norm": 1}, "on_globe needs .* norm 2"),
        ({"on_globe": True, "points": CITIES._points()}, "with points left out"),
        ({"on_globe": "yes"}, "must be True or False"),
        ({"pinned": {0: (47.6, -122.3)}}, "a longitude and a latitude, in that order"),
        ({"pinned": Places(x=[1, 2], y=[1, 2])}, "cannot be turned into the customers' lat and"),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises(InputError, match=message):
        LocationAllocation(**WORLD | change)


def test_a_pin_with_its_latitude_first_is_pointed_out():
    with pytest.warns(InputWarning, match="the longitude comes first"):
        LocationAllocation(**SPAIN, pinned={0: (40.4, -3.7)})


def test_a_plan_in_degrees_can_be_checked():
    problem, hub = LocationAllocation(**SPAIN), Places(lat=[-40], lon=[176])
    plan = Solution(locations=problem.to_points(hub), flow=problem.demand[:, None])
    expected = problem.demand @ sphere.haversine(problem.customers, hub)[:, 0]
    assert check(problem, plan).objective == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("method", METHODS)
def test_a_start_is_never_lost(method):
    problem = LocationAllocation(**WORLD, pinned={0: (2.35, 48.86)})
    best = solve(problem)
    assert solve(problem, method=method, start=best, time_limit=0).objective <= best.objective
