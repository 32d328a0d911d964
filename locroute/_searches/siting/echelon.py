"""One level of a problem: sites that serve rows. Its arguments, its check, and its shortfalls."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices

from ..._core import validate
from ..._core.places import Places, label_of
from ..._core.tolerances import CHECK_TOLERANCE, ROUNDING


class Echelon(NamedTuple):
    capacity: Floats
    fixed_cost: Floats
    unit_cost: Floats
    """A row for each one served, and a column for each site."""

    def unforced(self, opened: Indices, closed: Indices) -> "Echelon":
        """The level on which the `opened` sites are paid for, and the `closed` ones are useless."""
        capacity, fixed_cost, unit_cost = (array.copy() for array in self)
        fixed_cost[opened], capacity[closed], unit_cost[:, closed] = 0, 0, np.inf
        return Echelon(capacity, fixed_cost, unit_cost)


class Nouns(NamedTuple):
    """What the user calls the parts of a level."""

    row: str
    site: str
    amount: str


def checked_echelon(rows: int, **arguments: ArrayLike) -> dict[str, Floats]:
    """Three arguments, in this order: capacities, fixed costs and unit costs."""
    (capacity_name, capacity), (fixed_name, fixed), (cost_name, cost) = arguments.items()
    capacities = validate.floats(capacity_name, capacity, (None,), infinite=True)
    costs = validate.floats(cost_name, cost, (rows, len(capacities)), infinite=True)
    too_dear = (costs > validate.LARGEST_AMOUNT) & (costs < np.inf)
    validate.refuse(
        cost_name, costs, too_dear, f"must be at most {validate.LARGEST_AMOUNT:g}, or infinite"
    )
    return {
        capacity_name: validate.frozen(capacities),
        fixed_name: validate.amounts(fixed_name, fixed, len(capacities)),
        cost_name: validate.frozen(costs),
    }


def cost_of(level: Echelon, sites: Indices, flow: Floats) -> float:
    used = np.flatnonzero(flow > 0)
    shipping = (level.unit_cost.take(used) * flow.take(used)).sum()
    return float(level.fixed_cost[sites].sum() + shipping)


def audit(
    level: Echelon, nouns: Nouns, amount: Floats, sites: Indices, flow: Floats
) -> tuple[float, list[str]]:
    """The cost of these sites and flows, and each rule that they break."""
    distinct, faults = validate.index_violations(nouns.site, sites, len(level.capacity))
    slack = CHECK_TOLERANCE * np.abs(amount).max()
    shipped = flow.sum(axis=1)
    pair = f"{nouns.row} {{}} and {nouns.site} {{}}"
    for wrong, fault in [
        (flow < -slack, "is negative"),
        ((flow > 0) & np.isinf(level.unit_cost), "is forbidden"),
    ]:
        faults += [f"the flow between {pair.format(*at)} {fault}" for at in np.argwhere(wrong)]
    faults += [
        f"{nouns.row} {row} has a {nouns.amount} of {amount[row]:g} and a flow of {shipped[row]:g}"
        for row in np.flatnonzero(np.abs(shipped - amount) > slack)
    ]
    faults += overloads(nouns.site, distinct, flow.sum(axis=0), level.capacity, slack)
    return cost_of(level, distinct, flow), faults


def overloads(noun: str, sites: Indices, load: Floats, room: Floats, slack: float) -> list[str]:
    is_open = np.isin(np.arange(len(load)), sites)
    closed = [
        f"{noun} {site} is closed and has a flow of {load[site]:g}"
        for site in np.flatnonzero(~is_open & (load > slack))
    ]
    return closed + [
        f"{noun} {site} has a capacity of {room[site]:g} and a flow of {load[site]:g}"
        for site in np.flatnonzero(is_open & (load > room * (1 + CHECK_TOLERANCE) + slack))
    ]


def shortfall(level: Echelon, nouns: Nouns, demand: Floats, places: Places | None) -> str | None:
    """Why the sites plainly cannot meet the demand, if that is so."""
    if demand.sum() > level.capacity.sum() * (1 + ROUNDING):
        return (
            f"the total demand is {demand.sum():.12g}, and the total capacity of the "
            f"{nouns.site}s is {level.capacity.sum():.12g}"
        )
    reachable = np.where(np.isfinite(level.unit_cost), level.capacity, 0).sum(axis=1)
    for row in np.flatnonzero(demand > reachable * (1 + ROUNDING)):
        name = label_of(places, row)
        return (
            f"{nouns.row} {name} has a demand of {demand[row]:.12g}, and the {nouns.site}s that "
            f"may serve it have a capacity of {reachable[row]:.12g}"
        )
    return None
