"""The Lagrangian branch-and-bound, with the local search beside it."""

from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, States
from locroute_kernels.siting.dive import Dive
from locroute_kernels.states import FREE

from .._core.pace import Pace
from .._core.tree import Node, Tree
from .local_search import LocalSearch
from .root import Root, ceiling
from .siting import Siting

_Subproblem = tuple[States, Floats]
"""Each site's state, and the prices to start from."""


def search(siting: Siting[Any], root: Root) -> None:
    workers = [_Worker(siting, root, index) for index in range(siting.run.limits.threads)]
    start = np.full(len(siting.capacity), FREE, np.int8), root.price
    tree = Tree(siting.run, start, node_bytes=sum(part.nbytes for part in start))
    tree.search([worker.expand for worker in workers])


class _Worker:
    def __init__(self, siting: Siting[Any], root: Root, index: int) -> None:
        self._siting, self._run = siting, siting.run
        self._local, self._dive = LocalSearch(siting, root, index), Dive(siting.network)
        self._pace = Pace(self._run, self._dive, self._local)

    def expand(self, bound: float, subproblem: _Subproblem) -> list[Node[_Subproblem]]:
        siting, run, dive = self._siting, self._run, self._dive
        if not (subproblem[0] == FREE).any():
            run.spend("nodes", 1)
            return [Node(siting.settle(subproblem[0], self._local.flows))]
        self._pace.give_heuristic_its_share(0.1 if self._local.stalled else 0.3)
        cutoff = ceiling(siting)
        with self._pace.diving() as work:
            found, left = dive.explore(*subproblem, bound, cutoff, work, run.iterations_left)
        if found is not None:
            siting.settle(found, self._local.flows)
        discarded = np.inf if run.solution is None else dive.discarded
        return [Node(discarded), *(Node(node[0], node[1:]) for node in left)]
