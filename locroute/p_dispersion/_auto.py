"""Method "auto": tabu search, and a proof that no p sites are farther apart than its best."""

import functools

from .._core.scheduler import WORK_SLICE
from .._core.threads import in_parallel
from ._bisection import Bisection
from ._heuristic import Tabu, tabu_search
from ._prepare import Prepared
from ._threshold import MOST_SITES, Threshold, sweep_order

_BOUND_SHARE = 0.15
"""The bisection's work, as a part of all other. It serves only a run that ends without a proof."""
_NARROW_GAP = 1e-4
"""Up to this gap, a proof of the exact optimum costs hardly more."""


def search_thresholds(prepared: Prepared) -> None:
    if prepared.problem._site_count > MOST_SITES:
        tabu_search(prepared)
    else:
        _Search(prepared).run()


class _Search:
    """Works in rounds of a few ms, in which the threads share the open nodes of one threshold.

    That threshold is the incumbent's separation. Dominance holds only for the graph in which it was
    found, so each better solution starts the proof anew.
    """

    def __init__(self, prepared: Prepared) -> None:
        self._prepared, self._run, self._order = prepared, prepared.run, sweep_order(prepared)
        self._tabus = [Tabu(prepared, worker) for worker in range(prepared.run.limits.threads)]
        self._bisection = Bisection(prepared, self._order)
        self._proof_work = 0

    def run(self) -> None:
        prepared, run = self._prepared, self._run
        while not run.stopped:
            in_parallel(run, [functools.partial(tabu.improve, 100) for tabu in self._tabus])
            if run.stopped:
                return
            lower, threshold = prepared.lower, Threshold(prepared, self._order, self._to_refute())
            while not (threshold.conclude() or run.stopped) and prepared.lower == lower:
                self._round(threshold)

    def _to_refute(self) -> float:
        """Return the incumbent's separation, or a larger one that is still within a wide gap."""
        prepared, gap = self._prepared, self._run.limits.gap
        wider = min(prepared.lower * (1 + 0.999 * gap), prepared.metric.largest_finite)
        if prepared.metric.has_coordinates:  # a separation is a square
            wider *= 1 + 0.999 * gap
        is_enough = self._run.can_prune(prepared.metric.distance_at(wider * (1 + 1e-9)))
        return (
            wider if gap > _NARROW_GAP and is_enough and wider < prepared.upper else prepared.lower
        )

    def _round(self, threshold: Threshold) -> None:
        run, before = self._run, threshold.work
        nodes = run.iterations_left // len(self._tabus) or 1
        if not threshold.is_set_up:
            threshold.set_up()
        turns = range(min(len(self._tabus), run.iterations_left))
        in_parallel(run, [functools.partial(self._turn, threshold, at, nodes) for at in turns])
        self._proof_work += (threshold.work - before) // len(self._tabus)
        due = _BOUND_SHARE * (self._proof_work + self._tabus[0].work) - WORK_SLICE
        while self._bisection.work < due and not run.stopped:
            run.count_iterations("nodes", self._bisection.advance(WORK_SLICE, run.iterations_left))

    def _turn(self, threshold: Threshold, worker: int, nodes: int) -> None:
        run, tabu = self._run, self._tabus[worker]
        run.count_iterations("nodes", threshold.search(worker, 2 * WORK_SLICE, nodes))
        if tabu.work < self._proof_work * (0.15 if tabu.stalled(1000) else 1.0) and not run.stopped:
            run.count("moves", tabu.advance(2 * WORK_SLICE))
