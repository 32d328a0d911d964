"""The exact search for one tour a depot: column generation and enumeration, set by set.

At any prices on the customers, a set of depots costs at least the prices' sum and each of its
depots' least reduced cost of a tour. So prices found for one set bound all the others too.
"""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices
from locroute_kernels.routing.partition import best_partition

from .._searches.atsp import solve_atsp
from ._prepare import NO_PACKING, Prepared
from ._tour_prices import MOST_PATHS, Pricing


class _Priced(NamedTuple):
    """A set whose prices are as good as they get."""

    bound: float
    price: Floats
    least: Floats
    searched: float
    """No solution costs less than `bound` plus this."""


def close(prepared: Prepared, reserve: float) -> None:
    """Work on the set of the lowest bound, until it is a proof or `reserve` seconds are left."""
    run, depots = prepared.run, prepared.depots
    sets = (np.arange(1, 2**depots)[:, None] >> np.arange(depots)) & 1 == 1
    sets = sets[
        (sets @ prepared.profitable >= prepared.total) & (sets.sum(axis=1) <= prepared.customers)
    ]
    opening = prepared.problem.depot_fixed_cost + prepared.problem.route_cost
    bounds, pricing, priced = sets @ opening, Pricing(prepared), dict[int, _Priced]()
    while not run.stopped and run.seconds_left > reserve:
        cutoff = run.cutoff if run.solution else pricing.dearest + opening.sum()
        if bounds.min(initial=np.inf) >= cutoff and not run.solution:
            run.declare_infeasible(NO_PACKING)
            return
        run.report_bound(bounds.min())
        if run.stopped:
            return
        index = int(np.argmin(bounds))
        chosen = np.flatnonzero(sets[index])
        if index not in priced:
            price, least = pricing.optimise(chosen, cutoff - opening[chosen].sum())
            found = price.sum() - 1e-12 * np.abs(price).sum() + sets @ (opening + least)
            bounds, priced[index] = (
                np.maximum(bounds, found),
                _Priced(found[index], price, least, 0),
            )
        elif further := _enumerate(prepared, pricing, chosen, priced[index], cutoff, reserve):
            priced[index] = further
            bounds[index] = max(bounds[index], further.bound + further.searched)
        else:
            return
        run.count_iterations("exact_steps", 1)


def _enumerate(
    prepared: Prepared,
    pricing: Pricing,
    depots: Indices,
    known: _Priced,
    cutoff: float,
    reserve: float,
) -> _Priced | None:
    """Search all solutions a little farther above the bound. None if they are too many."""
    run, gap = prepared.run, cutoff - known.bound
    reach = max(1.5 * known.searched, min(gap / 3, pricing.step / 2))
    reach = min(reach, gap) + 1e-10 * abs(cutoff)
    lists = []
    for depot in depots:
        pricing.listers[depot].set_prices(known.price, True)
        tours = pricing.listers[depot].list_tours(known.least[depot] + reach, MOST_PATHS, False)
        if tours is None or run.stopped:
            return None
        tours["cost"] = np.maximum(tours["cost"] - known.least[depot], 0)
        # The other depots can carry only so much.
        due = prepared.total - prepared.profitable[depots].sum() + prepared.profitable[depot]
        tours = tours[pricing.members(tours["visited"]) @ prepared.demand >= due]
        lists.append(tours[np.argsort(tours["cost"], kind="stable")])
    everyone = 2**prepared.customers - 1
    is_complete, visited = best_partition(lists, everyone, reach, run.seconds_left - reserve)
    if visited is not None:
        _offer(prepared, depots, pricing.members(np.array(visited, np.uint64)))
        excess = sum(
            tours["cost"][tours["visited"] == mask][0]
            for tours, mask in zip(lists, visited, strict=True)
        )
        if not run.can_prune(known.bound + excess):
            return None  # time ran out before its tours were put in order
        reach = excess
    return known._replace(searched=reach) if is_complete else None


def _offer(prepared: Prepared, depots: Indices, members: Floats) -> None:
    """The lists keep no orders, so each tour's is found again."""
    routes = []
    for depot, row in zip(depots.tolist(), members, strict=True):
        places, inner = (
            np.append(depot, prepared.depots + np.flatnonzero(row)),
            prepared.run.subproblem(0),
        )
        solve_atsp(prepared.problem.distance[np.ix_(places, places)], inner)
        assert inner.solution is not None
        routes.append((depot, (places[inner.solution[1:]] - prepared.depots).tolist()))
    prepared.offer(routes)
