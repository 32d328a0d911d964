"""Method "auto": annealing beside a Lagrangian branch-and-bound."""

import numpy as np

from .._core.scheduler import Scheduler
from .._core.tree import Node, Tree
from ._nodes import NodeSolver, Subproblem
from ._root import Root

_WORK_BEFORE_CUTS = 3_000_000_000


def branch_and_bound(root: Root) -> None:
    run = root.prepared.run
    workers = [_Worker(root, index) for index in range(run.limits.threads)]
    first = workers[0].nodes.first_node()
    size = first.state.nbytes + first.price.nbytes + first.opening.nbytes
    Tree(run, first, node_bytes=size).search([worker.expand for worker in workers])


class _Worker:
    """One thread, which takes turns at the annealing and at the tree."""

    def __init__(self, root: Root, index: int) -> None:
        self.nodes, self._annealer = NodeSolver(root), root.new_annealer(index)
        self._root, self._run, self._root_work = root, root.prepared.run, root.work
        self._may_cut = index == 0
        self._scheduler = Scheduler(self._run, self.nodes, self._annealer)
        self._rounded_at = 0

    def expand(self, bound: float, subproblem: Subproblem) -> list[Node[Subproblem]]:
        annealer, nodes = self._annealer, self.nodes
        share = 0.1 if annealer.has_stalled(4 * self._root_work) else 0.6
        self._scheduler.run_heuristic(share, head_start=self._root_work // 2)
        with self._run.phase("search"):
            children = nodes.expand(subproblem)
        if nodes.work > 1.05 * self._rounded_at + self._root_work and not self._run.stopped:
            self._rounded_at = nodes.work
            annealer.round(nodes.opening)
        if self._may_cut and nodes.work > _WORK_BEFORE_CUTS and not self._run.stopped:
            self._may_cut = False
            self._cut_if_stuck()
        return children

    def _cut_if_stuck(self) -> None:
        """Turn to HiGHS's cuts if the tree has not closed half of the root's gap."""
        root, run = self._root, self._run
        if root.has_all_sites and run.bound - root.bound < run.cutoff - run.bound:
            from ._mip import raise_bound_by_cuts

            lists = root.neighbours.lists
            price = root.best_price[: lists.clients]
            most = price + np.minimum(run.cutoff - root.bound, 0.3 * price + 0.05 * price.mean())
            raise_bound_by_cuts(root.prepared, lists, most)
