"""The three forms of distances give the same answers as a plain matrix."""

import tracemalloc

import numpy as np
import pytest

from locroute import Places
from locroute._searches.classic import coordinates, distances
from locroute._searches.classic.arguments import checked_distance
from tests.cases import classic

FORMS = ["dense", "sparse", "plane", "grid", "rounded", "globe"]


@pytest.fixture(params=[*FORMS, *(f"{form} by tree" for form in FORMS[2:])])
def drawn(request, monkeypatch):
    """Some distances and their matrix. Blocks are tiny, so that every loop over them repeats."""
    form, _, by_tree = request.param.partition(" by ")
    rng, shape = np.random.default_rng(FORMS.index(form)), (37, 60)
    monkeypatch.setattr(distances, "BLOCK", 200)
    if by_tree:
        monkeypatch.setattr(coordinates, "_FEW_PAIRS", 0)
        monkeypatch.setattr(coordinates, "_TREE_SHARE", 1)
    if form in ("dense", "sparse"):
        matrix = rng.choice([0, 1, 2, 3.5, 7, np.inf], shape, p=[0.02, 0.1, 0.1, 0.1, 0.1, 0.58])
        matrix[[0, 20, -1]] = np.inf
        given = matrix if form == "dense" else classic.as_sparse(matrix)
        return checked_distance(given, None, None)[1], matrix
    if form == "globe":  # around the antimeridian, with a pole and repeated points
        places = [
            Places(lat=15 * rng.integers(1, 7, count), lon=rng.choice([-179, 0, 90, 180], count))
            for count in shape
        ]
    elif form == "grid":
        places = [classic.grid_places(rng, count) for count in shape]
    else:
        places = [Places(x=20 * rng.random(count), y=20 * rng.random(count)) for count in shape]
    matrix, rounds = places[0].distance_to(places[1]), form == "rounded"
    found = checked_distance(None, *places, rounds_down=rounds)[1]
    return found, np.floor(matrix) if rounds else matrix


def test_pairs_and_subsets_have_the_same_bits(drawn):
    found, matrix = drawn
    clients, sites = np.array([5, 0, 36, 5]), np.array([59, 3, 0, 17])
    assert found.shape == matrix.shape
    assert np.array_equal(np.vstack([found.block(rows) for rows in found.row_blocks()]), matrix)
    assert np.array_equal(found.between(clients, sites), matrix[clients, sites])
    assert np.array_equal(
        found.subset(clients, sites).block(slice(0, 4)), matrix[clients][:, sites]
    )


@pytest.mark.parametrize("count", [0, 1, 2, 9, 60])
def test_the_nearest_site_is_at_the_least_distance(drawn, count):
    found, matrix = drawn
    sites = np.random.default_rng(count).permutation(60)[:count]
    site, distance = found.nearest(sites)
    assert np.array_equal(distance, matrix[:, sites].min(axis=1, initial=np.inf))
    is_reached = distance < np.inf
    assert (site[~is_reached] == distances.NO_SITE).all()
    assert np.isin(site[is_reached], sites).all()
    assert np.array_equal(matrix[is_reached, site[is_reached]], distance[is_reached])


def test_sites_at_one_point_make_no_matrix_of_their_ties():
    rng = np.random.default_rng(0)
    clients, sites = classic.grid_places(rng, 2000), classic.grid_places(rng, 2000, side=2)
    found = checked_distance(None, clients, sites)[1]
    found.nearest(np.arange(100))  # any import happens here
    tracemalloc.start()
    site, _ = found.nearest(np.arange(2000))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2000 * 2000
    assert np.array_equal(site, clients.distance_to(sites).argmin(axis=1))


def test_a_distance_equal_to_the_radius_is_within_it(drawn):
    found, matrix = drawn
    values = np.unique(matrix[matrix < np.inf])
    for value in [0, *values[:: len(values) // 8 + 1], values[-1]]:
        for radius in (value, np.nextafter(value, 0)):
            pairs, is_near = found.within(radius), (matrix <= radius) & (matrix < np.inf)
            assert np.array_equal([pairs.client, pairs.site], np.nonzero(is_near))
            assert np.array_equal(pairs.distance, matrix[is_near])


@pytest.mark.parametrize("count", [1, 3, 20, 60, 99])
def test_the_closest_sites_leave_out_none_that_is_nearer(drawn, count):
    found, matrix = drawn
    (start, site, distance), beyond = found.closest(count)
    for client, row in enumerate(matrix):
        listed, own = (each[start[client] : start[client + 1]] for each in (site, distance))
        assert len(set(listed)) == len(listed) <= count
        assert np.array_equal(own, row[listed])
        assert np.array_equal(own, np.sort(row)[: len(listed)])
        assert own.max(initial=0) <= beyond[client] <= np.delete(row, listed).min(initial=np.inf)
        exact = np.append(np.sort(row), np.full(100, np.inf))[count]
        assert beyond[client] == pytest.approx(exact, rel=1e-5)
