"""The benchmark formats of location-routing."""

import json

import numpy as np

from locroute_kernels.arrays import Floats

from ..._core import validate
from ..._core.limits import require_pairs
from ..._core.places import Places
from ..._disk.text import TextFile
from ...location_routing import LocationRouting
from ..format import SIZE, Format, Precedence
from ..tokens import Tokens


def read_prodhon(file: TextFile) -> LocationRouting:
    """Read a .dat file of Prins, Prodhon and Wolfler Calvo. Other sets use this format too."""
    tokens = Tokens(file)
    customers, depots = (
        tokens.count("the number of customers"),
        tokens.count("the number of depots"),
    )
    # One published file has two more columns for each depot.
    width = 4 if tokens.left == 6 * depots + 3 * customers + 3 else 2
    depot_points = tokens.numbers("the depots", depots, width, signed=True)[:, :2]
    customer_points = tokens.numbers("the customers", customers, 2, signed=True)
    [[vehicle]] = tokens.numbers("the vehicle capacity", 1, 1)
    [capacity] = tokens.numbers("the depot capacities", 1, depots)
    [demand] = tokens.numbers("the demands", 1, customers)
    [fixed] = tokens.numbers("the opening costs", 1, depots)
    [[route_cost, flag]] = tokens.numbers("the route cost and the flag", 1, 2)
    tokens.end()
    if flag not in (0, 1):
        raise file.error(f"the last number must be 0 (whole distances) or 1, got {flag:g}")
    return _problem(
        depot_points, customer_points, demand, capacity, fixed, vehicle, route_cost, flag == 0
    )


def read_schneider(file: TextFile) -> LocationRouting:
    """Read a JSON file of Schneider and Löffler."""
    try:
        document = json.loads(file.text)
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
        raise file.error(f"the JSON is damaged: {error.msg}", at=error.pos) from None
    except KeyError as error:
        raise file.error(f"the key {error} is missing") from None
    except (TypeError, ValueError, RecursionError) as error:
        raise file.error(str(error)) from None


def _problem(
    depot_points: Floats,
    customer_points: Floats,
    demand: Floats,
    capacity: Floats,
    fixed: Floats,
    vehicle: float,
    route_cost: float,
    is_whole: bool,
) -> LocationRouting:
    """Whole distances are 100 times the straight line, rounded up, as the published values need."""
    points = np.vstack([depot_points, customer_points])
    require_pairs(len(points), len(points))
    distance = np.sqrt(sum(np.subtract.outer(axis, axis) ** 2 for axis in points.T))
    return LocationRouting(
        distance=np.ceil(100 * distance) if is_whole else distance,
        demand=demand,
        depot_capacity=capacity,
        depot_fixed_cost=fixed,
        vehicle_capacity=vehicle,
        route_cost=route_cost,
        depots=Places(x=depot_points[:, 0], y=depot_points[:, 1]),
        customers=Places(x=customer_points[:, 0], y=customer_points[:, 1]),
    )


FORMATS = [
    Format(
        "schneider",
        Precedence.SPECIAL_JSON,
        r'\A\s*\{\s*"(customers|depots|name|type|vehicle_\w+)"',
        read_schneider,
    ),
    Format("prodhon", Precedence.NUMBERS, rf"\A\s*+{SIZE}\n\s*+{SIZE}\n", read_prodhon),
]
