"""Coordinate reference systems, in distances and in the problems that measure for themselves."""

import pickle
import subprocess
import sys

import numpy as np
import pyproj
import pytest

from locroute import (
    HazmatRouting,
    InputError,
    InputWarning,
    LocationAllocation,
    Places,
    from_tables,
    solve,
)
from locroute._core.crs import _offline
from locroute._core.places import warn_of_null_island
from locroute.hazmat_routing import RoadNetwork

LON, LAT = [10, 10, 11.2], [60.1, 60.9, 60.1]
TOWNS = Places(lat=LAT, lon=LON)


def towns_in(crs, lon=LON, lat=LAT):
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(lon, lat)
    return Places(x=x, y=y, crs=crs)


@pytest.mark.parametrize(
    "crs",
    ["EPSG:4326", "4326", "WGS84", "OGC:CRS84", "EPSG:4258", "EPSG:4807", "+proj=longlat"],
)
def test_a_geographic_system_is_measured_on_the_globe(crs):
    places, expected = towns_in(crs), TOWNS.distance_to(TOWNS)
    for one, other in [(places, places), (places, TOWNS), (TOWNS, places)]:
        assert one.distance_to(other) == pytest.approx(expected, abs=0.02)
    assert places.distance_to(Places(x=places.x, y=places.y)) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(
    "spelling",
    [
        "epsg:32632",
        "urn:ogc:def:crs:EPSG::32632",
        "+init=epsg:32632",
        "+proj=utm +zone=32 +datum=WGS84",
        "WGS 84 / UTM zone 32N",
        pytest.param(pyproj.CRS(32632).to_wkt("WKT1_ESRI"), id="esri"),
    ],
)
def test_one_system_under_two_spellings(spelling):
    places = towns_in("EPSG:32632")
    same = Places(x=places.x, y=places.y, crs=spelling)
    assert places.distance_to(same).tolist() == places.distance_to(places).tolist()


@pytest.mark.parametrize("crs", ["EPSG:32633", "EPSG:4326", "EPSG:23032"])
def test_two_systems_have_no_distances(crs):
    with pytest.raises(InputError, match=f"one crs, got EPSG:32632 and {crs}"):
        towns_in("EPSG:32632").distance_to(towns_in(crs))


@pytest.mark.parametrize(
    ("crs", "lon", "lat"),
    [
        ("EPSG:2227", -122.4, 37.8),
        ("EPSG:3035", 10, 60),
        ("EPSG:27572", 2, 47),
        ("EPSG:3857", 9, 2),
    ],
)
def test_a_projection_that_keeps_lengths_gives_no_warning(crs, lon, lat):
    places = towns_in(crs, [lon], [lat])
    assert places.distance_to(places).tolist() == [[0]]


@pytest.mark.parametrize("crs", ["EPSG:3857", "ESRI:102100", "EPSG:4087"])
def test_distortion_is_pointed_out_wherever_lengths_are_taken(crs):
    places, roads = towns_in(crs), [[0, 1], [1, 2]]
    network = RoadNetwork(nodes=places, roads=roads, length=[89, 110])
    amounts = {"waste": 1, "capacity": 9, "fixed_cost": 0, "reach": 1}
    for measure in (
        lambda: places.distance_to(places),
        lambda: Places(x=places.x, y=places.y).distance_to(places),
        lambda: RoadNetwork(nodes=places, roads=roads),
        lambda: HazmatRouting.from_network(network, town_nodes=[0], site_nodes=[1], **amounts),
        lambda: allocation(places),
    ):
        with pytest.warns(InputWarning, match=f"'{crs}' distorts lengths .* 2.1 times") as caught:
            measure()
        assert caught[0].filename == __file__


@pytest.mark.parametrize("crs", ["EPSG:99999999", "our own grid", "local", "km", "EPSG:4978", "\0"])
def test_an_unknown_system_is_a_plane_with_a_warning(crs):
    with pytest.warns(InputWarning, match="is not a known system"):
        places = Places(x=[0, 3], y=[0, 4], crs=crs)
    assert places.distance_to(places._subset([0])).tolist() == [[0], [5]]


