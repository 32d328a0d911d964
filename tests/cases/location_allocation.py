"""Tiny seeded location-allocation instances, and their optima over all vertices of the polytope."""

import functools
import itertools

import numpy as np

from locroute import LocationAllocation
from locroute.kernels import weber_batch
from locroute.location_allocation import generate
from tests.cases import Cases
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
    return sum(
        weber_batch(problem.points, weights[:, :, facility], problem.norm).value
        for facility in range(len(problem.supply))
    ).min()


def _with_enough_supply(arrays):
    return {"supply": arrays["supply"] + arrays["demand"].sum() / len(arrays["supply"])}


CASES = Cases(
    sample=lambda: generate(5, 2),
    kinds=KINDS,
    draw=lambda kind, seed, more: small_problem(kind, seed),
    optimum=optimum,
    at_edge=at_edge,
    exact_methods=("auto", "discrete_partition", "continuous_partition"),
    proves_at_edges=False,
    heuristics_off={"location_allocation._heuristic.LocalSearch.work": 2**62},
    axes={"points": "c", "demand": "c", "supply": "s", "unit_cost": "cs"},
    unit_costs=("points",),
    amounts=("demand", "supply"),
    keep_feasible=_with_enough_supply,
)
