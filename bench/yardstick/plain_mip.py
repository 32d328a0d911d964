"""The baseline: each problem as the MIP that a competent user would hand to HiGHS.

Each function takes a problem's keyword arguments and returns a `Model`; `Model.solve` runs HiGHS
with its default settings on one thread.
"""

import time
from typing import NamedTuple

import highspy
import numpy as np

INF = highspy.kHighsInf


class Outcome(NamedTuple):
    objective: float
    bound: float
    optimal: bool
    seconds: float


class Model:
    def __init__(self, maximise=False):
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        if maximise:
            self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def variables(self, cost, upper=INF, binary=False):
        cost = np.asarray(cost, float)
        index = self.highs.getNumCol() + np.arange(cost.size, dtype=np.int32)
        upper = np.broadcast_to(1.0 if binary else upper, cost.shape).ravel()
        self.highs.addVars(cost.size, np.zeros(cost.size), upper)
        self.highs.changeColsCost(cost.size, index, cost.ravel())
        if binary:
            self.highs.changeColsIntegrality(cost.size, index, np.ones(cost.size, np.uint8))
        return index.reshape(cost.shape)

    def row(self, lower, upper, *terms):
        """Add lower <= sum of coefficient * variables <= upper, with one such pair a term."""
        index = np.concatenate([np.ravel(v) for _, v in terms]).astype(np.int32)
        value = np.concatenate([np.broadcast_to(c, np.shape(v)).ravel() for c, v in terms])
        self.highs.addRow(lower, upper, len(index), index, value.astype(float))

    def solve(self, time_limit=INF, gap=1e-4, relax=False):
        options = {"time_limit": float(time_limit), "mip_rel_gap": gap, "solve_relaxation": relax}
        for name, value in {"threads": 1, **options}.items():
            self.highs.setOptionValue(name, value)
        start = time.perf_counter()
        self.highs.run()
        seconds = time.perf_counter() - start
        info = self.highs.getInfo()
        optimal = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        value = info.objective_function_value
        return Outcome(value, value if relax else info.mip_dual_bound, optimal, seconds)


def _rules(model, y, site_rules):
    for rule in site_rules:
        among = y[rule.get("sites", slice(None))]
        model.row(
            rule.get("at_least", -INF), rule.get("at_most", INF), (rule.get("weight", 1), among)
        )


def obnoxious_median(distance, p, site_rules=()):
    """z[i, k] is 1 while the k + 1 sites nearest to client i are all closed."""
    model = Model(maximise=True)
    levels = distance.shape[1] - p
    y = model.variables(np.zeros(distance.shape[1]), binary=True)
    model.row(p, p, (1, y))
    _rules(model, y, site_rules)
    for row in distance:
        order = np.argsort(row)
        z = model.variables(np.diff(row[order])[:levels], upper=1.0)
        for k in range(levels):
            model.row(-INF, 1, (1, z[k]), (1, y[order[k]]))
            if k:
                model.row(-INF, 0, (1, z[k]), (-1, z[k - 1]))
    model.highs.changeObjectiveOffset(distance.min(axis=1).sum())
    return model


def _level(model, unit_cost, capacity, fixed_cost, most):
    """Flows into capacitated sites, each flow at most `most` of its row and zero if closed."""
    allowed = np.isfinite(unit_cost)
    x = model.variables(np.where(allowed, unit_cost, 0), upper=np.where(allowed, INF, 0))
    y = model.variables(fixed_cost, binary=True)
    for site in range(len(y)):
        model.row(-INF, 0, (1, x[:, site]), (-capacity[site], y[site]))
        for served in np.flatnonzero(allowed[:, site]):
            model.row(-INF, 0, (1, x[served, site]), (-min(most[served], capacity[site]), y[site]))
    return x, y


def facility_location(
    demand, capacity, fixed_cost, unit_cost, site_rules=(), unmet_cost=None, single_source=False
):
    model = Model()
    if single_source:
        x, y = _assignments(model, unit_cost * demand[:, None], fixed_cost)
        for site, most in enumerate(capacity):
            model.row(-INF, 0, (demand, x[:, site]), (-most, y[site]))
    else:
        x, y = _level(model, unit_cost, capacity, fixed_cost, demand)
    unit = demand if single_source else np.ones(len(demand))
    penalty = np.broadcast_to(0 if unmet_cost is None else unmet_cost, len(demand))
    unmet = None if unmet_cost is None else model.variables(penalty * unit, binary=single_source)
    for customer, amount in enumerate(demand / unit):
        model.row(
            amount, amount, (1, x[customer]), *([] if unmet is None else [(1, unmet[customer])])
        )
    model.row(demand.sum(), INF, (capacity, y), *([] if unmet is None else [(unit, unmet)]))
    _rules(model, y, site_rules)
    return model


def _assignments(model, cost, fixed_cost, binary=True):
    """Assignments, each only to an open site."""
    x = model.variables(cost, upper=1.0, binary=binary)
    y = model.variables(fixed_cost, binary=True)
    for served, site in np.ndindex(x.shape):
        model.row(-INF, 0, (1, x[served, site]), (-1, y[site]))
    return x, y


def _nearest(model, cost, p):
    x, y = _assignments(model, cost, np.zeros(cost.shape[1]), binary=False)
    model.row(p, p, (1, y))
    for row in x:
        model.row(1, 1, (1, row))
    return x


