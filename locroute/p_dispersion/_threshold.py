"""The question whether p sites are all farther apart than a threshold, and the search for them."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from locroute_kernels.arrays import Ints
from locroute_kernels.dispersion.graph import ConflictGraph
from locroute_kernels.dispersion.independent_set import IndependentSetSearch
from locroute_kernels.dispersion.vertex_rules import VertexRules
from locroute_kernels.states import FREE

from .._core.scheduler import WORK_SLICE
from ._prepare import Prepared

MOST_SITES = 40_000
"""A conflict graph has a bit for each pair of sites, which for so many takes 200 MB."""

_Node = tuple[Ints, NDArray[np.uint64]]
_CALL_OVERHEAD = 20_000
"""The work of the Python around one call of the search."""


def sweep_order(prepared: Prepared) -> Ints:
    """Return the free sites by their separation from one at the edge.

    Greedy cliques that are grown in this order leave few gaps between them.
    """
    free, row_of = np.flatnonzero(prepared.state == FREE), prepared.separations.row_of
    from_first = row_of(free[0])[free]
    from_first[0] = 0
    edge = from_first.argmax()
    from_edge = row_of(free[edge])[free]
    from_edge[edge] = -1
    return free[np.argsort(from_edge, kind="stable")].astype(np.intc)


class Threshold:
    """It is decided in slices of work. A solution or a bound is reported as soon as it is found.

    One thread calls `set_up` until `is_set_up`. Then any number may call `search` at once.
    """

    def __init__(self, prepared: Prepared, order: Ints, separation: float) -> None:
        """`separation` must be finite, and below that of any two sites that are fixed open."""
        self.separation, self.work = separation, 0
        self.is_set_up = self.is_met = False
        self._prepared, self._open_nodes = prepared, list[_Node]()
        self._searches: list[IndependentSetSearch] = []
        self._sites = order[prepared.to_fixed[order] > separation]
        is_near = prepared.to_fixed <= separation
        self._longest = float(prepared.to_fixed.max(where=is_near, initial=0))
        self._steps = self._setup_steps()

    def set_up(self) -> None:
        """Do one slice of the work on the conflict graph."""
        with self._prepared.run.phase("graph"):
            self.is_set_up = next(self._steps, True)

    def _setup_steps(self) -> Iterator[bool]:
        """Build the graph, and then a smaller one without its dominated vertices."""
        prepared, count = self._prepared, len(self._sites)
        wanted = prepared.problem.p - len(prepared.fixed_open)
        if count < wanted:
            return
        graph = self._new_graph()
        while not graph.fill(WORK_SLICE):
            yield self._count_slice()
        self._longest = max(self._longest, graph.longest)
        while (left := graph.reduce(WORK_SLICE)) is None:
            yield self._count_slice()
        self.work += min(graph.work, WORK_SLICE) + 10 * _CALL_OVERHEAD
        if len(left) < count:
            self._sites = left
            graph = self._new_graph()
            while not graph.fill(WORK_SLICE):
                yield self._count_slice()
        # Where the root has no dominated vertex, looking for them at each node does not pay.
        reduces, threads = len(left) < count, prepared.run.limits.threads
        self._searches = [IndependentSetSearch(graph, wanted, reduces) for _ in range(threads)]
        self._open_nodes = [self._searches[0].root()]

    def _count_slice(self) -> bool:
        self.work += WORK_SLICE
        return False

    def _new_graph(self) -> ConflictGraph:
        prepared = self._prepared
        rules = VertexRules(prepared.problem._rules.rows, prepared.state, self._sites)
        return ConflictGraph(prepared.separations, self.separation, self._sites, rules)

    def search(self, worker: int, work: int, nodes: int) -> int:
        """Search the open nodes for up to so much work and so many nodes. Return the nodes."""
        if not self._open_nodes:
            return 0
        search, prepared = self._searches[worker], self._prepared
        nodes_before = search.nodes
        while work > 0 and (nodes_left := nodes - search.nodes + nodes_before) > 0:
            try:
                node = self._open_nodes.pop()
            except IndexError:  # other threads hold the rest
                break
            work_before = search.work
            with prepared.run.phase("search"):
                found, left = search.search_below(*node, work, nodes_left)
            spent = search.work - work_before + _CALL_OVERHEAD
            self.work, work = self.work + spent, work - spent
            self._open_nodes.extend(left)
            if found is not None:
                self.is_met = True
                if not prepared.offer(np.concatenate([prepared.fixed_open, self._sites[found]])):
                    prepared.run.note_lack_of_precision()
                    prepared.run.stop("search ended")
            if self.is_met:
                break
        return search.nodes - nodes_before

    def conclude(self) -> bool:
        """Return whether it is decided, and report the bound if so. No thread may be searching.

        If no solution is above the threshold, each has a pair within it. So none exceeds the
        largest separation that is within it.
        """
        is_refuted = self.is_set_up and not (self.is_met or self._open_nodes)
        if is_refuted:
            self._prepared.report_upper(self._longest)
        return is_refuted or self.is_met
