"""The heuristic: Cooper's inside a search that swaps and relocates facilities."""

import functools

import numpy as np

from locroute_kernels.allocation.annealing import Annealing

from .._core.limits import UNLIMITED
from .._core.scheduler import WORK_SLICE
from .._core.threads import in_parallel
from ._prepare import Prepared


class LocalSearch:
    """One thread's search. It starts from the best solution, or else from random customers."""

    def __init__(self, prepared: Prepared, worker: int) -> None:
        self._prepared, self._run = prepared, prepared.run
        self._free = int(np.count_nonzero(~prepared.is_pinned))
        seed, locations = self._run.limits.seed_of(worker), prepared.best_locations()
        if locations is None:
            points = np.random.default_rng(seed).permutation(np.unique(prepared.points, axis=0))
            locations = prepared.with_pins(np.resize(points, (len(prepared.supply), 2)))
        self._search = Annealing(prepared.instance, locations, seed)
        prepared.offer(self._search)

    @property
    def work(self) -> int:
        return self._search.work

    @property
    def stalled(self) -> bool:
        patience = max(self._search.moves_at_best, 400 * self._free)
        return self._search.moves > self._search.moves_at_best + patience

    def restart(self) -> None:
        """Go on from the incumbent."""
        locations = self._prepared.best_locations()
        assert locations is not None
        self._search.move_to(locations)

    def advance(self, work: int, moves: int = UNLIMITED) -> int:
        with self._run.phase("heuristic"):
            made = self._search.advance(work, moves)
        self._prepared.offer(self._search)
        return made


def search(prepared: Prepared, until_stalled: bool) -> None:
    """Independent searches, one on each thread."""
    run = prepared.run

    def work(worker: int) -> None:
        local = LocalSearch(prepared, worker)
        while not (run.stopped or (until_stalled and local.stalled)):
            run.count_iterations("moves", local.advance(WORK_SLICE, run.iterations_left))

    in_parallel(run, [functools.partial(work, worker) for worker in range(run.limits.threads)])
