"""The heuristic for single sourcing, in which three searches take turns."""

import numpy as np

from ..._core.limits import UNLIMITED
from ..._searches.siting.local_search import LocalSearch
from ..._searches.siting.root import Root
from .regions import Regions
from .siting import WholeSiting

_PATIENCE = 100_000
"""This much work without a gain, for each pair of customer and site, counts as a stall."""
_MOST_PATIENCE = 5_000_000_000
_SHARES = (1, 1, 4)
"""The parts of the work that go to the three searches."""


class WholeSearch:
    """One thread's heuristic.

    1. Annealing on the problem with split demand proposes sets of sites, for ejection chains.
    2. Ejection chains go on from the incumbent's own assignment.
    3. The exact search improves regions of the incumbent, in both their sites and their customers.
    """

    def __init__(self, siting: WholeSiting, root: Root, worker: int) -> None:
        self._siting, self._annealing = siting, LocalSearch(siting, root, worker)
        self._regions, self.flows = Regions(siting, root, worker), self._annealing.flows
        self._spent, self._gained_at = [0, 0, 0], 0

    @property
    def work(self) -> int:
        return sum(self._spent)

    @property
    def stalled(self) -> bool:
        size = self._siting.echelons[0].unit_cost.size
        return self.work > 3 * self._gained_at + min(_PATIENCE * size, _MOST_PATIENCE)

    def advance(self, work: int, moves: int = UNLIMITED) -> int:
        """Give the search whose turn it is about this much work, and return the moves tried."""
        run = self._siting.run
        objective, before = run.objective, self._kernel_work()
        turn = 0 if run.solution is None else int(np.argmin(np.divide(self._spent, _SHARES)))
        if turn == 0:
            moves = self._annealing.advance(work, moves)
        else:
            with run.phase("heuristic"):
                moves = self._regions.advance(work) if turn == 2 else self._reassign(work)
        self._spent[turn] += max(self._kernel_work() - before, work // 8)
        if run.objective < objective:
            self._gained_at = self.work
        return max(moves, 1)

    def _reassign(self, work: int) -> int:
        siting = self._siting
        siting.improve(siting.best_state, siting.best_assignment, work)
        return 1

    def _kernel_work(self) -> int:
        return self._annealing.work + self._siting.chains.work + self._regions.work
