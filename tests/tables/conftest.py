"""Small problems whose tables a test replaces. Text or bytes stand for a file that holds them."""

import functools

import pytest

from locroute import from_tables

DEFAULTS = {
    "facility-location": {
        "customers": "name,demand\nAlder,2\nBirch,3\nCedar,4\n",
        "sites": "name,capacity,fixed_cost\nNorth,9,5\nSouth,9,6\n",
        "distances": ",North,South\nAlder,1,8\nBirch,2,7\nCedar,9,1\n",
    },
    "location-routing": {
        "depots": "name,capacity,fixed_cost\nYard,9,0\n",
        "customers": "name,demand\nAlder,2\nBirch,3\n",
        "distances": "from,to,km\nYard,Alder,3\nYard,Birch,4\nAlder,Birch,5\n",
    },
    "obnoxious-median": {
        "p": 1,
        "clients": "name,x,y\nAlder,0,0\nBirch,10,0\n",
        "sites": "name,x,y\nWest,-2,0\nEast,9,0\n",
    },
}


@pytest.fixture
def build(tmp_path):
    def saved(role, given):
        if isinstance(given, dict) and "table" in given:
            return given | {"table": saved(role, given["table"])}
        if isinstance(given, bytes) or (isinstance(given, str) and "\n" in given):
            path = tmp_path / f"{role}.csv"
            path.write_bytes(given if isinstance(given, bytes) else given.encode())
            return path
        return given

    def build(problem, **changes):
        keys = DEFAULTS.get(problem, {}) | changes
        return from_tables(problem, **{key: saved(key, value) for key, value in keys.items()})

    return build


@pytest.fixture
def plan(build):
    """Facility location, whose optimum is 23."""
    return functools.partial(build, "facility-location")


@pytest.fixture
def tour(build):
    """Location-routing, whose optimum is 12."""
    return functools.partial(build, "location-routing")


@pytest.fixture
def median(build):
    return functools.partial(build, "obnoxious-median")
