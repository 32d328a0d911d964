"""Branch-and-price on the facilities' boxes in the plane."""

import numpy as np

from locroute_kernels.allocation.branching import Brancher, Region

from .._core.pace import SLICE, Pace
from .._core.tree import Node, Tree
from ..kernels import transportation
from ._prepare import Prepared
from ._search import Searcher

MOST_ROWS = 800
"""Customers and facilities together. The master's dense inverse grows with the square."""

_HEURISTIC_SHARE = 0.1


class _Worker:
    def __init__(self, prepared: Prepared, index: int) -> None:
        self._prepared, self._run = prepared, prepared.run
        self.brancher = Brancher(prepared.instance, _elders(prepared))
        self._pace = Pace(prepared.run, self.brancher, Searcher(prepared, index))
        self._head_start = 3000 * prepared.cost.size + 100_000 * len(prepared.supply) + SLICE // 4

    def search_a_share(self) -> None:
        self._pace.give_heuristic_its_share(_HEURISTIC_SHARE, self._head_start)

    def __call__(self, bound: float, region: Region) -> list[Node[Region]]:
        run, brancher = self._run, self.brancher
        if run.stopped:
            return [Node(bound, region)]
        brancher.start(region, run.objective, run.cutoff)
        goes_on = True
        while goes_on and not run.discards(brancher.bound):
            if run.stopped:
                return [Node(brancher.bound, region)]
            with run.phase("search"):
                goes_on = brancher.advance(SLICE)
            self.search_a_share()
        run.spend("nodes", 1)
        halves = None if run.discards(brancher.bound) else brancher.branch()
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
    flows = transportation(prepared.rates(locations), prepared.demand, prepared.supply)
    price = np.maximum(flows.customer_dual, 0)
    root = workers[0].brancher.root(
        prepared.points.min(axis=0), prepared.points.max(axis=0), locations, price
    )
    rows, facilities = sum(prepared.cost.shape), len(prepared.supply)
    size = rows * (100 + 32 * rows // facilities) + 2 * prepared.cost.nbytes
    Tree(run, root, node_bytes=size).search(workers)


def _elders(prepared: Prepared) -> list[int]:
    """For each facility the previous one that is identical, or -1."""
    last: dict[tuple[float, bytes], int] = {}
    elders = []
    for facility, supply in enumerate(prepared.supply):
        kind = supply, prepared.cost[:, facility].tobytes()
        elders.append(last.get(kind, -1))
        last[kind] = facility
    return elders
