"""Small seeded facility location and waste disposal instances, and a MIP of their own."""

import functools

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import Bounds, LinearConstraint, milp

from locroute import FacilityLocation, WasteDisposal
from locroute._searches.siting.echelon import Echelon
from tests.cases import rule_matrix
from tests.trust import edges, exact_lp

KINDS = ["plain", "fractional", "zeros", "free", "exact", "uncapacitated", "forbidden", "tight"]
LOCAL_SEARCH_OFF = {"_searches.siting.local_search.LocalSearch.work": 2**62}
AS_IF_LARGE = {
    "_searches.siting.coarse._LEAST_CUSTOMERS": 0,
    "_searches.siting.coarse._LEAST_GROUP": 0,
    "_searches.siting.path_bound._LEAST_CUSTOMERS": 0,
}


def small_echelon(kind, rng, rows, sites, total):
    """Capacities, fixed costs and unit costs."""
    share = rng.dirichlet(np.full(sites, 3))
    capacity = np.ceil(share * total * (1.1 if kind == "tight" else rng.uniform(1.5, 4)))
    fixed, cost = rng.integers(5, 80, sites) * 1.0, rng.integers(0, 9, (rows, sites)) * 1.0
    if kind == "fractional":
        capacity, fixed, cost = capacity * 0.99, fixed / 7, cost + rng.random(cost.shape)
    elif kind == "zeros":
        capacity[0], capacity[-1] = 0, capacity[-1] + capacity[0]
    elif kind == "free":
        fixed[rng.random(sites) < 0.6] = 0
    elif kind == "exact":
        capacity = share * total
    elif kind == "uncapacitated":
        capacity[rng.random(sites) < 0.7] = np.inf
    elif kind == "forbidden":
        cost[rng.random(cost.shape) < 0.35] = np.inf
    return capacity, fixed, cost


@functools.cache
def small_problem(echelons, kind, seed, most=7):
    rng = np.random.default_rng([echelons, KINDS.index(kind), seed])
    customers, plants, sites = rng.integers(1, [2 * most, most + 1, most])
    demand = rng.integers(1, 12, customers) * (rng.random(customers) if kind == "fractional" else 1)
    if kind == "zeros":
        demand *= rng.random(customers) < 0.6
    upper = small_echelon(kind, rng, customers, plants, demand.sum())
    if echelons == 1:
        names = "capacity", "fixed_cost", "unit_cost"
        return FacilityLocation(demand=demand, **dict(zip(names, upper, strict=True)))
    fraction = rng.choice([0, 0.3, 1, 2.5] if seed % 3 else [0.5], plants)
    waste = fraction @ upper[0] if kind == "exact" else fraction.mean() * demand.sum()
    lower = small_echelon(kind, rng, plants, sites, waste)
    return WasteDisposal(
        demand=demand,
        plant_capacity=upper[0],
        plant_fixed_cost=upper[1],
        product_cost=upper[2],
        waste_fraction=fraction,
        disposal_capacity=lower[0],
        disposal_fixed_cost=lower[1],
        waste_cost=lower[2],
    )


def at_edge(echelons, edge, rng):
    customers, plants, sites = rng.integers(2, [6, 6 - echelons, 4])
    demand = edges.demands(edge, rng, customers)
    upper = {
        "capacity": edges.capacities(edge, rng, demand, plants),
        "fixed_cost": rng.integers(1, 60, plants),
    }
    cost = edges.unit_costs(rng, demand, plants)
    if echelons == 1:
        problem = FacilityLocation(demand=demand, unit_cost=cost, **upper)
        return problem, exact_optimum(problem)
    fraction = rng.choice(rng.choice([0, 0.25, 1, 3], 2), plants)
    problem = WasteDisposal(
        demand=demand,
        **{f"plant_{name}": value for name, value in upper.items()},
        product_cost=cost,
        waste_fraction=fraction,
        disposal_capacity=edges.capacities(edge, rng, demand * fraction.max(), sites),
        disposal_fixed_cost=rng.integers(1, 60, sites),
        waste_cost=edges.unit_costs(rng, np.full(plants, demand.max()), sites, 0.1),
    )
    return problem, exact_optimum(problem)


