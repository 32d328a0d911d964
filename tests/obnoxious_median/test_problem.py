"""The problem's arguments, and the check of a solution."""

import dataclasses
import pickle
from types import SimpleNamespace

import numpy as np
import pytest

from locroute import InputError, ObnoxiousMedian, Places, check
from locroute.obnoxious_median import BranchAndCut, Solution, generate

DISTANCE = [[1, 5, 9], [7, 2, 4]]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"distance": [[1, 2], [3]]}, "distance must be an array with rows of equal length"),
        ({"distance": [1, 2]}, r"distance must have shape \(any, any\), got \(2,\)"),
        ({"distance": [[1, np.nan]]}, r"distance\[0, 1\] must be a number, got nan"),
        ({"distance": [[1, None]]}, r"distance\[0, 1\] must be a number"),
        ({"distance": [[1], [-2]]}, r"distance\[1, 0\] must be at least 0, got -2"),
        ({"distance": [[np.inf]]}, r"distance\[0, 0\] must be .* got inf"),
        ({"distance": [[1, "N/A"]]}, "distance must hold real numbers, got 'N/A'"),
        ({"distance": [[1j]]}, "distance must hold real numbers"),
        ({"distance": np.ma.masked_equal(DISTANCE, 5)}, "distance has masked entries"),
        ({"distance": np.ones((0, 3))}, "distance needs a client and a site"),
        ({"p": 0}, "p must be from 1 to 3, got 0"),
        ({"p": 4}, "p must be from 1 to 3, got 4"),
        ({"p": 1.5}, "p must be a whole number, got 1.5"),
        ({"p": True}, "p must be a whole number"),
        ({"weight": [1, 2, 3]}, r"weight must have shape \(2,\), got \(3,\)"),
        ({"weight": [1, -1]}, r"weight\[1\] must be at least 0"),
        ({"sites": Places(names=["ab", "cd"])}, "sites must list 3 places, got 2"),
        ({"clients": ["a", "b"]}, "clients must be a locroute.Places"),
    ],
)
def test_bad_arguments_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        ObnoxiousMedian(**{"distance": DISTANCE, "p": 1} | changes)


@pytest.mark.parametrize(
    "settings", [{"cuts": "AD"}, {"cuts": "AA"}, {"mu": 2}, {"node_rounds": -1}]
)
def test_bad_settings_are_named(settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        BranchAndCut(**settings)


def test_a_problem_cannot_change():
    distance = np.array(DISTANCE, float)
    problem = ObnoxiousMedian(distance=distance, p=2)
    distance[0, 0] = 99
    assert problem.distance.tolist() == DISTANCE
    with pytest.raises(ValueError, match="read-only"):
        problem.distance[0, 0] = 99
    with pytest.raises(dataclasses.FrozenInstanceError):
        problem.p = 1


@pytest.mark.parametrize("protocol", [2, 5])
def test_a_problem_pickles(protocol):
    problem = generate(4, 5, 2)
    copy = pickle.loads(pickle.dumps(problem, protocol))
    assert copy == problem
    assert hash(copy) == hash(problem)
    assert not copy.distance.flags.writeable
    assert copy != dataclasses.replace(problem, p=3)
    assert copy != dataclasses.replace(problem, sites=None)


def test_check_recomputes_the_objective():
    problem = ObnoxiousMedian(distance=DISTANCE, p=2, weight=[10, 1])
    found = check(problem, SimpleNamespace(sites=[2, 1]))
    assert (found.objective, found.violations, bool(found)) == (52, (), True)


def test_check_lists_every_broken_rule():
    found = check(ObnoxiousMedian(distance=DISTANCE, p=2), Solution(sites=[-1, 1, 1, 3]))
    assert not found
    assert found.violations == (
        "site -1 is not one of 0 to 2",
        "site 3 is not one of 0 to 2",
        "site 1 is listed more than once",
        "1 sites are open, and p is 2",
    )


def test_a_mask_is_not_taken_for_indices():
    with pytest.raises(InputError, match="boolean mask"):
        Solution(sites=[True, False])
