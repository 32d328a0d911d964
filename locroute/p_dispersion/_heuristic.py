"""Method "heuristic": tabu search, and a short bisection for a bound."""

import functools

from locroute_kernels.dispersion.tabu import TabuSearch

from .._core.limits import UNLIMITED
from .._core.scheduler import WORK_SLICE
from .._core.threads import in_parallel
from ._bisection import Bisection
from ._prepare import Prepared
from ._threshold import MOST_SITES, sweep_order

_MOST_PATIENCE = 2_000_000_000
_BOUND_SHARE = 0.25
"""The bisection's work, as a part of that of the first thread's tabu search."""


class Tabu:
    """One thread's search, which is run in slices and reports to the run."""

    def __init__(self, prepared: Prepared, worker: int) -> None:
        problem, seed = prepared.problem, prepared.run.limits.seed_of(worker)
        rows = problem._rules.rows
        self._search = TabuSearch(prepared.separations, rows, prepared.state, problem.p, seed)
        self._prepared, self._gained_at = prepared, 0
        self._sweep = problem.p * (3 * problem._site_count + 200)
        """About the work of moving each open site once."""
        self._followed = -1.0

    @property
    def work(self) -> int:
        return self._search.work

    def advance(self, work: int, moves: int = UNLIMITED) -> int:
        """Search for about this much work, and return the moves made.

        If another search has found a better solution, it goes on from that.
        """
        search, prepared, before = self._search, self._prepared, self._search.moves
        if prepared.lower > self._followed:
            self._followed, self._gained_at = prepared.lower, search.work
            search.start_from(prepared.best_sites)
        with prepared.run.phase("heuristic"):
            search.run(work, moves)
        if search.best_value > self._followed:
            self._followed, self._gained_at = search.best_value, search.work
            prepared.offer(search.best_sites, search.best_value)
        return search.moves - before

    def stalled(self, sweeps: int) -> bool:
        """Return whether the search has stopped improving.

        That is so once the work since the last improvement exceeds all the work before it, by as
        much as moving each open site `sweeps` times would take.
        """
        patience = min(sweeps * self._sweep + self._gained_at, _MOST_PATIENCE)
        return self.work - self._gained_at > patience

    def improve(self, sweeps: int) -> None:
        """Search for as long as the last `sweeps` have improved the incumbent."""
        run, patience = self._prepared.run, min(sweeps * self._sweep, _MOST_PATIENCE // 10)
        self._gained_at = self.work
        while not run.stopped and self.work - self._gained_at < patience:
            run.count("moves", self.advance(min(WORK_SLICE, patience)))


def tabu_search(prepared: Prepared) -> None:
    """Run a search on each thread. They share the incumbent."""
    workers = range(prepared.run.limits.threads)
    in_parallel(prepared.run, [functools.partial(_search, prepared, worker) for worker in workers])


def _search(prepared: Prepared, worker: int) -> None:
    run, tabu = prepared.run, Tabu(prepared, worker)
    has_bisection = worker == 0 and prepared.problem._site_count <= MOST_SITES
    bisection = Bisection(prepared, sweep_order(prepared)) if has_bisection else None
    while not (run.stopped or (run.limits.until_stalled and tabu.stalled(5000))):
        moves = tabu.advance(WORK_SLICE, run.iterations_left // run.limits.threads or 1)
        while bisection and bisection.work < _BOUND_SHARE * tabu.work and not run.stopped:
            run.count("nodes", bisection.advance(WORK_SLICE))
        run.count_iterations("moves", moves)
