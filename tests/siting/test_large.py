"""What the search adds for large problems: the coarse problem, dives, and the bound on paths."""

import dataclasses

import numpy as np
import pytest

from locroute import check, facility_location, solve, waste_disposal
from locroute._core.run import Run
from locroute._searches.siting.coarse import coarsened
from locroute._searches.siting.neighbourhoods import Neighbourhoods, distances_from
from locroute._searches.siting.path_bound import PathBound
from locroute._searches.siting.root import solve_root
from locroute.facility_location._prepare import siting_of as one_echelon
from locroute.waste_disposal._prepare import siting_of as two_echelons
from locroute_kernels.siting.flows import Flows
from locroute_kernels.states import OPEN
from tests.cases.classic import as_sparse
from tests.cases.facility_location import made_sparse
from tests.cases.siting import AS_IF_LARGE
from tests.trust.differential import patched


@pytest.mark.parametrize("form", [lambda problem: problem, made_sparse], ids=["dense", "sparse"])
def test_sites_cost_no_more_than_in_the_coarse_problem(form):
    problem = facility_location.generate(1200, 20, slack=4)
    cost, demand = np.where(problem.unit_cost < 7, problem.unit_cost, np.inf), problem.demand.copy()
    demand[:50] = 0
    problem = form(dataclasses.replace(problem, unit_cost=cost, demand=demand, unmet_cost=30))
    siting = one_echelon(problem, Run.standalone())
    coarse, group = coarsened(siting)
    assert np.bincount(group, demand).tolist() == coarse.demand.tolist()
    assert len(coarse.demand) <= 20
    for is_open in np.random.default_rng(0).random((5, 21)) < 0.6:
        state = np.where(np.append(is_open[:-1], True), OPEN, 2).astype(np.int8)
        real, rough = (Flows(each.network).cost(state) for each in (siting, coarse))
        assert real <= rough * (1 + 1e-12) < np.inf


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_on_paths_is_stronger_and_valid(seed):
    problem = waste_disposal.generate(80, 30, 16, seed=seed)
    # Dear waste makes the links matter.
    problem = dataclasses.replace(problem, waste_cost=4 * problem.waste_cost)
    siting = two_echelons(problem, Run.standalone())
    root = solve_root(siting)
    with patched(AS_IF_LARGE):
        paths = PathBound(siting, root)
    while not (paths.is_finished or siting.run.stopped):
        paths.advance(10**7)
    assert root.bound < siting.run.bound <= solve(problem, gap=0).objective


@pytest.mark.parametrize("seed", range(3))
def test_dives_and_regions_come_near_the_optimum(seed):
    problem = facility_location.generate(120, 90, seed=seed)
    siting = one_echelon(problem, Run.standalone())
    search = Neighbourhoods(siting, solve_root(siting), 0, Flows(siting.network))
    while search.searched < 30 and not siting.run.stopped:
        search.advance(10**7)
    assert check(problem, siting.run.solution)
    assert siting.run.objective <= 1.003 * solve(problem).objective


def test_sparse_distances_lead_on_from_site_to_site():
    cost = as_sparse(np.array([[1, 2, np.inf, np.inf], [np.inf, 3, 4, np.inf]])).tocsr()
    assert distances_from(cost, 0).tolist() == [1, 2, 9, np.inf]


@pytest.mark.parametrize("method", ["auto", "heuristic"])
def test_a_run_with_a_coarse_problem_repeats(method):
    problem = waste_disposal.generate(1000, 40, 20)
    one, other = (solve(problem, method=method, iteration_limit=40) for _ in range(2))
    assert "coarse_seconds" in one.stats
    assert (one.solution, one.bound) == (other.solution, other.bound)
    assert one.gap < 0.1
