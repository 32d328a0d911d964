"""A start for very many clients with coordinates, from the problem in which they are grouped.

Its sites are a good solution of the true problem. Its prices, handed down to the clients, give a
valid bound in one pass over the pairs, which are never stored. That bound closes most sites, so
that the lists of the others fit into memory.
"""

import dataclasses

import numpy as np

from locroute_kernels.arrays import Floats, States
from locroute_kernels.median.streamed import add_profits
from locroute_kernels.sphere import EARTH_RADIUS_KM
from locroute_kernels.states import CLOSED, FREE, OPEN

from .._core.tolerances import ROUNDING
from .._searches.classic.coordinates import CoordinateDistances
from ._fixing import fixed_by_reduced_cost, undecided
from ._groups import grouped
from ._neighbours import first_length, most_entries
from ._prepare import Prepared
from ._root import Root, Start

_FEW_ENTRIES = 2_000_000
"""Lists of this size are searched within a second."""
_FIRST_ENTRIES, _GROWTH = 400_000, 8
"""The size of the first grouped problem's lists, and how many times larger each next one's are."""
_SHORT_LIST = 60
"""Lists that are no longer than this gain too little from grouping."""
_GROUPS_A_SITE = 15
"""With fewer groups than this for each open site, the problem would be too different."""
_GAP = 1e-4
"""The grouped problem is solved to this gap."""


def coarse_start(prepared: Prepared) -> Start | None:
    """Solve ever finer groups while the clients' own lists would be long.

    Return None if the run is over, or if those lists still do not fit.
    """
    distances, p, clients = prepared.distances, prepared.problem.p, len(prepared.weight)
    start: Start | None = Start(prepared.state)
    count, entries = 0, _FIRST_ENTRIES
    while isinstance(distances, CoordinateDistances) and start is not None:
        length = first_length(int((start.state != CLOSED).sum()), p)
        count = max(4 * count, min(entries // length, clients // 4), _GROUPS_A_SITE * p)
        entries *= _GROWTH
        is_worthwhile = clients * length > _FEW_ENTRIES and length > _SHORT_LIST
        if not is_worthwhile or 4 * count > clients or count * length > most_entries(clients):
            return start if clients * length <= most_entries(clients) else None
        with prepared.run.phase("grouping"):
            start = _solve_groups(prepared, distances, start, count)
    return start


def _solve_groups(
    prepared: Prepared, distances: CoordinateDistances, start: Start, count: int
) -> Start | None:
    run, clients = prepared.run, len(prepared.weight)
    groups = grouped(distances.clients, prepared.weight, count)
    coarse = _with_clients(prepared, distances.with_clients_at(groups.centre), groups.weight)
    root = Root(coarse, Start(start.state, opening=start.opening), fixes_sites=False)
    root.solve()
    root.annealer.advance(root.work // 2)
    prepared.offer(coarse.best_sites)
    group_price, rule_price = np.split(root.best_price, [len(groups.weight)])
    reach = (group_price / groups.weight)[groups.of_client]
    reach = np.minimum(reach, _useful_reach(prepared))
    if (profit := _profits(prepared, distances, reach, start.state)) is None:
        return None
    price = np.concatenate([prepared.weight * reach, rule_price])
    bound, reduced = _bound(prepared, start.state, price[:clients], rule_price, profit)
    run.report_bound(min(bound, start.discarded))
    fixed = fixed_by_reduced_cost(start.state, bound, reduced, run.cutoff)
    discarded = min(start.discarded, fixed.discarded)
    if (state := undecided(prepared, fixed.state)) is None:
        run.report_bound(discarded)
    return None if state is None or run.stopped else Start(state, discarded, price, root.opening)


def _with_clients(prepared: Prepared, distances: CoordinateDistances, weight: Floats) -> Prepared:
    """Return the problem with other clients, in a run of its own that starts from the incumbent."""
    problem = prepared.problem._with_rules(prepared.problem._rules)
    problem._set(_distances=distances, weight=weight, clients=None)
    least = float(weight @ distances.nearest(np.flatnonzero(prepared.state != CLOSED)).distance)
    coarse = dataclasses.replace(
        prepared,
        problem=problem,
        run=prepared.run.subproblem(_GAP),
        distances=distances,
        weight=weight,
        least=least,
    )
    coarse.offer(prepared.best_sites)
    coarse.run.report_bound(least)
    return coarse


def _useful_reach(prepared: Prepared) -> Floats:
    """Return each client's distance to a forced site or to its second open one, if that is nearer.

    A price beyond that adds no more to the bound than it adds to the open sites' profits.
    """
    forced = prepared.distances.nearest(np.flatnonzero(prepared.state == OPEN)).distance
    _, second = prepared.distances.subset(sites=np.flatnonzero(prepared.best_sites)).closest(1)
    return np.minimum(forced, second)


def _profits(
    prepared: Prepared, distances: CoordinateDistances, reach: Floats, state: States
) -> Floats | None:
    """Return sum_i weight_i max(reach_i - distance_ij, 0) for each site j, or None if stopped."""
    sites = np.flatnonzero(state != CLOSED)
    clients, points = (
        np.ascontiguousarray(np.pad(each, [(0, 0), (0, 3 - each.shape[1])]))
        for each in (distances.clients, distances.sites[sites])
    )
    line, diameter = distances.longest_line(reach), 2 * EARTH_RADIUS_KM * distances.is_on_globe
    profit, own = np.zeros(len(state)), np.zeros(len(sites))
    for rows in distances.row_blocks(len(sites) // 16 + 1):
        if prepared.run.stopped:
            return None
        of_clients = clients[rows], prepared.weight[rows], reach[rows], line[rows]
        add_profits(*of_clients, points, diameter, distances.rounds_down, own)
    profit[sites] = own
    return profit


def _bound(
    prepared: Prepared, state: States, price: Floats, rule_price: Floats, profit: Floats
) -> tuple[float, Floats]:
    """Return the bound and the reduced costs that the kernel `Ascent` would give these prices."""
    row, site, coefficient, limit = prepared.rules.rows.scaled()
    profit = profit - np.bincount(site, rule_price[row] * coefficient, len(state))
    is_chosen, is_free = prepared.best_p(profit, state), state == FREE
    terms = np.concatenate([price, -rule_price * limit, -profit[is_chosen]])
    least_chosen, best_unchosen = (
        profit[is_free & is_chosen].min(),
        profit[is_free & ~is_chosen].max(),
    )
    reduced = np.where(is_chosen, best_unchosen, least_chosen) - profit
    return float(terms.sum() - 100 * ROUNDING * np.abs(terms).sum()), reduced * is_free
