"""`SiteRule`: its forms, what fits it, its conflicts, and its way through files and reports."""

import csv
import dataclasses
import itertools
import json
import math
import pickle

import numpy as np
import pytest

import locroute
from locroute import FacilityLocation, InputError, Places, SiteRule, check, solve
from locroute._core.problem_type import PROBLEM_TYPES
from locroute._core.rules import checked_rules
from locroute._core.run import Run
from locroute._searches import rule_search
from locroute._searches.rule_conflict import first_sites
from tests.cases import meets_rules, random_rules
from tests.marks import with_seeds
from tests.trust.differential import CASES

NAMES = ["Aue", "Bonn", "inf", "Dorf"]
WITH_SITES = [name for name in CASES if name != "location-allocation"]


def problem_with(*rules, **changes):
    """No site is needed, so the cheapest that meet the rules open."""
    arguments = {"demand": [0], "capacity": [5] * 4, "fixed_cost": [1, 2, 4, 8]}
    return FacilityLocation(
        **arguments | {"unit_cost": [[1] * 4]} | changes,
        sites=Places(names=NAMES),
        site_rules=rules,
    )


@pytest.mark.parametrize(
    ("rule", "cost"),
    [
        (SiteRule(at_least=2), 3),
        (SiteRule("Dorf", at_least=1), 8),
        (SiteRule(0, at_least=1), 1),
        (SiteRule({2, 3}, at_least=0.5), 4),
        (SiteRule(["Dorf", 0], weight=[5, 1], at_least=2), 8),
        (SiteRule(np.array([3, 0]), weight=[1, 5], at_least=2), 1),
        (SiteRule([False, True, False, True], weight=[1, 5], at_least=2), 8),
        (SiteRule([False, True, False, True], weight=[9, 5, 9, 1], at_least=2), 2),
        (SiteRule(weight=[0.1, 0.2, 0, 5], at_least=0.3, at_most=0.3), 3),
        (SiteRule(weight=[1e15, 1, 1, 0], at_least=1e15 + 1, at_most=1e15 + 1), 3),
        (SiteRule([], at_most=0), 0),
        (SiteRule([], at_least=1), math.inf),
        (SiteRule(weight=[2, 2, 2, 2], at_least=3, at_most=3), math.inf),
    ],
)
@pytest.mark.parametrize("method", ["auto", "heuristic", "mip"])
def test_each_form_of_a_rule(rule, cost, method, tmp_path):
    problem = problem_with(rule)
    assert solve(problem, method=method).objective == cost
    locroute.write(problem, tmp_path / "problem.json")
    assert (
        locroute.read(tmp_path / "problem.json") == problem == pickle.loads(pickle.dumps(problem))
    )
    assert problem.site_rules == (rule,)


