"""Method "mip": the radius formulation on HiGHS."""

import numpy as np

from locroute_kernels.arrays import Floats, Mask, States
from locroute_kernels.states import CLOSED, OPEN

from .._core.highs import MixedIntegerProgram
from .._core.model import Model, Rows, big_m_model, matrix_of, no_good_cut
from .._searches.classic.distances import Distances, Pairs
from ._prepare import Prepared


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

    def bounds(self, state: States) -> tuple[Floats, Floats]:
        """Return the lower and upper bounds of all variables, given the sites' `state`."""
        zeros = np.zeros(len(self.cost))
        return np.concatenate([state == OPEN, zeros]), np.concatenate([state != CLOSED, zeros + 1])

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
    run, y = prepared.run, np.arange(len(prepared.state))
    with run.phase("setup"):
        # A big-M model has no offset, so that is the cost of an extra site, which is always open.
        state = np.append(prepared.state, OPEN)
        pairs = useful_pairs(prepared.distances, prepared.problem.p)
        radius = RadiusModel(pairs, prepared.weight, len(state))
        cost = np.concatenate([np.zeros(len(y)), [radius.offset], radius.cost])
        rows = Rows.stacked(radius.rows, prepared.rules_with_p.rows_with_margin(y, len(cost)))
        model = big_m_model(cost, *radius.bounds(state), rows, run.objective)
        program = lean_program(model, prepared)
    program.solve(
        radius.point(np.append(prepared.best_sites, True)),
        lambda x: prepared.offer(x[y] > 0.5),
        cut_off=lambda x: no_good_cut(y, x[y] > 0.5, len(cost)),
    )


def lean_program(model: Model, prepared: Prepared) -> MixedIntegerProgram:
    """On this model HiGHS's presolve and heuristics take far longer than they save."""
    integer = np.arange(len(model.cost)) < len(prepared.state)
    program = MixedIntegerProgram(model, prepared.run, integer)
    program.skip_heuristics()
    program.skip_presolve()
    return program
