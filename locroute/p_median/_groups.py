"""Merges near clients into groups, each of which stands at its centre of weight."""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices


class Groups(NamedTuple):
    of_client: Indices
    centre: Floats
    """Shape (groups, axes)."""
    weight: Floats


def grouped(points: Floats, weight: Floats, count: int) -> Groups:
    """Return at most `count` groups of `points` (clients, axes), whose weights are positive.

    In each round, the groups with the largest weighted variance are cut in two at their centre,
    across their widest axis.
    """
    clients = np.arange(len(points))
    groups = _groups(points, weight, np.zeros_like(clients))
    while (present := len(groups.weight)) < count:
        of_client = groups.of_client
        offset = points - groups.centre[of_client]
        spread = np.column_stack([np.bincount(of_client, weight * axis**2) for axis in offset.T])
        is_cut = np.zeros(present, bool)
        is_cut[np.argsort(-spread.sum(axis=1))[: min(present // 2 + 1, count - present)]] = True
        leaves = is_cut[of_client] & (offset[clients, spread.argmax(axis=1)[of_client]] > 0)
        groups = _groups(points, weight, 2 * of_client + leaves)
        if len(groups.weight) == present:
            break
    return groups


def _groups(points: Floats, weight: Floats, label: Indices) -> Groups:
    of_client = ((np.bincount(label) > 0).cumsum() - 1)[label]
    total = np.bincount(of_client, weight).astype(float)
    centre = np.column_stack([np.bincount(of_client, weight * axis) / total for axis in points.T])
    return Groups(of_client, centre, total)
