"""Whether flows meet their amounts and capacities, by the rules of the core's fit.py."""

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask

from ..._core import matrices, validate
from ..._core.fit import fits, flow_error, load_error, shown, smallest, stray_flow, stretch
from ..._core.matrices import Matrix
from ..._core.places import list_places
from .echelon import Echelon, Nouns


def flow_violations(
    echelon: Echelon, nouns: Nouns, demand: Floats, sites: Indices, flow: Matrix
) -> list[str]:
    """Return a message for each constraint that these open sites and flows violate.

    `flow` has shape (rows, sites), and each of its rows must sum to its entry of `demand`.
    """
    error = np.where(demand > 0, flow_error(demand), stray_flow(demand))
    if violations := _violations(echelon, nouns, demand, error, sites, flow):
        return violations
    capacity = np.zeros(len(echelon.capacity))
    capacity[sites] = echelon.capacity[sites]
    if not may_hide_shortage(demand, matrices.deliveries(flow), matrices.loads(flow), capacity):
        return []
    site_nodes = len(demand) + np.arange(len(capacity))
    row, site, value = matrices.nonzero(flow)
    links = np.column_stack([row, len(demand) + site])[value > 0]
    return shortages(nouns, links, demand, site_nodes, capacity)


def waste_violations(
    echelon: Echelon,
    nouns: Nouns,
    demand: Floats,
    fraction: Floats,
    product: Matrix,
    sites: Indices,
    flow: Matrix,
) -> list[str]:
    """Do the same for the flows of the waste that the flows `product` make at each plant.

    That waste is not data, and holds the noise of those flows. What must fit the disposal sites
    exactly is the least waste that each customer's demand makes at any plant that serves it.
    """
    made = fraction * matrices.loads(product)
    error = np.maximum(flow_error(made), fraction * stray_flow(demand))
    error = np.where(fraction > 0, error, stray_flow(made))
    if violations := _violations(echelon, nouns, made, error, sites, flow):
        return violations
    least_fraction = np.where(matrices.dense(product) > 0, fraction, fraction.max()).min(axis=1)
    least, capacity = (demand * least_fraction).sum(), echelon.capacity[sites].sum()
    if fits(least, capacity, demand.sum() * fraction.max()):
        return []
    return [
        f"the plants make at least {shown(least)} of waste, and the open {nouns.site}s have a "
        f"capacity of {shown(capacity)}"
    ]


def _violations(
    echelon: Echelon, nouns: Nouns, amount: Floats, error: Floats, sites: Indices, flow: Matrix
) -> list[str]:
    """Judge each row against its own `amount`, which its flows may miss by its `error`."""
    distinct, violations = validate.index_violations(nouns.site, sites, len(echelon.capacity))
    is_open = np.zeros(len(echelon.capacity), bool)
    is_open[distinct] = True
    row, site, value = matrices.nonzero(flow)
    for wrong, violation in [
        (value < -error[row], "is negative"),
        ((value > 0) & np.isinf(matrices.costs_at(echelon.unit_cost, row, site)), "is forbidden"),
    ]:
        violations += [
            f"the flow between {nouns.row} {i} and {nouns.site} {j} {violation}"
            for i, j in zip(row[wrong], site[wrong], strict=True)
        ]
    shipped, load = matrices.deliveries(flow), matrices.loads(flow)
    violations += [
        f"{nouns.row} {i} has a {nouns.amount} of {shown(amount[i])} and a flow of "
        f"{shown(shipped[i])}"
        for i in np.flatnonzero(np.abs(shipped - amount) > error)
    ]
    is_used = np.bincount(site[value > error[row]], minlength=len(load)) > 0
    return violations + overloads(nouns.site, is_open, is_used, load, echelon.capacity, amount)


def overloads(
    noun: str, is_open: Mask, is_used: Mask, load: Floats, capacity: Floats, amounts: Floats
) -> list[str]:
    """Return a message for each site that is over its capacity, or closed and in use.

    A site `is_used` if it has a flow that is more than noise. `amounts` are those to be placed, and
    the other arrays have shape (sites,).
    """
    closed = [
        f"{noun} {site} is closed and has a flow of {shown(load[site])}"
        for site in np.flatnonzero(is_used & ~is_open)
    ]
    error = load_error(capacity, smallest(amounts))
    error[(capacity == 0) & ~is_used] = np.inf
    return closed + [
        f"{noun} {site} has a capacity of {shown(capacity[site])} and a flow of {shown(load[site])}"
        for site in np.flatnonzero(is_open & (load > capacity + error))
    ]


def may_hide_shortage(amount: Floats, shipped: Floats, load: Floats, capacity: Floats) -> bool:
    """Return whether the flows' errors add up to enough for `shortages` to find anything."""
    errors = (amount - shipped).clip(0).sum() + (load - capacity).clip(0).sum()
    return bool(errors > stretch(amount.sum()) * smallest(amount))


def shortages(
    nouns: Nouns, links: Indices, amount: Floats, site_nodes: Indices, capacity: Floats
) -> list[str]:
    """Return a message for each group of sites that cannot hold the amounts which flow to it.

    The error that is allowed in flows must not hide that capacity is short. So wherever flows join
    some nodes into a group, the group's amounts must fit its capacities, as both are in the data.

    Args:
        nouns: What the messages call the sites and the amounts.
        links: Shape (links, 2). The pairs of nodes with a flow between them.
        amount: The amounts of the first nodes.
        site_nodes: Shape (sites,). Each site's node.
        capacity: Shape (sites,). It is 0 for a closed site.
    """
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    nodes = max(len(amount), int(site_nodes.max()) + 1)
    graph = coo_matrix((np.ones(len(links)), (links[:, 0], links[:, 1])), (nodes, nodes))
    count, group = connected_components(graph, directed=False)
    due = np.bincount(group[: len(amount)], amount, count).astype(float)
    held = np.bincount(group[site_nodes], capacity, count).astype(float)
    return [
        f"a {nouns.amount} of {shown(due[short])} flows to a capacity of {shown(held[short])}, at "
        + list_places(None, np.flatnonzero(group[site_nodes] == short), nouns.site)
        for short in np.flatnonzero(~fits(due, held, amount.sum()))
    ]
