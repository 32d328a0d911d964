"""One echelon of a problem: its arguments, and what its sites and flows cost."""

from typing import Any, NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from ..._core import matrices, validate
from ..._core.matrices import Matrix
from ..._core.record import is_sparse


class Echelon(NamedTuple):
    """Sites that serve *rows*: plants and their customers, or disposal sites and the plants."""

    capacity: Floats
    fixed_cost: Floats
    unit_cost: Matrix
    """Shape (rows, sites). It can be sparse only in a problem of one echelon."""

    def presolved(self, opened: Indices, closed: Indices) -> Echelon:
        """Return a copy in which `opened` sites have no fixed cost, and `closed` ones no use."""
        capacity, fixed_cost = self.capacity.copy(), self.fixed_cost.copy()
        fixed_cost[opened], capacity[closed] = 0, 0
        is_usable = ~np.isin(np.arange(len(capacity)), closed)
        unit_cost = matrices.restricted(self.unit_cost, lambda _, site: is_usable[site])
        return Echelon(capacity, fixed_cost, unit_cost)


class Nouns(NamedTuple):
    """What messages call the parts of an echelon."""

    row: str
    site: str
    amount: str


def checked_echelon(rows: int, may_be_sparse: bool = False, **arguments: Any) -> dict[str, Matrix]:
    """Check the capacities, fixed costs and unit costs, given in this order under any names."""
    (capacity_name, capacity), (fixed_name, fixed), (cost_name, cost) = arguments.items()
    capacities = validate.floats(capacity_name, capacity, (None,), infinite=True)
    costs: Matrix
    if may_be_sparse and is_sparse(cost):
        validate.require_shape(cost_name, cost, (rows, len(capacities)))
        costs = matrices.checked_sparse_costs(cost_name, cost, validate.LARGEST_AMOUNT)
    else:
        dense = validate.floats(cost_name, cost, (rows, len(capacities)), infinite=True)
        validate.refuse_huge(cost_name, dense)
        costs = validate.frozen(dense)
    return {
        capacity_name: validate.frozen(capacities),
        fixed_name: validate.amounts(fixed_name, fixed, len(capacities)),
        cost_name: costs,
    }


def cost_of(echelon: Echelon, sites: Indices, flow: Matrix) -> float:
    """Return the fixed costs of `sites` plus sum_ij unit_cost_ij * flow_ij.

    A site that is listed twice counts once, and an index that is out of range not at all.
    """
    is_open = np.zeros(len(echelon.fixed_cost), bool)
    is_open[sites[(sites >= 0) & (sites < len(is_open))]] = True
    used = matrices.nonzero(flow)
    row, site, amount = used.where(used.value > 0)
    shipping = (matrices.costs_at(echelon.unit_cost, row, site) * amount).sum()
    return float(echelon.fixed_cost[is_open].sum() + shipping)
