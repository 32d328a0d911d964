"""Why a problem plainly has no solution, in the user's terms."""

import numpy as np

from locroute_kernels.arrays import Floats, Mask
from locroute_kernels.routing.paths import earliest_arrivals

from .._core.fit import fits, room, shown
from .._core.matrices import allowing
from .._core.places import label_of, list_places
from .._searches.siting.echelon import Nouns
from .._searches.siting.shortage import Market
from ._problem import LocationRouting
from ._timing import Timing


def why_infeasible(problem: LocationRouting, timing: Timing | None) -> str | None:
    """Return a reason that the capacities, limits or forbidden legs give at once, or else None."""
    if reason := _shortfall(problem) or _too_few_vehicles(problem):
        return reason
    may_serve = fits(problem.demand[:, None], problem.depot_capacity) & (problem._route_limits > 0)
    if problem.distance.max() == np.inf:
        legs, depots = np.isfinite(problem.distance), len(problem.depot_capacity)
        np.fill_diagonal(legs, False)
        outward, homeward = _reachable(legs, depots), _reachable(legs.T, depots)
        if reason := _cut_off(problem, legs, outward, homeward):
            return reason
        may_serve &= outward & homeward
    if timing is not None:
        if reason := _out_of_reach(problem, timing) or _too_little_time(problem, timing):
            return reason
        may_serve &= timing.is_in_reach
    return _without_depot(problem, may_serve) or _group_shortage(problem, may_serve)


def _cut_off(problem: LocationRouting, legs: Mask, outward: Mask, homeward: Mask) -> str | None:
    depots = len(problem.depot_capacity)
    for is_cut_off, fault in [
        (~outward.any(axis=1), "no route from a depot can reach {}"),
        (~homeward.any(axis=1), "no route can return to a depot from {}"),
        (~(outward & homeward).any(axis=1), "no route to {} can return to its own depot"),
        (_dead_ends(legs, depots), "no route can visit {} without passing another customer twice"),
    ]:
        if is_cut_off.any():
            customers = list_places(problem.customers, np.flatnonzero(is_cut_off), "customer")
            return fault.format(customers) + " on the legs that are allowed"
    return None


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


def _deliverable(problem: LocationRouting) -> Floats:
    """Return the most that each depot delivers: its capacity, or that of all its vehicles."""
    routes, most = problem._route_limits, problem.depot_capacity.copy()
    if problem.vehicle_capacity is not None:
        few = (routes > 0) & (routes < len(problem.demand))
        most[few] = np.minimum(most[few], routes[few] * room(problem.vehicle_capacity))
    return np.where(routes > 0, most, 0)


def _too_few_vehicles(problem: LocationRouting) -> str | None:
    if not problem._route_limits.any():
        return "max_routes is 0 for every depot"
    total, most = problem.demand.sum(), _deliverable(problem)
    if total > room(most).sum():
        return (
            f"the total demand is {shown(total)}, and with their max_routes the depots can deliver "
            f"{most.sum():.10g}"
        )
    return None


def _out_of_reach(problem: LocationRouting, timing: Timing) -> str | None:
    """Name the customers whom no depot reaches in time, not even by way of other customers."""
    runs_routes = problem._route_limits > 0
    late = np.flatnonzero(~timing.is_in_reach[:, runs_routes].any(axis=1))
    if not len(late):
        return None
    reason = (
        f"no route can visit {list_places(problem.customers, late, 'customer')} and be back "
        f"within the max_route_duration of {shown(problem.max_route_duration)}"
    )
    if timing.has_own_paths:
        quickest = shown(_quickest_trips(problem, runs_routes)[late[0]])
        reason += f": a trip to {label_of(problem.customers, late[0])} takes at least {quickest}"
    return reason


def _quickest_trips(problem: LocationRouting, depots: Mask) -> Floats:
    """Return each customer's least time there and back from these depots, in the user's units."""
    count = len(depots)
    half = np.append(np.zeros(count), problem._service_times / 2)
    legs = np.where(np.isinf(problem.distance), np.inf, problem._leg_durations)
    legs += half + half[:, None]
    out, back = (
        earliest_arrivals(way, way[:count, count:][depots], np.inf) for way in (legs, legs.T.copy())
    )
    trips: Floats = (out + back).min(axis=0)
    return trips


def _too_little_time(problem: LocationRouting, timing: Timing) -> str | None:
    routes = problem._route_limits.sum()
    if timing.fewest_routes <= routes:
        return None
    allowing = "one tour a depot makes" if problem.vehicle_capacity is None else "max_routes allows"
    return (
        f"the visits take at least {timing.visit.sum() / timing.scale:.6g}, which needs "
        f"{timing.fewest_routes} routes within the max_route_duration of "
        f"{shown(problem.max_route_duration)}, and {allowing} {routes:g}"
    )


def _without_depot(problem: LocationRouting, may_serve: Mask) -> str | None:
    """Name the customers for whom each depot fails on one count or another."""
    if not len(lost := np.flatnonzero(~may_serve.any(axis=1))):
        return None
    customers = list_places(problem.customers, lost, "customer")
    return f"no depot can both send a route to {customers} and hold the demand"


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
    nouns, cost = Nouns("customer", "depot", "demand"), allowing(may_serve)
    return Market(
        problem.demand, _deliverable(problem), cost, nouns, problem.customers, problem.depots
    ).group_shortage()
