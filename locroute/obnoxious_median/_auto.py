"""Method "auto": tabu search beside a combinatorial branch-and-bound."""

import functools
import math

import numpy as np
from numpy.typing import NDArray

from locroute_kernels.arrays import States
from locroute_kernels.obnoxious.fan_search import FanSearch
from locroute_kernels.obnoxious.ruled_search import RuledSearch
from locroute_kernels.states import FREE

from .._core.scheduler import WORK_SLICE, Scheduler
from .._core.threads import in_parallel
from .._core.tree import Node, Tree
from ._deepening import Deepening
from ._heuristic import Tabu
from ._prepare import Prepared

_Subproblem = tuple[States, NDArray[np.float32]]
"""Each site's state, and its multiplier in the bound."""

_FIRST_TRY = 40_000_000
"""Before any round, the proof is tried for this many nodes, divided by the size of the matrix."""
_MOST_ROUNDS = 40


def branch_and_bound(prepared: Prepared) -> None:
    run = prepared.run
    workers = [_Worker(prepared, index) for index in range(run.limits.threads)]
    in_parallel(run, [functools.partial(worker.tabu.warm_up, 30) for worker in workers])
    if prepared.rules.rows.count:
        _new_tree(prepared, depth_first=False).search([worker.expand for worker in workers])
    else:
        _prove_between_rounds(prepared, workers)


def _new_tree(prepared: Prepared, depth_first: bool) -> Tree[_Subproblem]:
    sites = prepared.problem.distance.shape[1]
    root = np.full(sites, FREE, np.int8), np.ones(sites, np.float32)
    return Tree(prepared.run, root, node_bytes=5 * sites, depth_first=depth_first)


def _prove_between_rounds(prepared: Prepared, workers: list[_Worker]) -> None:
    """Lower the bound in rounds, and go on with the proof whenever it seems within reach."""
    run, proof = prepared.run, _new_tree(prepared, depth_first=True)

    def search(tree: Tree[_Subproblem], nodes: float, rounds: Deepening | None = None) -> int:
        before = run.stats.get("nodes", 0)
        end = before + nodes
        tree.search(
            [functools.partial(each.expand, rounds=rounds, pause_at=end) for each in workers], end
        )
        return int(run.stats.get("nodes", 0) - before)

    search(proof, 1 + _FIRST_TRY // prepared.problem.distance.size)
    rounds = Deepening(run.bound, run.cutoff)
    for _ in range(_MOST_ROUNDS):
        if run.stopped:
            return
        nodes = search(_new_tree(prepared, depth_first=True), math.inf, rounds)
        if rounds.target > run.cutoff:  # or else that round was the proof
            search(proof, rounds.plan(nodes, run.cutoff))
    search(proof, math.inf)


class _Worker:
    """One thread, which takes turns at the tabu search and at the tree."""

    def __init__(self, prepared: Prepared, index: int) -> None:
        self.tabu = Tabu(prepared, index)
        self._prepared, self._run = prepared, prepared.run
        instance = prepared.ranking.order, prepared.ranking.ranked, prepared.problem.p
        rows = prepared.rules.rows
        self._has_rules = rows.count > 0
        self._search = RuledSearch(*instance, rows) if self._has_rules else FanSearch(*instance)
        self._scheduler = Scheduler(self._run, self._search, self.tabu, best_first=self._has_rules)

    def expand(
        self,
        bound: float,
        subproblem: _Subproblem,
        rounds: Deepening | None = None,
        pause_at: float = math.inf,
    ) -> list[Node[_Subproblem]]:
        """Search below a node, for the target of these rounds or else for the proof.

        It returns when the run has counted `pause_at` nodes, if not before.
        """
        run, search = self._run, self._search
        self._scheduler.run_heuristic(self._heuristic_share(rounds))
        cutoff = max(run.cutoff, rounds.target if rounds else -math.inf)
        nodes = search.nodes
        allowed = int(min(run.iterations_left, pause_at - run.stats.get("nodes", 0)))
        with self._scheduler.tree_turn() as work:
            sites, left = search.search_below(*subproblem, bound, cutoff, work, allowed)
        run.count_iterations("nodes", search.nodes - nodes)
        if sites is not None:
            self._prepared.offer(sites)
            self.tabu.restart_from_incumbent()
            run.count("moves", self.tabu.advance(WORK_SLICE, moves=20))
        return [Node(search.pruned_bound), *(Node(node[0], node[1:]) for node in left)]

    def _heuristic_share(self, rounds: Deepening | None) -> float:
        """The tabu search matters most where no proof will come to find a better solution."""
        if self._has_rules:
            return 0.1 if self.tabu.stalled(1000) else 1.0
        is_proof_far = rounds is not None and rounds.is_proof_far
        return 0.08 if self.tabu.stalled(1000 if is_proof_far else 30) else 0.3
