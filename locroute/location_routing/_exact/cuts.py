"""Cuts that an optimum of the master violates."""

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Ints, Mask, States
from locroute_kernels.pricing.capacity_cuts import violated_sets
from locroute_kernels.pricing.prices import MOST_DEPOT_CUTSETS
from locroute_kernels.pricing.subset_rows import least_memory, violated_subsets
from locroute_kernels.states import CLOSED

from .depot_cuts import depot_cuts
from .master import Relaxed
from .row_table import RowTable
from .rows import CutsetRow, LoadRow, Row, SubsetRow, Totals, linear_row

_LINKING_CUTS, _CAPACITY_CUTS, _EXTRA_CUTS = 2, 0.2, 20
"""The most in one round for each customer, and some more for small problems."""
_LEAST_VIOLATION = 0.02
_LEAST_SUBSET_VIOLATION = 0.05
_MOST_OVERLAP, _MOST_DEPOT_OVERLAP = 0.7, 0.9
"""Two capacity cuts of one round share at most this part of the customers that either holds."""
_SETS_FOR_A_GROUP = 4
_SUBSETS_AT_A_CUSTOMER = 4
"""In one round."""
_MOST_PARTS, _MOST_STEPS = 200, 12
"""Of a depot's capacity in a load cut, and those of them that fit into one vehicle."""


def robust_cuts(relaxed: Relaxed, table: RowTable, totals: Totals, state: States) -> list[Row]:
    """Return one round of the cuts that add no labels to pricing. They hold in this state."""
    customers, depots = relaxed.network.customers, state != CLOSED
    return [
        *linking_cuts(relaxed, totals, _LINKING_CUTS * customers),
        *capacity_cuts(relaxed, depots, int(_CAPACITY_CUTS * customers) + _EXTRA_CUTS),
        *depot_capacity_cuts(relaxed, depots, MOST_DEPOT_CUTSETS - len(table.depot_cutsets)),
        *load_cuts(relaxed),
        *depot_cuts(relaxed, totals),
    ]


def linking_cuts(relaxed: Relaxed, totals: Totals, most: int) -> list[Row]:
    """The routes of depot k visit customer j no more often than k is open: visits_kj <= y_k."""
    violation = relaxed.visits - relaxed.opening[:, None]
    depots, customers = np.divmod(_most_violated(violation.ravel(), most), violation.shape[1])
    return [
        linear_row((totals.opening[k], 1), (totals.visits[k, j], -1), at_least=0)
        for k, j in zip(depots, customers, strict=True)
    ]


def capacity_cuts(relaxed: Relaxed, depots: Mask, most: int) -> list[Row]:
    """Routes enter a set at least as often as it takes these depots' vehicles to carry its load."""
    fleet = relaxed.network.fleet(depots)
    fleet[0] = -1  # a set without demand needs a route too
    sets = _violated_sets(relaxed, depots, fleet, most)
    return [CutsetRow(member, 1, routes) for member, routes in sets]


def depot_capacity_cuts(relaxed: Relaxed, depots: Mask, most: int) -> list[Row]:
    """What some full depots cannot deliver to a set, the routes of the other `depots` must bring.

    Belenguer, Benavent, Prins, Prodhon and Wolfler Calvo give these in "A branch-and-cut method for
    the capacitated location-routing problem". Each full depot is tried, and all of them together.
    """
    network, cuts = relaxed.network, list[Row]()
    load = relaxed.visits @ network.prepared.demand
    is_full = (load > network.depot_load - network.route_load / 2) & (load > 0) & depots
    groups = [np.arange(network.depots) == depot for depot in np.flatnonzero(is_full)]
    for group in groups + [is_full] * (len(groups) > 1):
        others = depots & ~group
        fleet = network.depot_load[group].sum() + network.fleet(others)
        if fleet[0] < network.prepared.total:
            sets = _violated_sets(relaxed, others, fleet, _SETS_FOR_A_GROUP)
            cuts += [CutsetRow(member, 1, routes, depots=others) for member, routes in sets]
    return cuts[:most]


def _violated_sets(
    relaxed: Relaxed, depots: Mask, fleet: Floats, most: int
) -> list[tuple[Mask, int]]:
    """Return sets that these depots' routes enter too seldom, and how often they must."""
    demand, visits = relaxed.network.prepared.demand, relaxed.visits[depots].sum(axis=0)
    sets, violation = violated_sets(
        relaxed.edge_flows(depots), visits, demand, fleet, _LEAST_VIOLATION
    )
    sizes, chosen = sets.sum(axis=1), list[Mask]()
    is_candidate = np.ones(len(sets), bool)
    for at in np.argsort(-violation / np.sqrt(sizes + 10), kind="stable"):
        if is_candidate[at] and len(chosen) < most:
            chosen.append(sets[at].copy())
            shared = sets[:, sets[at]].sum(axis=1)
            is_candidate &= shared <= (_MOST_OVERLAP if fleet[0] < 0 else _MOST_DEPOT_OVERLAP) * (
                sizes + sizes[at] - shared
            )
    return [(member, int(np.searchsorted(fleet, demand[member].sum()))) for member in chosen]


