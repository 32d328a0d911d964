"""Published figures rest on the benchmark instances and the plain MIPs, which must not change."""

from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest

from bench.yardstick import instances, plain_mip, referee


def fingerprint(value):
    """A sum of all finite numbers, weighted by position. Unlike a hash it allows for rounding."""
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        value = [fingerprint(part) for part in value]
    flat = np.nan_to_num(np.ravel(value).astype(float), posinf=0, neginf=0)
    return flat @ np.cos(np.arange(len(flat)))


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("obnoxious_median", (60, 60, 7, 1), -15040.04743131),
        ("obnoxious_median", (80, 30, 3, 1, "random"), 52.68087162405),
        ("obnoxious_median_with_rules", (30, 20, 4, 0), -2498.911666236),
        ("facility_location", (100, 100, 0, 2), 494.9854262316),
        ("facility_location_with_rules", (30, 12, 0), 429.7285580788),
        ("waste_disposal", (100, 30, 20, 0), 1683.623801151),
        ("hazmat_routing", (120, 50, 50, 0), 7725.299563456),
        ("location_routing", (30, 10, 1, 2.5, 0.05), -68.81345515238),
        ("location_allocation", (8, 4, 0), 94.80688527131),
        ("towns", (50, 20, 0), 1675.458640493),
    ],
)
def test_the_instances_do_not_change(name, arguments, expected):
    assert fingerprint(getattr(instances, name)(*arguments)) == pytest.approx(expected, rel=1e-10)


TOWNS = instances.towns(8, 8, 0)
DISTANCE = {"distance": TOWNS["distance"]}


@pytest.mark.parametrize(
    ("name", "arguments", "shape", "relaxation", "optimum"),
    [
        ("obnoxious_median", instances.obnoxious_median(8, 6, 2, 0), (57, 38, 118), 4433, 4189),
        (
            "facility_location",
            instances.facility_location(8, 4, 0, 2),
            (45, 36, 136),
            2619.7699,
            2778.3597,
        ),
        (
            "waste_disposal",
            instances.waste_disposal(6, 3, 3, 0, 2),
            (43, 33, 135),
            3187.9045,
            3688.0605,
        ),
        (
            "hazmat_routing",
            instances.hazmat_routing(14, 5, 6, 1),
            (31, 74, 486),
            7233.1632,
            11842.276,
        ),
        ("location_routing", instances.location_routing(4, 2, 0), (49, 74, 242), 620.24219, 644),
        ("p_median", TOWNS | {"p": 2}, (73, 72, 200), 90076, 90076),
        ("p_center", DISTANCE | {"p": 2}, (81, 73, 272), 340, 369),
        ("max_cover", TOWNS | {"radius": 300, "p": 2}, (9, 16, 27), 255, 255),
        ("set_cover", DISTANCE | {"radius": 500}, (8, 8, 32), 2, 2),
        ("p_dispersion", DISTANCE | {"p": 3}, (29, 9, 92), 1128.9635, 844),
    ],
)
def test_the_models_do_not_change(name, arguments, shape, relaxation, optimum):
    model = getattr(plain_mip, name)(**arguments)
    assert (model.highs.getNumRow(), model.highs.getNumCol(), model.highs.getNumNz()) == shape
    # HiGHS fixes its thread count once for each calling thread, and other tests use this one.
    with ThreadPoolExecutor(1) as thread:
        values = [thread.submit(model.solve, gap=0, relax=flag).result() for flag in (True, False)]
    assert [value.objective for value in values] == pytest.approx([relaxation, optimum])


@pytest.mark.parametrize(
    ("sites", "flow", "rule"),
    [
        ([0, 1], [[3, 0]], "not shipped in full"),
        ([0, 1], [[4, 0]], "closed or over capacity"),
        ([0], [[3, 1]], "closed or over capacity"),
        ([0, 1], [[-1, 5]], "negative"),
        ([0, 2], [[3, 1]], "out of range"),
    ],
)
def test_the_referee_prices_a_solution_and_rejects_a_broken_one(sites, flow, rule):
    arguments = [np.array(each) for each in ([4], [3, 9], [10, 20], [[1, 2]])]
    good = SimpleNamespace(sites=[0, 1], flow=np.array([[3, 1]]))
    assert referee.facility_location(good, *arguments) == 35
    with pytest.raises(referee.Rejected, match=rule):
        referee.facility_location(SimpleNamespace(sites=sites, flow=np.array(flow)), *arguments)
