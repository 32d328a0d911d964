"""HiGHS's cuts, for a gap that the tree does not close.

Where p is large, the LP is fractional in many places at once. A tree multiplies the branches of
those places, whereas the gains of cuts add up. HiGHS gets a small relaxation of the radius model,
which keeps only each client's costs near its price u. With a window from l to h around u,

    cost >= clip(cost, l, h) - sum_j max(l - c_j, 0) y_j.

A solution for which that is not exact lies above the Lagrangian bound by half the window or more.
"""

import numpy as np

from locroute_kernels.arrays import Floats
from locroute_kernels.median.lists import CostLists
from locroute_kernels.states import OPEN

from .._core.model import Model, Rows
from .._searches.classic.distances import Pairs
from ._mip import RadiusModel, lean_program
from ._root import Remainder, Root

_WINDOW = 0.15
"""The window reaches this part of a price to each side of it, but never farther than the gap."""
_MOST_LEVELS = 25_000
"""HiGHS takes many seconds to cut the root of a model with so many rows."""
_NODES = 10


def cut_remainder(root: Root, remainder: Remainder, most_pairs: int) -> bool:
    """Report what HiGHS finds in its first nodes. Return False if the model would be too large."""
    prepared, y = root.prepared, np.arange(remainder.lists.sites)
    if (windowed := _windowed(root, remainder.lists, most_pairs)) is None:
        return False
    radius, site_cost = windowed
    cost = np.concatenate([site_cost, radius.cost])
    matrix, lower, upper = radius.rows
    rows = Rows.stacked(
        Rows(matrix[radius.with_z], lower[radius.with_z], upper[radius.with_z]),
        prepared.rules_with_p.rows_with_margin(y, len(cost)),
    )
    model = Model(cost, *radius.bounds(np.append(remainder.state, OPEN)), rows, radius.offset)
    program = lean_program(model, prepared)
    program.excluded_bound = remainder.discarded
    point = radius.point(np.append(prepared.best_sites, True))
    is_allowed = ((model.lower <= point) & (point <= model.upper)).all()
    program.solve(point if is_allowed else None, lambda x: prepared.offer(x[y] > 0.5), _NODES)
    return True


def _windowed(root: Root, lists: CostLists, most_pairs: int) -> tuple[RadiusModel, Floats] | None:
    """Return the model of the clipped costs, and each y's cost. Return None if it is too large.

    Each client's list ends with an extra site at the cost h, which must always be open.
    """
    start, site, cost, cap = lists.arrays()
    price = np.minimum(root.best_price[: len(cap)], cap)
    gap = max(root.prepared.run.cutoff - root.bound, 0)
    width = np.minimum(gap, _WINDOW * (price + price.mean() / 6))
    low, high = price - width, np.minimum(price + width, cap)
    if lists.entries > 20 * most_pairs:
        return None
    client = Pairs(start, site, cost).client
    if len(kept := np.flatnonzero(cost < high[client])) > most_pairs:
        return None
    client, site, cost = client[kept], site[kept], cost[kept]
    counts = np.bincount(client, minlength=len(cap))
    ends, clipped = counts.cumsum(), np.maximum(cost, low[client])
    pairs = Pairs.of(counts + 1, np.insert(site, ends, lists.sites), np.insert(clipped, ends, high))
    radius = RadiusModel(pairs, np.ones(len(cap)), lists.sites + 1)
    site_cost = np.bincount(site, cost - clipped, lists.sites + 1).astype(float)
    return (radius, site_cost) if len(radius.cost) <= _MOST_LEVELS else None
