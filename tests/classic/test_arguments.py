"""What the constructors of the five classic models refuse, and what they keep."""

import numpy as np
import pytest
from scipy import sparse

import locroute
from locroute import InputError, InputWarning, Places, SiteRule
from tests.cases.classic import dense

SQUARE = np.array([[0.0, 5, 9], [5, 0, 4], [9, 4, 0]])
POINTS, NAMES = Places(x=[0, 1, 2], y=[0, 0, 0]), Places(names=["a", "b", "c"])
MODELS = {
    locroute.PMedian: {"p": 2},
    locroute.PCenter: {"p": 2},
    locroute.MaxCover: {"p": 2, "radius": 4},
    locroute.SetCover: {"radius": 4},
    locroute.PDispersion: {"p": 2},
}
WITH_P = [model for model in MODELS if "p" in MODELS[model]]


def make(model, **changes):
    return model(**{"distance": SQUARE} | MODELS[model] | changes)


def listed(*values):
    """A sparse matrix that lists the pair (0, 1) once for each value."""
    count = len(values)
    return sparse.coo_array((values, ([0] * count, [1] * count)), (3, 3))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"distance": -SQUARE}, r"distance\[0, 1\] must be at least 0"),
        ({"distance": SQUARE * np.nan}, r"distance\[0, 0\] must be a number"),
        ({"distance": SQUARE * 1e200}, "must be at most 1e.100, or infinite"),
        ({"distance": [1, 2]}, "must have shape"),
        ({"distance": [[1, 2], [3]]}, "rows of equal length"),
        ({"distance": [["a"]]}, "must hold real numbers"),
        ({"distance": np.empty((0, 3))}, "needs a client and a site"),
        ({"distance": listed(-1.0)}, r"distance\[0, 1\] must be at least 0"),
        ({"distance": listed(np.nan)}, r"distance\[0, 1\] must be a number"),
        ({"distance": listed(1e200)}, "or infinite"),
        ({"distance": listed(1.0, 2.0)}, "listed twice"),
        ({"distance": sparse.dia_array(SQUARE)}, "cannot tell a distance of 0"),
        ({"distance": sparse.coo_array([1.0, 2.0])}, "needs a client and a site"),
        ({"distance": None}, "without distance, sites must be a locroute.Places"),
        ({"distance": None, "sites": NAMES}, "one with names alone"),
        ({"sites": Places(names=["a"])}, "sites must list 3 places"),
        ({"sites": ["a", "b", "c"]}, "sites must be a locroute.Places"),
        ({"forced_open": [3]}, "forced_open"),
        ({"forced_open": ["d"], "sites": NAMES}, "'d'"),
        ({"forced_open": [1], "forced_closed": [1]}, "forced"),
        ({"site_rules": [{"at_most": 1}]}, "must be a locroute.SiteRule"),
        ({"site_rules": [SiteRule([5], at_most=1)]}, r"site_rules\[0\]"),
    ],
)
def test_every_model_refuses(model, changes, message):
    with pytest.raises(InputError, match=message):
        make(model, **changes)


@pytest.mark.parametrize(
    ("model", "changes", "message"),
    [
        *[(model, {"p": p}, "p must be") for model in WITH_P for p in (0, 4, 1.5, True, None)],
        *[(model, {"forced_closed": [0, 1]}, "forced") for model in WITH_P],
        *[(model, {"forced_open": [0, 1, 2]}, "forced") for model in WITH_P],
        *[
            (model, {"radius": radius}, "radius must be")
            for model in (locroute.MaxCover, locroute.SetCover)
            for radius in (-1, np.nan, "4", [1, 2, 3])
        ],
        *[
            (model, {"weight": weight}, "weight")
            for model in (locroute.PMedian, locroute.MaxCover)
            for weight in ([1, 2], [1, -1, 1], [1, np.inf, 1])
        ],
        *[(locroute.SetCover, {"cost": cost}, "cost") for cost in ([1, 2], -1, [1, np.nan, 1])],
        *[(locroute.SetCover, {"times": n}, "times") for n in (0, 1.5, [1, 2], [1, -1, 1])],
        (locroute.PMedian, {"round_down": True}, "round the matrix instead"),
        (locroute.PCenter, {"distance": None, "sites": POINTS}, "clients must be"),
        (
            locroute.PCenter,
            {"distance": None, "sites": POINTS, "clients": Places(lat=[1], lon=[2])},
            "for both sets of places",
        ),
        (locroute.PDispersion, {"p": 1}, "p must be from 2 to 3"),
        (locroute.PDispersion, {"distance": SQUARE[:2]}, "must be square"),
    ],
)
def test_a_models_own_arguments_are_checked(model, changes, message):
    with pytest.raises(InputError, match=message):
        make(model, **changes)


@pytest.mark.parametrize("model", MODELS)
def test_a_problem_keeps_its_own_copy(model):
    for given in (SQUARE.copy(), sparse.csr_array(SQUARE + 1)):
        problem = make(model, distance=given)
        before = dense(problem).copy()
        given *= 2
        assert np.array_equal(dense(problem), before)


def test_a_stored_zero_is_a_distance_and_a_repeat_is_not_added_up():
    assert dense(make(locroute.MaxCover, distance=listed(0.0)))[0].tolist() == [np.inf, 0, np.inf]
    assert dense(make(locroute.MaxCover, distance=listed(3.0, 3.0)))[0, 1] == 3


def test_zeros_that_scipy_has_dropped_are_pointed_out():
    with pytest.warns(InputWarning, match="no entry on its diagonal"):
        make(locroute.PMedian, distance=sparse.csr_array(SQUARE))
