"""What the set cover, the maximal cover and the p-center promise beyond their optima."""

import dataclasses
import re
import tracemalloc

import numpy as np
import pytest
from scipy import sparse

import locroute
from locroute import InputError, MaxCover, PCenter, Places, SetCover, SiteRule, check, solve
from locroute._core.problem_type import type_of
from locroute._core.run import Run
from locroute._searches.covering import reach, recombination
from locroute.max_cover._prepare import prepare
from locroute.p_center._prepare import prepare as prepare_center
from locroute_kernels.covering.reduction import reduce_instance
from tests.cases.classic import grid_places

METHODS = ["auto", "heuristic", "mip"]
TOWNS = Places(names=["Ash", "Birch", "Cedar"])
FAR = np.array([[1, 5, 9], [np.inf, np.inf, 4], [8, 2, 3]])


def hard_problems():
    """Random distances leave a wide gap, so that no short run ends with a proof."""
    distance = np.random.default_rng(0).random((300, 200))
    return [
        SetCover(distance=distance, radius=0.05),
        MaxCover(distance=distance, radius=0.05, p=15),
        PCenter(distance=distance, p=15),
    ]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("kind", "arguments", "message"),
    [
        (SetCover, {"radius": 3}, "no site reaches client .*Birch"),
        (SetCover, {"radius": 5, "times": 2}, "too few sites reach client .*Birch"),
        (SetCover, {"radius": 5, "forced_closed": [2]}, "no site reaches client .*Birch"),
        (PCenter, {"p": 1, "forced_closed": [2]}, "no site reaches client .*Birch"),
        (PCenter, {"p": 1, "forced_open": [0]}, "p = 1 sites are too few"),
        (PCenter, {"p": 2, "site_rules": [SiteRule([2], at_most=0, name="ban")]}, '"ban"'),
        (SetCover, {"radius": 4, "site_rules": [SiteRule(at_most=1, name="one")]}, '"one"'),
    ],
)
def test_the_reason_for_no_solution_is_named(kind, arguments, message, method):
    result = solve(kind(distance=FAR, clients=TOWNS, **arguments), method=method)
    assert result.status == "infeasible"
    assert re.search(message, result.message), result.message


@pytest.mark.parametrize("method", METHODS)
def test_an_unreached_client_may_be_left_out(method):
    most = solve(MaxCover(distance=FAR, radius=3, p=3, weight=[1, 10, 100]), method=method)
    assert (most.status, most.objective, len(most.solution.sites)) == ("optimal", 101, 3)
    least = solve(SetCover(distance=FAR, radius=3, times=[1, 0, 2]), method=method)
    assert (least.status, least.objective) == ("optimal", 3)


@pytest.mark.parametrize("method", ["auto", "heuristic"])
@pytest.mark.parametrize("problem", hard_problems(), ids=lambda problem: type(problem).__name__)
def test_a_run_to_an_iteration_limit_repeats_and_has_a_bound(problem, method):
    limit, counted = (30, "nodes") if method == "auto" else (5000, "moves")
    one, two = (solve(problem, method=method, iteration_limit=limit) for _ in range(2))
    assert one.message == "iteration limit reached"
    assert one.stats[counted] == limit
    assert (one.solution, one.bound) == (two.solution, two.bound)
    assert 0 < one.gap < 0.7


@pytest.mark.parametrize("problem", hard_problems(), ids=lambda problem: type(problem).__name__)
def test_an_earlier_result_is_repaired(problem, monkeypatch):
    earlier = solve(problem, method="heuristic", iteration_limit=2000)
    sites = earlier.solution.sites
    changed = dataclasses.replace(problem, forced_closed=sites[:1])
    monkeypatch.setattr(type_of(problem).methods[0], "_solve", lambda *_: None)
    repaired = solve(changed, start=earlier)
    assert check(changed, repaired)
    assert set(sites[1:]) <= set(repaired.solution.sites)


@pytest.mark.parametrize("on_globe", [False, True])
@pytest.mark.parametrize("unit", [1e-200, 0.1, 1e90])
def test_the_sweep_agrees_with_the_distances_on_the_radius(on_globe, unit, monkeypatch):
    monkeypatch.setattr(reach, "BLOCK", 50)
    rng = np.random.default_rng(1)
    clients, sites = (
        Places(lat=20 * at.x - 10, lon=72 * at.y - 180)
        if on_globe
        else Places(x=unit * at.x, y=unit * at.y)
        for at in (grid_places(rng, 60), grid_places(rng, 25))
    )
    matrix, distances = clients.distance_to(sites), PCenter(clients=clients, sites=sites, p=1)
    for radius in np.concatenate([np.unique(matrix), np.nextafter(np.unique(matrix), 0)]):
        blocks = reach.reach_blocks(distances._distances, radius)
        counts, site = map(np.concatenate, zip(*blocks, strict=True))
        found = np.zeros(matrix.shape, int)
        np.add.at(found, (np.repeat(np.arange(60), counts), site), 1)
        assert np.array_equal(found, matrix <= radius)


