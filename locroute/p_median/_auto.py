"""Method "auto": annealing beside a Lagrangian branch-and-bound."""

from .._core.scheduler import Scheduler
from .._core.tree import Node, Tree
from ._nodes import NodeSolver, Subproblem
from ._root import Root

_TURNS_OF_CUTS = (1_000_000_000, 35_000), (12_000_000_000, 120_000)
"""After so much work of the tree, HiGHS may cut a model of so many pairs. It has one turn only."""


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
        self._turns_of_cuts = list(_TURNS_OF_CUTS) if index == 0 else []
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
        if self._turns_of_cuts and nodes.work > self._turns_of_cuts[0][0]:
            self._cut(most_pairs=self._turns_of_cuts.pop(0)[1])
        return children

    def _cut(self, most_pairs: int) -> None:
        from ._cuts import cut_remainder

        remainder = None if self._run.stopped else self._root.remainder()
        if remainder is not None and cut_remainder(self._root, remainder, most_pairs):
            self._turns_of_cuts.clear()
