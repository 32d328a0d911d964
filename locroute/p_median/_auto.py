"""Method "auto": annealing beside a Lagrangian branch-and-bound."""

from .._core.scheduler import Scheduler
from .._core.tree import Node, Tree
from ._nodes import NodeSolver, Subproblem
from ._root import Root

_WORK_BEFORE_CUTS = 1_000_000_000
"""The tree works this long before HiGHS has its turn, or five times as long if it is doing well."""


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
        if self._may_cut and self._needs_cuts() and (remainder := self._root.remainder()):
            from ._cuts import cut_remainder

            self._may_cut = False
            cut_remainder(self._root, remainder)
        return children

    def _needs_cuts(self) -> bool:
        run = self._run
        has_closed_half = run.bound - self._root.bound > run.cutoff - run.bound
        patience = _WORK_BEFORE_CUTS * (5 if has_closed_half else 1)
        return self.nodes.work > patience and not run.stopped
