"""Small seeded hazmat routing instances, and a MIP of their own."""

import dataclasses
import functools

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from locroute import HazmatRouting
from locroute.hazmat_routing import generate
from tests.cases import Cases, random_forcing, rule_matrix
from tests.cases.siting import LOCAL_SEARCH_OFF
from tests.trust import edges, exact_lp

KINDS = ["no limits", "sites bind", "routes bind", "both bind", "odd roads", "zero limits"]


@functools.cache
def small_problem(kind, seed, most=7):
    """Sites may share a node with each other and with towns, and every node can be a junction."""
    rng = np.random.default_rng([KINDS.index(kind), seed])
    nodes, sites, towns = rng.integers([4, 2, 1], [2 * most, most + 1, 5])
    ring = np.column_stack([np.arange(nodes), np.roll(np.arange(nodes), 1)])
    arcs = np.vstack([ring, ring[:, ::-1], rng.integers(nodes, size=(nodes, 2))])
    cost = rng.uniform(0.5, 3, len(arcs))
    if kind == "odd roads":  # one-way, parallel, of no length, and closed
        arcs = np.vstack([arcs, arcs[:3]])[rng.random(len(arcs) + 3) < 0.8]
        cost = rng.choice([0, 0, 1, 2, 3, np.inf], len(arcs))
    supply = rng.integers(1, 10, nodes) * (rng.random(nodes) < 0.6)
    problem = HazmatRouting(
        arcs=arcs,
        arc_cost=cost,
        supply=supply,
        site_nodes=rng.integers(nodes, size=sites),
        capacity=np.ceil(supply.sum() * rng.uniform(1, 4, sites) / sites),
        fixed_cost=rng.integers(0, 25, sites),
        site_exposure=rng.random((towns, sites)) * (rng.random((towns, sites)) < 0.7),
        site_exposure_limit=np.full(towns, np.inf),
        arc_exposure=rng.random((towns, len(arcs))) * (rng.random((towns, len(arcs))) < 0.3),
        arc_exposure_limit=np.full(towns, np.inf),
    )
    return _limited(problem, kind, rng)


def _limited(problem, kind, rng):
    """Limits a little below the exposures of the optimum without any."""
    value, flow, is_open = by_mip(problem)
    if kind == "no limits" or value == np.inf:
        return problem
    shares = rng.choice([0.8, 0.95, 1, 1.5, 3], (2, len(problem.site_exposure)))
    if kind == "zero limits":
        shares = rng.choice([0, 2, 2, 2, 2], shares.shape)
    changes = {"arc_exposure": sparse.csr_array(problem.arc_exposure)} if rng.random() < 0.5 else {}
    if kind != "routes bind":
        changes["site_exposure_limit"] = shares[0] * (problem.site_exposure @ is_open + 0.1)
    if kind != "sites bind":
        changes["arc_exposure_limit"] = shares[1] * (problem.arc_exposure @ flow + 0.1)
    return dataclasses.replace(problem, **changes)


def by_mip(problem):
    """The optimum, infinite if there is none, with its flows and openings. No code of ours."""
    arcs, sites, nodes = len(problem.arcs), len(problem.capacity), np.eye(len(problem.supply))
    x, disposed, y = np.split(np.eye(arcs + 2 * sites), [arcs, arcs + sites])
    is_closed = np.isinf(problem.arc_cost)
    tail, head = problem.arcs.T
    gone = (nodes[tail] - nodes[head]).T @ x + nodes[problem.site_nodes].T @ disposed
    amounts = ~is_closed @ x + disposed.sum(axis=0)
    allowed = np.delete(y, problem.forced_closed, axis=0).sum(axis=0)
    weight, least, most = rule_matrix(problem.site_rules, sites)
    found = milp(
        np.where(is_closed, 0, problem.arc_cost) @ x + problem.fixed_cost @ y,
        constraints=[
            LinearConstraint(gone, problem.supply, problem.supply),
            LinearConstraint(disposed - problem.capacity[:, None] * y, ub=0),
            LinearConstraint(problem.site_exposure @ y, ub=problem.site_exposure_limit),
            LinearConstraint(problem.arc_exposure @ x, ub=problem.arc_exposure_limit),
            *([LinearConstraint(weight @ y, least, most)] if len(weight) else []),
        ],
        bounds=Bounds(y[problem.forced_open].sum(axis=0), 1e4 * amounts + allowed),
        integrality=y.sum(axis=0),
        options={"mip_rel_gap": 0, "presolve": False},
    )
    return (found.fun, x @ found.x, y @ found.x) if found.success else (np.inf, None, None)


