"""The Lagrangian branch-and-bound, with the local search beside it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, States
from locroute_kernels.siting.dive import Dive
from locroute_kernels.states import FREE

from ..._core.scheduler import Scheduler
from ..._core.tree import Node, Tree
from .local_search import LocalSearch
from .root import Root
from .siting import Siting

_FIRST_PAUSE = 100

_Subproblem = tuple[States, Floats]
"""Each site's state, and the prices to start from."""


def search(siting: Siting[Any], root: Root, interlude: Callable[[int], None] | None = None) -> None:
    """`interlude` is called after ever longer stretches of search, with the nodes of the last."""
    workers = [_Worker(siting, root, index) for index in range(siting.run.limits.threads)]
    start = np.full(len(siting.capacity), FREE, np.int8), root.price
    tree = Tree(siting.run, start, node_bytes=sum(part.nbytes for part in start))
    run, pause = siting.run, _FIRST_PAUSE
    while interlude is not None:
        tree.search([worker.expand for worker in workers], run.stats.get("nodes", 0) + pause)
        if run.stopped or tree.is_exhausted:
            return
        interlude(pause)
        pause *= 5
    tree.search([worker.expand for worker in workers])


class _Worker:
    def __init__(self, siting: Siting[Any], root: Root, index: int) -> None:
        self._siting, self._run = siting, siting.run
        self._local = LocalSearch(siting, root, index)
        self._dive = Dive(siting.network, siting.tolled_network())
        self._scheduler = Scheduler(self._run, self._dive, self._local)
        self._plunged = 0

    def expand(self, bound: float, subproblem: _Subproblem) -> list[Node[_Subproblem]]:
        self._scheduler.run_heuristic(0.1 if self._local.stalled else 0.3)
        start, nodes = self._dive.work, self._step(bound, subproblem)
        # Where solutions are hard to come by, part of the work follows dives to their ends.
        share = 1 if self._run.solution is None else 0.25
        if self._siting.is_relaxed and self._plunged <= share * start:
            while (deepest := nodes[-1].data) is not None and not self._run.stopped:
                nodes[-1:] = self._step(nodes[-1].bound, deepest)
            self._plunged += self._dive.work - start
        return nodes

    def _step(self, bound: float, subproblem: _Subproblem) -> list[Node[_Subproblem]]:
        """What was discarded, and then the nodes left open, the deepest last."""
        siting, run, dive = self._siting, self._run, self._dive
        if not (subproblem[0] == FREE).any():
            run.count_iterations("nodes", 1)
            return [Node(siting.settle(subproblem[0], self._local.flows))]
        cutoff, nodes = siting.cutoff, dive.nodes
        with self._scheduler.tree_turn() as work:
            found, left = dive.explore(*subproblem, bound, cutoff, work, run.iterations_left)
        run.count_iterations("nodes", dive.nodes - nodes)
        if found is not None:
            siting.settle(found, self._local.flows)
        discarded = np.inf if dive.discarded >= siting.dearest else dive.discarded
        return [Node(discarded), *(Node(node[0], node[1:]) for node in left)]
