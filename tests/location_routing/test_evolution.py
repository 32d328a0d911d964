"""The evolution of plans, and the division of the effort between it and recombination."""

import dataclasses

import numpy as np
import pytest

from locroute import SiteRule, check, solve
from locroute.location_routing import _evolution, _heuristic, _improvement
from locroute.location_routing._annealer import Annealer, Candidate
from locroute.location_routing._heuristic import Race
from locroute.location_routing._improvement import improve, primal_steps
from locroute.location_routing._routes import Routes
from tests.cases.location_routing import optimum
from tests.location_routing.test_pool import FLEET, prepared_of, varied
from tests.marks import with_seeds

RULED = dataclasses.replace(
    FLEET, site_rules=[SiteRule(at_least=3, at_most=4)], max_routes=[2, 0, 6, 6, 6]
)


@pytest.fixture
def children(monkeypatch):
    """Let even short races evolve their plans, and list the children before they are annealed."""
    bred, run_each = [], Annealer.run_each

    def listing(self, candidates, *rest):
        bred.extend(candidates)
        return run_each(self, candidates, *rest)

    monkeypatch.setattr(_heuristic, "_EVOLUTION_STEPS", 0)
    monkeypatch.setattr(_heuristic, "_LEAST_ROUTES", 0)
    monkeypatch.setattr(Annealer, "run_each", listing)
    return bred


def population_of(problem, steps):
    prepared = prepared_of(problem)
    annealer = Annealer(prepared, False)
    population = _evolution.Population(prepared, annealer)
    for _ in range(8):
        population.admit(annealer.run_alone(Candidate(np.arange(5) >= 2), steps, 1.0))
    return annealer, population


@pytest.mark.parametrize("problem", [FLEET, RULED])
def test_children_visit_no_one_twice_and_have_depots_that_meet_the_rules(problem, children):
    prepared = prepared_of(problem)
    Race(prepared).run(60_000)
    assert len({child.depots.tobytes() for child in children}) > 2
    for child in children:
        visits = child.sequence[child.sequence >= 5] - 5
        assert len(set(visits)) == len(visits)
        assert set(range(40)) - set(visits) <= set(child.focus)
        assert prepared.may_suffice(child.depots)
        assert prepared.rules.stated.are_met(child.depots)
    assert check(problem, prepared.run.solution)


@pytest.mark.parametrize("threads", [1, 3])
@with_seeds(10, 140)
def test_evolution_finds_the_optimum_of_small_problems(threads, seeds, children):
    for seed in seeds:
        problem = varied(seed)
        result = solve(problem, method="heuristic", iteration_limit=20_000, threads=threads)
        assert result.objective == pytest.approx(optimum(problem))
    assert children


def test_breeding_improves_on_the_founders():
    annealer, population = population_of(FLEET, 500)
    before = population.best.score
    annealer.allow(20_000)
    population.evolve(5000)
    assert population.best.score < before
    assert 3000 < annealer.effort_left <= 5000


def test_a_copy_takes_no_other_members_place():
    _, population = population_of(FLEET, 100)
    before = [member.candidate.score for member in population._members]
    population.admit(population.best)
    assert [member.candidate.score for member in population._members] == before


def test_improving_by_steps_repeats_and_keeps_to_them(monkeypatch, children):
    monkeypatch.setattr(_improvement, "_LEAST_STEPS", 0)
    monkeypatch.setattr(_improvement, "_STEPS_FOR_A_NODE", 5000)
    solutions = []
    for _ in range(2):
        prepared = prepared_of(FLEET)
        improve(prepared, Race(prepared, keeps_routes=True), 20_000)
        assert 20_000 <= prepared.run.stats["steps"] <= 20_200
        assert "recombination_seconds" in prepared.run.stats
        solutions.append(prepared.run.solution)
    assert children
    assert solutions[0] == solutions[1]


def test_improving_recombines_the_given_columns(monkeypatch):
    monkeypatch.setattr(_improvement, "_LEAST_SECONDS", 0)
    monkeypatch.setattr(Race, "run", lambda *_, **__: None)
    prepared = prepared_of(dataclasses.replace(FLEET, depot_capacity=np.full(5, np.inf)))
    columns = Routes.of((0, [stop]) for stop in range(40))
    improve(prepared, Race(prepared, keeps_routes=True), None, columns=columns)
    assert len(prepared.run.solution.routes) == 40


@pytest.mark.parametrize(
    ("seconds", "iterations", "steps"),
    [(9.6, 2**62, 960_000 / 2), (1, 40 * 16 * 24_000, 40 * 16 * 24_000 / 9), (0.3, 2**62, 25_500)],
)
def test_the_heuristics_share_falls_with_the_steps_that_the_run_allows(seconds, iterations, steps):
    run = (prepared := prepared_of(FLEET)).run
    run.limits = dataclasses.replace(run.limits, seconds=seconds, iterations=iterations)
    run.stats |= {"steps": 50_000, "heuristic_seconds": 0.5}
    assert primal_steps(prepared) == pytest.approx(steps)