@functools.cache
def optimum(problem):
    return by_mip(problem)[0]


def at_edge(edge, rng):
    """Each limit on transport is near the waste of some towns, which its arcs may then carry."""
    nodes, sites, towns = rng.integers([4, 2, 2], [7, 5, 5])
    ring = np.column_stack([np.arange(nodes), np.roll(np.arange(nodes), 1)])
    arcs = np.vstack([ring, ring[:, ::-1], rng.integers(nodes, size=(2, 2))])
    arcs = arcs[rng.random(len(arcs)) < 0.85]
    waste = edges.demands(edge, rng, towns)
    weight = edges.demands(edge, rng, sites)
    problem = HazmatRouting(
        arcs=arcs,
        arc_cost=rng.integers(0, 9, len(arcs)) / waste.max(),
        supply=rng.permutation(np.append(waste, np.zeros(nodes - towns))),
        site_nodes=rng.integers(nodes, size=sites),
        capacity=edges.capacities(edge, rng, waste, sites),
        fixed_cost=rng.integers(1, 60, sites),
        site_exposure=[weight],
        site_exposure_limit=edges.near(edge, rng, (rng.random((1, sites)) < 0.9) @ weight),
        arc_exposure=1.0 * (rng.random((2, len(arcs))) < 0.2),
        arc_exposure_limit=edges.near(edge, rng, (rng.random((2, towns)) < 0.5) @ waste),
    )
    return problem, exact_optimum(problem)


def exact_optimum(problem):
    """The best of all sets of sites, each by an LP in rational arithmetic."""
    arcs, sites, nodes = len(problem.arcs), len(problem.capacity), np.eye(len(problem.supply))
    x, disposed = np.split(np.eye(arcs + sites), [arcs])
    tail, head = problem.arcs.T
    gone = (nodes[tail] - nodes[head]).T @ x + nodes[problem.site_nodes].T @ disposed
    cost = np.append(problem.arc_cost, np.zeros(sites))
    limited = np.vstack([disposed, problem.arc_exposure @ x])

    def flow_cost(is_open, relaxed):
        most = problem.site_exposure_limit * float(exact_lp.NOISE)
        if not relaxed and (problem.site_exposure @ is_open > most).any():
            return np.inf
        limits = np.append(problem.capacity * is_open, problem.arc_exposure_limit)
        return exact_lp.least_cost(cost, gone, problem.supply, limited, limits)

    return exact_lp.best_of_all_sets(problem.fixed_cost, flow_cost)


def _renumber_nodes(problem, arrays, orders):
    return {name: np.argsort(orders["n"])[arrays[name]] for name in ("arcs", "site_nodes")}


CASES = Cases(
    sample=lambda: generate(14, 5, 5, kn=0.9, ka=1),
    kinds=KINDS,
    draw=lambda kind, seed, more: small_problem(kind, seed, 7 + more),
    optimum=optimum,
    optimum_is_by_mip=True,
    at_edge=at_edge,
    exact_methods=("auto", "mip", "bundle"),
    heuristics_off=LOCAL_SEARCH_OFF,
    as_if_large={"hazmat_routing._auto._TIGHT": 0},
    axes={
        "arcs": "a",
        "arc_cost": "a",
        "supply": "n",
        "site_nodes": "s",
        "capacity": "s",
        "fixed_cost": "s",
        "site_exposure": "ts",
        "site_exposure_limit": "t",
        "arc_exposure": "ta",
        "arc_exposure_limit": "t",
    },
    unit_costs=("arc_cost",),
    other_costs=("fixed_cost",),
    amounts=("supply", "capacity", "arc_exposure_limit"),
    permute_rest=_renumber_nodes,
    force=lambda problem, rng: random_forcing(rng, len(problem.capacity)),
    rule_arguments=lambda problem: {"site_rules": len(problem.capacity)},
)
