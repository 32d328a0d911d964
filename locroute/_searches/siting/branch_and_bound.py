"""The Lagrangian branch-and-bound, with the local search beside it.

The threads share one best-first pool of nodes. Each takes a node, searches depth-first below it
for a while, and puts back the nodes that it left open.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, States
from locroute_kernels.siting.depth_first import DepthFirstSearch
from locroute_kernels.states import FREE

from ..._core.result import relative_gap
from ..._core.scheduler import WORK_SLICE, Scheduler
from ..._core.tree import Expand, Node, Tree
from .improvement import Improvement
from .local_search import Heuristic
from .path_bound import PathBound
from .root import Root
from .siting import Siting

_PLUNGE = 0.05
"""A depth-first turn ends once its bound has closed this part of the node's gap, or its square."""
_WIDE = 0.45
"""A node that has this part of the root's gap has a large subtree, and gets a longer ascent."""
_EARLY_WORK = 200_000_000
_SHARES = (0.003, 0.01, 0.02), (0.3, 1.0, 4.0)
"""After that much work: some gaps, and the heuristic's work at each for a unit of the tree's."""
_PATH_SHARE = 1.0
_FIRST_PAUSE = 100
"""The nodes before the first call of `on_pause`."""
_FIRST_PATIENCE = 500
"""The nodes without a solution before the first call of `seek_solution`."""

_Subproblem = tuple[States, Floats]
"""Each site's state, and the prices to start from."""


class Worker:
    """One thread's depth-first search and local search, by default those of the shared kernels."""

    def __init__(
        self,
        siting: Siting[Any],
        root: Root,
        index: int,
        depth_first: DepthFirstSearch | None = None,
        local: Heuristic | None = None,
    ) -> None:
        self._siting, self._run = siting, siting.run
        self._local = local or Improvement(siting, root, index)
        self._depth_first = depth_first or DepthFirstSearch(siting.network, siting.tolled_network())
        self._scheduler = Scheduler(self._run, self._depth_first, self._local)
        self._diving_work, self._root_bound = 0, root.bound
        self._paths = PathBound(siting, root) if index == 0 else None

    def expand(self, bound: float, subproblem: _Subproblem) -> list[Node[_Subproblem]]:
        self._local.suggest(*subproblem)
        self._raise_path_bound()
        self._scheduler.run_heuristic(self._heuristic_share())
        dives, start = self._should_dive(), self._depth_first.work
        nodes = self._step(bound, subproblem, dives)
        if dives:
            while (deepest := nodes[-1].data) is not None and not self._run.stopped:
                nodes[-1:] = self._step(nodes[-1].bound, deepest, dives)
            self._diving_work += self._depth_first.work - start
        return nodes

    def _should_dive(self) -> bool:
        """Where solutions are hard to find, as on a relaxed network, some work goes to diving.

        The search then goes on from its deepest open node, until a step leaves none open.
        """
        has_solution = self._run.solution is not None
        is_due = self._diving_work <= (0.25 if has_solution else 1) * self._depth_first.work
        return is_due and (self._siting.is_relaxed or not has_solution)

    def _heuristic_share(self) -> float:
        """Return the work that the local search gets, for each unit of the tree's."""
        if self._local.stalled:
            return 0.1
        gap = relative_gap(self._run.objective, self._run.bound)
        return 0.3 if self._depth_first.work < _EARLY_WORK else float(np.interp(gap, *_SHARES))

    def _raise_path_bound(self) -> None:
        paths = self._paths
        while paths and not (paths.is_finished or self._run.stopped):
            if paths.work > _PATH_SHARE * (self._depth_first.work + self._local.work):
                return
            paths.advance(WORK_SLICE)

    def _is_leaf(self, node: States) -> bool:
        return not (node == FREE).any()

    def _take(self, found: States) -> None:
        """Offer the solution that the depth-first search has just found."""
        self._siting.solve_flows(found, self._local.flows)

    def _step(self, bound: float, subproblem: _Subproblem, dives: bool) -> list[Node[_Subproblem]]:
        """Search below a node. Return what was pruned, then the open nodes, the deepest last."""
        siting, run, depth_first = self._siting, self._run, self._depth_first
        if self._is_leaf(subproblem[0]):
            run.count_iterations("nodes", 1)
            return [Node(siting.solve_flows(subproblem[0], self._local.flows))]
        cutoff, nodes = siting.cutoff, depth_first.nodes
        gap = min(cutoff - bound, _PLUNGE * bound) if bound > 0 else np.inf
        depth_first.plunge_bound = np.inf if dives else bound + _PLUNGE * gap
        depth_first.wide_gap = _WIDE * (cutoff - self._root_bound)
        with self._scheduler.tree_turn() as work:
            found, left = depth_first.search_below(
                *subproblem, bound, cutoff, work, run.iterations_left
            )
        run.count_iterations("nodes", depth_first.nodes - nodes)
        if found is not None:
            self._take(found)
        pruned_bound = depth_first.pruned_bound
        if pruned_bound >= siting.trivial_upper_bound:  # all that was pruned is infeasible
            pruned_bound = np.inf
        return [Node(pruned_bound), *(Node(node[0], node[1:]) for node in left)]


def search(
    siting: Siting[Any],
    root: Root,
    on_pause: Callable[[int], bool] | None = None,
    worker: Callable[[Any, Root, int], Worker] = Worker,
) -> None:
    """Search until the tree is exhausted or the run stops.

    With `on_pause`, the search pauses after ever longer stretches, to call it with the number of
    nodes in the last one. It ends if that returns True.
    """
    tree, workers = _tree_and_workers(siting, root, worker)
    run, pause = siting.run, _FIRST_PAUSE
    if on_pause is None:
        _search_until_solution(siting, tree, workers)
    while on_pause is not None:
        tree.search(workers, run.stats.get("nodes", 0) + pause)
        if run.stopped or tree.is_exhausted:
            break
        if on_pause(pause):
            return
        pause *= 5
    else:
        tree.search(workers)
    if not run.stopped:  # the tree is exhausted, and yet there is no proof
        run.note_lack_of_precision()


def search_for_solution(
    siting: Siting[Any], root: Root, worker: Callable[[Any, Root, int], Worker] = Worker
) -> None:
    """Search only until there is a solution, or a proof that there is none."""
    if siting.run.solution is None:
        _search_until_solution(siting, *_tree_and_workers(siting, root, worker))


def _search_until_solution(
    siting: Siting[Any], tree: Tree[_Subproblem], workers: list[Expand[_Subproblem]]
) -> None:
    """After ever more nodes without one, the problem's own `seek_solution` has a turn."""
    run, patience = siting.run, _FIRST_PATIENCE
    while run.solution is None and not (run.stopped or tree.is_exhausted):
        nodes = run.stats.get("nodes", 0)
        if nodes < patience:
            tree.search(workers, nodes + 1)
        else:
            siting.seek_solution(patience)
            patience *= 5


def _tree_and_workers(
    siting: Siting[Any], root: Root, worker: Callable[[Any, Root, int], Worker]
) -> tuple[Tree[_Subproblem], list[Expand[_Subproblem]]]:
    start = root.node, root.price
    tree = Tree(siting.run, start, node_bytes=sum(part.nbytes for part in start))
    return tree, [worker(siting, root, index).expand for index in range(siting.run.limits.threads)]
