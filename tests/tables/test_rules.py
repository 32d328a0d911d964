"""Keys and columns for rules, limits on distance, and the costs of sites and of unmet demand."""

import math

import numpy as np
import pandas as pd
import pytest

import locroute
from locroute import InputError, InputWarning, SiteRule, solve
from tests.examples import scenario

SITES = (
    "name,x,y,capacity,fixed_cost,Region,Area (ha)\n"
    "North,0,0,9,5,hills,2\nSouth,3,4,9,6,coast,3\nFar,30,40,inf,50,coast,4\nSpare,9,9,9,70,,1\n"
)
KM = ",North,South,Far,Spare\nAlder,1,8,9,9\nBirch,2,7,9,9\nCedar,9,1,9,9\n"


@pytest.fixture
def opened(plan):
    def opened(**keys):
        result = solve(plan(**{"sites": SITES, "distances": KM} | keys))
        return result.solution.names if result.solution else result.message

    return opened


@pytest.mark.parametrize(
    ("keys", "names"),
    [
        ({}, ("North", "South")),
        ({"p": 1}, ("South",)),
        ({"p": 3}, ("North", "South", "Far")),
        ({"max_sites": 1}, ("South",)),
        ({"min_sites": 4}, ("North", "South", "Far", "Spare")),
        ({"budget": 5}, ("North",)),
        ({"min_separation": 5}, ("North", "South")),
        ({"min_separation": 5.1}, ("South",)),
        ({"p": 1, "max_distance": 8}, ("South",)),
        ({"p": 2, "forced_open": "Spare"}, ("South", "Spare")),
        ({"rules": [{"sites": ["Far", "Spare"], "at_least": 1}]}, ("North", "South", "Far")),
        ({"rules": {"weight": "area", "at_most": 2.5}}, ("North",)),
        ({"rules": [{"weight": "fixed cost", "at_most": 5}]}, ("North",)),
        ({"rules": [{"weight": "capacity", "at_least": 99}]}, ("North", "South", "Far")),
        ({"rules": [{"each": "region", "at_most": 0}]}, ("Spare",)),
        (
            {"rules": [{"each": "region", "sites": ["Far"], "at_least": 1}]},
            ("North", "South", "Far"),
        ),
        ({"rules": [{"each": "Region", "weight": "Area (ha)", "at_most": 2}]}, ("North",)),
        ({"rules": [SiteRule("South", at_most=0)]}, ("North",)),
    ],
)
def test_each_key_bears_on_the_plan(opened, keys, names):
    assert opened(**keys) == names


def test_a_conflict_is_named_by_the_keys(opened):
    message = opened(budget=10, min_separation=1, rules=[{"each": "region", "at_least": 1}])
    assert message.count("the rule") == 3
    assert all(part in message for part in ("budget = 10", "each region: hills", "region: coast"))
    assert "'Birch'" in opened(max_distance=1.5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"p": 1.5}, "p must be a whole number"),
        ({"budget": "5"}, "budget must be a number"),
        ({"max_distance": -1}, "max_distance must be at least 0"),
        ({"single_source": "yes"}, "single_source must be True or False"),
        ({"min_distance": 1}, "unknown key 'min_distance'"),
        ({"rules": "rules.csv"}, "rules must be a list"),
        ({"rules": [3]}, r"rules\[0\] must be a table"),
        ({"rules": [{"each": "region"}]}, r"rules\[0\]: a rule needs at_least, at_most"),
        ({"rules": [{"atmost": 1}]}, "did you mean 'at_most'"),
        ({"rules": [{"at_most": 1, "each": "state"}]}, "the header needs a column state"),
        ({"rules": [{"at_most": 1, "weight": "region"}]}, "line 2, column 'Region'.*not a number"),
        ({"rules": [{"at_most": 1, "weight": [1, 2]}]}, "weight must be the header"),
        ({"rules": [{"at_most": 1, "sites": ["Nort"]}]}, r"rules\[0\].*did you mean 'North'"),
        ({"site_distances": KM}, "only for min_separation"),
        ({"costs": KM, "distances": None, "max_distance": 3}, "lat and lon.*table of distances"),
    ],
)
def test_a_wrong_key_is_refused(opened, keys, message):
    with pytest.raises(InputError, match=message):
        opened(**keys)


