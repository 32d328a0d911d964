"""Tiny seeded location-allocation instances, and their optima over all vertices of the polytope."""

import dataclasses
import functools
import itertools

import numpy as np

from locroute import LocationAllocation, Places
from locroute.kernels import weber_batch
from locroute.location_allocation import generate
from tests.cases import Cases
from tests.location_allocation import sphere
from tests.trust import edges

INTEGER_KINDS = [
    "plain",
    "identical",
    "spare",
    "unlimited",
    "collinear",
    "coincident",
    "zeros",
    "metres",
    "prohibitive",
]
KINDS = [*INTEGER_KINDS, "fractional"]
FEATURES = ["pinned", "globe", "both"]


@functools.cache
def small_problem(kind, seed):
    rng = np.random.default_rng([KINDS.index(kind), seed])
    customers, facilities = [(4, 3), (6, 2), (2, 4), (3, 3), (4, 3), (5, 1)][seed % 6]
    points = 100 * rng.random((customers, 2))
    demand = rng.integers(1, 9, customers).astype(float)
    supply = rng.multinomial(demand.sum(), np.full(facilities, 1 / facilities)).astype(float)
    cost = 0.2 + rng.exponential(size=(customers, facilities))
    if kind == "identical":
        supply, cost = np.full(facilities, np.ceil(demand.sum() / facilities)), None
    elif kind == "spare":
        supply += rng.integers(0, 5, facilities)
    elif kind == "unlimited":
        supply[seed % 2 :] = np.inf
    elif kind == "collinear":
        points = np.outer(points[:, 0], [1, seed % 3])
    elif kind == "coincident":
        points = points[rng.integers(0, 2, customers)]
    elif kind == "zeros":
        demand *= rng.random(customers) < 0.7
        cost *= rng.random(cost.shape) < 0.8
    elif kind == "metres":
        points += 5e6
    elif kind == "prohibitive":
        cost[rng.random(cost.shape) < 0.15] = 1e12
    elif kind == "fractional":
        demand, supply = demand / 7, (supply + seed % 2 * rng.random(facilities)) / 7
    norm = rng.choice([1, 1.647, 2, 2, 5])
    return LocationAllocation(
        points=points, demand=demand, supply=supply, unit_cost=cost, norm=norm
    )


@functools.cache
def featured_problem(features, kind, seed):
    """A small problem with pinned facilities, on the globe, or both. Some pins lie far outside."""
    problem, rng = small_problem(kind, seed), np.random.default_rng([seed, len(features), 1])
    (customers, facilities), points = problem._costs.shape, problem.points
    changes = {"unit_cost": problem._costs}
    outside = points.mean(axis=0) + rng.normal(0, 80, (facilities, 2))
    if features != "pinned":
        reach = rng.choice(list(sphere.REGIONS.values()))
        spots = sphere.random_places(rng, customers + facilities, reach)._points()
        if kind == "collinear":  # on one great circle, through both poles
            spots[:, 0] = 180 * (spots[:, 0] > 0) + 10
        # Points that coincide still do.
        first = (points[:, None] == points).all(axis=2).argmax(axis=1)
        points, outside = spots[first], spots[customers:]
        places = Places(lon=points[:, 0], lat=points[:, 1])
        changes |= {"points": None, "customers": places, "norm": 2, "on_globe": True}
    if features != "globe":
        on_customer = points[rng.integers(customers, size=facilities)]
        pins = np.where(rng.random((facilities, 1)) < 0.3, on_customer, outside)
        pins[rng.permutation(facilities)[rng.integers(1, facilities + 1) :]] = np.nan
        changes["pinned"] = tuple(pins)
    return dataclasses.replace(problem, **changes)


def at_edge(edge, rng):
    customers, facilities = rng.integers(2, [5, 4])
    demand = edges.demands(edge, rng, customers)
    problem = LocationAllocation(
        points=10 * rng.random((customers, 2)),
        demand=demand,
        supply=edges.capacities(edge, rng, demand, facilities),
        unit_cost=edges.unit_costs(rng, demand, facilities, 0) + 1 / demand.max(),
    )
    is_short = demand.sum() > problem.supply.sum() * (1 + 1e-14)
    return problem, np.inf if is_short else optimum(problem)


