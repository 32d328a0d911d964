"""The methods' settings: their checks, and their form as text."""

import dataclasses
import json
import math
from collections import Counter

import pytest

import locroute
from locroute import InputError, InputWarning, solve, solve_many
from locroute._cli.main import main
from locroute._core.problem_type import PROBLEM_TYPES
from locroute.hazmat_routing import Bundle
from locroute.location_allocation import DiscretePartition
from locroute.location_routing import Tabu
from locroute.obnoxious_median import BranchAndCut
from locroute.waste_disposal import Mip

METHODS = [(kind, method) for kind in PROBLEM_TYPES.values() for method in kind.methods]
SETTINGS = [
    pytest.param(kind, method, field, id=f"{method.name}:{field.name}")
    for kind, method in METHODS
    for field in dataclasses.fields(method)
]


@pytest.mark.parametrize(("kind", "method", "field"), SETTINGS)
def test_every_setting_is_checked_and_has_a_text(kind, method, field):
    for nonsense in ["r", -1, math.nan, [1, 2], object()]:
        with pytest.raises(InputError, match=field.name):
            method(**{field.name: nonsense})
    assert kind.method(f"{method.name}:{field.name}={field.default}") == method()


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        (DiscretePartition, {"bound": "projected", "supports": True}),
        (DiscretePartition, {"passes": 1}),
        (Bundle, {"heuristic": "routing_location", "repair": False}),
        (Tabu, {"phases": 0, "reset_penalty": False}),
    ],
)
def test_a_setting_without_effect_is_refused(method, settings):
    with pytest.raises(InputError, match=f"{[*settings][-1]} has no effect"):
        method(**settings)


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        (DiscretePartition, {"bound": "projected", "branching": "error"}),
        (Bundle, {"heuristic": "routing_location", "variant": "bb3"}),
        (BranchAndCut, {"cuts": "", "root_rounds": 5}),
    ],
)
def test_a_harmless_one_that_a_release_documented_gives_a_warning(method, settings):
    with pytest.warns(InputWarning, match=[*settings][-1]):
        method(**settings)


def test_text_is_read_by_the_type_of_each_setting():
    hazmat, allocation = PROBLEM_TYPES["hazmat-routing"], PROBLEM_TYPES["location-allocation"]
    text = "bundle: variant=bb2, exact=TRUE,node_limit=5,epsilon=1e-2"
    assert hazmat.method(text) == Bundle(variant="bb2", exact=True, node_limit=5, epsilon=0.01)
    assert allocation.method("discrete_partition:branching=7.4").branching == "7.4"
    assert PROBLEM_TYPES["waste-disposal"].method("mip:cuts=") == Mip(cuts="")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("bundle:exact=r", "exact must be true or false"),
        ("bundle:node_limit=2.5", "node_limit must be a whole number"),
        ("bundle:varient=bb2", r"no setting 'varient' \(is it variant\?\)"),
        ("bundle:exact=true,exact=false", "gives exact twice"),
        ("bundle:exact", "write a method's settings as in"),
        ("bundle exact=true", "write a method's settings as in"),
        ("auto:exact=true", "has no settings"),
    ],
)
def test_bad_text_is_refused_before_any_work(text, message):
    with pytest.raises(InputError, match=message):
        solve(locroute.hazmat_routing.generate(9, 3, 3), method=text)
    with pytest.raises(InputError, match=message):
        solve_many(["never read.json"], method=text)


def test_of_the_methods_of_one_name_at_most_one_has_settings():
    """A batch relies on this to check settings before it knows the problems."""
    with_settings = {method for _, method in METHODS if dataclasses.fields(method)}
    assert max(Counter(method.name for method in with_settings).values()) == 1


def test_a_batchs_key_for_a_released_method_stays_as_it_was():
    assert Mip(model="M2")._key == "Mip(model='M2')"
    assert Mip(model="M2", cuts="B")._key == "Mip(model='M2', cuts='B')"
    assert Tabu(tenure=3)._key == (
        "Tabu(epsilon=0.01, iterations=2000, patience=1000, tenure=3, phases=None, theta_1=10, "
        "theta_2=100)"
    )


def test_the_command_line_takes_settings_and_a_batch_tells_variants_apart(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    locroute.write(locroute.obnoxious_median.generate(20, 15, 3, kind="random"), "p.json")
    assert main(["solve", "p.json", "--method=branch_and_cut:cuts=A", "--output=r.json"]) == 0
    stats = locroute.read("r.json").stats
    assert stats["cuts"] == stats["cuts_A"] > 0

    batch = ["batch", "p.json", "--output=out.jsonl", "--workers=1", "--method"]
    assert main([*batch, "auto,branch_and_cut:tabu=false,cuts=B,branch_and_cut:cuts="]) == 0
    assert "branch_and_cut:cuts=B,tabu=false" in capsys.readouterr().out
    assert main([*batch, "branch_and_cut:cuts=B,tabu=false"]) == 0  # it is done already
    lines = map(json.loads, (tmp_path / "out.jsonl").read_text().splitlines())
    assert sorted(line["method"] for line in lines) == [
        "auto",
        "branch_and_cut:cuts=",
        "branch_and_cut:cuts=B,tabu=false",
    ]
