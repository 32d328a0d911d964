"""Why a problem plainly has no solution, in the user's terms."""

import numpy as np

from locroute_kernels.arrays import Mask

from .._core.fit import fits, room, shown
from .._core.places import label_of, list_places
from .._searches.siting.echelon import Nouns
from .._searches.siting.shortage import Market
from ._problem import LocationRouting


def why_infeasible(problem: LocationRouting) -> str | None:
    """Return a reason that the capacities or the forbidden legs give at once, or else None."""
    if reason := _shortfall(problem):
        return reason
    may_serve = fits(problem.demand[:, None], problem.depot_capacity)
    if problem.distance.max() < np.inf:
        return _group_shortage(problem, may_serve)
    legs = np.isfinite(problem.distance)
    np.fill_diagonal(legs, False)
    depots = len(problem.depot_capacity)
    outward, homeward = _reachable(legs, depots), _reachable(legs.T, depots)
    for is_cut_off, fault in [
        (~outward.any(axis=1), "no route from a depot can reach {}"),
        (~homeward.any(axis=1), "no route can return to a depot from {}"),
        (~(outward & homeward).any(axis=1), "no route to {} can return to its own depot"),
        (_dead_ends(legs, depots), "no route can visit {} without passing another customer twice"),
    ]:
        if is_cut_off.any():
            customers = list_places(problem.customers, np.flatnonzero(is_cut_off), "customer")
            return fault.format(customers) + " on the legs that are allowed"
    return _group_shortage(problem, may_serve & outward & homeward)


def _shortfall(problem: LocationRouting) -> str | None:
    largest = int(np.argmax(problem.demand))
    demand, total = problem.demand[largest], problem.demand.sum()
    for what, capacity in [
        ("a vehicle", problem.vehicle_capacity),
        ("the largest depot", problem.depot_capacity.max()),
    ]:
        if capacity is not None and not fits(demand, capacity):
            return (
                f"customer {label_of(problem.customers, largest)} has a demand of {shown(demand)}, "
                f"and {what} holds {shown(capacity)}"
            )
    if total > room(problem.depot_capacity).sum():
        return (
            f"the total demand is {shown(total)}, and the total capacity of the depots is "
            f"{shown(problem.depot_capacity.sum())}"
        )
    return None


def _reachable(legs: Mask, depots: int) -> Mask:
    """Return shape (customers, depots): whom each depot reaches, by way of customers alone."""
    among, reached = legs[depots:, depots:], legs[:depots, depots:].copy()
    for seen in reached:
        frontier = seen.copy()
        while frontier.any() and not seen.all():
            frontier = among[frontier].any(axis=0) & ~seen
            seen |= frontier
    return reached.T


def _dead_ends(legs: Mask, depots: int) -> Mask:
    """Mark the customers whose only way in and only way out is one and the same other customer."""
    neighbours = (legs | legs.T)[depots:]
    is_dead_end: Mask = (neighbours.sum(axis=1) == 1) & ~neighbours[:, :depots].any(axis=1)
    return is_dead_end


def _group_shortage(problem: LocationRouting, may_serve: Mask) -> str | None:
    """Name customers who outweigh the depots that could serve them, even if demands were split."""
    if may_serve.all():
        return None
    nouns = Nouns("customer", "depot", "demand")
    return Market(
        problem.demand, problem.depot_capacity, may_serve, nouns, problem.customers, problem.depots
    ).group_shortage()
