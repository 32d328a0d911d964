"""Anneals the routes from given sets of depots, on all threads, and keeps count of the effort."""

import functools
import math
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Ints, Mask
from locroute_kernels.routing.search import RouteSearch

from .._core.limits import UNLIMITED
from .._core.threads import in_parallel
from .._searches.route_annealing import Durations, distances_of, new_search
from ._prepare import Prepared
from ._routes import Routes

_STEPS_BETWEEN_POLLS = 250
"""Steps between two looks at the clock."""
_PILOT = 0.005
"""The part of the time in which the speed of the steps is measured."""

# Temperatures are in typical distances between neighbours.
FIRST_TEMPERATURE = 1.0
LAST_TEMPERATURE = 0.035

LOW_CEILING, HIGH_CEILING = 3.0, 1e6
"""The most that a penalty may grow to, as a multiple of its first value."""

_POOL_ROUTES, _POOL_STOPS = 100_000, 2_000_000
"""The most that each thread's pool holds, which takes about 15 MB."""

NO_ROUTES: Ints = np.empty(0, np.intc)


class Candidate(NamedTuple):
    """A set of depots in the race, with the best routes found for it."""

    depots: Mask
    sequence: Ints = NO_ROUTES
    score: float = math.inf
    """The routes' cost, with the penalty."""
    penalty: float = math.inf
    """On what the routes exceed their limits by. It is 0 if they are feasible."""
    replica: int = 0
    """Tells apart the independent runs on one set."""
    focus: Ints = NO_ROUTES
    """The customers around which the next annealing works. By default it is all of them."""