def load_cuts(relaxed: Relaxed) -> list[Row]:
    """Round the depots' capacity rows, which gives route load knapsack cuts.

    Split a depot's capacity into p + 1 equal parts, and count for each route the parts that its
    load strictly exceeds. Those counts add up to p at most (Liguori, Mahjoub, Marques, Sadykov and
    Uchoa, "Nonrobust strong knapsack cuts for capacitated location routing and related
    problems").
    """
    network, routes, cuts = relaxed.network, relaxed.routes, list[Row]()
    load = routes.totals(network.prepared.demand[routes.stops])
    for depot in np.flatnonzero((network.route_load < network.depot_load) & (relaxed.opening > 0)):
        capacity, most = int(network.depot_load[depot]), int(network.route_load[depot])
        is_own = routes.depot == depot
        parts = np.arange(1, min(_MOST_STEPS * capacity // max(most, 1), _MOST_PARTS))
        exceeded = np.ceil(load[is_own] * (parts[:, None] + 1) / capacity) - 1
        violation = exceeded.clip(0) @ relaxed.use[is_own] - parts * relaxed.opening[depot]
        for p in parts[
            _most_violated(violation / np.sqrt(parts * most / capacity + 1), 2)
        ].tolist():
            steps = np.array([part * capacity // (p + 1) + 1 for part in range(1, p + 1)], float)
            cuts.append(LoadRow(int(depot), p, steps[steps <= most]))
    return cuts


def subset_row_cuts(
    relaxed: Relaxed, table: RowTable, most: int, has_full_memory: bool
) -> list[Row]:
    """Of three customers at most one pair shares a route, and of five at most two.

    A cut gets the least memory at which it is as violated, which keeps pricing quick. If its subset
    has a cut already, it takes over that one's memory too.
    """
    routes, customers = relaxed.routes, relaxed.network.customers
    subsets, violation = violated_subsets(
        routes.start, routes.stops, relaxed.use, customers, _LEAST_SUBSET_VIOLATION
    )
    member = _spread_out(subsets, violation, customers, most)
    if has_full_memory:
        memory = np.ones_like(member)
    else:
        memory = least_memory(routes.start, routes.stops, member)
    known = {row.member.tobytes(): row.memory for row in table.rows if isinstance(row, SubsetRow)}
    return [
        SubsetRow(subset, least | known.get(subset.tobytes(), False), -(subset.sum() // 2))
        for subset, least in zip(member, memory, strict=True)
    ]


def _spread_out(subsets: Ints, violation: Floats, customers: int, most: int) -> Mask:
    """Return shape (cuts, customers): the most violated subsets, but few at any one customer."""
    chosen, load = dict[frozenset[int], None](), [0] * customers
    strength = violation / np.sqrt((subsets >= 0).sum(axis=1) // 2)
    for listed in subsets[np.argsort(-strength, kind="stable")[: 30 * most]].tolist():
        subset = frozenset(listed) - {-1}
        if (
            len(chosen) < most
            and subset not in chosen
            and all(load[j] < _SUBSETS_AT_A_CUSTOMER for j in subset)
        ):
            chosen[subset] = None
            for j in subset:
                load[j] += 1
    member = np.zeros((len(chosen), customers), bool)
    for row, subset in zip(member, chosen, strict=True):
        row[list(subset)] = True
    return member


def overload_cuts(relaxed: Relaxed, totals: Totals) -> list[Row]:
    """Cut off a whole-numbered optimum that overfills a depot by less than HiGHS can see.

    Of the customers that do not fit into a depot together, it visits all but one at most.
    """
    prepared, is_served = relaxed.network.prepared, relaxed.visits > 0.5
    return [
        linear_row(
            (totals.visits[k, is_served[k]], -1), at_least=1 - is_served[k].sum(), is_cut=False
        )
        for k in np.flatnonzero(is_served @ prepared.demand > prepared.capacity)
    ]


def _most_violated(violation: Floats, most: int) -> Indices:
    violated = np.flatnonzero(violation > _LEAST_VIOLATION)
    return violated[np.argsort(-violation[violated], kind="stable")[:most]]
