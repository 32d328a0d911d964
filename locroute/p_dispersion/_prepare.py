"""What every method starts from: the separations, a first solution and a first bound."""

import math
import threading

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Ints, Mask, States
from locroute_kernels.states import FREE, OPEN

from .._core.forcing import NO_SITES
from .._core.run import Run
from .._core.tolerances import ROUNDING
from .._searches.classic.check import check
from .._searches.classic.choice import all_rules, exactly_p, fixed_sites, offer, only_choice
from .._searches.classic.solution import Solution
from .._searches.rule_conflict import first_sites
from ._problem import PDispersion
from ._separations import Metric

_PAIRS_BETWEEN_POLLS = 1 << 20


class Prepared:
    """A run's incumbent and bound as separations, which the searches compare exactly."""

    def __init__(self, problem: PDispersion, run: Run[Solution], state: States) -> None:
        self.problem, self.run, self.state, self.metric = problem, run, state, Metric(problem)
        self.separations = self.metric.separations
        self.fixed_open = np.flatnonzero(state == OPEN)
        self.to_fixed = np.full(len(state), np.inf)
        """Shape (sites,). Each site's separation from the nearest other that is fixed open."""
        self.best_sites: Indices | Ints = self.fixed_open
        self.lower, self.upper = -math.inf, self.metric.largest
        """The least separation among `best_sites`, and one that no solution exceeds."""
        self._lock = threading.Lock()

    def offer(self, sites: Indices | Ints, separation: float | None = None) -> bool:
        """Report these p sites if they are better. Return False if they break a rule."""
        if separation is not None and separation <= self.lower:
            return True
        solution = Solution(sites=np.sort(sites))
        if not (found := check(self.problem, solution)):
            return False
        self.run.report_solution(found.objective, solution)
        if separation is None:
            separation = self._least_among(sites)
        with self._lock:
            if separation > self.lower:
                self.best_sites, self.lower = sites, separation
        self.report_upper(self.upper)
        return True

    def report_upper(self, separation: float) -> None:
        """Take note that no solution exceeds both this separation and the incumbent's."""
        with self._lock:
            self.upper = min(self.upper, separation)
        if self.upper <= self.lower:
            self.run.report_bound(self.run.objective)
        else:
            margin = ROUNDING * self.metric.has_coordinates
            self.run.report_bound(self.metric.distance_at(self.upper * (1 + margin)))

    def _least_among(self, sites: Indices | Ints) -> float:
        """Once the run has stopped this gives up, and returns a value that is no better."""
        (separations, among), least = self.metric.for_subset(sites), math.inf
        for count, site in enumerate(among, 1):
            least = min(least, separations.row_of(site)[among].min())
            if self.must_stop(count):
                return -math.inf
        return float(least)

    def must_stop(self, rows: int) -> bool:
        """Poll the run now and then, in a loop that has read so many rows of separations."""
        return rows % (_PAIRS_BETWEEN_POLLS // len(self.state) + 1) == 0 and self.run.stopped


def prepare(
    problem: PDispersion, run: Run[Solution], preferred: Indices | None = None
) -> Prepared | None:
    """Report a first solution and a first bound. Return None if the run is over already.

    So a method that goes on has an incumbent, and sites left to choose. The first solution has as
    many of the `preferred` sites as it can, unless the run has one already.
    """
    count = problem._site_count
    if (state := fixed_sites(problem, run)) is None:
        return None
    only = only_choice(state, problem.p)
    if only is not None and offer(problem, run, np.flatnonzero(only)):
        run.report_bound(run.objective)
        return None
    with run.phase("setup"):
        prepared = Prepared(problem, run, state)
        if run.solution is not None:
            prepared.offer(preferred := run.solution.sites)
        elif count * problem.p > 16 * _PAIRS_BETWEEN_POLLS and preferred is None:
            any_sites = exactly_p(state, NO_SITES, problem.p)
            prepared.offer(any_sites)  # in case time runs out in the next step
        is_open, room = _farthest_first(prepared, preferred)
    if not prepared.offer(np.flatnonzero(is_open)) and run.solution is None:
        cost = -np.argsort(np.argsort(room)) / count
        if (found := first_sites(all_rules(problem), run, cost, is_open)) is None:
            return None
        prepared.offer(np.flatnonzero(found))
    return None if run.stopped or run.solution is None else prepared


def _farthest_first(prepared: Prepared, preferred: Indices | None) -> tuple[Mask, Floats]:
    """Open the fixed sites, and then always the site that is farthest from the open ones.

    Return them, and each other free site's separation from the nearest. On the way this finds two
    bounds. One is the least separation of the fixed sites. The other holds for coordinates: if all
    sites lie within r of p - 1 centres, two of any p share a centre, and are within 2 r.
    """
    state, p, fixed = prepared.state, prepared.problem.p, prepared.fixed_open
    row_of, is_open = prepared.separations.row_of, state == OPEN
    for count, site in enumerate(fixed, 1):
        np.minimum(prepared.to_fixed, row_of(site), out=prepared.to_fixed)
        if prepared.must_stop(count):
            break
    prepared.report_upper(float(prepared.to_fixed[fixed].min(initial=np.inf)))
    room = np.where(state == FREE, prepared.to_fixed, -1)
    wanted = np.empty(0, np.intp) if preferred is None else preferred[state[preferred] == FREE]
    for count in range(len(fixed), p):
        if count == p - 1 and prepared.metric.has_coordinates:
            prepared.report_upper(4 * float(room.max()) * (1 + ROUNDING))
        if count < len(fixed) + len(wanted):
            site = wanted[room[wanted].argmax()]
        else:  # the first is the farthest from some site, which puts it at the edge
            site = (room if count else np.minimum(room, np.append(0, row_of(0)[1:]))).argmax()
        np.minimum(room, row_of(site), out=room)
        is_open[site], room[site] = True, -1
        if prepared.must_stop(count + 1):
            is_open[np.flatnonzero(room >= 0)[: p - is_open.sum()]] = True
            break
    return is_open, room
