"""The benchmark formats of location-routing."""

import json
from collections.abc import Callable

import numpy as np

from locroute_kernels.arrays import Floats

from ..._core import validate
from ..._core.fit import fits
from ..._core.limits import require_pairs
from ..._core.places import Places
from ..._core.warn import warn_of_input
from ..._disk.text import TextFile
from ...location_routing import LocationRouting
from ..format import SIZE, Format, Precedence
from ..tokens import Tokens

_Rounding = Callable[[Floats], Floats]
"""Turns straight lines into a file's distances."""


def _hundredfold(line: Floats) -> Floats:
    """Rounded up, as the published values need, though the original notes say truncated."""
    return np.ceil(100 * line)


_AKCA_ROUNDINGS: dict[float, _Rounding] = {
    0: np.asarray,
    1: np.ceil,
    2: lambda line: np.floor(line + 0.5),
}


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
    rounding = _hundredfold if flag == 0 else np.asarray
    return _problem(
        depot_points, customer_points, demand, capacity, fixed, vehicle, route_cost, rounding
    )


def read_akca(file: TextFile) -> LocationRouting:
    """Read a file of Akca, Berger and Ralphs."""
    tokens = Tokens(file)
    count, depot_count = (tokens.count(f"the number of {what}") for what in ("customers", "depots"))
    [[vehicle, route_cost, unit_cost]] = tokens.numbers("the vehicle's capacity and costs", 1, 3)
    [[_, _, flag]] = tokens.numbers("the two bounds and the flag", 1, 3, signed=True)
    customers = tokens.numbers("the customers", count, 4, signed=True)
    depots = tokens.numbers("the depots", depot_count, 6, signed=True)
    tokens.end()
    if flag not in _AKCA_ROUNDINGS:
        raise file.error(
            f"the flag must be 0 (unrounded distances), 1 (rounded up) or 2 (rounded), got {flag:g}"
        )
    demand, (fixed, capacity, vehicles) = customers[:, 3], depots[:, 3:].T
    amounts = demand, capacity, fixed, vehicle, route_cost
    problem = _problem(depots[:, 1:3], customers[:, 1:3], *amounts, _AKCA_ROUNDINGS[flag])
    if unit_cost:
        warn_of_input(
            f"{file.path}: its cost of {unit_cost:g} for each unit carried is the same for every "
            f"solution, and is left out: add {unit_cost * demand.sum():.15g} to the objective"
        )
    # The published files give each depot just enough vehicles to ship all that it holds.
    if not fits(np.minimum(capacity, demand.sum()), vehicles * vehicle).all():
        warn_of_input(
            f"{file.path}: a depot has too few vehicles for its capacity, and that limit is left "
            "out: a solution may have more routes from it. To keep it, set the problem's max_routes"
        )
    return problem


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
        return _problem(depots[:, :2], customers[:, :2], *amounts, *vehicles, _hundredfold)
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
    rounding: _Rounding,
) -> LocationRouting:
    points = np.vstack([depot_points, customer_points])
    require_pairs(len(points), len(points))
    distance = np.sqrt(sum(np.subtract.outer(axis, axis) ** 2 for axis in points.T))
    return LocationRouting(
        distance=rounding(distance),
        demand=demand,
        depot_capacity=capacity,
        depot_fixed_cost=fixed,
        vehicle_capacity=vehicle,
        route_cost=route_cost,
        depots=Places(x=depot_points[:, 0], y=depot_points[:, 1]),
        customers=Places(x=customer_points[:, 0], y=customer_points[:, 1]),
    )


_NUMBER = r"[-+.\de]++[ \t]*+"

FORMATS = [
    Format(
        "schneider",
        Precedence.SPECIAL_JSON,
        r'\A\s*\{\s*"(customers|depots|name|type|vehicle_\w+)"',
        read_schneider,
    ),
    Format("prodhon", Precedence.NUMBERS, rf"\A\s*+{SIZE}\n\s*+{SIZE}\n", read_prodhon),
    Format(
        "akca",
        Precedence.NUMBERS,
        rf"\A\s*+{SIZE}{SIZE}(?:{_NUMBER}){{3}}\n\s*+(?:{_NUMBER}){{3}}\n",
        read_akca,
    ),
]
