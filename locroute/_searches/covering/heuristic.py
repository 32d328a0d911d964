"""One thread's local search on a cover, which is run in slices and reports to the run."""

import math
from collections.abc import Callable

import numpy as np

from locroute_kernels.arrays import Indices
from locroute_kernels.covering.annealing import Annealing
from locroute_kernels.covering.instance import ANY_COUNT
from locroute_kernels.covering.local_search import LocalSearch
from locroute_kernels.covering.relaxation import Relaxation
from locroute_kernels.covering.weighting import FlipSearch, SwapSearch

from ..._core.limits import UNLIMITED
from ..._core.scheduler import WORK_SLICE
from .cover import Cover
from .recombination import recombine
from .start import incumbent_sites

_FIRST_COOLINGS, _JOINED_COOLINGS = 3, 4
"""Recombination begins after so many coolings, and takes the sites of the last so many."""
_OFFER_WORK = 5000
"""The work between two offers, for each client. An offer's check takes about a tenth of that."""


class Walk:
    """It starts greedily from the problem's sites `start`. Its moves may count as iterations."""

    def __init__(self, cover: Cover, start: Indices, seed: int, *, counts_moves: bool) -> None:
        self._cover, self._counts_moves = cover, counts_moves
        self._search = _kind_for(cover)(cover.instance, cover.rules.rows, seed)
        self._search.start_from(cover.left_of(start))
        self._offered, self._offered_at = math.inf, 0
        self._coolings, self._recombined_at, self._recombination_work = _FIRST_COOLINGS, 0, 0
        self._offer()

    @property
    def work(self) -> int:
        return self._search.work + self._recombination_work

    def follow(self, relaxation: Relaxation) -> None:
        """Have annealing prefer the sites of low reduced cost."""
        if isinstance(self._search, Annealing):
            self._search.prefer(relaxation.ranked_sites())

    def advance(self, work: float, is_over: Callable[[], bool] = lambda: False) -> None:
        """Search for about this much work, or until the run stops or the turn `is_over`."""
        cover, run, search = self._cover, self._cover.run, self._search
        count = run.count_iterations if self._counts_moves else run.count
        end = self.work + work
        with run.phase("heuristic"):
            while self.work < end and not (run.stopped or is_over()):
                moves, before = UNLIMITED, search.moves
                if self._counts_moves:
                    moves = max(run.iterations_left // run.limits.threads, 1)
                enough = cover.value_of(run.bound) + 1e-12 * abs(run.bound)
                work = min(end - self.work, WORK_SLICE)
                search.run(math.ceil(work), moves, cover.strict_cutoff, enough)
                count("moves", search.moves - before)
                if search.best_value <= enough:
                    break
                if search.work > self._offered_at + _OFFER_WORK * cover.instance.clients:
                    self._offer()
                if isinstance(search, Annealing) and search.coolings > self._coolings:
                    self._recombine(search)
            self._offer()

    def _recombine(self, search: Annealing) -> None:
        """Join the incumbent with the last coolings, in half the work that they took."""
        cover, work = self._cover, (search.work - self._recombined_at) // 2
        if work > 2 * WORK_SLICE:
            self._offer()
            self._coolings, self._recombined_at = search.coolings, search.work
            best = cover.left_of(incumbent_sites(cover.run))
            sites = np.union1d(best, search.recent_sites(_JOINED_COOLINGS))
            self._recombination_work += recombine(cover, sites, work)

    def _offer(self) -> None:
        search = self._search
        if search.best_value < min(self._offered, self._cover.strict_cutoff):
            self._offered, self._offered_at = search.best_value, search.work
            self._cover.offer(search.best_sites)


def _kind_for(cover: Cover) -> type[LocalSearch]:
    instance, cost = cover.instance, cover.amounts
    if instance.is_maximal:
        return Annealing
    if instance.p != ANY_COUNT:
        return SwapSearch
    is_unicost = 0 < cost.min() == cost.max() and (instance.needs == 1).all()
    return SwapSearch if is_unicost and not len(cover.rules) else FlipSearch
