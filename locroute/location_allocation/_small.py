"""Branch-and-price for few customers, with a master problem that a compiled simplex solves."""

import numpy as np

from locroute_kernels.allocation.branching import NodeSolver, Subproblem
from locroute_kernels.arrays import Floats
from locroute_kernels.control import SOLVED
from locroute_kernels.flow import transport

from .._core.errors import InternalError
from .._core.scheduler import WORK_SLICE, Scheduler
from .._core.tree import Node, Tree
from ._heuristic import LocalSearch
from ._prepare import Prepared

_HEURISTIC_SHARE = 0.1


class _Worker:
    def __init__(self, prepared: Prepared, index: int) -> None:
        self._prepared, self._run = prepared, prepared.run
        self.solver = NodeSolver(prepared.instance, _previous_twins(prepared))
        self._scheduler = Scheduler(prepared.run, self.solver, LocalSearch(prepared, index))
        self._head_start = (
            3000 * prepared.cost.size + 100_000 * len(prepared.supply) + WORK_SLICE // 4
        )

    def run_heuristic(self) -> None:
        self._scheduler.run_heuristic(_HEURISTIC_SHARE, self._head_start)

    def __call__(self, bound: float, node: Subproblem) -> list[Node[Subproblem]]:
        run, solver = self._run, self.solver
        if run.stopped:
            return [Node(bound, node)]
        solver.start(node, run.objective, run.cutoff)
        continues = True
        while continues and not run.can_prune(solver.bound):
            if run.stopped:
                return [Node(solver.bound, node)]
            with run.phase("search"):
                continues = solver.advance(WORK_SLICE)
            self.run_heuristic()
        run.count_iterations("nodes", 1)
        children = None if run.can_prune(solver.bound) else solver.branch()
        self._prepared.offer(solver)
        if children is None:
            return [Node(solver.bound)]
        return [Node(solver.bound, half) for half in children]


def branch_and_price(prepared: Prepared) -> None:
    run = prepared.run
    workers = [_Worker(prepared, index) for index in range(run.limits.threads)]
    workers[0].run_heuristic()
    locations = prepared.best_locations()
    if run.stopped or locations is None:
        return
    price = _demand_duals(prepared, locations)
    root = workers[0].solver.root(*prepared.box, locations, price)
    rows, facilities = sum(prepared.cost.shape), len(prepared.supply)
    size = rows * (100 + 32 * rows // facilities) + 2 * prepared.cost.nbytes
    Tree(run, root, node_bytes=size).search(workers)


def _demand_duals(prepared: Prepared, locations: Floats) -> Floats:
    """Return the customers' duals in the transportation problem at these locations."""
    rates = np.ascontiguousarray(prepared.rates(locations))
    outcome, _, answer = transport.solve(
        rates, prepared.demand, prepared.supply, None, None, False, None
    )
    if outcome != SOLVED:
        raise InternalError("the transportation kernel found no flow for a feasible allocation")
    _, _, customer_dual, *_ = answer
    price: Floats = np.maximum(customer_dual, 0)
    return price


def _previous_twins(prepared: Prepared) -> list[int]:
    """Return for each facility the previous one that is identical, or -1. No pinned one is."""
    last: dict[int, int] = {}
    twins = []
    for facility, kind in enumerate(prepared.kinds):
        twins.append(last.get(kind, -1))
        last[kind] = facility
    return twins
