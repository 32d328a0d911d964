"""Changes to a problem whose effect on its optimum is known."""

import dataclasses
import math

import numpy as np

import locroute
from locroute._families import family_of

PROHIBITIVE = 1e12

# For each problem: what each axis of each argument counts; the costs of a unit; the other costs;
# and the amounts.
SHAPES = {
    "obnoxious-median": ("distance:cs weight:c", "distance", "", "weight"),
    "facility-location": (
        "demand:c capacity:s fixed_cost:s unit_cost:cs",
        "unit_cost",
        "fixed_cost",
        "demand capacity",
    ),
    "waste-disposal": (
        "demand:c plant_capacity:s plant_fixed_cost:s waste_fraction:s product_cost:cs "
        "disposal_capacity:d disposal_fixed_cost:d waste_cost:sd",
        "product_cost waste_cost",
        "plant_fixed_cost disposal_fixed_cost",
        "demand plant_capacity disposal_capacity",
    ),
    "hazmat-routing": (
        "arcs:a arc_cost:a supply:n site_nodes:s capacity:s fixed_cost:s site_exposure:ts "
        "site_exposure_limit:t arc_exposure:ta arc_exposure_limit:t",
        "arc_cost",
        "fixed_cost",
        "supply capacity arc_exposure_limit",
    ),
    "location-routing": (
        "demand:c depot_capacity:s depot_fixed_cost:s",
        "",
        "distance depot_fixed_cost route_cost",
        "demand depot_capacity vehicle_capacity",
    ),
    "location-allocation": (
        "points:c demand:c supply:s unit_cost:cs",
        "points",
        "",
        "demand supply",
    ),
}


def _times(problem, names, factor):
    values = {name: getattr(problem, name) for name in names.split()}
    scaled = {name: value * factor for name, value in values.items() if value is not None}
    return dataclasses.replace(problem, **scaled)


def scaled(problem, costs, amounts):
    """With costs and amounts in other units. Returns it, and the factor on its objectives."""
    _, unit_costs, other_costs, sizes = SHAPES[family_of(problem).name]
    problem = _times(_times(problem, sizes, amounts), f"{unit_costs} {other_costs}", costs)
    if not unit_costs:
        return problem, costs
    return _times(problem, other_costs, amounts), costs * amounts


def permuted(problem, rng):
    """For a problem without forced sites."""
    orders, changes = {}, {}
    for entry in SHAPES[family_of(problem).name][0].split():
        name, axes = entry.split(":")
        if (value := getattr(problem, name)) is not None:
            for axis, letter in enumerate(axes):
                order = orders.setdefault(letter, rng.permutation(value.shape[axis]))
                value = value[:, order] if axis else value[order]
            changes[name] = value
    if isinstance(problem, locroute.HazmatRouting):
        changes |= {name: np.argsort(orders["n"])[changes[name]] for name in ("arcs", "site_nodes")}
    if isinstance(problem, locroute.LocationRouting):
        places = np.append(orders["s"], len(orders["s"]) + orders["c"])
        changes["distance"] = problem.distance[np.ix_(places, places)]
    return dataclasses.replace(problem, **changes)


def with_prohibitive_costs(problem, rng):
    """The problem with some costs at 1e12, and the same with those choices forbidden."""
    _, unit_costs, fixed_costs, _ = SHAPES[family_of(problem).name]
    costly, forbidden = {}, {}
    for name in f"{unit_costs} {fixed_costs}".split():
        value = getattr(problem, name)
        chosen = rng.random(value.shape) < 0.15
        costly[name] = np.where(chosen, PROHIBITIVE, value)
        if name in unit_costs:
            forbidden[name] = np.where(chosen, math.inf, value)
        else:
            forbidden[name.replace("fixed_cost", "forced_closed")] = chosen
    return dataclasses.replace(problem, **costly), dataclasses.replace(problem, **forbidden)


def with_forced(problem, rng):
    def some(count, prefix=""):
        state = rng.choice(3, count, p=[0.6, 0.22, 0.18])
        return {f"{prefix}forced_open": state == 1, f"{prefix}forced_closed": state == 2}

    if isinstance(problem, locroute.ObnoxiousMedian):
        order, p = rng.permutation(problem.distance.shape[1]), problem.p
        forced = {
            "forced_open": order[: rng.integers(p + 1)],
            "forced_closed": order[rng.integers(p, len(order) + 1) :],
        }
    elif isinstance(problem, locroute.WasteDisposal):
        forced = some(len(problem.plant_capacity), "plant_")
        forced |= some(len(problem.disposal_capacity), "disposal_")
    else:
        is_routing = isinstance(problem, locroute.LocationRouting)
        forced = some(len(problem.depot_capacity if is_routing else problem.capacity))
    return dataclasses.replace(problem, **forced)


def badly_scaled(problem, rng):
    """Each cost and amount times its own factor, over six orders of magnitude."""
    _, *groups = SHAPES[family_of(problem).name]
    changes = {}
    for name in " ".join(groups).split():
        if isinstance(value := getattr(problem, name), np.ndarray):
            least = 0 if name.endswith(("capacity", "limit")) else -3
            changes[name] = value * 10.0 ** rng.integers(least, 4, value.shape)
    if isinstance(problem, locroute.LocationAllocation):
        changes["supply"] = changes["supply"] + changes["demand"].sum() / len(problem.supply)
    return dataclasses.replace(problem, **changes)
