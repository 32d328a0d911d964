"""The heuristic: a race between sets of depots, in which the worse drop out round by round."""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Ints, Mask
from locroute_kernels.routing.search import RouteSearch

from .._core.limits import UNLIMITED
from .._core.threads import in_parallel
from .._searches.route_annealing import Durations, distances_of, new_search
from ._depot_sets import USUAL_PACE, neighbours, promising_sets
from ._prepare import Prepared

_STEPS_BETWEEN_POLLS = 250
"""Steps between two looks at the clock."""
_TRIAL = 20
"""Steps for each customer that a set gets in the first round."""
_LEAST_RESTRICTED_TRIAL = 400
"""Under limits or rules a trial has at least these steps, which its penalties need to rise."""
_MOST_CANDIDATES = 200
_MOST_RUNS = 9
_TRIALS_FOR_A_RUN = 5
"""An independent run on the same depots needs this many trials' effort to be worth its while."""
_ONE_IN = 3
"""One in this many sets goes on to the next round."""

# The parts of the whole effort that the first round and the winner's last annealing get.
_FIRST_ROUND = 0.15
_FINAL = 0.45
_DESCENT = 0.3
"""The most of what is left after the first round that trials of neighbouring sets get."""

# Temperatures, in typical distances between neighbours.
_FIRST_TEMPERATURE = 1.0
_LATER_TEMPERATURE = 0.65
_DESCENT_TEMPERATURE = 0.3
_LAST_TEMPERATURE = 0.035

_LOW_CEILING, _HIGH_CEILING = 3.0, 1e6
"""The most that a penalty may grow to, as a multiple of its first value."""

_PACE_TRIALS, _PACE_STEP = 4, 1.2
_PACE_TRIAL = 0.06
"""The most of the effort that each of those trials gets."""

_NO_ROUTES: Ints = np.empty(0, np.intc)


class Candidate(NamedTuple):
    """A set of depots in the race, with the best routes found for it."""

    depots: Mask
    sequence: Ints = _NO_ROUTES
    score: float = math.inf
    """The routes' cost, with the penalty."""
    penalty: float = math.inf
    """On what the routes exceed their limits by. It is 0 if they are feasible."""
    replica: int = 0
    """Tells apart the independent runs on one set."""


