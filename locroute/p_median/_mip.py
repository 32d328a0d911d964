"""The radius formulation on HiGHS: method "mip", and cuts for "auto"."""

import numpy as np

from locroute_kernels.arrays import Floats, Mask
from locroute_kernels.median.lists import CostLists
from locroute_kernels.states import CLOSED, OPEN

from .._core.highs import MixedIntegerProgram
from .._core.limits import UNLIMITED
from .._core.model import Rows, big_m_model, matrix_of, no_good_cut
from .._searches.classic.distances import Distances, Pairs
from ._prepare import Prepared

_MOST_PAIRS_TO_CUT = 40_000
"""HiGHS takes some seconds to cut the root of a model with so many pairs."""


class RadiusModel:
    """Elloumi's model, from "A tighter formulation of the p-median problem".

    The variables are y_j, which opens site j, and then z_ik for each client i and each of its
    distinct costs c_i1 < c_i2 < ... but the last. It is 1 while no site within c_ik is open:

        min  sum_i c_i1 + sum_ik (c_i(k+1) - c_ik) z_ik
        s.t. z_ik + (the sum of y_j over the sites at cost c_ik) >= z_i(k-1),   with z_i0 = 1.

    The z of a client's last cost is left out, so some site of its list must open.
    """

    def __init__(self, pairs: Pairs, weight: Floats, sites: int) -> None:
        """Each client's `pairs` rise by distance."""
        client, self._site = pairs.client, pairs.site
        is_new = (np.diff(client, prepend=-1) != 0) | (np.diff(pairs.distance, prepend=-1) != 0)
        self._level = is_new.cumsum() - 1
        """The row of each pair."""
        self.client, self.site = client[is_new], pairs.site[is_new]
        """Of each row: its client, and one of its sites."""
        cost = weight[self.client] * pairs.distance[is_new]
        self._is_first = np.diff(self.client, prepend=-1) != 0
        self.with_z = np.flatnonzero(np.diff(self.client) == 0)
        """The rows that have a z, in the order of those variables."""
        self.cost, self.offset = np.diff(cost)[self.with_z], float(cost[self._is_first].sum())
        z = sites + np.arange(len(self.with_z))
        terms = (self._level, pairs.site, 1), (self.with_z, z, 1), (self.with_z + 1, z, -1)
        matrix = matrix_of((len(cost), sites + len(z)), *terms)
        self.rows = Rows.of(matrix, 1.0 * self._is_first, np.inf)

    def point(self, is_open: Mask) -> Floats:
        """Return the values of all variables for these open sites."""
        opened = np.bincount(self._level, is_open[self._site])
        before = opened.cumsum() - opened
        so_far = before + opened - np.maximum.accumulate(before * self._is_first)
        return np.concatenate([is_open, so_far[self.with_z] == 0], dtype=float)


def useful_pairs(distances: Distances, p: int) -> Pairs:
    """Return each client's sites by rising distance, without the p - 1 farthest of all."""
    return distances.closest(distances.shape[1] - p + 1)[0]


def solve_mip(prepared: Prepared) -> None:
    """Solve the whole model."""
    with prepared.run.phase("setup"):
        pairs = useful_pairs(prepared.distances, prepared.problem.p)
        radius = RadiusModel(pairs, prepared.weight, len(prepared.state) + 1)
    _solve(prepared, radius, UNLIMITED, is_complete=True)


def raise_bound_by_cuts(prepared: Prepared, lists: CostLists, most: Floats) -> None:
    """Let HiGHS cut the root of a relaxation, in which client i pays no more than `most[i]`.

    Where p is large and distances tie, as on a grid, the LP is fractional in many places at once.
    A tree then multiplies their branches, but cuts add up. `lists` must have every site that may
    open. Nothing is done if the model would be large.
    """
    start, site, cost, cap = lists.arrays()
    most, sites = np.minimum(most, cap), lists.sites
    client = Pairs(start, site, cost).client
    kept = np.flatnonzero(cost < most[client])
    if len(kept) <= _MOST_PAIRS_TO_CUT:
        # Each list ends with the extra site, which is always open.
        counts = np.bincount(client[kept], minlength=len(most))
        ends = counts.cumsum()
        entries = np.insert(site[kept], ends, sites), np.insert(cost[kept], ends, most)
        radius = RadiusModel(Pairs.of(counts + 1, *entries), np.ones(len(most)), sites + 1)
        _solve(prepared, radius, 1, is_complete=False)


def _solve(prepared: Prepared, radius: RadiusModel, nodes: int, *, is_complete: bool) -> None:
    """`radius` has an extra site at the end. It is always open, and its cost is the offset."""
    run, state = prepared.run, np.append(prepared.state, OPEN)
    y, columns = np.arange(len(prepared.state)), radius.rows.matrix.shape[1]
    with run.phase("setup"):
        rows = Rows.stacked(radius.rows, prepared.rules_with_p.rows_with_margin(y, columns))
        cost = np.concatenate([np.zeros(len(y)), [radius.offset], radius.cost])
        lower = np.concatenate([state == OPEN, np.zeros(len(radius.cost))])
        upper = np.concatenate([state != CLOSED, np.ones(len(radius.cost))])
        model = big_m_model(cost, lower, upper, rows, run.objective)
        program = MixedIntegerProgram(model, run, np.arange(columns) < len(y))
    program.skip_heuristics()
    program.skip_presolve()
    program.solve(
        radius.point(np.append(prepared.best_sites, True)),
        lambda x: prepared.offer(x[y] > 0.5),
        nodes,
        is_complete=lambda: is_complete,
        cut_off=lambda x: no_good_cut(y, x[y] > 0.5, columns),
    )
