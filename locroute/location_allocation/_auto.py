"""Branch-and-price on the facilities' boxes in the plane."""

import numpy as np

from locroute_kernels.allocation.branching import Brancher, Region
from locroute_kernels.arrays import Floats
from locroute_kernels.control import SOLVED
from locroute_kernels.flow import transport

from .._core.errors import InternalError
from .._core.scheduler import WORK_SLICE, Scheduler
from .._core.tree import Node, Tree
from ._heuristic import Searcher
from ._prepare import Prepared

MOST_ROWS = 800
"""Customers and facilities together. The master's dense inverse grows with the square."""

_HEURISTIC_SHARE = 0.1


class _Worker:
    def __init__(self, prepared: Prepared, index: int) -> None:
        self._prepared, self._run = prepared, prepared.run
        self.brancher = Brancher(prepared.instance, _elders(prepared))
        self._scheduler = Scheduler(prepared.run, self.brancher, Searcher(prepared, index))
        self._head_start = (
            3000 * prepared.cost.size + 100_000 * len(prepared.supply) + WORK_SLICE // 4
        )

    def search_a_share(self) -> None:
        self._scheduler.run_heuristic(_HEURISTIC_SHARE, self._head_start)

    def __call__(self, bound: float, region: Region) -> list[Node[Region]]:
        run, brancher = self._run, self.brancher
        if run.stopped:
            return [Node(bound, region)]
        brancher.start(region, run.objective, run.cutoff)
        goes_on = True
        while goes_on and not run.can_prune(brancher.bound):
            if run.stopped:
                return [Node(brancher.bound, region)]
            with run.phase("search"):
                goes_on = brancher.advance(WORK_SLICE)
            self.search_a_share()
        run.count_iterations("nodes", 1)
        halves = None if run.can_prune(brancher.bound) else brancher.branch()
        self._prepared.offer(brancher)
        if halves is None:
            return [Node(brancher.bound)]
        return [Node(brancher.bound, half) for half in halves]


def branch_and_price(prepared: Prepared) -> None:
    run = prepared.run
    workers = [_Worker(prepared, index) for index in range(run.limits.threads)]
    workers[0].search_a_share()
    locations = prepared.best_locations()
    if run.stopped or locations is None:
        return
    price = _demand_duals(prepared, locations)
    root = workers[0].brancher.root(
        prepared.points.min(axis=0), prepared.points.max(axis=0), locations, price
    )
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


def _elders(prepared: Prepared) -> list[int]:
    """For each facility the previous one that is identical, or -1."""
    last: dict[tuple[float, bytes], int] = {}
    elders = []
    for facility, supply in enumerate(prepared.supply):
        kind = supply, prepared.cost[:, facility].tobytes()
        elders.append(last.get(kind, -1))
        last[kind] = facility
    return elders
