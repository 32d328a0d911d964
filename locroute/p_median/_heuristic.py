"""Method "heuristic": the root's bound and roundings, and then annealing on every thread."""

import functools

from .._core.scheduler import WORK_SLICE
from .._core.threads import in_parallel
from ._root import Root

_PATIENCE = 30
"""A search has stalled once it has gone without a gain for so many times the root's work."""
_LEAST_PATIENCE, _MOST_PATIENCE = 20_000_000, 3_000_000_000


def anneal(root: Root) -> None:
    run = root.prepared.run
    workers = range(run.limits.threads)
    in_parallel(run, [functools.partial(_search, root, worker) for worker in workers])


def _search(root: Root, worker: int) -> None:
    run, annealer = root.prepared.run, root.new_annealer(worker)
    patience = min(max(_PATIENCE * root.work, _LEAST_PATIENCE), _MOST_PATIENCE)
    while not (run.stopped or (run.limits.until_stalled and annealer.has_stalled(patience))):
        sweeps = run.iterations_left // run.limits.threads or 1
        run.count_iterations("moves", annealer.advance(WORK_SLICE, sweeps))
