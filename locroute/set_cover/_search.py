"""The search behind all three methods: on all the clients, or on ever more of them."""

import functools
import math

import numpy as np

from locroute_kernels.arrays import Indices, States
from locroute_kernels.states import CLOSED

from .._core.run import Run
from .._searches.classic.choice import fixed_sites, offer, sites_near
from .._searches.classic.solution import Solution
from .._searches.covering.cover import Cover
from .._searches.covering.reach import has_more_pairs
from .._searches.covering.sample import ClientSample, add_stats, inner_cover
from .._searches.covering.search import Mode, Search
from .._searches.covering.start import FEW_PAIRS, incumbent_sites
from ._prepare import declare_short, instance_of, left_short
from ._problem import SetCover
from ._what_if import offer_completed

_MOST_PAIRS_AT_ONCE = 50_000_000
"""With more pairs within the radius, clients are added only once they are left short."""
_FIRST_CLIENTS = 5000
_FIRST_WORK, _STALLED_WORK = 100_000_000, 4_000_000_000
"""The work on each sample of clients at first; and that after which a heuristic gives up."""


def search(problem: SetCover, run: Run[Solution], mode: Mode) -> None:
    if (state := fixed_sites(problem, run)) is None:
        return
    start: Indices | None = incumbent_sites(run)
    if run.solution is None and len(problem._rules):
        start = sites_near(problem, run, incumbent_sites(run), problem.cost)
    if start is None:
        return
    run.report_bound(0.0)
    if run.solution is None and problem._distances.pair_count > FEW_PAIRS:
        offer(problem, run, np.flatnonzero(state != CLOSED))
    if has_more_pairs(problem._distances, problem.radius, _MOST_PAIRS_AT_ONCE):
        if not declare_short(problem, run):
            _search_on_samples(problem, run, mode, state, start)
    elif instance := instance_of(problem, run):
        cover = Cover(instance, state, problem._rules, run, functools.partial(offer, problem, run))
        if not (run.solution is None and run.proven and declare_short(problem, run)):
            Search(cover, mode, start).solve()


def _search_on_samples(
    problem: SetCover, run: Run[Solution], mode: Mode, state: States, start: Indices
) -> None:
    """Seek a better cover of a sample than the incumbent. Its bound holds for all the clients."""
    sample, work, rounds = ClientSample(problem._distances, _FIRST_CLIENTS), _FIRST_WORK, 0
    while instance := instance_of(problem, run, sample.clients):
        inner = run.subproblem(run.limits.gap, run.iterations_left)
        inner.objective, inner.bound = run.objective, run.bound
        cover, rounds = inner_cover(instance, state, problem._rules, inner), rounds + 1
        is_long = work > _STALLED_WORK
        Search(cover, mode, start, rounds << 20).solve(math.inf if is_long else work)
        add_stats(run, inner)
        run.report_bound(inner.bound)
        if inner.solution is None:
            if is_long:
                return
            work *= 2
        elif (is_short := left_short(problem, start := inner.solution.sites)).any():
            sample.add(is_short, problem._distances.nearest(start))
            offer_completed(problem, run, start)
        else:
            offer(problem, run, start)
        if run.stopped:
            return