def test_groups_are_taken_as_they_are_spelt(plan):
    keys = {"distances": KM, "rules": [{"each": "region", "at_most": 1}]}
    problem = plan(sites=SITES.replace("coast", "NA"), **keys)
    assert [rule.sites.tolist() for rule in problem.site_rules] == [[0], [1, 2]]
    with pytest.warns(InputWarning, match="'Coast' and 'coast' count as two groups"):
        plan(sites=SITES.replace("coast", "Coast", 1), **keys)
    frame = pd.DataFrame({"name": ["North", "South"], "capacity": 9, "fixed_cost": 1})
    problem = plan(sites=frame.assign(region=[7, None]), rules=keys["rules"])
    assert [rule.sites.tolist() for rule in problem.site_rules] == [[0]]


def test_the_greatest_distance_is_a_distance_and_not_a_cost(plan):
    allowed = [[True, False], [True, True], [False, True]]
    for keys in (
        {"cost_per_distance": 100},
        {"costs": ",North,South\nAlder,9,9\nBirch,9,9\nCedar,9,9"},
    ):
        assert np.isfinite(plan(max_distance=7, **keys).unit_cost).tolist() == allowed


def test_separation_takes_its_own_table_or_the_rows_of_like_names(plan):
    apart = "from,to,km\nNorth,South,4\n"
    assert len(plan(min_separation=5, site_distances=apart).site_rules) == 1
    assert not plan(min_separation=4, site_distances=apart).site_rules
    towns = {
        "customers": "name,demand\nNorth,1\nSouth,1",
        "distances": ",North,South\nNorth,0,4\nSouth,4,0",
    }
    assert len(plan(min_separation=5, cost_per_distance=9, **towns).site_rules) == 1
    with pytest.raises(
        InputError, match="for min_separation, unless there is a table of site_dist"
    ):
        plan(min_separation=5)


@pytest.mark.parametrize("header", ["unit_cost", "Variable cost (€/t)", "handling_cost"])
def test_a_sites_cost_for_a_unit_is_added_to_its_pairs(plan, header):
    sites = f"name,capacity,fixed_cost,{header}\nNorth,9,5,0.5\nSouth,9,6,{{}}\n"
    problem = plan(sites=sites.format(2), cost_per_distance=2)
    assert problem.unit_cost.tolist() == [[2.5, 18], [4.5, 16], [18.5, 4]]
    with pytest.warns(InputWarning, match="line 3.*counts as 0 for site 'South'"):
        assert plan(sites=sites.format("")).unit_cost[0].tolist() == [1.5, 8]


def test_unmet_demand_has_a_key_or_a_column(plan):
    assert plan(unmet_cost=3).unmet_cost.tolist() == [3, 3, 3]
    customers = "name,demand,unmet cost\nAlder,2,0\nBirch,3,\nCedar,4,0.5\n"
    problem = plan(customers=customers, single_source=True)
    assert (problem.unmet_cost.tolist(), problem.single_source) == ([0, math.inf, 0.5], True)
    assert solve(problem).solution.unmet.tolist() == [2, 0, 4]
    with pytest.raises(InputError, match="both as a key and in the table"):
        plan(customers=customers, unmet_cost=3)


def test_unwanted_sites_stay_away_and_within_reach(median):
    assert solve(median()).solution.names == ("West",)
    assert solve(median(max_distance=9)).solution.names == ("East",)
    assert "no site near 'Birch'" in solve(median(max_distance=9, min_distance=1.5)).message
    sites = "name,x,y,fixed cost\nWest,-2,0,8\nEast,9,0,3\n"
    assert solve(median(sites=sites, budget=5)).solution.names == ("East",)


