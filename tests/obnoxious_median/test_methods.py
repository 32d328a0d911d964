"""Every method against enumeration."""

import numpy as np
import pytest

import locroute
from locroute.obnoxious_median import BranchAndCut, generate
from tests.cases.obnoxious_median import KINDS, optimum, small_problem
from tests.marks import slow, slow_except, with_seeds

EXACT = ["auto", "branch_and_cut", "mip"]


def assert_proves_optimum(problem, **settings):
    result, best = locroute.solve(problem, gap=0, **settings), optimum(problem)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(best, rel=1e-9)
    assert result.bound >= best * (1 - 1e-14)
    assert locroute.check(problem, result.solution).objective == result.objective
    return result


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", EXACT)
@with_seeds(2, 8)
def test_exact_methods_prove_the_optimum(method, kind, seeds):
    for seed in seeds:
        assert_proves_optimum(small_problem(kind, seed), method=method)


@pytest.mark.usefixtures("no_tabu")
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("method", "seeds"),
    [
        ("auto", 15),
        ("branch_and_cut", 2),
        ("mip", 2),
        slow("auto", 150),
        slow("branch_and_cut", 8),
        slow("mip", 8),
    ],
)
def test_the_trees_find_the_optimum_without_heuristics(method, seeds, kind):
    sizes = (25, 15) if method == "auto" else ()
    for seed in range(seeds):
        assert_proves_optimum(small_problem(kind, seed, *sizes), method=method)


@pytest.mark.parametrize("kind", KINDS)
def test_the_heuristic_finds_small_optima(kind):
    for seed in range(15):
        problem = small_problem(kind, seed)
        result = locroute.solve(problem, method="heuristic", iteration_limit=2000, gap=0)
        assert result.objective == pytest.approx(optimum(problem), rel=1e-9)
        assert result.bound >= optimum(problem) * (1 - 1e-14)


@pytest.mark.parametrize("p", ["one", "all"])
@pytest.mark.parametrize("method", [*EXACT, "heuristic"])
def test_one_site_and_all_sites(method, p):
    for kind in KINDS:
        problem = small_problem(kind, 0, p=p)
        result = locroute.solve(problem, method=method, gap=0)
        assert result.objective == pytest.approx(optimum(problem), rel=1e-9)
        assert result.status == "optimal" or (method, p) == ("heuristic", "one")


@pytest.mark.parametrize("distance", [[[3.0]], np.zeros((3, 4)), np.ones((1, 5))])
@pytest.mark.parametrize("method", [*EXACT, "heuristic"])
def test_instances_with_nothing_to_choose(method, distance):
    assert_proves_optimum(locroute.ObnoxiousMedian(distance=distance, p=1), method=method)


@pytest.mark.parametrize("cuts", ["", "A", "B", "C", "CA"])
def test_only_the_chosen_families_are_separated(cuts):
    problem = generate(12, 10, 3, seed=1, kind="random")
    stats = assert_proves_optimum(problem, method=BranchAndCut(cuts=cuts, tabu=False)).stats
    assert {family for family in "ABC" if stats[f"cuts_{family}"]} == set(cuts)
    assert stats["cuts"] == stats["cuts_A"] + stats["cuts_B"] + stats["cuts_C"]
    assert stats["separation_seconds"] > 0
    assert "moves" not in stats


@pytest.mark.usefixtures("no_tabu")
@pytest.mark.parametrize("method", slow_except(EXACT, "auto"))
def test_a_run_stopped_early_brackets_the_optimum(method):
    unfinished = 0
    for seed in range(12 if method == "auto" else 1):
        problem = generate(25, 16, 3 + seed % 5, seed=seed, kind="random")
        best = optimum(problem)
        for limit in [0, 1, 2, 5, 20]:
            result = locroute.solve(problem, method=method, iteration_limit=limit)
            assert result.objective <= best <= result.bound
            assert all(step.objective <= best <= step.bound for step in result.history)
            unfinished += result.status == "feasible"
    assert unfinished >= 3


@pytest.mark.usefixtures("no_tabu")
@pytest.mark.parametrize("gap", [0.1, slow(0.3)])
@pytest.mark.parametrize("method", EXACT)
def test_a_loose_gap_still_gives_a_valid_bound(method, gap):
    loose = 0
    for seed in range(100 if method == "auto" else 20):
        problem = small_problem("fractional", seed, 20, 12)
        result, best = locroute.solve(problem, method=method, gap=gap), optimum(problem)
        assert result.status == "optimal"
        assert result.gap <= gap
        assert result.bound >= best * (1 - 1e-14)
        loose += result.gap > 1e-3
    assert loose


@pytest.mark.parametrize("scale", [1e-6, 1e9])
@pytest.mark.parametrize("method", EXACT)
def test_the_unit_of_distance_does_not_matter(method, scale):
    distance = generate(15, 10, 3, kind="random").distance * scale
    assert_proves_optimum(locroute.ObnoxiousMedian(distance=distance, p=3), method=method)


@pytest.mark.usefixtures("no_tabu")
@pytest.mark.parametrize(
    ("method", "size"), [("auto", (80, 20, 6)), ("branch_and_cut", (12, 10, 3))]
)
@with_seeds(1, 3)
def test_threads_share_one_tree(method, size, seeds):
    for seed in seeds:
        assert_proves_optimum(generate(*size, seed=seed, kind="random"), method=method, threads=3)


def test_a_tree_deeper_than_the_depth_first_kernel_can_hold():
    # Every site harms its own client alone, so the best sites are simply the least harmful.
    harm = np.random.default_rng(0).random(400) + 1
    problem = locroute.ObnoxiousMedian(distance=5 - np.diag(harm), p=300)
    result = locroute.solve(problem, gap=0)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(2000 - np.sort(harm)[:300].sum())


@pytest.mark.parametrize(
    ("method", "limit"),
    [("auto", 3000), ("heuristic", 3000), slow("branch_and_cut", 2), slow("mip", 2)],
)
def test_a_run_with_an_iteration_limit_repeats(method, limit):
    size = (100, 60, 12) if limit > 2 else (20, 14, 4)
    problem = generate(*size, kind="random")
    runs = [locroute.solve(problem, method=method, iteration_limit=limit, seed=5) for _ in "ab"]
    first, second = ((run.solution, run.bound, run.stats["moves"], run.message) for run in runs)
    assert first == second


@pytest.mark.parametrize("method", ["branch_and_cut", "mip"])
def test_a_model_that_is_too_large_is_refused(method):
    problem = locroute.ObnoxiousMedian(distance=np.ones((1100, 1000)), p=3)
    with pytest.raises(locroute.InputError, match=r'1,100,000 .* limit is .* use method "auto"'):
        locroute.solve(problem, method=method)


@pytest.mark.data("obnoxious_median")
@pytest.mark.parametrize(
    ("file", "options", "value"),
    [
        ("belotti/BildeKrarup-Dq-1-D1.1.gz", {"p": 7}, 13832),
        ("belotti/GalvaoRaggi-100-100.1.gz", {"p": 25}, 1852904),
        ("belotti/orlib-cap41.gz", {}, 2429355.40),
        ("belotti/orlib-cap111.gz", {"p": 6, "rows": "clients"}, 3939182.925),
        ("opm_lib/pmed17.txt.table.p25.A.txt.gz", {}, 7317),
    ],
)
def test_published_values(data, file, options, value):
    result = locroute.solve(locroute.read(data / "obnoxious_median" / file, **options), gap=0)
    assert (result.status, result.objective) == ("optimal", pytest.approx(value, rel=1e-9))
