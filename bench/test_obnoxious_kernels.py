"""The swap evaluation and each separation routine, beside the same in vectorised NumPy."""

import itertools

import numpy as np
import pytest

from locroute.kernels import ObnoxiousSeparator, ObnoxiousSwaps
from locroute.obnoxious_median import generate


def numpy_deltas(distance, sites):
    near = distance[:, sites]
    first, second = np.partition(near, 1, axis=1)[:, :2, None].transpose(1, 0, 2)
    kept = np.minimum(distance, first)
    owner = np.eye(len(sites))[near.argmin(axis=1)]
    deltas = owner.T @ (np.minimum(distance, second) - kept) + (kept - first).sum(axis=0)
    deltas[:, sites] = -np.inf
    return deltas


@pytest.mark.benchmark(group="one swap, then all deltas / NumPy: 400 × 400, p = 50")
@pytest.mark.parametrize("library", ["locroute", "peer"])
def test_swap_evaluation(benchmark, library):
    distance, sites = generate(400, 400, 50, kind="random").distance, np.arange(50)
    table = ObnoxiousSwaps(distance, sites)
    moves = itertools.cycle([(slot, shift + slot) for shift in (50, 0) for slot in range(50)])

    def step():
        slot, entering = next(moves)
        leaving, sites[slot] = int(sites[slot]), entering
        if library == "peer":
            return numpy_deltas(distance, sites)
        table.swap(leaving, entering)
        return table.deltas()

    deltas = benchmark(step)
    np.testing.assert_allclose(deltas, ObnoxiousSwaps(distance, sites).deltas())


def tails(array):
    """Sums from each place on, along the last axis, with the empty tail at the end."""
    padded = np.concatenate([array, np.zeros_like(array[..., :1])], axis=-1)
    return padded[..., ::-1].cumsum(axis=-1)[..., ::-1]


def numpy_a(order, place, p, x, y):
    theta = tails(np.take_along_axis(x, order, 1))[:, 1:-1, None]
    by_y = np.argsort(-y)
    inside = place[:, None, by_y] >= np.arange(1, len(y))[:, None]
    left_out = inside & (inside.cumsum(axis=2) < p) & (y[by_y] > theta)
    violation = p * theta[..., 0] - tails(y[order])[:, 1:-1] + (left_out * (y[by_y] - theta)).sum(2)
    return violation.max(axis=1)


def numpy_b(order, place, p, x, y):
    theta, found = tails(np.take_along_axis(x, order, 1)), []
    starts = np.arange(1, len(y))[:, None]
    for client in range(len(x) - 1):
        later = order[client + 1 :]
        inside = place[client, later][:, None, :] >= starts
        apart = tails(inside)[..., 1:] < p
        outside = np.maximum.accumulate(np.where(inside, 0, y[later][:, None, :]), axis=2)
        total = theta[client, starts] + theta[client + 1 :, None, 1:] + outside - 1
        found.append(np.where(apart, total, 0).max(axis=(1, 2)))
    return np.concatenate(found)


def numpy_c(order, place, p, x, y):
    ordered, found = np.take_along_axis(x, order, 1), []
    theta, starts = tails(ordered), np.arange(1, len(y))[:, None]
    for client in range(len(x)):
        inside = place[client, order][:, None, :] >= starts
        allowed = np.einsum("otk,ok->ot", inside & (tails(inside)[..., :-1] >= p), ordered)
        found.append(np.delete((theta[client, 1:-1] - allowed).max(axis=1), client))
    return np.concatenate(found)


@pytest.mark.parametrize("library", ["locroute", "peer"])
@pytest.mark.parametrize(("family", "in_numpy"), [("A", numpy_a), ("B", numpy_b), ("C", numpy_c)])
def test_separation(benchmark, family, in_numpy, library):
    """locroute also writes out the rows of its 100 best cuts; NumPy only finds the violations."""
    benchmark.group = f"separation of {family} / NumPy: 100 × 100, p = 25"
    distance, rng = generate(100, 100, 25).distance, np.random.default_rng(0)
    x, y = rng.dirichlet(np.ones(100), 100), rng.random(100) / 2
    separator, order = ObnoxiousSeparator(distance, 25), np.argsort(distance, kind="stable")
    place = np.argsort(order)
    calls = {
        "locroute": lambda: separator.separate(x, y, family, limit=100).violation,
        "peer": lambda: np.sort(in_numpy(order, place, 25, x, y))[:-101:-1],
    }
    benchmark(calls[library])
    np.testing.assert_allclose(calls["locroute"](), calls["peer"]())