def test_nothing_dominated_is_left_in_an_instance_of_several_blocks():
    problem = locroute.set_cover.generate(3000, 1200, seed=2)
    is_near = problem.clients.distance_to(problem.sites) <= 40
    distances = problem._distances.subset(np.flatnonzero(is_near.any(axis=1)))
    need = np.ones(distances.shape[0], np.intc)
    instance = reach.set_cover_instance(distances, 40, Run.standalone(), problem.cost, need)
    reduce_instance(instance, np.zeros(1200, np.int8), False, 10**12, lambda: False)
    start, site = instance.compressed_rows()
    left = sparse.csr_array((np.ones(len(site)), site, start)).toarray()
    assert instance.sites > 20
    for lists in (left, left.T):
        assert (lists @ lists.T == lists.sum(axis=1)).sum() == len(lists)
    # Whatever covers the clients that are left covers them all.
    others = is_near[is_near.any(axis=1) & ~is_near[:, instance.opened_labels].any(axis=1)]
    assert (others[:, instance.labels] @ left.T == left.sum(axis=1)).any(axis=1).all()


@pytest.mark.parametrize("rules", [[], [SiteRule(range(0, 60, 2), at_least=5)]])
def test_recombination_finds_the_best_of_the_given_sites(rules):
    distance = np.random.default_rng(3).random((100, 60))
    problem = MaxCover(distance=distance, radius=0.1, p=6, site_rules=rules)
    run = Run.standalone().subproblem(0, maximises=True)
    cover = prepare(problem, run)
    cover.offer(np.arange(0, 12, 2))
    best, before = solve(problem), run.objective
    sites = np.union1d(cover.left_of(best.solution.sites), np.arange(20))
    recombination.recombine(cover, sites, 10**9)
    assert before < run.objective == best.objective


def test_clients_in_spatial_order_keep_their_weights_and_needs(monkeypatch):
    most = locroute.max_cover.generate(200, 40, 4)
    least = dataclasses.replace(locroute.set_cover.generate(200, 40, 500), times=np.arange(200) % 3)
    problems = most, least, locroute.p_center.generate(200, 40, 4)
    optima = [solve(problem, gap=0).objective for problem in problems]
    monkeypatch.setattr(reach, "_MANY_CLIENTS", 0)
    assert [solve(problem, gap=0).objective for problem in problems] == optima


def test_too_many_pairs_are_refused(monkeypatch):
    problem = locroute.max_cover.generate(200, 40, 4, radius=500)
    monkeypatch.setattr("locroute._searches.covering.search._MOST_MIP_PAIRS", 10)
    with pytest.raises(InputError, match='use method "auto"'):
        solve(hard_problems()[0], method="mip")
    monkeypatch.setattr(reach, "MOST_PAIRS", 1000)
    with pytest.raises(InputError, match=r"more than 1,000 pairs .* merge near clients"):
        solve(problem)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [SetCover, MaxCover, PCenter])
def test_coordinates_are_never_spread_into_a_matrix(kind):
    rng = np.random.default_rng(0)
    clients, sites = (Places(x=rng.random(count), y=rng.random(count)) for count in (40_000, 5000))
    arguments = {
        SetCover: {"radius": 0.04},
        MaxCover: {"radius": 0.04, "p": 50},
        PCenter: {"p": 50},
    }
    problem = kind(clients=clients, sites=sites, **arguments[kind])
    tracemalloc.start()
    try:
        result = solve(problem, iteration_limit=12)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 40_000 * 5000 / 2
    assert check(problem, result)
    assert result.gap < 0.6


@pytest.mark.parametrize("radius", [0.03, 0.2, 2])
def test_sites_are_counted_only_until_a_client_has_enough(radius):
    rng = np.random.default_rng(0)
    clients, sites = (Places(x=rng.random(count), y=rng.random(count)) for count in (80, 900))
    times, within = rng.integers(0, 6, 80), (clients.distance_to(sites) <= radius).sum(axis=1)
    problem = SetCover(clients=clients, sites=sites, radius=radius, times=times)
    covers = problem._covers(np.arange(900))
    assert (np.minimum(covers, times) == np.minimum(within, times)).all()
    assert covers.max() < 200


def test_the_reductions_leave_time_for_the_search(monkeypatch):
    clock = [0.0]

    def slow_reduction(instance, state, has_rules, work, stopped):
        while not stopped():
            clock[0] += 1
        reduce_instance(instance, state, has_rules, work, stopped)

    monkeypatch.setattr(Run, "seconds", property(lambda run: clock[0]))
    monkeypatch.setattr("locroute._searches.covering.cover.reduce_instance", slow_reduction)
    run = Run(Run.standalone(100).limits, maximises=True, started=0, listener=None)
    prepare(hard_problems()[1], run)
    assert 0 < clock[0] <= 50


@pytest.mark.parametrize("p", [1, 100])
def test_a_wide_radius_makes_the_first_sample_small(p):
    x, y = np.random.default_rng(0).random((2, 6000))
    places, rules = Places(x=x, y=y), [SiteRule(x > 0.1, at_most=0)]
    run = Run.standalone()
    sample = prepare_center(
        PCenter(clients=places, sites=places, p=p, site_rules=rules), run
    ).sample
    assert 0 < len(sample.distances.within(run.objective).site) < 3_500_000