def vertices(demand, supply):
    """The flows of every basis, after one more customer has taken the spare supply."""
    supply = np.minimum(supply, demand.sum())
    rows, columns = len(demand) + 1, len(supply)
    matrix = np.vstack(
        [np.kron(np.eye(rows - 1, rows), np.ones(columns)), np.tile(np.eye(columns), rows)]
    )
    bases = np.array(list(itertools.combinations(range(rows * columns), len(matrix))))
    bases = bases[np.abs(np.linalg.det(matrix.T[bases])) > 0.5]
    amounts = np.linalg.inv(matrix.T[bases]).round().transpose(0, 2, 1) @ np.append(demand, supply)
    flows = np.zeros((len(bases), rows * columns))
    np.put_along_axis(
        flows, bases, np.where(np.abs(amounts) < 1e-14 * demand.sum(), 0, amounts), axis=1
    )
    return flows[(flows >= 0).all(axis=1)].reshape(-1, rows, columns)[:, :-1]


@functools.cache
def optimum(problem):
    weights = vertices(problem.demand, problem.supply)
    if problem.unit_cost is not None:
        weights = weights * problem.unit_cost
    pins = problem.pinned or [None] * len(problem.supply)
    costs = sum(
        (weights[:, :, at] @ _distances_to(problem, pin) for at, pin in enumerate(pins) if pin),
        np.zeros(len(weights)),
    )
    free = weights[:, :, [pin is None for pin in pins]].transpose(0, 2, 1)
    if problem.on_globe and free.size:
        return _least_on_globe(sphere.vectors(problem.customers), free, costs)
    for facility in range(free.shape[1]):
        costs += weber_batch(problem.points, free[:, facility], problem.norm).value
    return costs.min()


def _distances_to(problem, pin):
    if problem.on_globe:
        return sphere.haversine(problem.customers, Places(lon=pin[:1], lat=pin[1:]))[:, 0]
    return np.linalg.norm(problem.points - pin, problem.norm, axis=1)


def _least_on_globe(points, weights, pinned_costs):
    """`weights` has shape (vertices, free facilities, customers). The best few are polished."""
    rows, which = np.unique(weights.reshape(-1, len(points)), axis=0, return_inverse=True)
    which, costs = which.reshape(weights.shape[:2]), sphere.rough_weber(points, rows)[0]
    totals = pinned_costs + costs[which].sum(axis=1)
    for row in np.unique(which[totals <= 1.01 * totals.min()]):
        costs[row] = sphere.weber(points, rows[row])
    return (pinned_costs + costs[which].sum(axis=1)).min()


def _draw(kind, seed, more):
    features = {0: "pinned", 2: "globe", 6: "both"}.get(seed % 7)
    return featured_problem(features, kind, seed) if features else small_problem(kind, seed)


def _changes_for(problem):
    """Pins and degrees do not scale with `points`, so the unit costs change in their place."""
    if not (problem.pinned or problem.on_globe):
        return {}
    return {"unit_costs": ("unit_cost",), "permute_rest": _permute_places}


def _permute_places(problem, arrays, orders):
    changes = {"pinned": problem.pinned and tuple(problem.pinned[at] for at in orders["s"])}
    if problem.on_globe:
        changes |= {"points": None, "customers": problem.customers._subset(orders["c"])}
    return changes


def _with_enough_supply(arrays):
    return {"supply": arrays["supply"] + arrays["demand"].sum() / len(arrays["supply"])}


CASES = Cases(
    sample=lambda: generate(5, 2),
    kinds=KINDS,
    draw=_draw,
    optimum=optimum,
    at_edge=at_edge,
    exact_methods=("auto", "discrete_partition", "continuous_partition"),
    proves_at_edges=False,
    heuristics_off={
        "location_allocation._heuristic.LocalSearch.work": 2**62,
        "location_allocation._large.search._ROUNDING_SHARE": -1,
    },
    as_if_large={"location_allocation._auto._NEVER_FEW": 0},
    axes={"points": "c", "demand": "c", "supply": "s", "unit_cost": "cs"},
    unit_costs=("points",),
    amounts=("demand", "supply"),
    keep_feasible=_with_enough_supply,
    changes_for=_changes_for,
)
