"""The asymmetric travelling salesman problem, by branch-and-cut.

    min  sum_ij cost_ij x_ij
    s.t. every place has one arc out and one arc in
         sum of x_ij within S <= |S| - 1   for each proper subset S (subtour elimination)

The first two rows alone are the assignment bound. Subtour rows are added as they are violated.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from locroute_kernels.arrays import Floats, Indices, Ints
from locroute_kernels.routing.subtours import violated_sets

from .._core.fit import are_whole
from .._core.highs import LinearProgram
from .._core.model import Rows, big_m_model, matrix_of
from .._core.run import Run
from .._core.tree import Node, Tree
from .route_annealing import shortest_tour

_MOST_FOR_LP = 400
_MOST_FOR_ASSIGNMENT = 2000
_SHRUNK = 0.7
"""The LP is built anew once only this part of its arcs is of use."""

_Fixings = tuple[tuple[int, int], ...]
"""Arcs, as positions in the flat matrix, each with its value."""


def solve_atsp(cost: Floats, run: Run[Any]) -> None:
    """Report tours to the run, as the order of the places from 0. Costs are finite and >= 0."""
    size, cost = len(cost), np.where(np.eye(len(cost)), np.inf, cost)
    run.has_integer_objective = bool(are_whole(cost) and cost[cost < np.inf].sum() < 2**44)
    if size <= 2:
        run.report_solution(float(cost[cost < np.inf].sum()), np.arange(size))
        run.report_bound(np.inf)
        return
    _offer(cost, run, np.arange(size))
    run.report_bound(cost.min(axis=1).sum())
    if size <= _MOST_FOR_ASSIGNMENT:
        _, successor = linear_sum_assignment(cost)
        run.report_bound(cost[np.arange(size), successor].sum() * (1 - 1e-13))
        _offer(cost, run, _patched(cost, successor))
    if not run.stopped:
        finite = np.where(cost < np.inf, cost, 0)
        _offer(cost, run, shortest_tour(finite, min(size * size * 3, 20_000)))
    if size <= _MOST_FOR_LP and not run.stopped:
        Tree[_Fixings](run, (), node_bytes=2000).search([_NodeSolver(cost, run).expand])


def _offer(cost: Floats, run: Run[Any], order: Indices | Ints) -> None:
    run.report_solution(float(cost[order, np.roll(order, -1)].sum()), order.astype(np.intp))


def _cycle(successor: Indices) -> Indices:
    order = [0]
    while successor[order[-1]] != 0:
        order.append(successor[order[-1]])
    return np.array(order)


def _patched(cost: Floats, successor: Indices) -> Indices:
    """Karp's patching: join the cycles of an assignment, each time by the cheapest exchange."""
    successor = successor.copy()
    while len(inside := _cycle(successor)) < len(cost):
        outside = np.setdiff1d(np.arange(len(cost)), inside)
        own = cost[np.arange(len(cost)), successor]
        change = (
            cost[np.ix_(inside, successor[outside])] + cost[np.ix_(outside, successor[inside])].T
        )
        at = np.unravel_index(np.argmin(change - own[inside, None] - own[outside]), change.shape)
        pair = [inside[at[0]], outside[at[1]]]
        successor[pair] = successor[pair[::-1]]
    return inside


class _NodeSolver:
    """Processes the tree's nodes. Arcs that reduced-cost fixing rules out leave its LP."""

    def __init__(self, cost: Floats, run: Run[Any]) -> None:
        self._cost, self._run = cost, run
        self._least = cost.flatten()
        """For each arc, a bound on the tours that have it: the root's plus its reduced cost."""
        self._build(self._useful_arcs())

    def _useful_arcs(self) -> Indices:
        return np.flatnonzero(self._least <= self._run.objective * (1 + 1e-7))

    def _build(self, useful: Indices) -> None:
        cost, run = self._cost, self._run
        self._arcs, (self._tail, self._head) = useful, np.divmod(useful, len(cost))
        size, arcs = len(cost), np.arange(len(self._tail))
        degrees = matrix_of(
            (2 * size, len(arcs)), (self._tail, arcs, 1), (size + self._head, arcs, 1)
        )
        bounds = np.zeros(len(arcs)), np.ones(len(arcs))
        model = big_m_model(
            cost[self._tail, self._head], *bounds, Rows.of(degrees, 1, 1), run.objective
        )
        self._lp, self._fixed = LinearProgram(model, run), np.empty(0, np.intp)

    def expand(self, bound: float, fixings: _Fixings) -> list[Node[_Fixings]]:
        if len(useful := self._useful_arcs()) < _SHRUNK * len(self._arcs):
            self._build(useful)
        arcs, values = np.array(fixings, np.intp).reshape(-1, 2).T
        is_kept = np.isin(arcs, self._arcs)
        if values[~is_kept].any():
            return []
        arcs, values = np.searchsorted(self._arcs, arcs[is_kept]), values[is_kept]
        self._lp.set_bounds(self._fixed, np.zeros(len(self._fixed)), np.ones(len(self._fixed)))
        self._lp.set_bounds(arcs, values.astype(float), values.astype(float))
        self._fixed = arcs
        children = self._process(bound, fixings)
        self._run.count_iterations("nodes", 1)
        return children

    def _process(self, bound: float, fixings: _Fixings) -> list[Node[_Fixings]]:
        x = np.zeros(self._cost.shape)
        while (relaxation := self._lp.solve()) is not None:
            bound, x[self._tail, self._head] = max(bound, relaxation.bound), relaxation.x
            if self._run.can_prune(bound):
                return [Node(bound)]
            sets = violated_sets(x + x.T, np.zeros(len(x)), 1e-4)
            if not len(sets):
                break
            sets ^= 2 * sets.sum(axis=1, keepdims=True) > len(x)  # the smaller side has fewer arcs
            inner = sparse.csr_array(sets[:, self._tail] & sets[:, self._head], dtype=float)
            self._lp.add_rows(Rows.of(inner, -np.inf, sets.sum(axis=1, dtype=np.float64) - 1))
        else:
            return [] if self._lp.is_infeasible else [Node(bound)]
        _offer(self._cost, self._run, _patched(self._cost, self._rounded_assignment(x)))
        if not fixings:
            self._least[self._arcs] = relaxation.bound + np.maximum(relaxation.reduced, 0)
        fractionality = np.minimum(relaxation.x, 1 - relaxation.x)
        if fractionality.max() < 1e-9:
            return [Node(bound)]
        weight = self._cost.take(self._arcs) + 1e-2 * bound / len(x) + 1e-100
        arc = int(self._arcs[np.argmax(fractionality * weight)])
        return [Node(bound, (*fixings, (arc, value))) for value in (0, 1)]

    def _rounded_assignment(self, x: Floats) -> Indices:
        scale = self._run.objective or 1
        successor: Indices = linear_sum_assignment(self._cost / scale - x)[1]
        return successor