def test_a_mask_is_not_the_indices_0_and_1():
    assert SiteRule([True, False], at_most=1) != SiteRule([1, 0], at_most=1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: SiteRule([0]), "needs at_least, at_most"),
        (lambda: SiteRule(at_least=2, at_most=1), "at_least is 2, and at_most only 1"),
        (lambda: SiteRule(at_most=math.nan), "at_most must be at least 0"),
        (lambda: SiteRule(at_most=1, weight=[-1]), r"weight\[0\] must be at least 0"),
        (lambda: SiteRule([0, 1], at_most=1, weight=[1]), "each of the rule's 2 sites, got 1"),
        (lambda: SiteRule([0.5], at_most=1), "must be a whole number"),
        (lambda: SiteRule(at_most=1, name=3), "name must be text"),
        (lambda: problem_with(SiteRule(at_most=1, weight=[1])), "each of the 4 sites, got 1"),
        (lambda: problem_with(SiteRule([4], at_most=1)), r"site_rules\[0\] must be from 0 to 3"),
        (lambda: problem_with(SiteRule([-1], at_most=1)), "must be from 0 to 3"),
        (lambda: problem_with(SiteRule([0, "Aue"], at_most=1)), "lists site 0 twice"),
        (lambda: problem_with(SiteRule("Bon", at_most=1, name="x")), "\"x\".*did you mean 'Bonn'"),
        (lambda: problem_with(SiteRule([True], at_most=1)), "must have 4 entries"),
        (lambda: problem_with({"at_most": 1}), r"write SiteRule\(\*\*rule\)"),
        (lambda: problem_with([SiteRule(at_most=1)]), "join lists of rules"),
        (lambda: SiteRule.min_separation([[0, 1]], 1), "from site to site"),
        (lambda: SiteRule.max_distance([[math.nan]], 1), "must be a number"),
        (lambda: SiteRule.each("north", at_most=1), "must list each site's group"),
        (lambda: SiteRule.each({"A": "north", "B": "north"}, at_most=1), "in the sites' order"),
        (lambda: SiteRule.each({"north", "south"}, at_most=1), "in the sites' order"),
        (lambda: SiteRule({"A", "B"}, weight=[1, 9], at_most=1), "a set has no order"),
    ],
)
def test_a_wrong_rule_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_the_short_ways_include_their_limits_and_skip_what_is_blank():
    apart = SiteRule.min_separation([[0, 9, 0.3], [2, 0, math.inf], [0.3, math.inf, 0]], 0.1 * 3)
    assert not apart
    assert [r.sites.tolist() for r in SiteRule.min_separation([[0, 9], [2, 0]], 3)] == [[0, 1]]
    reach = SiteRule.max_distance([[0.1 * 3, 1, math.inf]] * 2, [0.3, math.inf])
    assert [rule.sites.tolist() for rule in reach] == [[0], [0, 1]]
    groups = SiteRule.each(["a", None, math.nan, "", "a", 0], at_most=1, weight=range(6))
    assert [rule.weight.tolist() for rule in groups] == [[0, 4], [5]]


def test_check_says_which_rule_is_broken():
    problem = problem_with(SiteRule(["Aue", "Bonn"], at_most=1), SiteRule(at_least=3, name="three"))
    solution = locroute.facility_location.Solution(sites=[0, 1], flow=np.zeros((1, 4)))
    assert check(problem, solution).violations == (
        'the rule "three" is broken: its total is 2, and at_least is 3',
        "site_rules[0] (at most 1 of sites 'Aue' and 'Bonn') is broken: its total is 2, and "
        "at_most is 1",
    )


@pytest.mark.parametrize("local_work", [0, 2000])
@with_seeds(40, 400)
def test_sites_are_found_if_there_are_any_and_a_conflict_is_irreducible(
    local_work, seeds, monkeypatch
):
    monkeypatch.setattr(rule_search, "_FIRST_WORK", local_work)
    for seed in seeds:
        rng = np.random.default_rng(seed)
        count = int(rng.integers(1, 7))
        stated = random_rules(rng, count) + random_rules(rng, count)
        stated = [dataclasses.replace(rule, name=str(at)) for at, rule in enumerate(stated)]
        sets = list(map(np.array, itertools.product([False, True], repeat=count)))
        run = Run.standalone()
        found = first_sites(checked_rules("r", stated, count, None)[1], run, rng.normal(size=count))
        if found is not None:
            assert meets_rules(stated, found)
            continue
        assert run.proven
        named = [rule for rule in stated if f'"{rule.name}"' in run.stop_reason]
        assert not any(meets_rules(named, each) for each in sets)
        for at in range(len(named)):
            assert any(meets_rules(named[:at] + named[at + 1 :], each) for each in sets)


@pytest.mark.parametrize("method", ["auto", "heuristic", "mip"])
def test_a_conflict_with_the_demand_is_named(method):
    others = [SiteRule(at_least=1, name="some"), SiteRule([0, 1], at_most=2, name="loose")]
    problem = problem_with(*others, SiteRule(at_most=1, name="one"), demand=[7])
    message = solve(problem, method=method).message
    assert message.endswith('these: the rule "one"; enough capacity for the total of 7')
    # Here only the flows show it: the first two customers outweigh each of their own two sites.
    cost = [[1, 1, math.inf, math.inf]] * 2 + [[math.inf, math.inf, 1, 1]]
    problem = problem_with(
        *others, SiteRule([0, 1], at_most=1, name="one"), demand=[3, 3, 1], unit_cost=cost
    )
    assert solve(problem, method=method).message == 'no solution meets the rule "one"'


