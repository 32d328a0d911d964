"""The swap table against recomputation, and the separation against enumeration."""

import itertools

import numpy as np
import pytest

from locroute import InputError
from locroute.kernels import ObnoxiousSeparator, ObnoxiousSwaps
from tests.cases.obnoxious_median import KINDS, all_site_sets, small_problem
from tests.marks import slow, with_seeds


@pytest.mark.parametrize("kind", KINDS)
@with_seeds(3, 12)
def test_deltas_stay_exact_through_swaps(kind, seeds):
    for seed in seeds:
        problem, rng = small_problem(kind, seed), np.random.default_rng(seed)
        count = problem.distance.shape[1]
        swaps = ObnoxiousSwaps(
            problem.distance, rng.permutation(count)[: problem.p], problem.weight
        )

        def value(sites, problem=problem):
            return problem.weight @ problem.distance[:, sites].min(axis=1)

        for _ in range(10):
            sites = swaps.sites
            closed = np.setdiff1d(np.arange(count), sites)
            expected = np.full((problem.p, count), -np.inf)
            for slot, site in itertools.product(range(problem.p), closed):
                expected[slot, site] = value([*np.delete(sites, slot), site]) - value(sites)
            np.testing.assert_allclose(swaps.deltas(), expected, atol=1e-9)
            assert swaps.value == pytest.approx(value(sites))
            swaps.swap(rng.choice(sites), rng.choice(closed))


def test_bad_sites_and_swaps_are_refused():
    for sites in ([], [0, 0], [3], [-1]):
        with pytest.raises(InputError, match="sites"):
            ObnoxiousSwaps(np.ones((2, 3)), sites)
    for swap in [(1, 2), (0, 0), (0, 3), (-1, 1)]:
        with pytest.raises(InputError, match=r"leaving|entering"):
            ObnoxiousSwaps(np.ones((2, 3)), [0]).swap(*swap)


def fractional_point(problem, seed):
    rng, (clients, sites) = np.random.default_rng(seed), problem.distance.shape
    y = rng.random(sites) * (rng.random(sites) < 0.8)
    return rng.dirichlet(np.full(sites, 0.5), clients) * rng.uniform(0.5, 1, (clients, 1)), y


def farther(distance, client, site):
    """The paper's S(i, j), farthest first."""
    keys = sorted(((d, k) for k, d in enumerate(distance[client])), reverse=True)
    return [k for d, k in keys if (d, k) > (distance[client, site], site)]


def violations_of_a(distance, p, x, y):
    for i, j in np.ndindex(distance.shape):
        tail = farther(distance, i, j)
        for size in range(max(len(tail) - p + 1, 0), len(tail) + 1):
            for subset in itertools.combinations(tail, size):
                yield i, (p - len(tail) + size) * x[i, tail].sum() - y[list(subset)].sum()


def violations_of_b(distance, p, x, y):
    for (i, j), (other, k) in itertools.product(np.ndindex(distance.shape), repeat=2):
        one, two = farther(distance, i, j), farther(distance, other, k)
        if i < other and one and len(set(one) & set(two)) < p:
            outside = np.delete(y, one + two).max(initial=0)
            yield (i, other), x[i, one].sum() + x[other, two].sum() + outside - 1


def violations_of_c(distance, p, x, y):
    for (i, j), other in itertools.product(np.ndindex(distance.shape), range(len(distance))):
        if other != i:
            tail = farther(distance, i, j)
            allowed = sorted(tail, key=lambda k: (distance[other, k], k), reverse=True)[p - 1 :]
            yield (i, other), x[i, tail].sum() - x[other, allowed].sum()


ENUMERATIONS = {"A": violations_of_a, "B": violations_of_b, "C": violations_of_c}


@pytest.mark.parametrize("kind", [slow("integer"), "ties", slow("duplicates")])
@pytest.mark.parametrize("family", "ABC")
def test_separation_finds_what_enumeration_finds(family, kind):
    found = 0
    for seed in range(25):
        problem = small_problem(kind, seed, 5, 7)
        x, y = fractional_point(problem, seed)
        most = {}
        for key, violation in ENUMERATIONS[family](problem.distance, problem.p, x, y):
            most[key] = max(most.get(key, 0), violation)
        expected = sorted((value for value in most.values() if value > 1e-6), reverse=True)
        cuts = ObnoxiousSeparator(problem.distance, problem.p).separate(x, y, family)
        np.testing.assert_allclose(cuts.violation, expected)
        np.testing.assert_allclose(cuts.matrix @ np.append(x, y) - cuts.upper, expected)
        found += len(expected)
    assert found > 20


@pytest.mark.parametrize("kind", ["integer", "ties", "zeros", "duplicates"])
@pytest.mark.parametrize("family", "ABC")
def test_no_cut_removes_a_fully_allocated_solution(family, kind):
    found = 0
    for seed in range(25):
        problem = small_problem(kind, seed, 8, 9)
        one_hot = np.eye(problem.distance.shape[1])
        solutions = [
            np.append(
                one_hot[sites[problem.distance[:, sites].argmin(axis=1)]], sum(one_hot[sites])
            )
            for sites in all_site_sets(problem)
        ]
        separator = ObnoxiousSeparator(problem.distance, problem.p)
        cuts = separator.separate(*fractional_point(problem, seed), family)
        assert (cuts.matrix @ np.transpose(solutions) <= cuts.upper[:, None]).all()
        found += len(cuts.upper)
    assert found > 20


def test_a_limit_keeps_the_most_violated_cuts():
    problem = small_problem("integer", 1)
    separator, point = ObnoxiousSeparator(problem.distance, problem.p), fractional_point(problem, 0)
    violation = separator.separate(*point, "C").violation
    assert len(violation) > 2
    assert separator.separate(*point, "C", limit=2).violation.tolist() == violation[:2].tolist()


def test_a_bad_point_is_refused():
    separator = ObnoxiousSeparator(np.ones((2, 3)), 1)
    with pytest.raises(InputError, match=r"x must have shape \(2, 3\)"):
        separator.separate(np.zeros((3, 2)), np.zeros(3), "A")
    with pytest.raises(InputError, match=r"y\[1\] must be a number"):
        separator.separate(np.zeros((2, 3)), [0, np.nan, 0], "A")
    with pytest.raises(InputError, match="family must be one of"):
        separator.separate(np.zeros((2, 3)), np.zeros(3), "AB")
