"""Degrees are never measured as a plane in silence, and misplaced places are named."""

import geopandas
import numpy as np
import pytest

import locroute
from locroute import InputError, InputWarning

CUSTOMERS = {"name": ["Alder", "Birch", "Cedar"], "demand": [2, 3, 4]}
CUSTOMERS |= {"lat": [60.1, 60.9, 60.1], "lon": [10, 10, 11.2]}
SITES = {"name": ["North", "South"], "capacity": [9, 9], "fixed_cost": [5, 6]}
SITES |= {"lat": [60.2, 60.8], "lon": [10.9, 10.1]}


def frame(table, crs, axes=("lon", "lat")):
    points = geopandas.points_from_xy(*(table[axis] for axis in axes))
    return geopandas.GeoDataFrame(table, geometry=points, crs=crs)


def bare(table, crs):
    return frame(table, crs).drop(columns=["lat", "lon"])


def as_x_and_y(table):
    return {{"lon": "x", "lat": "y"}.get(key, key): values for key, values in table.items()}


@pytest.fixture
def cost(plan):
    def cost(customers=CUSTOMERS, sites=SITES, **keys):
        problem = plan(customers=customers, sites=sites, distances=None, **keys)
        return pytest.approx(locroute.solve(problem).objective, rel=1e-4)

    return cost


def test_a_geometry_without_a_crs_is_in_degrees_if_its_columns_say_so(cost):
    assert cost() == 230.110
    assert cost(frame(CUSTOMERS, None), frame(SITES, None)) == 230.110


@pytest.mark.parametrize("crs", [4326, 4258, 4230, 4807, "OGC:CRS84", 4979])
def test_any_geographic_crs_gives_kilometres(cost, crs):
    assert cost(bare(CUSTOMERS, 4326).to_crs(crs), frame(SITES, 4326).to_crs(crs)) == 230.110


@pytest.mark.parametrize(
    ("customers", "message"),
    [
        (frame(CUSTOMERS, 4326, ("lat", "lon")), "has its x and y swapped"),
        (frame(CUSTOMERS, None, ("lat", "lon")), "has its x and y swapped"),
        (frame(CUSTOMERS, 3857), "holds degrees, and its crs is EPSG:3857"),
    ],
)
def test_a_geometry_built_wrongly_from_its_columns_gives_way_to_them(cost, customers, message):
    with pytest.warns(InputWarning, match=f"customers: the geometry {message}"):
        assert cost(customers) == 230.110
    assert cost({"table": customers, "lat": "lat", "lon": "lon"}) == 230.110


def test_any_other_geometry_counts_before_columns_that_contradict_it(cost):
    moved = frame(CUSTOMERS, 4326).assign(lat=[60.1, 59, 60.1])
    with pytest.warns(InputWarning, match="contradicts 'lat' and 'lon' in 1 of 3 rows, .* row 1"):
        assert cost(moved) == 230.110


def test_metres_under_a_geographic_crs_are_refused_until_it_is_mended(cost):
    metres = bare(CUSTOMERS, 4326).to_crs(25832)
    wrong = metres.set_crs(4326, allow_override=True)
    with pytest.raises(InputError, match=r"row 0, column 'geometry': .* its true crs with set_crs"):
        cost(wrong)
    mended, sites = wrong.set_crs(25832, allow_override=True), bare(SITES, 4326).to_crs(25832)
    assert cost(mended, sites, cost_per_distance=1e-3).expected == pytest.approx(230.11, rel=5e-3)


def test_degrees_under_a_projected_crs_are_pointed_out(cost):
    tables = bare(CUSTOMERS, 25832), bare(SITES, 25832)
    with pytest.warns(InputWarning, match=r"look like degrees.* call set_crs\(4326, allow_over"):
        in_a_plane = cost(*tables)
    assert cost(*tables, crs="plane") == in_a_plane.expected
    assert cost(*(table.set_crs(4326, allow_override=True) for table in tables)) == 230.110


def test_a_frames_crs_may_be_spelt_otherwise_in_the_scenario(cost):
    tables = [frame(table, 4326).to_crs(25832) for table in (CUSTOMERS, SITES)]
    assert cost(*tables, crs="epsg:25832") == cost(*tables).expected
    with pytest.raises(InputError, match="crs is 'EPSG:3035', and customers are in EPSG:25832"):
        cost(*tables, crs="EPSG:3035")


@pytest.mark.parametrize("given", [as_x_and_y, lambda table: bare(table, None)])
def test_degrees_as_x_and_y_are_pointed_out(cost, given):
    tables = given(CUSTOMERS), given(SITES)
    with pytest.warns(InputWarning, match="the x and y of customers and sites look like degrees"):
        in_a_plane = cost(*tables)
    assert cost(*tables, crs="plane") == in_a_plane.expected


