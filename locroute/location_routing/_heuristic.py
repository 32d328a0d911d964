"""The heuristic: a race between sets of depots, in which the worse drop out round by round."""

import functools
import math
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Ints, Mask
from locroute_kernels.routing.search import RouteSearch

from .._core.limits import UNLIMITED
from .._core.threads import in_parallel
from .._searches.route_annealing import map_of, new_search
from ._depot_sets import promising_sets
from ._prepare import Prepared

_SLICE = 250
"""Steps between two looks at the clock."""
_TRIAL = 20
"""Steps for each customer that a set gets in the first round."""
_MOST_ARMS = 200
_ONE_IN = 3
"""Of the sets go on to the next round."""

# Parts of the effort.
_FIRST_ROUND = 0.15
_FINAL = 0.45

# Temperatures, in typical distances between neighbours.
_FIRST_HEAT = 1.0
_HEAT = 0.65
_COLD = 0.035


class Arm(NamedTuple):
    """A set of depots in the race, with the best routes found for it."""

    depots: Mask
    sequence: Ints = np.empty(0, np.intc)
    score: float = math.inf


class Race:
    """Effort is counted in steps where it can be, so that a run repeats, and else in seconds."""

    def __init__(self, prepared: Prepared) -> None:
        problem, run = prepared.problem, prepared.run
        self._prepared, self._run = prepared, run
        with run.phase("setup"):
            self._map = map_of(problem.distance, prepared.depots)
        self._searches = [
            new_search(
                self._map,
                prepared.demand,
                (prepared.capacity, problem.depot_fixed_cost),
                None if prepared.one_tour else prepared.vehicle,
                problem.route_cost,
                run.limits.seed_of(worker),
            )
            for worker in range(run.limits.threads)
        ]
        self._left: float | None = None

    def run(self, steps: int | None = None) -> None:
        """Use these steps, or else what is left of the run's iterations or of its time.

        With no steps at all it only builds first routes.
        """
        run, threads = self._run, len(self._searches)
        if steps is None and run.limits.iterations < UNLIMITED:
            steps = run.iterations_left
        self._left = None if steps is None else min(steps, run.iterations_left) / threads
        with run.phase("heuristic"):
            first = Arm(np.ones(self._prepared.depots, bool), self._prepared.best_sequence())
            trial = self._pilot(first)
            if run.stopped or self._left == 0:
                return
            count = int(min(_FIRST_ROUND * self._effort_left() * threads / trial, _MOST_ARMS)) + 1
            arms = [Arm(depots) for depots in promising_sets(self._prepared, count)]
            if best := run.solution:
                used = np.isin(np.arange(self._prepared.depots), best.depots)
                arms.append(Arm(used, self._prepared.best_sequence()))
            self._eliminate(arms or [first])

    def mend(self, arm: Arm) -> None:
        """Anneal these routes, cold, for as long as a trial in the first round."""
        self._left = _TRIAL * self._prepared.customers
        self._anneal(self._searches[0], arm, self._left, _COLD)

    def _effort_left(self) -> float:
        return self._run.seconds_left if self._left is None else self._left

    def _pilot(self, arm: Arm) -> float:
        """Get a first solution, and return the effort of one trial in the first round."""
        search, start = self._searches[0], self._run.seconds
        self._anneal(search, arm, 0, 0)
        loaded = self._run.seconds
        steps, made = _TRIAL * self._prepared.customers, 0
        # First routes often overfill a depot, and the next ones may be a long way off.
        while not made or (
            made < steps and search.best_value == math.inf and not self._run.stopped
        ):
            search.anneal(_SLICE, _FIRST_HEAT * self._map.step)
            made += _SLICE
        self._offer(search)
        if self._left is not None:
            return steps
        return loaded - start + (self._run.seconds - loaded) * steps / made

    def _eliminate(self, arms: list[Arm]) -> None:
        rounds = math.ceil(math.log(len(arms), _ONE_IN) - 1e-9)
        for played in range(rounds):
            share = (1 - _FINAL) / (rounds - played * (1 - _FINAL))
            arms = self._play(arms, share * self._effort_left(), _HEAT if played else _FIRST_HEAT)
            arms = arms[: math.ceil(len(arms) / _ONE_IN)]
        self._play(arms[:1] * len(self._searches), self._effort_left(), _HEAT)

    def _play(self, arms: list[Arm], effort: float, heat: float) -> list[Arm]:
        """Anneal each arm for its share of each thread's effort. Returns them, the best first."""
        threads, played = len(self._searches), list(arms)

        def work(worker: int) -> None:
            own = range(worker, len(arms), threads)
            for index in own:
                if not self._run.stopped:
                    played[index] = self._anneal(
                        self._searches[worker], arms[index], effort / len(own), heat
                    )

        in_parallel(self._run, [functools.partial(work, worker) for worker in range(threads)])
        self._run.count("depot_sets", len(arms))
        self._left = self._left and self._left - effort
        distinct = {arm.depots.tobytes(): arm for arm in sorted(played, key=lambda a: -a.score)}
        return sorted(distinct.values(), key=lambda arm: arm.score)

    def _anneal(self, search: RouteSearch, arm: Arm, effort: float, heat: float) -> Arm:
        run, start, steps = self._run, self._run.seconds, 0
        search.load(arm.depots, arm.sequence)
        offered_at = start
        while not run.stopped:
            done = run.seconds - start if self._left is None else steps
            if done >= effort:
                break
            size = (
                _SLICE
                if self._left is None
                else min(_SLICE, math.ceil(min(effort / 10, effort - steps)))
            )
            search.anneal(size, self._map.step * heat * (_COLD / heat) ** (done / effort))
            run.count_iterations("steps", size)
            steps += size
            if self._left is None and run.seconds > offered_at + 1:
                offered_at = run.seconds
                self._offer(search)
        self._offer(search)
        score, sequence = search.outcome()
        return Arm(arm.depots, sequence, score)

    def _offer(self, search: RouteSearch) -> None:
        if self._run.improves(search.best_value):
            self._prepared.offer_sequence(search.outcome()[1])