class Annealer:
    """One search for each thread, which offers its solutions to the run.

    Effort is counted in steps where it can be, so that a run repeats, and otherwise in seconds.
    """

    def __init__(self, prepared: Prepared, keeps_routes: bool) -> None:
        problem, run = prepared.problem, prepared.run
        self._prepared, self._run = prepared, run
        with run.phase("setup"):
            self._distances = distances_of(
                prepared.distance, prepared.depots, prepared.forbidden_cost
            )
            timing, durations = prepared.timing, None
            if timing is not None:
                usual = float(timing.visit.mean()) or timing.limit / prepared.customers
                durations = Durations(timing.legs, timing.arriving, timing.limit, usual)
        # A depot that may have to be paid for anyway saves nothing by running no route.
        self._searches = [
            new_search(
                self._distances,
                prepared.demand,
                (prepared.capacity, problem.depot_fixed_cost * ~prepared.rules.may_idle),
                None if prepared.one_tour else prepared.vehicle,
                problem.route_cost,
                run.limits.seed_of(worker),
                max_routes=prepared.max_routes,
                durations=durations,
            )
            for worker in range(run.limits.threads)
        ]
        if keeps_routes:
            for search in self._searches:
                search.keep_routes(_POOL_ROUTES, _POOL_STOPS, prepared.forbidden_cost)
        self.threads = len(self._searches)
        self._left: float | None = None
        """The steps left for each thread, or None if effort is in seconds."""
        self._deadline = math.inf

    def allow(self, steps: int | None, seconds: float | None = None) -> None:
        """Set the effort from now on. It is by default what is left of the run's."""
        run = self._run
        if steps is None and seconds is None and run.limits.iterations < UNLIMITED:
            steps = run.iterations_left
        self._left = None if steps is None else min(steps, run.iterations_left) / self.threads
        self._deadline = math.inf if seconds is None else run.seconds + seconds

    @property
    def effort_left(self) -> float:
        """For each thread."""
        if self._left is not None:
            return self._left
        return max(min(self._run.seconds_left, self._deadline - self._run.seconds), 0)

    @property
    def stopped(self) -> bool:
        return self._run.stopped or self._run.seconds >= self._deadline

    def pilot(self, candidate: Candidate, steps: int) -> float:
        """Find a first solution, and return the effort that a trial of these steps takes."""
        search, start = self._searches[0], self._run.seconds
        self._anneal(search, candidate, 0, 0)
        loaded = self._run.seconds
        made = 0
        timed_until = loaded + (_PILOT * self.effort_left if self._left is None else -math.inf)
        # First routes often overfill a depot, and the next ones may be a long way off.
        while not made or (
            made < steps
            and (search.best_value == math.inf or self._run.seconds < timed_until)
            and not self.stopped
        ):
            search.anneal(_STEPS_BETWEEN_POLLS, FIRST_TEMPERATURE * self._distances.typical)
            made += _STEPS_BETWEEN_POLLS
        self._offer(search, candidate.depots)
        if self._left is not None:
            return steps
        return loaded - start + (self._run.seconds - loaded) * steps / made

    def run_alone(self, candidate: Candidate, steps: int, temperature: float) -> Candidate:
        """Anneal it for these steps on the calling thread."""
        self._left, self._deadline = steps, math.inf
        return self._anneal(self._searches[0], candidate, steps, temperature)

    def run_each(
        self, candidates: list[Candidate], steps: int, temperature: float
    ) -> list[Candidate]:
        """Anneal one candidate on each thread for these steps, also if effort is in seconds."""
        annealed = list(candidates)
        if self._left is not None:
            steps = min(steps, math.ceil(self._left))
            self._left = max(self._left - steps, 0)

        def work(worker: int) -> None:
            annealed[worker] = self._anneal(
                self._searches[worker], candidates[worker], steps, temperature, in_steps=True
            )

        in_parallel(self._run, [functools.partial(work, at) for at in range(self.threads)])
        return annealed

    def routes(self, most: int) -> Routes:
        """Merge the threads' pools, and return the routes that were in the best plans."""
        pools = [search.pool.contents() for search in self._searches if search.pool is not None]
        if not pools:
            return Routes.of([])
        key, length, value, depot, size, stops = map(np.concatenate, zip(*pools, strict=True))
        by_key = np.lexsort((length, key))
        _, first = np.unique(key[by_key], return_index=True)
        best_value = np.minimum.reduceat(value[by_key], first)
        chosen = by_key[first][np.argsort(best_value, kind="stable")[:most]]
        return Routes(depot, np.append(0, size.cumsum()).astype(np.intc), stops)[chosen]

    def run_round(
        self, candidates: list[Candidate], effort: float, temperature: float, ceiling: float
    ) -> list[Candidate]:
        """Anneal each candidate for its share of the effort, and return them, the best first."""
        threads, annealed = self.threads, list(candidates)

        def work(worker: int) -> None:
            own = range(worker, len(candidates), threads)
            for index in own:
                if not self.stopped:
                    annealed[index] = self._anneal(
                        self._searches[worker],
                        candidates[index],
                        effort / len(own),
                        temperature,
                        ceiling,
                    )

        in_parallel(self._run, [functools.partial(work, worker) for worker in range(threads)])
        self._run.count("depot_sets", len(candidates))
        self._left = self._left and self._left - effort
        distinct = {
            (candidate.depots.tobytes(), candidate.replica): candidate
            for candidate in sorted(annealed, key=lambda a: -a.score)
        }
        return sorted(distinct.values(), key=lambda candidate: candidate.score)

    def _anneal(
        self,
        search: RouteSearch,
        candidate: Candidate,
        effort: float,
        temperature: float,
        ceiling: float = HIGH_CEILING,
        *,
        in_steps: bool = False,
    ) -> Candidate:
        """Cool from `temperature` to the last one, while the penalties' `ceiling` rises late."""
        run, start, steps = self._run, self._run.seconds, 0
        in_seconds = self._left is None and not in_steps
        # With durations of their own, the positions that would end the overtime need not be near.
        search.look_far(run.solution is None and self._prepared.problem.duration is not None)
        if search.pool is not None:  # the search itself leaves out the cost of these depots
            is_sunk = candidate.depots & self._prepared.rules.may_idle
            search.pool.sunk_cost = self._prepared.problem.depot_fixed_cost[is_sunk].sum()
        search.focus(candidate.focus)
        search.load(candidate.depots, candidate.sequence, len(candidate.focus) > 0)
        offered_at = start
        while not self.stopped:
            done = run.seconds - start if in_seconds else steps
            if done >= effort:
                break
            size = (
                _STEPS_BETWEEN_POLLS
                if in_seconds
                else min(_STEPS_BETWEEN_POLLS, math.ceil(min(effort / 10, effort - steps)))
            )
            search.anneal(
                size,
                self._distances.typical
                * temperature
                * (LAST_TEMPERATURE / temperature) ** (done / effort),
                ceiling * (HIGH_CEILING / ceiling) ** ((done / effort) ** 3),
            )
            run.count_iterations("steps", size)
            steps += size
            if in_seconds and run.seconds > offered_at + 1:
                offered_at = run.seconds
                self._offer(search, candidate.depots)
        self._offer(search, candidate.depots)
        score, sequence = search.outcome()
        is_feasible = search.best_value < math.inf
        penalty = 0 if is_feasible else max(score - search.current()[0], math.ulp(score))
        if self._prepared.has_rules:
            is_paid = self.paid_for(candidate.depots, sequence) & self._prepared.rules.may_idle
            score += self._prepared.problem.depot_fixed_cost[is_paid].sum()
        return candidate._replace(sequence=sequence, score=score, penalty=penalty, focus=NO_ROUTES)

    def paid_for(self, depots: Mask, sequence: Ints) -> Mask:
        """Return those of the depots that these routes use, and the idle ones that rules need."""
        is_used = np.isin(np.arange(len(depots)), sequence)
        needed = self._prepared.rules.completed(is_used, depots)
        return depots if needed is None else needed

    def without_unused_depots(self, candidate: Candidate) -> Candidate:
        """Keep only the depots that are paid for, or free."""
        depots = self.paid_for(candidate.depots, candidate.sequence)
        return candidate._replace(depots=depots | self._prepared.rules.is_free)

    def _offer(self, search: RouteSearch, depots: Mask) -> None:
        if self._run.improves(search.best_value):
            self._prepared.offer_sequence(search.outcome()[1], depots)
