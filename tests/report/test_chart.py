"""One system of coordinates for GeoJSON and maps, and the antimeridian."""

import json

import numpy as np
import pyproj
import pytest
from matplotlib.figure import Figure

import locroute
from locroute import InputError, InputWarning, Places, export, solve
from locroute._report.chart import cut_at_antimeridian


def projected(crs, lon, lat):
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform([lon], [lat])
    return Places(x=x, y=y, crs=crs)


def supplying(customers, sites):
    count = len(customers)
    problem = locroute.FacilityLocation(
        demand=np.ones(count),
        capacity=[99],
        fixed_cost=[1],
        unit_cost=np.ones((count, 1)),
        customers=customers,
        sites=sites,
    )
    return problem, solve(problem)


@pytest.fixture
def geojson(tmp_path):
    def geojson(problem, result):
        document = json.loads(export(problem, result, tmp_path / "plan.geojson")[0].read_text())
        return document.get("crs"), [feature["geometry"] for feature in document["features"]]

    return geojson


def drawn(problem, result):
    return locroute.plot(problem, result, Figure().subplots())


@pytest.mark.parametrize(
    "sites",
    [
        projected("EPSG:25832", 8, 51),
        projected("EPSG:3857", 8, 51),
        projected("EPSG:31467", 8, 51),  # its authority puts the northing first
        Places(lat=[51], lon=[8]),
        Places(x=projected("EPSG:25832", 8, 51).x, y=projected("EPSG:25832", 8, 51).y),
    ],
)
def test_every_known_system_becomes_wgs84(geojson, sites):
    solved = supplying(projected("EPSG:25832", 7, 50), sites)
    label, (site, customer, flow) = geojson(*solved)
    assert label is None
    assert [*site["coordinates"], *customer["coordinates"]] == pytest.approx([8, 51, 7, 50])
    assert flow["coordinates"] == [site["coordinates"], customer["coordinates"]]
    is_shared = sites.lat is None and sites.crs in (None, "EPSG:25832")
    assert drawn(*solved).get_xlabel() == ("x" if is_shared else "longitude")


def test_an_unknown_system_keeps_its_label_and_mixes_with_no_other(geojson):
    with pytest.warns(InputWarning):
        grid = Places(x=[500], y=[600], crs="our own grid")
    label, (site, *_) = geojson(*supplying(grid, grid))
    assert (label["properties"]["name"], site["coordinates"]) == ("our own grid", [500, 600])
    with pytest.raises(InputError, match="got our own grid and EPSG:3857"):
        geojson(*supplying(grid, projected("EPSG:3857", 8, 51)))


def test_placed_facilities_become_wgs84_too(geojson):
    town = projected("EPSG:25832", 7, 50)
    problem = locroute.LocationAllocation(
        points=town._points(), demand=[1], supply=[1], customers=town
    )
    _, (facility, *_) = geojson(problem, solve(problem))
    assert facility["coordinates"] == pytest.approx([7, 50])


def test_geojson_is_cut_at_the_antimeridian(geojson):
    solved = supplying(Places(lat=[-14], lon=[183]), Places(lat=[-18], lon=[179]))
    _, (_, customer, flow) = geojson(*solved)
    assert customer["coordinates"] == [-177, -14]
    parts = [[[179, -18], [180, -17]], [[-180, -17], [-177, -14]]]
    assert flow == {"type": "MultiLineString", "coordinates": parts}


@pytest.mark.parametrize(
    ("lon", "parts"),
    [
        ([170, -170, 170], [[170, 180], [-180, -170, -180], [180, 170]]),
        ([180, -170], [[-180, -170]]),
        ([170, -180], [[170, 180]]),
        ([180, -180], [[180, 180]]),
        ([170, 180, -170], [[170, 180], [-180, -170]]),
        ([350, 10], [[-10, 10]]),
    ],
)
def test_lines_that_touch_or_cross_the_antimeridian(lon, parts):
    path = np.column_stack([lon, np.ones(len(lon))])
    assert [part[:, 0].tolist() for part in cut_at_antimeridian(path)] == parts


def test_a_map_around_the_antimeridian_stays_in_one_piece():
    ax = drawn(*supplying(Places(lat=[-14, -17], lon=[-177, 178]), Places(lat=[-18], lon=[179])))
    assert np.ptp(ax.get_xlim()) < 6
    assert ax.xaxis.get_major_formatter()(183, 0) == "-177"


def test_a_line_that_leaves_a_map_of_the_world_comes_back_at_the_other_edge():
    customers = Places(lat=[10] * 5, lon=[-140, -80, -20, 30, 90])
    ax = drawn(*supplying(customers, Places(lat=[20], lon=[140])))
    steps = [np.diff(path.vertices[:, 0]) for path in ax.collections[-1].get_paths()]
    assert np.nanmax(np.abs(np.concatenate(steps))) <= 180
    assert np.isnan(np.concatenate(steps)).any()
    assert np.isfinite(ax.get_xlim()).all()