class Race:
    """Successive halving over sets of depots, each of which is judged by annealing its routes.

    Effort is counted in steps where it can be, so that a run repeats, and otherwise in seconds.

    Every set in the race meets the site rules. Under those, or under limits on the routes, it is
    hard to foresee which sets can serve everyone. So the sets next to the best one join the race
    after the first round, and sets without feasible routes get only some of the places in the next.
    """

    def __init__(self, prepared: Prepared) -> None:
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
        self._is_restricted = prepared.has_route_limits or prepared.has_rules
        self._trial_steps = max(
            _TRIAL * prepared.customers, _LEAST_RESTRICTED_TRIAL * self._is_restricted
        )
        self._left: float | None = None

    def run(self, steps: int | None = None) -> None:
        """Use these steps, or else what is left of the run's iterations or of its time.

        With no steps at all it only builds first routes.
        """
        run, threads = self._run, len(self._searches)
        if steps is None and run.limits.iterations < UNLIMITED:
            steps = run.iterations_left
        self._left = None if steps is None else min(steps, run.iterations_left) / threads
        if (depots := self._prepared.first_depots) is None:
            return
        with run.phase("heuristic"):
            first = Candidate(depots, self._prepared.best_sequence())
            trial = self._pilot(first)
            if self._prepared.has_route_limits and depots[self._prepared.max_routes > 0].all():
                self._seek_feasible_routes(first, trial)
            if run.stopped or self._left == 0:
                return
            count = (
                int(min(_FIRST_ROUND * self._effort_left() * threads / trial, _MOST_CANDIDATES)) + 1
            )
            self._eliminate(self._entrants(count, first, trial), trial)

    def _entrants(self, count: int, first: Candidate, trial: float) -> list[Candidate]:
        """Return up to `count` promising sets, and the incumbent's set with its routes.

        If every depot is free there is no set to choose, and independent runs race instead.
        """
        prepared, is_free = self._prepared, self._prepared.rules.is_free
        if is_free.all():
            runs = min(max(count // _TRIALS_FOR_A_RUN, 1), _MOST_RUNS)
            others = (Candidate(is_free, replica=number) for number in range(1, runs))
            return [Candidate(is_free, prepared.best_sequence()), *others]
        pace, tried = USUAL_PACE, dict[bytes, Candidate]()
        if prepared.timing is not None and prepared.max_routes.min() < prepared.customers:
            pace = self._find_pace(min(trial, _PACE_TRIAL * self._effort_left()), tried)
        sets = promising_sets(prepared, count, pace)
        candidates = [*tried.values(), *(Candidate(s) for s in sets if s.tobytes() not in tried)]
        if best := self._run.solution:
            used = np.isin(np.arange(prepared.depots), best.depots)
            candidates.append(Candidate(used | is_free, prepared.best_sequence()))
        elif self._is_restricted:
            candidates.append(first)
        return candidates or [first]

    def _find_pace(self, effort: float, tried: dict[bytes, Candidate]) -> float:
        """Bisect for the quickest pace at which the most promising set has routes enough.

        Each set gets this effort, and goes into `tried`.
        """
        too_quick, enough, pace, sequence = 0.0, math.inf, USUAL_PACE, _NO_ROUTES
        for _ in range(_PACE_TRIALS):
            if self._run.stopped or not (sets := promising_sets(self._prepared, 1, pace)):
                break
            if (key := sets[0].tobytes()) not in tried:
                [tried[key]] = self._run_round(
                    [Candidate(sets[0], sequence)], effort, _LATER_TEMPERATURE
                )
                sequence = tried[key].sequence
            too_quick, enough = (pace, enough) if tried[key].penalty else (too_quick, pace)
            if too_quick and enough < math.inf:
                pace = math.sqrt(too_quick * enough)
            else:
                pace *= _PACE_STEP if too_quick else 1 / _PACE_STEP
        return enough if enough < math.inf else pace

    def repair(self, candidate: Candidate) -> None:
        """Anneal these routes, cold, for as long as a trial in the first round."""
        self._left = self._trial_steps
        self._anneal(self._searches[0], candidate, self._left, _LAST_TEMPERATURE)

    def _effort_left(self) -> float:
        return self._run.seconds_left if self._left is None else self._left

    def _pilot(self, candidate: Candidate) -> float:
        """Find a first solution, and return the effort that one trial in the first round takes."""
        search, start = self._searches[0], self._run.seconds
        self._anneal(search, candidate, 0, 0)
        loaded = self._run.seconds
        steps, made = self._trial_steps, 0
        # First routes often overfill a depot, and the next ones may be a long way off.
        while not made or (
            made < steps and search.best_value == math.inf and not self._run.stopped
        ):
            search.anneal(_STEPS_BETWEEN_POLLS, _FIRST_TEMPERATURE * self._distances.typical)
            made += _STEPS_BETWEEN_POLLS
        self._offer(search, candidate.depots)
        if self._left is not None:
            return steps
        return loaded - start + (self._run.seconds - loaded) * steps / made

    def _seek_feasible_routes(self, candidate: Candidate, trial: float) -> None:
        """Anneal ever longer, until there is a solution or no effort is left.

        Every other run holds the penalties down at first. That finds the short routes which a
        tight limit needs, where high penalties are better at packing.
        """
        run, threads = self._run, len(self._searches)
        for attempt in itertools.count():
            if run.solution is not None or run.stopped or self._effort_left() <= 0:
                return
            effort = min(trial * 1.5**attempt, self._effort_left())
            ceiling = _LOW_CEILING if attempt % 2 else _HIGH_CEILING
            [candidate] = self._run_round(
                [candidate] * threads, effort, _FIRST_TEMPERATURE, ceiling
            )

    def _eliminate(self, candidates: list[Candidate], trial: float) -> None:
        rounds = math.ceil(math.log(len(candidates), _ONE_IN) - 1e-9)
        for finished in range(rounds):
            share = (1 - _FINAL) / (rounds - finished * (1 - _FINAL))
            candidates = self._run_round(
                candidates,
                share * self._effort_left(),
                _LATER_TEMPERATURE if finished else _FIRST_TEMPERATURE,
            )
            places = math.ceil(len(candidates) / _ONE_IN)
            if self._is_restricted:
                if not finished and not self._prepared.rules.is_free.all():
                    candidates = self._descend(candidates, trial)
                candidates = _feasible_first(candidates)
            candidates = candidates[:places]
        self._run_round(
            candidates[:1] * len(self._searches), self._effort_left(), _LATER_TEMPERATURE
        )

    def _descend(self, candidates: list[Candidate], trial: float) -> list[Candidate]:
        """Search locally among the sets of depots, and return the candidates with all those tried.

        Each neighbour of the best set gets one trial, which starts from that set's routes.
        """
        run, threads = self._run, len(self._searches)
        rng, reserve = np.random.default_rng(run.limits.seed), (1 - _DESCENT) * self._effort_left()
        tried = {candidate.depots.tobytes(): candidate for candidate in candidates}
        best, waiting = None, iter(list[Candidate]())
        while not run.stopped and self._effort_left() - trial > reserve:
            if best is not (best := _feasible_first(list(tried.values()))[0]):
                waiting = self._next_to(best, rng)
            fresh = (other for other in waiting if other.depots.tobytes() not in tried)
            if not (batch := list(itertools.islice(fresh, threads))):
                break
            for candidate in self._run_round(batch, trial, _DESCENT_TEMPERATURE):
                tried[candidate.depots.tobytes()] = candidate
        return list(tried.values())

    def _next_to(self, best: Candidate, rng: "np.random.Generator") -> Iterator[Candidate]:
        """Yield the neighbouring sets that may serve everyone, those that save fixed costs first.

        One that breaks a site rule is repaired. A depot that is swapped in takes over the routes of
        the one that goes.
        """
        prepared, rules = self._prepared, self._prepared.rules
        before = self._paid_for(best.depots, best.sequence) | rules.is_free
        sets = list(neighbours(prepared, before, rng))
        if not best.penalty:
            sets.sort(key=lambda depots: prepared.problem.depot_fixed_cost[depots].sum())
        for changed in sets:
            depots = rules.repaired(changed, changed != before) if prepared.has_rules else changed
            if depots is not None and prepared.may_suffice(depots := depots | rules.is_free):
                gone, new, sequence = before & ~depots, depots & ~before, best.sequence.copy()
                if gone.any() and new.any():
                    sequence[sequence == gone.argmax()] = new.argmax()
                yield Candidate(depots, sequence)

    def _run_round(
        self,
        candidates: list[Candidate],
        effort: float,
        temperature: float,
        ceiling: float = _HIGH_CEILING,
    ) -> list[Candidate]:
        """Anneal each candidate for its share of the effort, and return them, the best first."""
        threads, annealed = len(self._searches), list(candidates)

        def work(worker: int) -> None:
            own = range(worker, len(candidates), threads)
            for index in own:
                if not self._run.stopped:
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
        ceiling: float = _HIGH_CEILING,
    ) -> Candidate:
        """Cool from `temperature` to the last one, while the penalties' `ceiling` rises late."""
        run, start, steps = self._run, self._run.seconds, 0
        # With durations of their own, the positions that would end the overtime need not be near.
        search.look_far(run.solution is None and self._prepared.problem.duration is not None)
        search.load(candidate.depots, candidate.sequence)
        offered_at = start
        while not run.stopped:
            done = run.seconds - start if self._left is None else steps
            if done >= effort:
                break
            size = (
                _STEPS_BETWEEN_POLLS
                if self._left is None
                else min(_STEPS_BETWEEN_POLLS, math.ceil(min(effort / 10, effort - steps)))
            )
            search.anneal(
                size,
                self._distances.typical
                * temperature
                * (_LAST_TEMPERATURE / temperature) ** (done / effort),
                ceiling * (_HIGH_CEILING / ceiling) ** ((done / effort) ** 3),
            )
            run.count_iterations("steps", size)
            steps += size
            if self._left is None and run.seconds > offered_at + 1:
                offered_at = run.seconds
                self._offer(search, candidate.depots)
        self._offer(search, candidate.depots)
        score, sequence = search.outcome()
        is_feasible = search.best_value < math.inf
        penalty = 0 if is_feasible else max(score - search.current()[0], math.ulp(score))
        if self._prepared.has_rules:
            is_paid = self._paid_for(candidate.depots, sequence) & self._prepared.rules.may_idle
            score += self._prepared.problem.depot_fixed_cost[is_paid].sum()
        return candidate._replace(sequence=sequence, score=score, penalty=penalty)

    def _paid_for(self, depots: Mask, sequence: Ints) -> Mask:
        """Return those of the depots that these routes use, and the idle ones that rules need."""
        is_used = np.isin(np.arange(len(depots)), sequence)
        needed = self._prepared.rules.completed(is_used, depots)
        return depots if needed is None else needed

    def _offer(self, search: RouteSearch, depots: Mask) -> None:
        if self._run.improves(search.best_value):
            self._prepared.offer_sequence(search.outcome()[1], depots)


def _feasible_first(candidates: list[Candidate]) -> list[Candidate]:
    """Rank the feasible by cost. Every third place goes to a cheaper one that is nearly feasible.

    Its penalty says little about what feasible routes would cost, since there may be none.
    """
    feasible = sorted((each for each in candidates if not each.penalty), key=lambda c: c.score)
    to_beat = feasible[0].score if feasible else math.inf
    hopeful = [each for each in candidates if each.penalty and each.score < to_beat]
    hopeful.sort(key=lambda candidate: candidate.penalty)
    turns = itertools.zip_longest(feasible[::2], hopeful, feasible[1::2])
    return [each for turn in turns for each in turn if each is not None] or candidates
