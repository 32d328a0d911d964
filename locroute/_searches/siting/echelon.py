"""One echelon of a problem: its arguments, its check, and simple proofs of infeasibility."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from ..._core import validate
from ..._core.places import Places, label_of
from ..._core.tolerances import CHECK_TOLERANCE, ROUNDING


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
    too_large = (costs > validate.LARGEST_AMOUNT) & (costs < np.inf)
    validate.refuse(
        cost_name, costs, too_large, f"must be at most {validate.LARGEST_AMOUNT:g}, or infinite"
    )
    return {
        capacity_name: validate.frozen(capacities),
        fixed_name: validate.amounts(fixed_name, fixed, len(capacities)),
        cost_name: validate.frozen(costs),
    }


def cost_of(echelon: Echelon, sites: Indices, flow: Floats) -> float:
    """Return the fixed costs of `sites` plus sum_ij unit_cost_ij * flow_ij."""
    used = np.flatnonzero(flow > 0)
    shipping = (echelon.unit_cost.take(used) * flow.take(used)).sum()
    return float(echelon.fixed_cost[sites].sum() + shipping)


def cost_and_violations(
    echelon: Echelon, nouns: Nouns, amount: Floats, sites: Indices, flow: Floats
) -> tuple[float, list[str]]:
    """Return the cost of these open sites and flows, and a message for each violated constraint.

    `amount` has shape (rows,), and is what each row of `flow` must sum to.
    """
    distinct, violations = validate.index_violations(nouns.site, sites, len(echelon.capacity))
    tolerance = CHECK_TOLERANCE * np.abs(amount).max()
    shipped = flow.sum(axis=1)
    pair = f"{nouns.row} {{}} and {nouns.site} {{}}"
    for wrong, violation in [
        (flow < -tolerance, "is negative"),
        ((flow > 0) & np.isinf(echelon.unit_cost), "is forbidden"),
    ]:
        violations += [
            f"the flow between {pair.format(*at)} {violation}" for at in np.argwhere(wrong)
        ]
    violations += [
        f"{nouns.row} {row} has a {nouns.amount} of {amount[row]:g} and a flow of {shipped[row]:g}"
        for row in np.flatnonzero(np.abs(shipped - amount) > tolerance)
    ]
    violations += overloads(nouns.site, distinct, flow.sum(axis=0), echelon.capacity, tolerance)
    return cost_of(echelon, distinct, flow), violations


def overloads(
    noun: str, sites: Indices, load: Floats, capacity: Floats, tolerance: float
) -> list[str]:
    """Return a message for each site whose load exceeds its capacity, or 0 if it is closed."""
    is_open = np.isin(np.arange(len(load)), sites)
    closed = [
        f"{noun} {site} is closed and has a flow of {load[site]:g}"
        for site in np.flatnonzero(~is_open & (load > tolerance))
    ]
    return closed + [
        f"{noun} {site} has a capacity of {capacity[site]:g} and a flow of {load[site]:g}"
        for site in np.flatnonzero(is_open & (load > capacity * (1 + CHECK_TOLERANCE) + tolerance))
    ]


def shortfall(echelon: Echelon, nouns: Nouns, demand: Floats, places: Places | None) -> str | None:
    """Return a message if the capacity is too small in total or for one row, or else None."""
    if demand.sum() > echelon.capacity.sum() * (1 + ROUNDING):
        return (
            f"the total demand is {demand.sum():.12g}, and the total capacity of the "
            f"{nouns.site}s is {echelon.capacity.sum():.12g}"
        )
    reachable = np.where(np.isfinite(echelon.unit_cost), echelon.capacity, 0).sum(axis=1)
    for row in np.flatnonzero(demand > reachable * (1 + ROUNDING)):
        name = label_of(places, row)
        return (
            f"{nouns.row} {name} has a demand of {demand[row]:.12g}, and the {nouns.site}s that "
            f"may serve it have a capacity of {reachable[row]:.12g}"
        )
    return None