def test_forced_sites_count_in_a_rule():
    rule = SiteRule(at_least=2, at_most=2, name="two")
    assert solve(problem_with(rule, forced_open="Dorf", forced_closed="Aue")).objective == 10
    result = solve(problem_with(rule, forced_open=[1, 2, 3]))
    assert result.message.startswith(
        'no solution meets the rule "two" (with the sites that are for'
    )


def test_thousands_of_rules_with_a_small_conflict():
    problem = locroute.facility_location.generate(60, 200, slack=30)
    rules = SiteRule.min_separation(problem.sites, 2.5)
    assert len(rules) > 2000
    result = solve(dataclasses.replace(problem, site_rules=rules), iteration_limit=20)
    assert result.gap < 0.2
    rules += [SiteRule(rules[777].sites, at_least=2, name="both")]
    message = solve(dataclasses.replace(problem, site_rules=rules)).message
    assert message.endswith(f'these: the rule "{rules[777].name}"; the rule "both"')


def against_the_optimum(name):
    """A sample, its result, and the sample with a rule that closes the result's first site."""
    problem = CASES[name].sample()
    result = solve(problem)
    sites = next(
        filter(np.size, (getattr(result.solution, it, []) for it in ("sites", "plants", "depots")))
    )
    argument = next(iter(CASES[name].rule_arguments(problem)))
    rule = SiteRule(sites[:1], at_most=0, name="=not there")
    return result, dataclasses.replace(problem, **{argument: [rule]})


@pytest.mark.parametrize("name", WITH_SITES)
def test_every_method_honours_a_rule_or_refuses_it_by_name(name):
    earlier, problem = against_the_optimum(name)
    assert not check(problem, earlier)
    for method in PROBLEM_TYPES[name].methods:
        try:
            result = solve(problem, method=method(), start=earlier, iteration_limit=200)
        except InputError as error:
            message = str(error)
        else:
            assert check(problem, result)
            continue
        assert method.name not in ("auto", "heuristic", "mip")
        assert "_rules" in message


@pytest.mark.parametrize("name", WITH_SITES)
def test_rules_are_stored_exported_and_drawn(name, tmp_path):
    from matplotlib.figure import Figure

    _, problem = against_the_optimum(name)
    locroute.write(problem, tmp_path / "problem.json")
    assert json.loads((tmp_path / "problem.json").read_text())["format_version"] == 2
    assert locroute.read(tmp_path / "problem.json") == problem
    result = solve(problem)
    with locroute.export(problem, result, tmp_path / "plan.csv")[-1].open(
        encoding="utf-8-sig"
    ) as file:
        [row] = csv.DictReader(file)
    assert list(row.values()) == ["'=not there", "0", "0", "0", "yes"]
    assert locroute.export(problem, result, tmp_path / "plan.geojson")
    assert locroute.plot(problem, result, Figure().subplots()).collections


@pytest.mark.parametrize(
    "rules",
    [
        SiteRule.each(["north", "south"], at_most=1),
        SiteRule.max_distance(np.ones((3, 2)), 5),
        SiteRule.min_distance(np.ones((3, 2)), 5),
        SiteRule.min_separation(np.ones((2, 2)), 5),
    ],
)
def test_rules_made_for_another_number_of_sites_are_pointed_out(rules):
    problem = locroute.facility_location.generate(customers=2, sites=3)
    with pytest.warns(locroute.InputWarning, match="made for 2 sites, and the problem has 3"):
        dataclasses.replace(problem, site_rules=rules)


@pytest.mark.parametrize("method", ["auto", "heuristic"])
@pytest.mark.parametrize("single_source", [False, True])
def test_highs_decides_what_the_tree_is_slow_to(method, single_source, monkeypatch):
    """The rules allow one of the first two sites, and the flows need both."""
    monkeypatch.setattr("locroute._searches.siting.branch_and_bound._FIRST_PATIENCE", 0)
    monkeypatch.setattr("locroute._searches.siting.root._MOST_ROUNDS", 0)
    cost = [[1, 1, math.inf, math.inf]] * 2 + [[math.inf, math.inf, 1, 1]]
    changes = {"demand": [3, 3, 1], "unit_cost": cost, "single_source": single_source}
    result = solve(problem_with(SiteRule([0, 1], at_most=1), **changes), method=method)
    assert result.status == "infeasible"
    assert ("mip_seconds" in result.stats, "nodes" in result.stats) == (True, False)
