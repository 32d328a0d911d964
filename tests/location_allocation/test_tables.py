"""Pins and the globe, from the user's tables to the exports and the map."""

import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
from matplotlib.figure import Figure

from locroute import InputError, InputWarning, Places, export, from_tables, plot, solve
from tests.location_allocation import sphere

TOWNS = {"name": list("ABC"), "lat": [50, 51, 52.5], "lon": [8, 10, 9], "demand": [2, 1, 2]}
HUBS = {"name": ["new", "old"], "supply": [3, 3], "lat": [None, 49.5], "lon": [None, 11.25]}
TO_UTM = pyproj.Transformer.from_crs(4326, 25832, always_xy=True)


def build(customers=TOWNS, facilities=HUBS, **keys):
    return from_tables("location-allocation", customers=customers, facilities=facilities, **keys)


def frame(table):
    rows = pd.DataFrame(table)
    points = gpd.points_from_xy(rows.pop("lon"), rows.pop("lat"))
    return gpd.GeoDataFrame(rows, geometry=points, crs=4326)


@pytest.mark.parametrize(
    "text",
    [
        "name,supply,lat,lon\nnew,3,,\nold,3,49.5,11.25",
        "name;lon;lat;supply\nnew;-;NULL;3\nold;11,250;49,5;3",
        "name,supply,lat,lon\nnew,3\nold,3,49.5,11.25",
    ],
)
def test_coordinates_pin_those_that_have_them(text, tmp_path):
    (tmp_path / "hubs.csv").write_text(text)
    problem = build(facilities=tmp_path / "hubs.csv")
    assert (problem.pinned, problem.on_globe) == ((None, (11.25, 49.5)), True)


def test_frames_pin_too():
    shapeless = frame(HUBS)
    shapeless.loc[0, "geometry"] = None
    for facilities in (pd.DataFrame(HUBS), frame(HUBS), shapeless):
        assert build(facilities=facilities) == build()
    assert build(facilities=HUBS | {"lat": [None] * 2, "lon": [None] * 2}).pinned is None


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"lat": [50, 49.5]}, "row 0, column 'lon': one coordinate is missing"),
        ({"lon": [9, 11.25]}, "row 0, column 'lat': one coordinate is missing"),
        ({"lat": ["tbd", 49.5]}, "'tbd' is not a number"),
        ({"supply": [None, 3]}, "column 'supply': the cell is empty"),
    ],
)
def test_a_wrong_cell_is_named(change, message):
    with pytest.raises(InputError, match=message):
        build(facilities=HUBS | change)


def test_half_a_geometry_is_refused():
    with pytest.raises(InputError, match="one coordinate is missing"):
        build(facilities=frame(HUBS | {"lat": [50, 49.5]}))


def test_a_pin_in_columns_that_are_not_used_is_pointed_out():
    with pytest.warns(InputWarning, match="row 0: its x and y are passed over"):
        build(facilities=HUBS | {"x": [5e5, None], "y": [55e5, None]})


def test_a_pin_at_0_0_is_pointed_out_by_its_own_row():
    with pytest.warns(InputWarning, match="row 1: 'old' lies at 0, 0"):
        build(facilities=HUBS | {"lat": [None, 0], "lon": [None, 0]})


def test_pins_are_converted_to_the_customers_system():
    x, y = TO_UTM.transform(11.25, 49.5)
    projected = build(customers=frame(TOWNS).to_crs(25832))
    assert (projected.pinned[1], projected.on_globe) == (pytest.approx((x, y)), False)
    in_metres = {"name": ["new", "old"], "supply": [3, 3], "x": [None, x], "y": [None, y]}
    assert build(facilities=in_metres, crs="EPSG:25832").pinned[1] == pytest.approx((11.25, 49.5))
    with pytest.raises(InputError, match=r"x and y, which cannot be turned into .* lat and lon"):
        build(facilities=in_metres)


@pytest.mark.parametrize("norm", [1, 2])
def test_a_pin_comes_back_as_it_was_given_in_a_geographic_system(norm):
    towns, hubs = (
        {{"lon": "x", "lat": "y"}.get(key, key): column for key, column in table.items()}
        for table in (TOWNS, HUBS)
    )
    problem = build(towns, hubs, crs="EPSG:4807", norm=norm)
    placed = solve(problem).solution.facilities
    assert (placed.x[1], placed.y[1], placed.crs) == (11.25, 49.5, "EPSG:4807")
    assert problem.on_globe == (norm == 2)


@pytest.fixture(scope="module")
def pacific():
    cities = {
        "name": ["Seattle", "Tokyo", "Miami", "Osaka"],
        "lat": [47.61, 35.68, 25.76, 34.69],
        "lon": [-122.33, 139.69, -80.19, 135.5],
        "demand": [1, 3, 2, 1],
    }
    hubs = HUBS | {"supply": [5, 2], "lat": [None, 33.75], "lon": [None, -84.39]}
    problem = build(cities, hubs)
    return problem, solve(problem)


def test_the_exported_places_give_the_objective(pacific, tmp_path):
    hubs, cities, flows = (
        pd.read_csv(path, index_col=0) for path in export(*pacific, tmp_path / "plan.csv")
    )
    assert hubs.pinned.tolist() == ["no", "yes"]
    way = sphere.haversine(
        *(Places(lat=end.lat, lon=end.lon) for end in (hubs.loc[flows.index], cities.loc[flows.to]))
    )
    assert flows.cost.tolist() == pytest.approx(flows.amount * way.diagonal(), rel=1e-12)
    assert flows.cost.sum() == pytest.approx(pacific[1].objective, rel=1e-12)


def test_a_long_flow_follows_its_great_circle(pacific, tmp_path):
    [path] = export(*pacific, tmp_path / "plan.geojson")
    features = json.loads(path.read_text())["features"]
    lines = {each["properties"].get("to"): each for each in features}
    assert len(lines["Miami"]["geometry"]["coordinates"]) == 2
    west, east = lines["Seattle"]["geometry"]["coordinates"]
    assert (west[0], west[-1][0], east[-1]) == ([139.69, 35.68], 180, [-122.33, 47.61])
    lon, lat = np.transpose(west + east)
    legs = sphere.haversine(Places(lat=lat, lon=lon), Places(lat=lat, lon=lon)).diagonal(1)
    assert legs.sum() == pytest.approx(lines["Seattle"]["properties"]["cost"], rel=1e-5)
    assert lat.max() > 54


def test_the_map_tells_pinned_facilities_apart(pacific):
    ax = plot(*pacific, Figure().subplots())
    spots = {dots.get_label(): dots.get_offsets().tolist() for dots in ax.collections}
    assert spots["pinned facilities"] == [[pytest.approx(360 - 84.39), 33.75]]
    assert spots["facilities"] == [[pytest.approx(139.69), 35.68]]
