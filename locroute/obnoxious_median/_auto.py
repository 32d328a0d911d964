"""Method "auto": tabu search beside a combinatorial branch-and-bound."""

import functools
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from locroute_kernels.arrays import States
from locroute_kernels.obnoxious.dive import Dive
from locroute_kernels.states import FREE

from .._core.family import Method
from .._core.pace import SLICE, Pace
from .._core.run import Run
from .._core.threads import in_parallel
from .._core.tree import Node, Tree
from ._heuristic import Tabu
from ._prepare import Prepared, prepare
from ._problem import ObnoxiousMedian
from ._solution import Solution

_Subproblem = tuple[States, NDArray[np.float32]]
"""Each site's state, and its weight in the bound."""


@dataclass(frozen=True)
class Auto(Method):
    """Tabu search, then branch-and-bound with no LP. An iteration is one node.

    The threads share one best-first pool of nodes, and each dives depth-first below the node
    that it takes. Time is shared out by work done, not by the clock, so a run repeats exactly.
    """

    name: ClassVar[str] = "auto"

    def _solve(self, problem: ObnoxiousMedian, run: Run[Solution]) -> None:
        prepared = prepare(problem, run)
        if prepared is None:
            return
        workers = [_Worker(prepared, index) for index in range(run.limits.threads)]
        in_parallel(run, [functools.partial(worker.tabu.warm_up, 30) for worker in workers])
        sites = problem.distance.shape[1]
        root = np.full(sites, FREE, np.int8), np.ones(sites, np.float32)
        Tree(run, root, node_bytes=5 * sites).search([worker.expand for worker in workers])


class _Worker:
    """One thread, which takes turns at the tabu search, at long dives, and at single splits."""

    def __init__(self, prepared: Prepared, index: int) -> None:
        self.tabu = Tabu(prepared, index)
        self._prepared, self._run = prepared, prepared.run
        self._dive = Dive(prepared.ranking.order, prepared.ranking.ranked, prepared.problem.p)
        self._pace = Pace(prepared.run, self._dive, self.tabu)

    def expand(self, bound: float, subproblem: _Subproblem) -> list[Node[_Subproblem]]:
        run, dive = self._run, self._dive
        self._pace.give_heuristic_its_share(0.1 if self.tabu.stalled(1000) else 1.0)
        nodes = dive.nodes
        with self._pace.diving() as work:
            sites, left = dive.explore(*subproblem, bound, run.cutoff, work, run.iterations_left)
        run.spend("nodes", dive.nodes - nodes)
        if sites is not None:
            self._prepared.offer(sites)
            self.tabu.follow()
            run.count("moves", self.tabu.advance(SLICE, moves=20))
        return [Node(dive.discarded), *(Node(node[0], node[1:]) for node in left)]
