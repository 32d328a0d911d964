"""The tree of branch-cut-and-price."""

import math
from collections.abc import Callable

import numpy as np

from locroute_kernels.states import FREE

from ..._core.tree import Tree
from .._prepare import Prepared
from .._routes import Routes
from .ascent import Ascent
from .branching import Brancher
from .first_duals import first_duals
from .master import Relaxed, Snapshot
from .network import Network
from .node import Subproblem
from .pricing import Labelling
from .processing import Nodes, Processor, Tools
from .reduction import Reduction
from .rows import Totals, model_rows
from .turn import Turn

_NODE_BYTES = 40_000
_LEAST_FOR_ASCENT = 70
"""Customers. With fewer, the simplex method is quick enough from the start."""


class BranchCutAndPrice:
    """Always works on the node of the lowest bound, one round of cuts at a time.

    Args:
        prepared: The problem.
        routes: The master's first routes. Those that break a limit are left out.
        on_optimum: Is shown each optimum of the master that comes with a bound.
    """

    def __init__(
        self, prepared: Prepared, routes: Routes, on_optimum: Callable[[Relaxed], object]
    ) -> None:
        self._prepared, self._on_optimum = prepared, on_optimum
        network, totals = Network(prepared), Totals(prepared.depots, prepared.customers)
        self._turn = Turn(prepared.run, prepared.customers)
        labelling = Labelling(network, self._turn)
        self._tools = Tools(totals, labelling, Reduction(labelling), Brancher(totals))
        arcs, rows = network.first_arcs(), tuple(model_rows(network, totals))
        routes = routes[network.keep_to(routes, arcs) & network.are_within_limits(routes)]
        start = Snapshot(rows, routes, first_duals(network, len(rows)))
        self._root = Subproblem(np.full(prepared.depots, FREE, np.int8), start, np.packbits(arcs))
        self._ascent: Ascent | None = None
        if prepared.customers >= _LEAST_FOR_ASCENT:
            self._ascent = Ascent(labelling, totals, start, self._root.state, arcs)
        node_bytes = _NODE_BYTES + self._root.packed_arcs.size
        self._tree = Tree(prepared.run, self._root, node_bytes=node_bytes)
        self._processor: Processor | None = None

    @property
    def is_finished(self) -> bool:
        """Whether no node is left. Then there is a proof, unless some node was too hard."""
        return self._tree.is_exhausted

    @property
    def work(self) -> int:
        """The effort so far, at about a nanosecond a unit."""
        return self._turn.work

    def routes(self) -> Routes:
        """Return the routes that the master holds at present. Some may visit a customer twice."""
        if self._ascent is not None:
            return self._ascent.master.routes
        return self._root.start.routes if self._processor is None else self._processor.routes

    def advance(
        self, *, work: float = math.inf, seconds: float = math.inf, iterations: float = math.inf
    ) -> None:
        """Search for at most this long."""
        self._turn.begin(work, seconds, iterations)
        with self._prepared.run.phase("exact"):
            while not self._turn.is_over and self._ascent is not None:
                self._ascend(self._ascent)
            while not self._turn.is_over and self._tree.step(self._expand):
                if self._processor is not None and self._processor.bounded is not None:
                    self._on_optimum(self._processor.bounded)
        if self._prepared.run.bound == math.inf:
            self._prepared.report_bound(math.inf)

    def _ascend(self, ascent: Ascent) -> None:
        ascent.round()
        if ascent.is_finished:
            self._root.start, self._ascent = ascent.snapshot(), None
        elif ascent.is_warm:
            self._on_optimum(ascent.master.relaxed)

    def _expand(self, bound: float, node: Subproblem) -> Nodes:
        bound = max(bound, self._prepared.run.bound)
        if self._processor is not None and self._processor.node is not node:
            self._processor.put_aside()
        if self._processor is None or self._processor.is_spent:
            self._processor = Processor(self._tools, node, bound)
        return self._processor.round()