def p_median(distance, p, weight=1.0):
    model = Model()
    _nearest(model, np.reshape(weight, (-1, 1)) * distance, p)
    return model


def p_center(distance, p):
    model = Model()
    x, radius = _nearest(model, 0 * distance, p), model.variables([1.0])
    for lengths, row in zip(distance, x, strict=True):
        model.row(-INF, 0, (lengths, row), (-1, radius))
    return model


def max_cover(distance, radius, p, weight=1.0):
    model = Model(maximise=True)
    y = model.variables(np.zeros(distance.shape[1]), binary=True)
    covered = model.variables(np.broadcast_to(weight, len(distance)), upper=1.0)
    model.row(p, p, (1, y))
    for client, near in enumerate(distance <= radius):
        model.row(0, INF, (1, y[near]), (-1, covered[client]))
    return model


def set_cover(distance, radius, cost=1.0):
    model = Model()
    y = model.variables(np.broadcast_to(cost, distance.shape[1]), binary=True)
    for near in distance <= radius:
        model.row(1, INF, (1, y[near]))
    return model


def p_dispersion(distance, p):
    model = Model(maximise=True)
    y, least = model.variables(np.zeros(len(distance)), binary=True), model.variables([1.0])
    model.row(p, p, (1, y))
    for a, b in zip(*np.triu_indices(len(distance), 1), strict=True):
        relief = distance.max() - distance[a, b]
        model.row(-INF, distance[a, b] + 2 * relief, (1, least), (relief, y[[a, b]]))
    return model


def waste_disposal(
    demand, plant_capacity, plant_fixed_cost, waste_fraction, product_cost,
    disposal_capacity, disposal_fixed_cost, waste_cost,
):  # fmt: skip
    """M1 with inequalities A, the fastest exact model of its paper, and a total-capacity row."""
    model = facility_location(demand, plant_capacity, plant_fixed_cost, product_cost)
    x = np.arange(product_cost.size).reshape(product_cost.shape)
    most = waste_fraction * np.minimum(plant_capacity, demand.sum())
    w, _ = _level(model, waste_cost, disposal_capacity, disposal_fixed_cost, most)
    for plant, fraction in enumerate(waste_fraction):
        model.row(0, 0, (fraction, x[:, plant]), (-1, w[plant]))
    return model


def hazmat_routing(
    arcs, arc_cost, supply, site_nodes, capacity, fixed_cost,
    site_exposure, site_exposure_limit, arc_exposure, arc_exposure_limit,
):  # fmt: skip
    model = Model()
    x = model.variables(arc_cost)
    disposed = model.variables(np.zeros(len(site_nodes)))
    y = model.variables(fixed_cost, binary=True)
    for node, amount in enumerate(supply):
        leaving, entering = x[arcs[:, 0] == node], x[arcs[:, 1] == node]
        model.row(amount, amount, (1, leaving), (-1, entering), (1, disposed[site_nodes == node]))
    for site, most in enumerate(capacity):
        model.row(-INF, 0, (1, disposed[site]), (-most, y[site]))
    for exposure, limit in zip(site_exposure, site_exposure_limit, strict=True):
        model.row(-INF, limit, (exposure, y))
    for exposure, limit in zip(arc_exposure, arc_exposure_limit, strict=True):
        model.row(-INF, limit, (exposure, x))
    model.row(supply.sum(), INF, (capacity, y))
    return model


def location_routing(distance, demand, depot_capacity, depot_fixed_cost):
    """One tour per depot: arcs per depot, and a load flow against subtours (demands > 0)."""
    model = Model()
    depots, n = len(depot_capacity), len(demand)
    others = ~np.eye(n, dtype=bool)
    y = model.variables(depot_fixed_cost, binary=True)
    first = model.variables(distance[:depots, depots:], binary=True)
    last = model.variables(distance[depots:, :depots].T, binary=True)
    x = model.variables(np.tile(distance[depots:, depots:], (depots, 1, 1)), binary=True)
    start_load = model.variables(np.zeros((depots, n)))
    load = model.variables(np.zeros((n, n)))
    for k in range(depots):
        model.row(0, 0, (1, first[k]), (-1, y[k]))
        model.row(-INF, 0, (1, start_load[k]), (-depot_capacity[k], y[k]))
        for j in range(n):
            into, out = x[k, others[j], j], x[k, j, others[j]]
            model.row(0, 0, (1, first[k, j]), (1, into), (-1, last[k, j]), (-1, out))
            model.row(-INF, 0, (1, first[k, j]), (1, into), (-1, y[k]))
            model.row(-INF, 0, (1, start_load[k, j]), (-depot_capacity[k], first[k, j]))
    for j in range(n):
        model.row(1, 1, (1, first[:, j]), (1, x[:, others[j], j]))
        arriving = (1, start_load[:, j]), (1, load[others[j], j])
        model.row(demand[j], demand[j], *arriving, (-1, load[j, others[j]]))
        for i in np.flatnonzero(others[j]):
            model.row(-INF, 0, (1, load[i, j]), (demand[i] - depot_capacity, x[:, i, j]))
    model.row(demand.sum(), INF, (depot_capacity, y))
    return model
