"""What every method starts from: the ranking, a first solution and a first bound."""

from dataclasses import dataclass

import numpy as np

from locroute_kernels.arrays import Indices, Ints
from locroute_kernels.obnoxious.ranking import Ranking, empty_ranking, fill_ranking

from .._core.fit import are_whole
from .._core.rules import Rules, count_rule
from .._core.run import Run
from .._searches.implied_rules import without_implied
from .._searches.rule_conflict import first_sites
from ._check import solution_of, value_of
from ._problem import ObnoxiousMedian
from ._solution import Solution


@dataclass(frozen=True)
class Prepared:
    problem: ObnoxiousMedian
    run: Run[Solution]
    ranking: Ranking
    by_remoteness: Ints
    """The sites by falling distance to their nearest client: the ranks of section 4.3.

    Ties, as when every site is in a town, go by the distance to all clients.
    """
    rules: Rules
    """The site rules, without those that others imply."""

    def offer(self, sites: Indices | Ints) -> None:
        _offer(self.problem, self.run, sites)

    @property
    def best_sites(self) -> Ints:
        assert self.run.solution is not None
        return self.run.solution.sites.astype(np.intc)


def prepare(problem: ObnoxiousMedian, run: Run[Solution]) -> Prepared | None:
    """Rank the sites, and report a first solution. Return None if the run is over already.

    So a method that goes on always has an incumbent, and it meets the rules.
    """
    with run.phase("setup"):
        columns = (
            -np.einsum("i,ij->j", problem.weight, problem.distance),
            -problem.distance.min(axis=0),
        )
        by_remoteness = np.lexsort(columns).astype(np.intc)
        rules = without_implied(problem._rules)
        offer_near(problem, rules, run, by_remoteness[: problem.p])
        if run.solution is None:
            return None
        ranking, whole = empty_ranking(*problem.distance.shape), True
        for block in fill_ranking(ranking, problem.distance, problem.weight, problem.p):
            ranked = ranking.ranked[block]
            whole = whole and are_whole(ranked)
            if block.stop < len(problem.distance) and run.stopped:
                return None
        _offer(problem, run, _best_farthest_set(ranking, problem.p))
        # Section 4.2: bound = sum_i weight_i * (client i's distance to its p-th farthest site).
        bound = float(ranking.ranked[:, -1].sum())
        run.has_integer_objective = whole and bound < 2**40
        run.report_bound(run.objective if problem.p == len(by_remoteness) else bound)
    return None if run.stopped else Prepared(problem, run, ranking, by_remoteness, rules)


def with_count(problem: ObnoxiousMedian, rules: Rules) -> Rules:
    """Return these rules, and before them the rule that p sites open."""
    return count_rule(problem.distance.shape[1], problem.p, problem._stated_p) + rules


def offer_near(
    problem: ObnoxiousMedian, rules: Rules, run: Run[Solution], sites: Indices | Ints
) -> None:
    """Offer these p sites. If the run still has no solution, search from them for any at all.

    It returns without one only if the run has stopped, or has been declared infeasible.
    """
    _offer(problem, run, sites)
    if run.solution is None and not run.proven:
        wanted = np.isin(np.arange(problem.distance.shape[1]), sites)
        cost = -(problem.weight @ problem.distance)
        if (is_open := first_sites(with_count(problem, rules), run, cost, wanted)) is not None:
            _offer(problem, run, np.flatnonzero(is_open))


def _best_farthest_set(ranking: Ranking, p: int) -> Ints:
    """Try the p sites farthest from one client, for a sample of clients, and return the best.

    On a map good solutions cluster at its edge, which swaps would take long to reach.
    """
    order, ranked, rank = ranking
    clients, sites = order.shape
    samples = min(2 * sites // p, clients, 200)
    sets = order[np.arange(samples) * clients // samples, sites - p :]
    values = [ranked[np.arange(clients), rank[chosen].min(axis=0)].sum() for chosen in sets]
    best: Ints = sets[np.argmax(values)]
    return best


def _offer(problem: ObnoxiousMedian, run: Run[Solution], sites: Indices | Ints) -> None:
    value = value_of(problem, sites)
    if run.improves(value) and problem._rules.are_met(sites):
        run.report_solution(value, solution_of(problem, sites))