def test_waste_disposal_has_the_keys_for_each_level(build):
    def waste(**keys):
        return build(
            "waste-disposal",
            customers="name,x,y,demand\nAlder,0,0,2\n",
            plants="name,x,y,capacity,fixed_cost,waste_fraction,unit_cost\nA,1,0,9,1,1,3\nB,5,0,9,1,1,0",
            disposal_sites="name,x,y,capacity,fixed_cost,handling cost\nC,2,0,9,1,7\nD,9,0,9,1,0\n",
            **keys,
        )

    problem = waste(max_distance=4, plant_p=2, disposal_rules=[{"sites": "D", "at_most": 0}])
    assert problem.product_cost.tolist() == [[4, math.inf]]
    assert problem.waste_cost.tolist() == [[8, math.inf], [10, 4]]
    solution = solve(problem).solution
    assert (solution.plant_names, solution.disposal_names) == (("A", "B"), ("C",))
    assert np.isfinite(waste(max_distance=4, product_max_distance=5).product_cost).all()
    with pytest.raises(InputError, match="did you mean 'plant_budget'"):
        waste(budget=3)


def test_depots_are_kept_apart_by_the_table_of_distances(tour):
    keys = {
        "depots": "name,capacity,fixed_cost\nYard,9,1\nDock,9,2\n",
        "distances": ",Yard,Dock,Alder,Birch\nYard,0,6,1,6\nDock,6,0,6,1\n"
        "Alder,1,6,0,6\nBirch,6,1,6,0",
        "cost_per_distance": 2,
    }
    assert solve(tour(min_separation=6, **keys)).solution.names == ("Yard", "Dock")
    assert solve(tour(min_separation=7, **keys)).solution.names == ("Yard",)


def test_a_scenario_file_states_rules_for_roads(tmp_path):
    for table in scenario("incinerators").parent.iterdir():
        (tmp_path / table.name).write_bytes(table.read_bytes())
    with (tmp_path / "scenario.toml").open("a") as file:
        file.write(
            'min_separation = 90\nmin_distance = 35\n[[rules]]\nat_least = 2\nname = "two"\n'
        )
    problem = locroute.read(tmp_path / "scenario.toml", p=4)
    kinds = {rule.name.split()[0] for rule in problem.site_rules}
    assert kinds == {"p", "two", "min_separation", "min_distance"}


def test_an_error_in_a_rule_gives_its_place_and_no_false_advice(plan):
    frame = pd.DataFrame({"name": ["North", "South"], "capacity": 9, "fixed_cost": 1})
    with pytest.raises(InputError, match=r"rules\[0\]: sites lists site 0 twice"):
        plan(sites=frame, rules=[{"sites": ["North", "North"], "at_most": 1}])
    with pytest.raises(InputError, match=r"needs a column state, and has .*'fixed_cost'$"):
        plan(sites=frame, rules=[{"each": "state", "at_most": 1}])


def test_a_rule_without_any_group_is_pointed_out(plan):
    rule = {"each": "region", "sites": ["Spare"], "at_least": 1}
    with pytest.warns(InputWarning, match=r"rules\[0\] has no effect.*'region'"):
        assert not plan(sites=SITES, distances=KM, rules=[rule]).site_rules


@pytest.mark.parametrize("header", ["variable cost (€/km)", "handling cost (per year)"])
def test_a_cost_for_a_distance_or_a_period_is_pointed_out(plan, header):
    with pytest.warns(InputWarning, match="paid once for each unit, though it sounds like"):
        plan(sites=f"name,capacity,fixed_cost,{header}\nNorth,9,5,1\nSouth,9,6,2\n")


@pytest.mark.parametrize(
    ("header", "reason"),
    [
        ("Max distance (km)", "max_distance is no column"),
        ("single_source", "single_source is no column"),
        ("service_time", "a service at a site"),
        ("handling_cost", "only one cost for a unit is read"),
    ],
)
def test_a_column_that_would_limit_the_plan_is_not_dropped_in_silence(plan, header, reason):
    sites = f"name,capacity,fixed_cost,unit_cost,{header}\nNorth,9,5,1,1\nSouth,9,6,2,0\n"
    with pytest.warns(InputWarning, match=f"passed over: .*{reason}"):
        plan(sites=sites)


@pytest.mark.parametrize("spelling", ["coast.", "\uff43oast"])
def test_groups_that_only_look_alike_are_pointed_out(plan, spelling):
    keys = {"distances": KM, "rules": [{"each": "region", "at_most": 1}]}
    with pytest.warns(InputWarning, match="count as two groups"):
        plan(sites=SITES.replace("coast", spelling, 1), **keys)
