"""Names, coordinates and the distances between them."""

import math

import pytest

from locroute import InputError, Places


def test_great_circle_kilometres():
    half = math.pi * 6371.0088
    others = Places(lat=[0, 90, 0, 0, 1e-7], lon=[179, 0, -1, -179, 179])
    [distance] = Places(lat=[0], lon=[179]).distance_to(others)
    assert distance == pytest.approx([0, half / 2, half, half / 90, half / 180e7], rel=1e-7)


def test_straight_lines():
    assert Places(x=[1, 4], y=[1, 5]).distance_to(Places(x=[1], y=[1])).tolist() == [[0], [5]]


def test_the_two_kinds_of_coordinates_do_not_mix():
    with pytest.raises(InputError, match="for both sets of places"):
        Places(x=[1], y=[1]).distance_to(Places(lat=[1], lon=[1]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "Places takes names"),
        ({"x": [1], "lon": [1]}, "Places takes names"),
        ({"names": "Ulm"}, "names must be a list"),
        ({"names": ["Ulm"], "x": [1, 2], "y": [1, 2]}, r"x must have shape \(1,\)"),
        ({"lat": [140], "lon": [0]}, r"lat\[0\] must be at most 90, got 140"),
    ],
)
def test_bad_places_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        Places(**arguments)
