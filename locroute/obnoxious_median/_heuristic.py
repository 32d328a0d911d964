"""Method "heuristic": the exploring tabu search."""

import functools

from locroute_kernels.obnoxious.ruled_tabu import RuledTabuSearch
from locroute_kernels.obnoxious.tabu import TabuSearch

from .._core.limits import UNLIMITED
from .._core.scheduler import WORK_SLICE
from .._core.threads import in_parallel
from ._prepare import Prepared

_MOST_PATIENCE = 1_000_000_000


def tabu_search(prepared: Prepared) -> None:
    """Run an independent search on each thread."""
    workers = range(prepared.run.limits.threads)
    in_parallel(prepared.run, [functools.partial(_search, prepared, worker) for worker in workers])


class Tabu:
    """One thread's search, which is run in slices and reports to the run."""

    def __init__(self, prepared: Prepared, worker: int) -> None:
        self._prepared = prepared
        seed = prepared.run.limits.seed_of(worker)
        settings = *prepared.ranking, prepared.by_remoteness, prepared.problem.p, seed
        rows = prepared.rules.rows
        self._search = RuledTabuSearch(*settings, rows) if rows.count else TabuSearch(*settings)
        self._gained_at = 0
        if worker == 0 or rows.count:
            self.restart_from_incumbent()

    @property
    def work(self) -> int:
        return self._search.work

    def restart_from_incumbent(self) -> None:
        """Go on from the run's best solution."""
        self._search.start_from(self._prepared.best_sites)

    def advance(self, work: int, moves: int = UNLIMITED) -> int:
        """Search for about this much work, and return the moves made."""
        search, run = self._search, self._prepared.run
        value, before = search.best_value, search.moves
        with run.phase("heuristic"):
            search.run(work, moves)
        if search.best_value > value:
            self._gained_at = search.work
            self._prepared.offer(search.best_sites)
        return search.moves - before

    def stalled(self, sweeps: int) -> bool:
        """Return whether the search has stopped improving.

        That is so once the work since the last improvement exceeds all the work before it, by
        as much as `sweeps` passes over the distance matrix would take.
        """
        patience = sweeps * self._prepared.problem.distance.size + self._gained_at
        return self.work - self._gained_at > min(patience, _MOST_PATIENCE)

    def warm_up(self, sweeps: int) -> None:
        """Search until it stalls, to give an exact method a good first incumbent."""
        run, work = (
            self._prepared.run,
            min(WORK_SLICE, sweeps * self._prepared.problem.distance.size),
        )
        while not (run.stopped or self.stalled(sweeps)):
            run.count("moves", self.advance(work))


def _search(prepared: Prepared, worker: int) -> None:
    run, tabu = prepared.run, Tabu(prepared, worker)
    while not (run.stopped or (run.limits.until_stalled and tabu.stalled(5000))):
        run.count_iterations(
            "moves", tabu.advance(WORK_SLICE, run.iterations_left // run.limits.threads or 1)
        )
