"""The benchmark formats of location-routing."""

import json

import numpy as np

from locroute_kernels.arrays import Floats

from .._core import validate
from .._core.limits import require_pairs
from .._core.places import Places
from ..location_routing import LocationRouting
from .source import Source
from .words import Words


def read_prodhon(source: Source) -> LocationRouting:
    """The .dat files of Prins, Prodhon and Wolfler Calvo, in which others' instances come too."""
    words = Words(source)
    customers, depots = words.count("the number of customers"), words.count("the number of depots")
    # One published file has two more columns for each depot.
    width = 4 if words.left == 6 * depots + 3 * customers + 3 else 2
    serving = words.numbers("the depots", depots, width, signed=True)[:, :2]
    served = words.numbers("the customers", customers, 2, signed=True)
    [[vehicle]] = words.numbers("the vehicle capacity", 1, 1)
    [capacity] = words.numbers("the depot capacities", 1, depots)
    [demand] = words.numbers("the demands", 1, customers)
    [fixed] = words.numbers("the opening costs", 1, depots)
    [[route_cost, flag]] = words.numbers("the route cost and the flag", 1, 2)
    words.end()
    if flag not in (0, 1):
        raise source.error(f"the last number must be 0 (whole distances) or 1, got {flag:g}")
    return _problem(serving, served, demand, capacity, fixed, vehicle, route_cost, flag == 0)


def read_schneider(source: Source) -> LocationRouting:
    """The JSON files of Schneider and Löffler."""
    try:
        document = json.loads(source.text)
        depots, customers = (
            validate.floats(
                part,
                [[entry[key] for key in keys] for entry in document[part]],
                (None, len(keys)),
                least=-1e25,
                most=1e25,
            )
            for part, keys in [
                ("depots", ["x", "y", "capacity", "costs"]),
                ("customers", ["x", "y", "demand"]),
            ]
        )
        amounts = customers[:, 2], depots[:, 2], depots[:, 3]
        vehicles = document["vehicle_capacity"], document["vehicle_costs"]
        return _problem(depots[:, :2], customers[:, :2], *amounts, *vehicles, True)
    except json.JSONDecodeError as error:
        raise source.error(f"the JSON is damaged: {error.msg}", at=error.pos) from None
    except KeyError as error:
        raise source.error(f"the key {error} is missing") from None
    except (TypeError, ValueError, RecursionError) as error:
        raise source.error(str(error)) from None


def _problem(
    serving: Floats,
    served: Floats,
    demand: Floats,
    capacity: Floats,
    fixed: Floats,
    vehicle: float,
    route_cost: float,
    is_whole: bool,
) -> LocationRouting:
    """Whole distances are 100 times the straight line, rounded up, as the published values need."""
    points = np.vstack([serving, served])
    require_pairs(len(points), len(points))
    distance = np.sqrt(sum(np.subtract.outer(axis, axis) ** 2 for axis in points.T))
    return LocationRouting(
        distance=np.ceil(100 * distance) if is_whole else distance,
        demand=demand,
        depot_capacity=capacity,
        depot_fixed_cost=fixed,
        vehicle_capacity=vehicle,
        route_cost=route_cost,
        depots=Places(x=serving[:, 0], y=serving[:, 1]),
        customers=Places(x=served[:, 0], y=served[:, 1]),
    )