@pytest.mark.parametrize("given", [as_x_and_y, lambda table: bare(table, None)])
def test_a_geographic_crs_for_x_and_y_reaches_the_places(plan, given):
    problem = plan(customers=given(CUSTOMERS), sites=given(SITES), distances=None, crs="EPSG:4326")
    assert problem.sites == locroute.Places(
        names=SITES["name"], x=SITES["lon"], y=SITES["lat"], crs="EPSG:4326"
    )


@pytest.mark.parametrize(
    ("x", "y", "are_degrees"),
    [
        ((-122.5, -122.3), (37.7, 37.8), True),
        ((-124, -67), (25, 49), True),
        ((3.2, 3.6), (6.4, 6.7), True),
        ((-9, 25), (36, 60), True),
        ((-170, 175), (-45, 65), True),
        ((0, 1), (0, 1), False),
        ((0, 100), (0, 100), False),
        ((-50, 50), (-50, 50), False),
        ((4e5, 5e5), (5e6, 6e6), False),
    ],
)
def test_a_plane_of_ones_own_is_told_from_degrees(median, recwarn, x, y, are_degrees):
    rng = np.random.default_rng(0)
    places = {"name": range(20), "x": rng.uniform(*x, 20), "y": rng.uniform(*y, 20)}
    median(clients=places, sites=places)
    assert len(recwarn) == are_degrees


def test_a_lone_place_at_zero_is_judged_over_all_tables(cost):
    lost = CUSTOMERS | {"lat": [60.1, 60.9, 0], "lon": [10, 10, 0]}
    with pytest.warns(InputWarning, match="'Cedar' .*0, 0"):
        cost(lost)
    site = {"name": ["Pit"], "capacity": [9], "fixed_cost": [0], "lat": [0], "lon": [0]}
    with pytest.warns(InputWarning, match="sites, row 0: 'Pit' lies at 0, 0, 6,738 km"):
        cost(sites=site)
    assert cost(CUSTOMERS | {"lat": [0, 0, 0], "lon": [1, 1, 1]}, site) == 9 * 111.195


def test_swapped_latitudes_and_longitudes_are_pointed_out(cost):
    with pytest.warns(InputWarning, match="the customers are far from the sites, and would be"):
        cost(sites=SITES | {"lat": SITES["lon"], "lon": SITES["lat"]})
    with pytest.warns(InputWarning, match="row 2: 'Cedar' is far from the other places"):
        cost(CUSTOMERS | {"lat": [60.1, 60.9, 11.2], "lon": [10, 10, 60.1]})
    with pytest.raises(InputError, match=r"-122.4 is below -90 \(are latitude and longitude swap"):
        cost(sites=SITES | {"lat": [-122.4, -122.3], "lon": [37.7, 37.8]})


def test_a_few_places_all_over_a_square_of_100_are_no_degrees(median):
    clients = {"name": list("ABC"), "x": [12.3, 33.1, 80.4], "y": [45.6, 70.2, 55.5]}
    assert median(clients=clients, sites={"name": ["S"], "x": [50.2], "y": [50.1]}).p == 1
    with pytest.warns(InputWarning, match="look like degrees"):
        median(clients=clients, sites={"name": ["S"], "x": [37.6173], "y": [55.7558]})


def test_a_table_that_was_left_in_degrees_is_pointed_out(cost):
    with pytest.warns(InputWarning, match="customers are as small as degrees"):
        cost(customers=bare(CUSTOMERS, None), sites=bare(SITES, 4326).to_crs(25832))


def test_a_place_at_0_0_is_found_after_a_projection(cost):
    lost = CUSTOMERS | {"lat": [60.1, 60.9, 0], "lon": [10, 10, 0]}
    with pytest.warns(InputWarning, match="'Cedar' lies at 0, 0") as caught:
        cost(customers=bare(lost, 4326).to_crs(25832), sites=bare(SITES, 4326).to_crs(25832))
    assert len(caught) == 1


def test_a_place_at_0_0_needs_no_other_projection(build):
    lost = CUSTOMERS | {"lat": [60.1, 60.9, 0], "lon": [10, 10, 0]}
    with pytest.raises(InputError, match=r"'Cedar' is .* it lies at 0, 0"):
        build("location-allocation", customers=lost, facilities=1, norm=1)
    with pytest.warns(InputWarning, match="'Cedar' lies at 0, 0"):
        build("location-allocation", customers=lost, facilities=1)


def test_two_projections_are_refused_with_a_cure(cost):
    with pytest.raises(InputError, match="to_crs"):
        cost(customers=bare(CUSTOMERS, 4326).to_crs(25833), sites=bare(SITES, 4326).to_crs(25832))
