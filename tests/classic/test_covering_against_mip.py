"""Instances too large to enumerate, on which reductions, fixing, the tree and HiGHS have work."""

import contextlib
import dataclasses
from unittest import mock

import numpy as np
import pytest

from bench.yardstick import instances, plain_mip
from locroute import MaxCover, PCenter, SetCover, SiteRule, check, solve
from tests.cases import rule_matrix
from tests.cases.classic import as_sparse
from tests.cases.covering import HEURISTICS_OFF
from tests.marks import with_seeds

SEARCH = "locroute._searches.covering.search.Search"
NO_HEURISTICS = [(f"locroute.{target}", stub) for target, stub in HEURISTICS_OFF.items()]
ROUTES = {
    "auto": [],
    "tree": [(f"{SEARCH}._is_time_for_mip", lambda _: False), *NO_HEURISTICS],
    "highs": [
        (f"{SEARCH}._is_time_for_mip", lambda search: search._may_use_mip and search.work > 0),
        (f"{SEARCH}._branch", lambda *_: None),
        *NO_HEURISTICS,
    ],
    "sampled": [
        ("locroute.set_cover._search._MOST_PAIRS_AT_ONCE", 0),
        ("locroute.set_cover._search._FIRST_CLIENTS", 5),
        ("locroute.p_center._prepare._FEW_PAIRS", 0),
        ("locroute.p_center._prepare._FIRST_CLIENTS", 3),
        ("locroute.p_center._prepare._CLIENTS_A_SITE", 0),
    ],
}


def distances(rng):
    """On a map much is dominated. With random distances little is, and the LP's gap is wide."""
    if rng.random() < 0.5:
        return instances.towns(130, 60, rng.integers(1000))["distance"]
    return rng.integers(1, 1000, (70, 35)).astype(float)


def with_options(problem, rng, p):
    """Forced sites, a budget, quotas and pairs that exclude each other, for about p open sites."""
    count = problem.distance.shape[1]
    order, weight = rng.permutation(count), rng.integers(1, 20, count)
    rules = [
        SiteRule(weight=weight, at_most=9 * p),
        SiteRule(order[: count // 5], at_least=p // 3),
        SiteRule(order[-count // 2 :], at_most=p // 2),
        *(SiteRule(pair, at_most=1) for pair in rng.permutation(count)[:20].reshape(-1, 2)),
    ]
    if rng.random() < 0.5:
        problem = dataclasses.replace(problem, site_rules=rules)
    if rng.random() < 0.3:
        problem = dataclasses.replace(problem, forced_open=order[:1], forced_closed=order[1:4])
    return problem


def mip_optimum(problem, model):
    """Solve the yardstick's model, whose first variables are the sites, with the options added."""
    sites = np.arange(problem.distance.shape[1])
    for row, lower, upper in zip(*rule_matrix(problem.site_rules, len(sites)), strict=True):
        model.row(lower, upper, (row, sites))
    model.row(len(problem.forced_open), np.inf, (1, problem.forced_open))
    model.row(0, 0, (1, problem.forced_closed))
    outcome = model.solve(gap=0)
    return outcome.objective if outcome.optimal else None


def assert_all_routes_find(problem, best, seed):
    sense = -1 if isinstance(problem, MaxCover) else 1
    if seed % 3 == 0:
        problem = dataclasses.replace(problem, distance=as_sparse(problem.distance))
    with mock.patch("locroute._searches.covering.search._PASSES_BEFORE_MIP", 0):
        results = [solve(problem, method="mip", gap=0)]
    for patches in ROUTES.values():
        with contextlib.ExitStack() as stack:
            for patch in patches:
                stack.enter_context(mock.patch(*patch))
            results.append(solve(problem, gap=0, seed=seed, threads=1 + seed % 2))
    for result in results:
        assert result.status == ("infeasible" if best is None else "optimal"), seed
        assert best is None or result.objective == pytest.approx(best, rel=1e-7), seed
    if best is not None:
        results.append(solve(problem, method="heuristic", iteration_limit=20_000, seed=seed))
        assert results[-1].objective == pytest.approx(best, rel=0.1), seed
        assert results[-1].bound == pytest.approx(best, rel=0.5), seed
        for result in results:
            assert check(problem, result)
            assert max(sense * (at.bound - best) for at in result.history) <= 1e-7 * best, seed


@with_seeds(2, 30)
def test_set_cover(seeds):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        distance = distances(rng)
        clients, sites = distance.shape
        times = [1, 1, 2, rng.integers(4, size=clients)][rng.integers(4)]
        radius = np.quantile(distance, 0.13)
        times = np.minimum(times, (distance <= radius).sum(axis=1))
        cost = [1, rng.integers(20, 40, sites), rng.uniform(1, 2, sites)][rng.integers(3)]
        problem = SetCover(distance=distance, radius=radius, cost=cost, times=times)
        problem = with_options(problem, rng, len(solve(problem).solution.sites) + 2)
        model = plain_mip.set_cover(distance[:0], radius, cost)
        for near, need in zip(distance <= radius, times, strict=True):
            model.row(need, np.inf, (1, np.flatnonzero(near)))
        assert_all_routes_find(problem, mip_optimum(problem, model), seed)


@with_seeds(2, 30)
def test_max_cover(seeds):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        distance, p = distances(rng), int(rng.integers(4, 10))
        weight = [1, rng.integers(1, 9, len(distance)), rng.random(len(distance))][seed % 3]
        arguments = {"distance": distance, "radius": np.quantile(distance, 0.12), "p": p}
        arguments["weight"] = np.ones(len(distance)) * weight
        problem = with_options(MaxCover(**arguments), rng, p)
        best = mip_optimum(problem, plain_mip.max_cover(**arguments))
        assert_all_routes_find(problem, best, seed)


@with_seeds(1, 20)
def test_p_center(seeds):
    def can_cover(problem, radius):
        model = plain_mip.set_cover(problem.distance, radius, 0.0)
        model.row(problem.p, problem.p, (1, np.arange(problem.distance.shape[1])))
        return mip_optimum(problem, model) is not None

    for seed in seeds:
        rng = np.random.default_rng(seed)
        distance, p = distances(rng), int(rng.integers(4, 10))
        problem = with_options(PCenter(distance=distance, p=p), rng, p)
        best = solve(problem).objective
        assert not can_cover(problem, distance[distance < best].max()), seed
        assert_all_routes_find(problem, best if best < np.inf else None, seed)
