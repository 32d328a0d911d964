"""A slice of the differential run."""

import pytest

from tests.marks import slow_except, with_seeds
from tests.trust import differential
from tests.trust.unraisable import with_unraisable_error


@pytest.mark.parametrize(
    "name", slow_except(differential.CASES, "obnoxious-median", "waste-disposal")
)
@with_seeds(1, 20)
def test_no_method_says_anything_false(name, seeds):
    assert not [fault for seed in seeds for fault in differential.faults(name, seed)]


@pytest.mark.parametrize("name", [n for n, cases in differential.CASES.items() if cases.at_edge])
@with_seeds(4, 60)
def test_nor_with_amounts_at_the_edges_of_what_fits(name, seeds):
    first = differential.FIRST_AT_EDGES
    assert not [fault for seed in seeds for fault in differential.faults(name, first + seed)]


@pytest.mark.parametrize(
    ("name", "seed"),
    [
        pytest.param("facility-location", 476, id="rounding is not shipped at a prohibitive cost"),
        pytest.param("waste-disposal", 32, id="a flow just below 0 pays for nothing"),
        pytest.param("waste-disposal", 1099, id="equal huge costs are feasible"),
        pytest.param("waste-disposal", 10154, id="the first solution is far off the scale"),
        pytest.param("waste-disposal", 20082, id="HiGHS calls a feasible LP infeasible"),
        pytest.param("waste-disposal", 23253, id="two thirds of a unit too much"),
        pytest.param("hazmat-routing", 20106, id="HiGHS cuts off a site that is exactly full"),
        pytest.param("hazmat-routing", 20354, id="a small town does not ride for free"),
        pytest.param("facility-location", 21262, id="nor does a part of a small customer"),
        pytest.param("hazmat-routing", 114, id="the optimum itself has a prohibitive cost"),
        pytest.param("hazmat-routing", 3058, id="the simplex gives up at first"),
        pytest.param("location-allocation", 3183, id="one unit is too fine to branch on"),
        pytest.param("location-allocation", 409, id="two facilities in one far place"),
        pytest.param("location-allocation", 536, id="a tangent stays below a steep cost"),
        pytest.param("location-allocation", 2146, id="and close to it"),
    ],
)
def test_instances_at_the_edge_of_rounding(name, seed):
    assert not list(differential.faults(name, seed, plain=True))


def test_a_false_bound_would_be_found(monkeypatch):
    monkeypatch.setattr(
        "locroute._searches.siting.branch_and_bound.search",
        lambda s, *_, **__: s.run.report_bound(9e99),
    )
    faults = (f for seed in range(60) for f in differential.faults("facility-location", seed))
    assert any("has an invalid bound" in fault for fault in faults)


def test_an_index_out_of_range_fails_the_script(monkeypatch, capsys):
    monkeypatch.setattr(differential, "solve", with_unraisable_error(differential.solve))
    assert differential.main(1, 0, "obnoxious-median")
    assert "obnoxious-median 0: unraisable IndexError" in capsys.readouterr().out