def test_metres_under_a_geographic_label_are_a_plane_with_a_warning():
    with pytest.warns(InputWarning, match="no spot on the earth for place 'Bonn'"):
        places = Places(names=["Aue", "Bonn"], x=[0, 3000], y=[0, 4000], crs="EPSG:4326")
    assert places.distance_to(places)[0, 1] == 5000


def test_degrees_under_a_projected_label_are_pointed_out():
    places = Places(x=LON, y=LAT, crs="EPSG:3857")
    with pytest.warns(InputWarning, match='look like degrees.*give the crs "EPSG:4326"'):
        places.distance_to(places)


def test_a_network_in_a_geographic_system():
    problems = [
        HazmatRouting.from_network(
            RoadNetwork(nodes=nodes, roads=[[0, 1], [1, 2]]),
            town_nodes=[0, 2],
            site_nodes=[1],
            waste=1,
            capacity=9,
            fixed_cost=0,
            reach=50,
        )
        for nodes in (TOWNS, towns_in("EPSG:4326"))
    ]
    assert problems[0].arc_cost.tolist() == problems[1].arc_cost.tolist()
    assert problems[0].site_exposure.tolist() == problems[1].site_exposure.tolist()


def allocation(places):
    points, demand = places._points(), np.arange(len(places)) + 2
    return LocationAllocation(points=points, demand=demand, supply=[np.inf], customers=places)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:4807"])
def test_location_allocation_in_a_geographic_system(crs):
    towns = towns_in(crs)
    table = {
        "name": range(len(towns)),
        "x": towns.x,
        "y": towns.y,
        "demand": range(2, len(towns) + 2),
    }
    problem = from_tables(LocationAllocation, customers=table, facilities=1, crs=crs)
    result = solve(problem)
    placed = result.solution.facilities
    assert placed.crs == crs
    assert [result.objective] == pytest.approx(problem.demand @ TOWNS.distance_to(placed), 1e-3)
    assert pickle.loads(pickle.dumps(problem)) == problem


def test_location_allocation_warns_of_degrees_that_it_cannot_measure_truly():
    with pytest.warns(InputWarning, match="points are the customers' degrees"):
        allocation(TOWNS)
    with pytest.warns(InputWarning, match="points are the customers' degrees"):
        problem = allocation(Places(x=[10, 12], y=[50, 51], crs="EPSG:4326"))
    assert problem.points.tolist() == [[10, 50], [12, 51]]  # so stored results stay true


def test_a_lone_place_at_zero_is_named():
    with pytest.warns(InputWarning, match="longitude 0, .* places 'Birch' and 'Cedar'"):
        Places(names=["Alder", "Birch", "Cedar"], lat=[60, 0, 0], lon=[10, 0, 0])
    cedar = Places(names=["Cedar"], x=[0], y=[0], crs="EPSG:4326")
    for look in (lambda: warn_of_null_island(TOWNS, None, cedar), lambda: TOWNS.distance_to(cedar)):
        with pytest.warns(InputWarning, match="place 'Cedar'"):
            look()
    warn_of_null_island(cedar, Places(lat=[1], lon=[1]), TOWNS)  # it has a neighbour
    warn_of_null_island(Places(x=[0], y=[0]), TOWNS)


def test_projs_network_is_off_inside_and_as_the_user_left_it_outside():
    before = pyproj.network.is_network_enabled()
    pyproj.network.set_network_enabled(True)
    try:
        with _offline():
            assert not pyproj.network.is_network_enabled()
        assert pyproj.network.is_network_enabled()
    finally:
        pyproj.network.set_network_enabled(before)


def test_degrees_and_exposures_load_neither_numba_nor_pyproj():
    program = (
        "import sys, locroute\n"
        "places = locroute.Places(lat=[50, 51], lon=[7, 8])\n"
        "places.distance_to(places), locroute.hazmat_routing.generate(nodes=9, towns=3, sites=2)\n"
        "print({'numba', 'pyproj'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program]) == b"set()\n"
