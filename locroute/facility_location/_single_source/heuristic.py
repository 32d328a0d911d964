"""The heuristic for single sourcing, in which three searches take turns."""

import numpy as np

from locroute_kernels.arrays import Floats, States

from ..._core.limits import UNLIMITED
from ..._searches.siting.local_search import LocalSearch
from ..._searches.siting.root import Root
from .regions import Regions
from .siting import WholeSiting

_PATIENCE = 100_000
"""This much work without a gain, for each pair of customer and site, counts as a stall."""
_MOST_PATIENCE = 5_000_000_000
_SHARES = (1, 2, 3)
"""The parts of the work that go to the three searches."""
_GAIN, _HEAD_START = 0.03, 10
"""While new sets close this part of their gap, the annealing gets this many times its share."""
_RETRIES, _LONGEST_RETRY = 30, 50_000_000
"""One return gets the work of all returns so far, over the first number, up to the second."""
_SHORTEST_RETRY = 5000
"""It gets at least this much for each customer."""
_OTHER_SETS = 0.75
"""The part of the returns that go to other sets than the incumbent's."""


class WholeSearch:
    """One thread's heuristic.

    1. Annealing on the problem with split demand proposes sets of sites, for ejection chains.
    2. Ejection chains return to the best of those sets, with ever more work.
    3. The exact search improves regions of the incumbent, in both their sites and their customers.
    """

    def __init__(self, siting: WholeSiting, root: Root, worker: int) -> None:
        self._siting, self._annealing = siting, LocalSearch(siting, root, worker)
        self._regions, self.flows = Regions(siting, root, worker), self._annealing.flows
        self._rng = np.random.default_rng([siting.run.limits.seed, worker])
        self._spent = [0, 0, 0]
        self.work = self._gained_at = self._set_gained_at = 0

    @property
    def stalled(self) -> bool:
        size = self._siting.echelons[0].unit_cost.size
        return self.work > 3 * self._gained_at + min(_PATIENCE * size, _MOST_PATIENCE)

    def suggest(self, state: States, price: Floats) -> None:
        """The tree's nodes round their own solutions."""

    def advance(self, work: int, moves: int = UNLIMITED) -> int:
        """Give the search whose turn it is about this much work, and return the moves tried."""
        run = self._siting.run
        objective, before = run.objective, self._kernel_work()
        searches = 2 if run.solution is None else 3
        turn = int(np.argmin(np.divide(self._spent, _SHARES)[:searches]))
        least = self._siting.tried.least_bound
        with run.phase("heuristic"):
            if turn == 0:
                moves = self._annealing.advance(work, moves)
            else:
                moves = self._regions.advance(work) if turn == 2 else self._reassign(work)
        spent = max(self._kernel_work() - before, work // 8)
        self.work += spent
        if self._siting.tried.least_bound < least - _GAIN * (least - run.bound):
            self._set_gained_at = self._annealing.work
        # While the sets still improve, work on any of them would soon be outdated.
        is_early = turn == 0 and self._annealing.work < 2 * self._set_gained_at
        self._spent[turn] += spent // _HEAD_START if is_early else spent
        if run.objective < objective:
            self._gained_at = self.work
        return max(moves, 1)

    def _reassign(self, work: int) -> int:
        """Give a promising set of sites a longer search, or now and then the incumbent's own.

        The set's spare capacity must be at least a random part of the incumbent's. While there is
        none, all the sites together stand in for it.
        """
        siting, total, best = self._siting, self._siting.demand.sum(), self._siting.best_state
        effort = max(
            work,
            min(self._spent[1] // _RETRIES, _LONGEST_RETRY),
            _SHORTEST_RETRY * len(siting.demand),
        )
        least_capacity = total + self._rng.uniform(0, 1.2) * (siting.capacity_of(best) - total)
        state = None
        if self._rng.random() < _OTHER_SETS:
            state = siting.tried.take(siting.cutoff, least_capacity, effort)
        if state is None and siting.run.solution is not None:
            siting.improve(best, siting.best_assignment, effort)
        elif siting.allows(state := best if state is None else state):
            self.flows.cost(state)
            siting.improve(state, siting.rounded(self.flows), effort)
        return 1

    def _kernel_work(self) -> int:
        return self._annealing.work + self._siting.chains.work + self._regions.work
