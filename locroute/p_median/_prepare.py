"""What every method starts from: the clients that count, a first solution and a first bound."""

from dataclasses import dataclass

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask, States
from locroute_kernels.states import CLOSED

from .._core.fit import are_whole
from .._core.rules import Rules, count_rule
from .._core.run import Run
from .._core.tolerances import ROUNDING
from .._searches.classic import choice
from .._searches.classic.distances import Distances
from .._searches.classic.solution import Solution
from .._searches.implied_rules import without_implied
from .._searches.rule_conflict import first_sites
from ._problem import PMedian


@dataclass(frozen=True)
class Prepared:
    problem: PMedian
    run: Run[Solution]
    distances: Distances
    """Of the clients whose weight is not 0. No method knows of the others."""
    weight: Floats
    state: States
    """The sites that are forced, or that the rules fix."""
    rules: Rules
    """The site rules, without those that others imply."""
    rules_with_p: Rules
    least: float
    """The objective if all sites that may open were open."""

    @property
    def best_sites(self) -> Mask:
        assert self.run.solution is not None
        is_open = np.zeros(len(self.state), bool)
        is_open[self.run.solution.sites] = True
        return is_open

    @property
    def penalty(self) -> float:
        """A cost that no client has in a solution that is better than the incumbent."""
        return 2 * self.run.objective

    def offer(self, is_open: Mask) -> bool:
        return choice.offer(self.problem, self.run, np.flatnonzero(is_open))

    def best_p(self, score: Floats, state: States) -> Mask:
        """Return the open sites of `state`, and those free ones that have the highest scores."""
        return choice.best_p(score, state, self.problem.p)


def prepare(problem: PMedian, run: Run[Solution]) -> Prepared | None:
    """Report a first solution and bound. Return None if the run is over already.

    So a method that goes on always has an incumbent, and a choice of sites.
    """
    with run.phase("setup"):
        clients = np.flatnonzero(problem.weight)
        distances, weight = problem._distances, problem.weight[clients]
        if len(clients) < len(problem.weight):
            distances = distances.subset(clients)
        state = choice.root_state(problem)
        state = choice.forced_state(problem) if state is None else state
        nearest = problem._distances.nearest(np.flatnonzero(choice.forced_state(problem) != CLOSED))
        is_unreached = np.isinf(nearest.distance) & (problem.weight > 0)
        if choice.declare_unreached(problem, run, is_unreached):
            return None
        if run.solution is None:
            scores = _random_demand(problem, run, nearest.site)
            offer_near(problem, run, choice.best_p(scores, state, problem.p))
        if run.solution is None:
            return None
        least = float(weight @ nearest.distance[clients])
        run.has_integer_objective = least < 2**40 and run.objective < 2**44 and _is_whole(problem)
        run.report_bound(least * (1 - ROUNDING))
        if (only := choice.only_choice(state, problem.p)) is not None:
            choice.offer(problem, run, np.flatnonzero(only))
            run.report_bound(run.objective)
        rules = without_implied(problem._rules)
        with_p = count_rule(len(state), problem.p) + rules
    if run.stopped:
        return None
    return Prepared(problem, run, distances, weight, state, rules, with_p, least)


def _random_demand(problem: PMedian, run: Run[Solution], nearest: Indices) -> Floats:
    """Return scores whose best p are a random sample of the sites, in favour of busy ones."""
    demand = np.bincount(nearest.clip(0), problem.weight, problem._site_count)
    rng = np.random.default_rng(run.limits.seed_of(0))
    scores: Floats = np.sqrt(demand) / (1e-9 + rng.exponential(size=len(demand)))
    return scores


def offer_near(problem: PMedian, run: Run[Solution], wanted: Mask) -> None:
    """Offer these p sites. If the run still has no solution, search from them for any at all.

    A client's need of a site within reach becomes a rule once a set of sites has left it without.
    It returns with no solution only if the run has stopped, or has been declared infeasible.
    """
    rules, is_open = choice.all_rules(problem), wanted
    while not choice.offer(problem, run, np.flatnonzero(is_open)) and run.solution is None:
        distance = problem._distances.nearest(np.flatnonzero(is_open)).distance
        if len(left := np.flatnonzero(np.isinf(distance) & (problem.weight > 0))):
            pairs = problem._distances.subset(left).within(np.inf)
            rules += without_implied(choice.reach_rules(problem, pairs, left))
        if (found := first_sites(rules, run, -wanted.astype(float), is_open)) is None:
            return
        is_open = found


def _is_whole(problem: PMedian) -> bool:
    """Return whether the value of every solution is a whole number."""
    if problem.distance is None:
        return problem.round_down and are_whole(problem.weight)
    stored = problem.distance if isinstance(problem.distance, np.ndarray) else problem.distance.data
    return are_whole(problem.weight) and are_whole(stored[:1]) and are_whole(stored)
