"""The heuristic: a race between sets of depots, in which the worse drop out round by round."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from locroute_kernels.arrays import Mask

from ._annealer import (
    FIRST_TEMPERATURE,
    HIGH_CEILING,
    LAST_TEMPERATURE,
    LOW_CEILING,
    NO_ROUTES,
    Annealer,
    Candidate,
)
from ._depot_sets import USUAL_PACE, neighbours, promising_sets
from ._evolution import Population
from ._prepare import Prepared
from ._routes import Routes
from ._solution import Route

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

_EVOLUTION_STEPS = 1500
"""Steps for each customer from which evolution beats one annealing. Over 200 need more."""
_LEAST_ROUTES = 4
"""With fewer routes, plans have too little to exchange."""
# The parts of the whole effort that the race, the founders and the last annealing get in that case.
_SHORTER_RACE, _FOUNDERS, _POLISH = 0.25, 0.25, 0.04
_FOUNDING_SETS = (0, 1, 2, 0, 3, 1, 0)
"""The founders' sets, by their rank in the race."""
_FOUNDING_MARGIN = 0.025
"""A set founds no plan if it ended the race worse than the best by this part."""

# Temperatures, in typical distances between neighbours.
_LATER_TEMPERATURE = 0.65
_COOL_TEMPERATURE = 0.3

_PACE_TRIALS, _PACE_STEP = 4, 1.2
_PACE_TRIAL = 0.06
"""The most of the effort that each of those trials gets."""


