"""Identical facilities that share a box, their candidate locations, and branching on the boxes."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from .._prepare import Prepared

_FIRST_CANDIDATES = 12
"""The customers' places that each facility starts with."""


@dataclass(frozen=True, eq=False)
class Group:
    """It is never changed, so nodes can share it."""

    facilities: Indices
    box: Floats
    """Shape (2, 2). The low and the high corner."""
    candidates: Floats
    """Shape (at least one, 2). Locations in the box."""
    weight: Floats
    """Shape (candidates,). How many of the facilities the relaxation puts at each."""

    def with_candidates(self, more: Floats) -> Group:
        candidates = np.vstack([self.candidates, more.clip(*self.box)])
        return replace(self, candidates=candidates, weight=np.append(self.weight, [0] * len(more)))

    def part(self, members: slice, box: Floats) -> Group:
        """Return some of the facilities in a box within this one. Candidates move into it."""
        moved = self.candidates.clip(*box)
        is_kept = (moved == self.candidates).all(axis=1) | (self.weight > 0.01)
        is_kept[self.weight.argmax()] = True
        return Group(self.facilities[members], box, moved[is_kept], self.weight[is_kept])


def first_groups(prepared: Prepared, locations: Floats) -> list[Group]:
    """Group the facilities. Each is first tried at its place in `locations`, and at customers."""
    rng, kinds = np.random.default_rng(0), dict[int, list[int]]()
    for facility, kind in enumerate(prepared.kinds):
        kinds.setdefault(kind, []).append(facility)
    groups = []
    for facilities in map(np.array, kinds.values()):
        own, ones = locations[facilities], np.ones(len(facilities))
        if prepared.is_pinned[facilities[0]]:
            groups.append(Group(facilities, own[[0, 0]], own, ones))
        else:
            more = rng.permutation(prepared.points)[: _FIRST_CANDIDATES * len(facilities)]
            box = np.array(prepared.box)
            groups.append(Group(facilities, box, own.clip(*box), ones).with_candidates(more))
    return groups


class Split(NamedTuple):
    """Either more than `below` of a group's facilities lie before a line, or at most that many."""

    score: float
    group: int
    axis: int
    at: float
    below: int


def best_split(groups: list[Group], size: Floats) -> Split | None:
    """Return the split that moves the most weight farthest. Facilities count by their `size`."""
    splits = [
        split._replace(score=split.score * size[group.facilities[0]])
        for index, group in enumerate(groups)
        for axis in range(2)
        if (split := _split_along(group, index, axis))
    ]
    return max(splits, default=None)


def _split_along(group: Group, index: int, axis: int) -> Split | None:
    """Let W(t) be the weight before t. It is a whole number everywhere if the weights are whole.

    Each stretch from W = k to W = k + 1 scores the integral of W's distance from those two.
    """
    order = np.argsort(group.candidates[:, axis], kind="stable")
    place, before = group.candidates[order, axis], group.weight[order].cumsum()[:-1]
    below = before.astype(int).clip(max=len(group.facilities) - 1)
    area = np.diff(place) * np.minimum(before - below, below + 1 - before).clip(0)
    if not area.any():
        return None
    k = int(np.bincount(below, area).argmax())
    at = np.average((place[1:] + place[:-1])[below == k] / 2, weights=area[below == k])
    low, high = group.box[:, axis]
    return Split(area[below == k].sum(), index, axis, at, k) if low < at < high else None


def halves(groups: list[Group], split: Split) -> tuple[list[Group], list[Group]]:
    """Put `below` + 1 of the facilities before the line, or all but `below` of them beyond it."""
    group, others = groups[split.group], groups[: split.group] + groups[split.group + 1 :]
    before, beyond = group.box.copy(), group.box.copy()
    before[1, split.axis] = beyond[0, split.axis] = split.at

    def divided(count: int, first: Floats, second: Floats) -> list[Group]:
        parts = group.part(slice(count), first), group.part(slice(count, None), second)
        return others + [part for part in parts if len(part.facilities)]

    return divided(split.below + 1, before, group.box), divided(split.below, group.box, beyond)
