"""One echelon of a problem: its arguments, and what its sites and flows cost."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from ..._core import validate


class Echelon(NamedTuple):
    """Sites that serve *rows*: plants and their customers, or disposal sites and the plants."""

    capacity: Floats
    fixed_cost: Floats
    unit_cost: Floats
    """Shape (rows, sites). An infinite cost forbids the pair."""

    def presolved(self, opened: Indices, closed: Indices) -> "Echelon":
        """Return a copy in which `opened` sites have no fixed cost, and `closed` ones no use."""
        capacity, fixed_cost, unit_cost = (array.copy() for array in self)
        fixed_cost[opened], capacity[closed], unit_cost[:, closed] = 0, 0, np.inf
        return Echelon(capacity, fixed_cost, unit_cost)


class Nouns(NamedTuple):
    """What messages call the parts of an echelon."""

    row: str
    site: str
    amount: str


def checked_echelon(rows: int, **arguments: ArrayLike) -> dict[str, Floats]:
    """Check the capacities, fixed costs and unit costs, given in this order under any names."""
    (capacity_name, capacity), (fixed_name, fixed), (cost_name, cost) = arguments.items()
    capacities = validate.floats(capacity_name, capacity, (None,), infinite=True)
    costs = validate.floats(cost_name, cost, (rows, len(capacities)), infinite=True)
    validate.refuse_huge(cost_name, costs)
    return {
        capacity_name: validate.frozen(capacities),
        fixed_name: validate.amounts(fixed_name, fixed, len(capacities)),
        cost_name: validate.frozen(costs),
    }


def cost_of(echelon: Echelon, sites: Indices, flow: Floats) -> float:
    """Return the fixed costs of `sites` plus sum_ij unit_cost_ij * flow_ij.

    A site that is listed twice counts once, and an index that is out of range not at all.
    """
    is_open = np.zeros(len(echelon.fixed_cost), bool)
    is_open[sites[(sites >= 0) & (sites < len(is_open))]] = True
    used = np.flatnonzero(flow > 0)
    shipping = (echelon.unit_cost.take(used) * flow.take(used)).sum()
    return float(echelon.fixed_cost[is_open].sum() + shipping)