class Race:
    """Successive halving over sets of depots, each of which is judged by annealing its routes.

    With effort enough, the race is cut short, and plans on its best sets evolve in a `Population`.

    A race may be run several times. The sets that did best then enter again, with their routes,
    but a run that is short beside the earlier ones only works on the plans that those left.
    If it `keeps_routes`, it collects a pool of those that it meets in good plans.

    Every set in the race meets the site rules. Under those, or under limits on the routes, it is
    hard to foresee which sets can serve everyone. So the sets next to the best one join the race
    after the first round, and sets without feasible routes get only some of the places in the next.
    """

    def __init__(self, prepared: Prepared, *, keeps_routes: bool = False) -> None:
        self._prepared, self._run = prepared, prepared.run
        self._annealer = Annealer(prepared, keeps_routes)
        self._is_restricted = prepared.has_route_limits or prepared.has_rules
        self._trial_steps = max(
            _TRIAL * prepared.customers, _LEAST_RESTRICTED_TRIAL * self._is_restricted
        )
        self._known: dict[bytes, Candidate] = {}
        """The best outcome so far for each set of depots that feasible routes have used."""
        self._population = Population(prepared, self._annealer)
        self._steps_spent = 0.0

    def run(self, steps: int | None = None, *, seconds: float | None = None) -> None:
        """Use these steps or seconds, or else what is left of the run's iterations or of its time.

        With both, it plans by the steps and breaks off after the seconds. With no steps at all it
        only builds first routes.
        """
        annealer = self._annealer
        annealer.allow(steps, seconds)
        if (depots := self._prepared.first_depots) is None:
            return
        with self._run.phase("heuristic"):
            first = Candidate(depots, self._prepared.best_sequence())
            trial = annealer.pilot(first, self._trial_steps)
            if self._prepared.has_route_limits and depots[self._prepared.max_routes > 0].all():
                self._seek_feasible_routes(first, trial)
            if annealer.stopped or annealer.effort_left == 0:
                return
            self._spend(first, trial)

    def _spend(self, first: Candidate, trial: float) -> None:
        """Divide the effort between the race of the sets, the evolution and a last annealing."""
        annealer, whole = self._annealer, self._annealer.effort_left
        trials = whole * annealer.threads / trial
        steps, temperature = trials * self._trial_steps, _COOL_TEMPERATURE
        if steps <= self._steps_spent / 2 and (winner := self._incumbent()) is not None:
            winner = self._evolve([winner], whole)
        elif self._has_room_to_evolve(steps):
            entrants = self._entrants(_FIRST_ROUND / 2 * trials, first, trial)
            winner = self._eliminate(entrants, trial, 0, (1 - _SHORTER_RACE) * whole)
            winner = self._evolve(self._founders(winner, _FOUNDERS * whole), whole)
        else:
            entrants = self._entrants(_FIRST_ROUND * trials, first, trial)
            winner, temperature = self._eliminate(entrants, trial, _FINAL, 0), _LATER_TEMPERATURE
        self._round([winner] * annealer.threads, annealer.effort_left, temperature)
        self._steps_spent += steps

    def _has_room_to_evolve(self, steps: float) -> bool:
        prepared, count = self._prepared, self._prepared.customers
        has_routes = not prepared.one_tour and prepared.fewest_routes >= _LEAST_ROUTES
        return has_routes and count * _EVOLUTION_STEPS * max(count / 200, 1) <= steps < math.inf

    def _founders(self, winner: Candidate, effort: float) -> list[Candidate]:
        """Return the best plans of the race, and new ones on their sets from independent runs."""
        ranked = self._ranked() or [winner]
        ranked = [each for each in ranked if each.score <= (1 + _FOUNDING_MARGIN) * ranked[0].score]
        fresh = [
            Candidate(ranked[rank % len(ranked)].depots, replica=number)
            for number, rank in enumerate(_FOUNDING_SETS)
        ]
        effort = min(effort, self._annealer.effort_left)
        return ranked[: max(_FOUNDING_SETS) + 1] + self._round(fresh, effort, FIRST_TEMPERATURE)

    def _evolve(self, newcomers: list[Candidate], whole: float) -> Candidate:
        """Add these plans to the population, breed it, and return its best."""
        for candidate in newcomers:
            self._population.admit(candidate)
        self._population.evolve(_POLISH * whole)
        return self._population.best or newcomers[0]

    def _ranked(self) -> list[Candidate]:
        return sorted(self._known.values(), key=lambda candidate: candidate.score)

    def _incumbent(self) -> Candidate | None:
        if (best := self._run.solution) is None:
            return None
        prepared = self._prepared
        depots = np.isin(np.arange(prepared.depots), best.depots) | prepared.rules.is_free
        return Candidate(depots, prepared.best_sequence(), self._run.objective, 0)

    def try_depots(self, depots: Mask, start: Routes, steps: int) -> float:
        """Anneal on just these depots. Return the cost reached, or infinity if none is feasible.

        The routes to start from may leave customers out, and only a customer's first visit counts.
        """
        prepared = self._prepared
        if self._run.stopped or not prepared.may_suffice(depots):
            return math.inf
        seen, routes = set[int](), []
        for depot, stops in start[depots[start.depot]]:
            if fresh := tuple(stop for stop in dict.fromkeys(stops) if stop not in seen):
                routes.append(Route(depot, fresh))
                seen.update(fresh)
        with self._run.phase("heuristic"):
            candidate = Candidate(depots.copy(), prepared.sequence_of(routes))
            steps = min(steps, self._run.iterations_left)
            found = self._annealer.run_alone(candidate, steps, _LATER_TEMPERATURE)
        paid_for = self._annealer.paid_for(depots, found.sequence)
        if (
            found.penalty
            or found.score >= prepared.forbidden_cost
            or not prepared.rules.stated.are_met(paid_for)
        ):
            return math.inf
        self._remember(found)
        return float(found.score)

    def repair(self, candidate: Candidate) -> None:
        """Anneal these routes, cold, for as long as a trial in the first round."""
        self._annealer.run_alone(candidate, self._trial_steps, LAST_TEMPERATURE)

    def routes(self, most: int) -> Routes:
        """Return up to `most` routes of the pool, those from the best plans first.

        Each is feasible by itself, and in the cheapest order met for its depot and customers.
        """
        return self._annealer.routes(most)

    def _round(
        self,
        candidates: list[Candidate],
        effort: float,
        temperature: float,
        ceiling: float = HIGH_CEILING,
    ) -> list[Candidate]:
        annealed = self._annealer.run_round(candidates, effort, temperature, ceiling)
        for candidate in annealed:
            self._remember(candidate)
        return annealed

    def _remember(self, candidate: Candidate) -> None:
        if not candidate.penalty:
            candidate = self._annealer.without_unused_depots(candidate)
            known = self._known.setdefault(key := candidate.depots.tobytes(), candidate)
            self._known[key] = min(known, candidate, key=lambda each: each.score)

    def _entrants(self, trials: float, first: Candidate, trial: float) -> list[Candidate]:
        """Return a promising set for each trial, the best of earlier races, and the incumbent's.

        If every depot is free there is no set to choose, and independent runs race instead.
        """
        prepared, is_free = self._prepared, self._prepared.rules.is_free
        count = int(min(trials, _MOST_CANDIDATES)) + 1
        if is_free.all():
            runs = min(max(count // _TRIALS_FOR_A_RUN, 1), _MOST_RUNS)
            others = (Candidate(is_free, replica=number) for number in range(1, runs))
            return [Candidate(is_free, prepared.best_sequence()), *others]
        earlier = self._ranked()
        pace, tried = USUAL_PACE, dict[bytes, Candidate]()
        if prepared.timing is not None and prepared.max_routes.min() < prepared.customers:
            pace = self._find_pace(min(trial, _PACE_TRIAL * self._annealer.effort_left), tried)
        sets = promising_sets(prepared, count, pace)
        for candidate in earlier[: count // _ONE_IN]:
            tried.setdefault(candidate.depots.tobytes(), candidate)
        for depots in sets:
            tried.setdefault(key := depots.tobytes(), self._known.get(key, Candidate(depots)))
        candidates = list(tried.values())
        if incumbent := self._incumbent():
            candidates.append(incumbent)
        elif self._is_restricted:
            candidates.append(first)
        return candidates or [first]

    def _find_pace(self, effort: float, tried: dict[bytes, Candidate]) -> float:
        """Bisect for the quickest pace at which the most promising set has routes enough.

        Each set gets this effort, and goes into `tried`.
        """
        too_quick, enough, pace, sequence = 0.0, math.inf, USUAL_PACE, NO_ROUTES
        for _ in range(_PACE_TRIALS):
            if self._annealer.stopped or not (sets := promising_sets(self._prepared, 1, pace)):
                break
            if (key := sets[0].tobytes()) not in tried:
                [tried[key]] = self._round(
                    [Candidate(sets[0], sequence)], effort, _LATER_TEMPERATURE
                )
                sequence = tried[key].sequence
            too_quick, enough = (pace, enough) if tried[key].penalty else (too_quick, pace)
            if too_quick and enough < math.inf:
                pace = math.sqrt(too_quick * enough)
            else:
                pace *= _PACE_STEP if too_quick else 1 / _PACE_STEP
        return enough if enough < math.inf else pace

    def _seek_feasible_routes(self, candidate: Candidate, trial: float) -> None:
        """Anneal ever longer, until there is a solution or no effort is left.

        Every other run holds the penalties down at first. That finds the short routes which a
        tight limit needs, where high penalties are better at packing.
        """
        run, threads = self._run, self._annealer.threads
        for attempt in itertools.count():
            if (
                run.solution is not None
                or self._annealer.stopped
                or self._annealer.effort_left <= 0
            ):
                return
            effort = min(trial * 1.5**attempt, self._annealer.effort_left)
            ceiling = LOW_CEILING if attempt % 2 else HIGH_CEILING
            [candidate] = self._round([candidate] * threads, effort, FIRST_TEMPERATURE, ceiling)

    def _eliminate(
        self, candidates: list[Candidate], trial: float, final: float, reserve: float
    ) -> Candidate:
        """Return the winner. The `reserve` is left over, and about the `final` part of the rest."""
        rounds = math.ceil(math.log(len(candidates), _ONE_IN) - 1e-9)
        for finished in range(rounds):
            share = (1 - final) / (rounds - finished * (1 - final))
            candidates = self._round(
                candidates,
                share * max(self._annealer.effort_left - reserve, 0),
                _LATER_TEMPERATURE if finished else FIRST_TEMPERATURE,
            )
            places = math.ceil(len(candidates) / _ONE_IN)
            if self._is_restricted:
                if not finished and not self._prepared.rules.is_free.all():
                    candidates = self._descend(candidates, trial)
                candidates = _feasible_first(candidates)
            candidates = candidates[:places]
        return candidates[0]

    def _descend(self, candidates: list[Candidate], trial: float) -> list[Candidate]:
        """Search locally among the sets of depots, and return the candidates with all those tried.

        Each neighbour of the best set gets one trial, which starts from that set's routes.
        """
        run, threads = self._run, self._annealer.threads
        rng, reserve = (
            np.random.default_rng(run.limits.seed),
            (1 - _DESCENT) * self._annealer.effort_left,
        )
        tried = {candidate.depots.tobytes(): candidate for candidate in candidates}
        best, waiting = None, iter(list[Candidate]())
        while not self._annealer.stopped and self._annealer.effort_left - trial > reserve:
            if best is not (best := _feasible_first(list(tried.values()))[0]):
                waiting = self._next_to(best, rng)
            fresh = (other for other in waiting if other.depots.tobytes() not in tried)
            if not (batch := list(itertools.islice(fresh, threads))):
                break
            for candidate in self._round(batch, trial, _COOL_TEMPERATURE):
                tried[candidate.depots.tobytes()] = candidate
        return list(tried.values())

    def _next_to(self, best: Candidate, rng: np.random.Generator) -> Iterator[Candidate]:
        """Yield the neighbouring sets that may serve everyone, those that save fixed costs first.

        One that breaks a site rule is repaired. A depot that is swapped in takes over the routes of
        the one that goes.
        """
        prepared, rules = self._prepared, self._prepared.rules
        before = self._annealer.paid_for(best.depots, best.sequence) | rules.is_free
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