def exact_optimum(problem):
    """The best of all sets of sites, each by an LP in rational arithmetic."""
    capacity, fixed_cost, costs = zip(*echelons_of(problem), strict=True)
    shipped = block_diag(*(np.kron(np.eye(len(c)), np.ones(c.shape[1])) for c in costs))
    received = block_diag(*(np.tile(np.eye(c.shape[1]), len(c)) for c in costs))
    due = np.append(problem.demand, np.zeros(len(shipped) - len(problem.demand)))
    if len(costs) == 2:
        made = problem.waste_fraction[:, None] * received[: len(capacity[0])]
        shipped[len(problem.demand) :] -= made
    cost, capacity = np.concatenate([c.ravel() for c in costs]), np.concatenate(capacity)
    return exact_lp.best_of_all_sets(
        np.concatenate(fixed_cost),
        lambda is_open, _: exact_lp.least_cost(cost, shipped, due, received, capacity * is_open),
    )


def echelons_of(problem):
    return problem._echelons if isinstance(problem, WasteDisposal) else [with_unmet(problem)]


def with_unmet(problem):
    """Facility location's sites, and a free one that stands for the demand that is not met."""
    if problem.unmet_cost is None:
        return problem._echelon
    unit_cost = np.column_stack([problem.unit_cost, problem.unmet_cost])
    return Echelon(np.append(problem.capacity, np.inf), np.append(problem.fixed_cost, 0), unit_cost)


def by_mip(problem, side=None):
    """The optimum of the textbook model, with no code of ours: infinite if there is none."""
    echelons = echelons_of(problem)
    sizes = [len(echelon.capacity) for echelon in echelons] + [
        echelon.unit_cost.size for echelon in echelons
    ]
    blocks = np.split(np.eye(sum(sizes)), np.cumsum(sizes)[:-1])
    is_whole = getattr(problem, "single_source", False)
    cost, upper, rows = np.zeros(sum(sizes)), np.ones(sum(sizes)), []
    for index, (capacity, fixed, unit_cost) in enumerate(echelons):
        y, x = blocks[index], blocks[len(echelons) + index].reshape(*unit_cost.shape, -1)
        allowed = np.isfinite(unit_cost)
        if is_whole:  # each variable is then 1 for the customer's whole demand
            upper -= x[~allowed].sum(axis=0)
            x = x * problem.demand[:, None, None]
        else:
            upper += 1e3 * x[allowed].sum(axis=0) - x[~allowed].sum(axis=0)
        cost += fixed @ y + unit_cost[allowed] @ x[allowed]
        usable = np.minimum(capacity, 3 * problem.demand.sum())
        rows.append(LinearConstraint(x.sum(axis=0) - usable[:, None] * y, ub=0))
        if index == 0:
            rows.append(LinearConstraint(x.sum(axis=1), problem.demand, problem.demand))
            made = x.sum(axis=0)
        else:
            balance = x.sum(axis=1) - problem.waste_fraction[:, None] * made
            rows.append(LinearConstraint(balance, 0, 0))
    openings = np.vstack(blocks[: len(echelons)])
    forced = (
        problem._forced if len(echelons) == 2 else [(problem.forced_open, problem.forced_closed)]
    )
    lower = sum(y[opened].sum(axis=0) for y, (opened, _) in zip(blocks, forced, strict=False))
    upper -= sum(y[closed].sum(axis=0) for y, (_, closed) in zip(blocks, forced, strict=False))
    arguments = ["plant_rules", "disposal_rules"] if len(echelons) == 2 else ["site_rules"]
    for y, name in zip(blocks, arguments, strict=False):
        y = y[: len(problem.capacity)] if len(echelons) == 1 else y
        weight, least, most = rule_matrix(getattr(problem, name), len(y))
        rows += [LinearConstraint(weight @ y, least, most)] if len(weight) else []
    if side is not None:
        rows.append(LinearConstraint(side @ openings, ub=1))
    model = {
        "constraints": rows,
        "bounds": Bounds(lower, upper),
        "integrality": np.maximum(openings.sum(axis=0), is_whole),
    }
    # With either setting alone, SciPy's MIP now and then misses the optimum.
    runs = [milp(cost, **model, options={"mip_rel_gap": 0, "presolve": on}) for on in (False, True)]
    return min(found.fun if found.success else np.inf for found in runs)


optimum = functools.cache(by_mip)
