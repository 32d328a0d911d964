"""The nodes of the branch-and-bound, each bounded by a short ascent from its parent's prices."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from locroute_kernels.arrays import Floats, States
from locroute_kernels.median.ascent import Ascent
from locroute_kernels.median.lists import CostLists
from locroute_kernels.states import CLOSED, OPEN

from .._core.tree import Node
from ._annealing import offer_if_better
from ._branching import Pseudocosts, Split, candidates, score
from ._fixing import fixed_by_reduced_cost, undecided
from ._root import Root, extend_to_prices

_LEAST_ROUNDS, _MOST_ROUNDS = 3, 30
"""The length of a node's ascent. A probe takes the least."""
_STALL = 0.1
"""An ascent ends once two rounds have closed less than this part of the gap."""
_MOBILITY = 0.035
"""It is less than at the root, since most of the parent's prices are right."""
_CANDIDATES = 8
_PROBING, _FREE_PROBING = 0.5, 10
"""Probes may take this part of the tree's work, and beyond that so many times the root's."""
_PYTHON_WORK = 150_000
"""The work of the Python around one ascent."""


class Origin(NamedTuple):
    """How a node came from its parent, for the pseudo-costs."""

    split: Split
    opens: bool
    part: float
    """The split's opening in the parent."""
    bound: float
    """The parent's."""


class Subproblem(NamedTuple):
    state: States
    balls: tuple[Split, ...]
    """Those in which a site must open."""
    price: NDArray[np.float32]
    """Where the ascent starts, in units of the root's `price_unit`."""
    opening: NDArray[np.float32]
    origin: Origin | None = None


class _Solved(NamedTuple):
    """A node that its ascent has not pruned."""

    bound: float
    node: Subproblem
    lists: CostLists


class NodeSolver:
    """One thread's means to process nodes."""

    def __init__(self, root: Root) -> None:
        self._root, self._prepared, self._run = root, root.prepared, root.prepared.run
        prepared = root.prepared
        self._ascent = Ascent(len(prepared.weight), prepared.problem.p, prepared.rules.rows)
        self._unit, self._pseudocosts = root.price_unit, Pseudocosts()
        self._other_work = self._probing_work = 0
        self._discarded = np.inf
        """A bound on all that fixing has excluded, in any node."""
        self.opening = root.opening
        """That of the last node."""

    @property
    def work(self) -> int:
        return self._ascent.work + self._other_work

    def first_node(self) -> Subproblem:
        return Subproblem(
            self._prepared.state, (), *self._packed(self._root.price, self._root.opening)
        )

    def _packed(
        self, price: Floats, opening: Floats
    ) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        return (price / self._unit).clip(max=1e30).astype(np.float32), opening.astype(np.float32)

    def _point(self, node: Subproblem) -> tuple[Floats, Floats]:
        return node.price.astype(float) * self._unit, node.opening.astype(float)

    def expand(self, node: Subproblem) -> list[Node[Subproblem]]:
        """Return the node's children, and a pruned node that stands for all that was fixed away."""
        self._run.count_iterations("nodes", 1)
        if (remainder := self._root.remainder()) is None:
            return [Node(self._run.bound)]
        self._discarded = min(self._discarded, remainder.discarded)
        state = node.state | remainder.state
        if state.max() == OPEN | CLOSED:
            return [Node(self._discarded)]
        solved = self._solve(node._replace(state=state), remainder.lists, _MOST_ROUNDS)
        children = self._branch(solved) if isinstance(solved, _Solved) else [solved]
        return [Node(self._discarded), *children]

    def _solve(self, node: Subproblem, lists: CostLists, rounds: int) -> _Solved | Node[Subproblem]:
        """Raise the node's bound, and fix sites by it. `lists` are those of any ancestor.

        A node that is done with comes back as a pruned `Node`.
        """
        prepared, ascent, run = self._prepared, self._ascent, self._run
        if (state := undecided(prepared, node.state)) is None:
            return Node(np.inf)
        most = np.full(lists.clients, np.inf)
        for ball in node.balls:
            most[ball.place] = min(most[ball.place], ball.cost)
        self._other_work += lists.entries + _PYTHON_WORK
        lists = lists.restricted(state, most, prepared.penalty)
        ascent.start(lists, state, *self._point(node), _MOBILITY)
        self._ascend(rounds)
        if (origin := node.origin) is not None:
            self._pseudocosts.record(*origin[:3], ascent.bound - origin.bound)
        if run.can_prune(ascent.bound):
            return Node(ascent.bound)
        fixed = fixed_by_reduced_cost(state, ascent.bound, ascent.reduced_costs(), run.cutoff)
        self._discarded = min(self._discarded, fixed.discarded)
        price, self.opening = ascent.point()
        offer_if_better(prepared, self._root.neighbours, prepared.best_p(self.opening, state))
        extend_to_prices(self._root.neighbours, np.where(most < np.inf, 0, price[: len(most)]))
        if (state := undecided(prepared, fixed.state)) is None:
            return Node(np.inf)
        return _Solved(
            ascent.bound, Subproblem(state, node.balls, *self._packed(price, self.opening)), lists
        )

    def _ascend(self, most_rounds: int) -> None:
        """Go on while the bound rises fast enough to reach the cutoff soon."""
        ascent, run = self._ascent, self._run
        bounds = [ascent.bound]
        while len(bounds) <= most_rounds and not (run.can_prune(ascent.bound) or run.stopped):
            ascent.advance(run.cutoff)
            bounds.append(ascent.bound)
            gap = run.cutoff - ascent.bound
            if len(bounds) > _LEAST_ROUNDS and ascent.bound - bounds[-3] < _STALL * gap:
                return

    def _branch(self, parent: _Solved) -> list[Node[Subproblem]]:
        """Reliability branching: probe new splits while the work allows, and take the best."""
        node, lists, run = parent.node, parent.lists, self._run
        price, opening = self._point(node)
        gap = max(run.cutoff - parent.bound, 1e-300)
        best_score, known = self._pseudocosts.best(lists, node.state, opening, gap)
        splits = candidates(lists, node.state, price, opening, _CANDIDATES)
        best = [Node(parent.bound, child) for child in _children(parent, known or splits[0])]
        for split in splits:
            allowance = _PROBING * self.work + _FREE_PROBING * self._root.work
            if best_score >= 1 or self._probing_work >= allowance or run.stopped:
                break
            if split in self._pseudocosts:
                continue
            before = self.work
            probed = [
                self._solve(child, lists, _LEAST_ROUNDS) for child in _children(parent, split)
            ]
            self._probing_work += self.work - before
            gains = [each.bound - parent.bound for each in probed] + [np.inf]
            if (own_score := float(score(gains[0], gains[1], gap))) > best_score:
                best_score, best = own_score, [Node(*each[:2]) for each in probed]
        return best


def _children(parent: _Solved, split: Split) -> list[Subproblem]:
    """Return the children that can have a solution, with the more likely one last."""
    node, sites = parent.node, split.sites(parent.lists)
    part = float(node.opening[sites].sum())
    opened = node._replace(origin=Origin(split, True, part, parent.bound))
    if split.is_site:
        opened = opened._replace(state=node.state.copy())
        opened.state[sites] = OPEN
    else:
        opened = opened._replace(balls=(*node.balls, split))
    if (node.state[sites] == OPEN).any():
        return [opened]
    closed = node._replace(state=node.state.copy(), origin=Origin(split, False, part, parent.bound))
    closed.state[sites] = CLOSED
    return [closed, opened] if part > 0.5 else [opened, closed]
