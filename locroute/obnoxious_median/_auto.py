"""Method "auto": tabu search beside a combinatorial branch-and-bound."""

import functools

import numpy as np
from numpy.typing import NDArray

from locroute_kernels.arrays import States
from locroute_kernels.obnoxious.depth_first import DepthFirstSearch
from locroute_kernels.obnoxious.ruled_search import RuledSearch
from locroute_kernels.states import FREE

from .._core.scheduler import WORK_SLICE, Scheduler
from .._core.threads import in_parallel
from .._core.tree import Node, Tree
from ._heuristic import Tabu
from ._prepare import Prepared

_Subproblem = tuple[States, NDArray[np.float32]]
"""Each site's state, and its multiplier in the bound."""


def branch_and_bound(prepared: Prepared) -> None:
    run, sites = prepared.run, prepared.problem.distance.shape[1]
    workers = [_Worker(prepared, index) for index in range(run.limits.threads)]
    in_parallel(run, [functools.partial(worker.tabu.warm_up, 30) for worker in workers])
    root = np.full(sites, FREE, np.int8), np.ones(sites, np.float32)
    Tree(run, root, node_bytes=5 * sites).search([worker.expand for worker in workers])


class _Worker:
    """One thread, which takes turns at the tabu search and at the tree."""

    def __init__(self, prepared: Prepared, index: int) -> None:
        self.tabu = Tabu(prepared, index)
        self._prepared, self._run = prepared, prepared.run
        instance = prepared.ranking.order, prepared.ranking.ranked, prepared.problem.p
        rows = prepared.rules.rows
        self._search = RuledSearch(*instance, rows) if rows.count else DepthFirstSearch(*instance)
        self._scheduler = Scheduler(prepared.run, self._search, self.tabu)

    def expand(self, bound: float, subproblem: _Subproblem) -> list[Node[_Subproblem]]:
        run, search = self._run, self._search
        self._scheduler.run_heuristic(0.1 if self.tabu.stalled(1000) else 1.0)
        nodes = search.nodes
        with self._scheduler.tree_turn() as work:
            sites, left = search.search_below(
                *subproblem, bound, run.cutoff, work, run.iterations_left
            )
        run.count_iterations("nodes", search.nodes - nodes)
        if sites is not None:
            self._prepared.offer(sites)
            self.tabu.restart_from_incumbent()
            run.count("moves", self.tabu.advance(WORK_SLICE, moves=20))
        return [Node(search.pruned_bound), *(Node(node[0], node[1:]) for node in left)]
