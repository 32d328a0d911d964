"""The exact search of "auto" for one tour a depot: column generation and enumeration.

At any prices pi on the customers, a solution whose tours leave the set K of depots costs at least

    bound(K) = sum_j pi_j + opening(K) + sum over k in K of least_k,

where least_k is the least reduced cost, length - sum of pi, of a tour from depot k. So the prices
found for one set bound all the others too. A set that survives is closed by listing all tours whose
reduced cost is within the gap of least_k, and partitioning the customers among those.

opening(K) is the cost of the routes and of the cheapest set of depots that holds K and meets the
site rules. So the rules are settled for every set before the search begins.
"""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask
from locroute_kernels.routing.partition import best_partition

from .._searches.atsp import solve_atsp
from ._prepare import Prepared
from ._tour_prices import MOST_PATHS, Pricing

_MOST_RISE = 100
"""The factor by which one round of column generation may raise a set's bound."""


class _PricedSet(NamedTuple):
    """A set of depots whose column generation has ended."""

    bound: float
    price: Floats
    least: Floats
    """For each depot, a lower bound on the reduced cost of its tours."""
    searched: float
    """No solution costs less than `bound` plus this."""


def solve_one_tour(prepared: Prepared, reserve: float) -> None:
    """Work on the set of the lowest bound, until it is a proof or `reserve` seconds are left."""
    run = prepared.run
    sets, opened, opening = _possible_sets(prepared)
    bounds, pricing, priced = opening.copy(), Pricing(prepared), dict[int, _PricedSet]()
    while not run.stopped and run.seconds_left > reserve:
        cutoff = run.cutoff if run.solution else prepared.trivial_upper_bound
        if bounds.min(initial=np.inf) >= cutoff and not run.solution:
            prepared.report_bound(np.inf)
            return
        run.report_bound(bounds.min())
        if run.stopped:
            return
        index = int(np.argmin(bounds))
        chosen = np.flatnonzero(sets[index])
        if index not in priced:
            # A set that needs a big-M leg is put off, as its huge prices would trouble the LP.
            target = min(cutoff, _MOST_RISE * (bounds[index] + pricing.step * prepared.customers))
            price, least = pricing.optimise(chosen, target - opening[index])
            found = price.sum() - 1e-12 * np.abs(price).sum() + opening + sets @ least
            bounds = np.maximum(bounds, found)
            if target == cutoff or found[index] < target / 2:
                priced[index] = _PricedSet(found[index], price, least, 0)
        elif further := _enumerate(
            prepared, pricing, chosen, opened[index], priced[index], cutoff, reserve
        ):
            priced[index] = further
            bounds[index] = max(bounds[index], further.bound + further.searched)
        else:
            return
        run.count_iterations("exact_steps", 1)


def _possible_sets(prepared: Prepared) -> tuple[Mask, Mask, Floats]:
    """List the sets K that may serve everyone, with a tour from each depot.

    Returns:
        Those sets, and the depots that each opens, both of shape (sets, depots); and opening(K).
    """
    sets: Mask = (np.arange(2**prepared.depots)[:, None] >> np.arange(prepared.depots)) & 1 == 1
    fixed_cost, opened = prepared.rules.cheapest_supersets(sets)
    tours, may_serve = sets.sum(axis=1), prepared.may_serve
    is_possible = (fixed_cost < np.inf) & (sets @ prepared.profitable >= prepared.total)
    is_possible &= (prepared.fewest_routes <= tours) & (tours <= prepared.customers)
    if not may_serve.all():
        is_possible &= (sets @ may_serve.T).all(axis=1) & ~(sets @ ~may_serve.any(axis=0))
    opening = fixed_cost + prepared.problem.route_cost * tours
    return sets[is_possible], sets[opened[is_possible]], opening[is_possible]


def _enumerate(
    prepared: Prepared,
    pricing: Pricing,
    depots: Indices,
    is_open: Mask,
    known: _PricedSet,
    cutoff: float,
    reserve: float,
) -> _PricedSet | None:
    """Search all solutions a little farther above the bound. None if they are too many."""
    run, gap = prepared.run, cutoff - known.bound
    excess_limit = max(1.5 * known.searched, min(gap / 3, pricing.step / 2))
    excess_limit = min(excess_limit, gap) + 1e-10 * abs(cutoff)
    lists = []
    for depot in depots:
        pricing.enumerators[depot].set_prices(known.price, True)
        tours = pricing.enumerators[depot].list_tours(
            known.least[depot] + excess_limit, MOST_PATHS, False
        )
        if tours is None or run.stopped:
            return None
        tours["cost"] = np.maximum(tours["cost"] - known.least[depot], 0)
        # The other depots can carry only so much.
        due = prepared.total - prepared.profitable[depots].sum() + prepared.profitable[depot]
        tours = tours[pricing.members(tours["visited"]) @ prepared.demand >= due]
        lists.append(tours[np.argsort(tours["cost"], kind="stable")])
    all_customers = 2**prepared.customers - 1
    is_complete, visited = best_partition(
        lists, all_customers, excess_limit, run.seconds_left - reserve
    )
    if visited is not None:
        limits = known.least + excess_limit
        routes = [
            (depot, _in_order(prepared, pricing, depot, mask, limits[depot]))
            for depot, mask in zip(depots.tolist(), visited, strict=True)
        ]
        prepared.offer(routes, is_open)
        excess = sum(
            tours["cost"][tours["visited"] == mask][0]
            for tours, mask in zip(lists, visited, strict=True)
        )
        if not run.can_prune(known.bound + excess):
            if not run.stopped:  # otherwise time ran out before its tours were put in order
                run.note_lack_of_precision()
            return None
        excess_limit = excess
    return known._replace(searched=excess_limit) if is_complete else None


def _in_order(
    prepared: Prepared, pricing: Pricing, depot: int, visited: int, limit: float
) -> list[int]:
    """Find the order of a tour whose reduced cost is under `limit`, as the lists keep none."""
    if prepared.timing is not None:
        return pricing.enumerators[depot].best_order(visited, limit)
    customers = np.flatnonzero(pricing.members(np.array([visited], np.uint64)))
    places, inner = np.append(depot, prepared.depots + customers), prepared.run.subproblem(0)
    solve_atsp(prepared.distance[np.ix_(places, places)], inner)
    assert inner.solution is not None
    order: list[int] = (places[inner.solution[1:]] - prepared.depots).tolist()
    return order
