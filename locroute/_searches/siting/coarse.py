"""The problem with groups in place of its customers, on which sites are chosen far faster.

A group is the customers who have the same cheapest site. It has their whole demand, and their mean
unit costs. So each of its solutions is one of the real problem too, where better flows improve it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from ..._core import matrices
from ..._core.matrices import Entries, Matrix
from ..._core.result import Solution
from .direct import DirectSiting
from .siting import SitesAndFlows, Siting

_LEAST_CUSTOMERS = 1000
_LEAST_GROUP = 4
"""Customers, on average."""


@dataclass(frozen=True, eq=False, repr=False)
class _Parts(Solution):
    parts: SitesAndFlows


def coarsened(siting: Siting[Any]) -> tuple[Siting[Any], Indices] | None:
    """Return that problem, with a run of its own, and each customer's group; or None if few."""
    if siting.is_relaxed or len(siting.demand) < _LEAST_CUSTOMERS:
        return None
    first, *others = siting.echelons
    surcharge = np.zeros(siting.plants)
    surcharge[-1] = np.inf if siting.has_overflow else 0
    group = np.unique(matrices.cheapest_sites(first.unit_cost, surcharge), return_inverse=True)[1]
    if len(siting.demand) < _LEAST_GROUP * (group.max() + 1):
        return None
    demand = np.bincount(group, siting.demand).astype(float)
    share = siting.demand / np.where(demand > 0, demand, 1)[group]
    coarse = DirectSiting(
        siting.run.subproblem(0),
        demand,
        [first._replace(unit_cost=_mean_costs(first.unit_cost, group, share)), *others],
        _Parts,
        lambda solution: solution.parts,
        fraction=siting.fraction,
        rules=siting.rules.stated,
        has_overflow=siting.has_overflow,
    )
    return coarse, group


def _mean_costs(cost: Matrix, group: Indices, share: Floats) -> Matrix:
    """A group may use the sites that all its members with a demand may use."""
    shape = int(group.max()) + 1, cost.shape[1]
    if isinstance(cost, np.ndarray):
        rows = [np.flatnonzero((group == each) & (share > 0)) for each in range(shape[0])]
        return np.array([(share[own, None] * cost[own]).sum(axis=0) for own in rows])
    pairs = matrices.allowed(cost)
    row, site, value = pairs.where(share[pairs.row] > 0)
    cell, at, members = np.unique(
        group[row] * shape[1] + site, return_inverse=True, return_counts=True
    )
    means = Entries(*np.divmod(cell, shape[1]), np.bincount(at, share[row] * value).astype(float))
    sizes = np.bincount(group, share > 0)
    return matrices.compressed(means.where(members == sizes[means.row]), shape)
