"""The ways to split a node, and what each has gained so far: its pseudo-costs."""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Ints, States
from locroute_kernels.median.branching import ball_openings, fractional_balls
from locroute_kernels.median.lists import CostLists
from locroute_kernels.states import FREE

_WHOLE = 0.02
"""An opening that is this near to 0 or 1 is not worth branching on."""
_MOST_KNOWN = 2000


class Split(NamedTuple):
    """In one child all of some sites are closed, and in the other one of them is open.

    They are the ball of sites within `cost` of the client `place`. With no `cost`, they are just
    the site `place`.
    """

    place: int
    cost: float = -1.0

    @property
    def is_site(self) -> bool:
        return self.cost < 0

    def sites(self, lists: CostLists) -> Ints:
        if self.is_site:
            return np.array([self.place], np.intc)
        start, site, cost, _ = lists.arrays()
        entries = slice(start[self.place], start[self.place + 1])
        return site[entries][cost[entries] <= self.cost]


class Pseudocosts:
    """For each split that was tried, the rise of the bound for each unit of opening that it moved.

    Distant parts of a map hardly affect each other, so what a split gained at one node it will gain
    at most others.
    """

    def __init__(self) -> None:
        self._position: dict[Split, int] = {}
        self._splits: list[Split] = []
        self._index, self._cost = np.zeros(_MOST_KNOWN, np.intp), np.zeros(_MOST_KNOWN)
        self._gain = np.zeros((2, _MOST_KNOWN))
        """For the child that closes, and for the one that opens."""
        self._tries = 0

    def __contains__(self, split: Split) -> bool:
        return split in self._position

    def record(self, split: Split, opens: bool, part: float, gain: float) -> None:
        """Take note of a child's gain over a parent in which the split had the opening `part`."""
        if split not in self._position:
            self._add(split)
        at, moved = self._position[split], 1 - part if opens else part
        before, unit_gain = self._gain[int(opens), at], max(gain, 0) / max(moved, _WHOLE)
        self._gain[int(opens), at] = (before + unit_gain) / 2 if before else unit_gain

    def _add(self, split: Split) -> None:
        """Once the table is full, the oldest split makes room."""
        at = self._tries % _MOST_KNOWN
        if at < len(self._splits):
            del self._position[self._splits[at]]
        self._splits[at : at + 1], self._position[split] = [split], at
        self._index[at], self._cost[at] = split
        self._gain[:, at], self._tries = 0, self._tries + 1

    def best(
        self, lists: CostLists, state: States, opening: Floats, gap: float
    ) -> tuple[float, Split | None]:
        """Return the known split with the best estimate, and before it that `score`."""
        index, cost = self._index[: len(self._splits)], self._cost[: len(self._splits)]
        is_ball, part = cost >= 0, np.empty(len(index))
        part[is_ball] = ball_openings(lists, opening, index[is_ball], cost[is_ball])
        part[~is_ball] = np.where(state == FREE, opening, 0)[index[~is_ball]]
        by_closing, by_opening = self._gain[:, : len(index)]
        scores = score(by_closing * part, by_opening * (1 - part), gap)
        scores *= np.abs(part - 0.5) < 0.5 - _WHOLE
        return (scores.max(), self._splits[scores.argmax()]) if scores.any() else (0.0, None)


def score(one: Floats | float, other: Floats | float, gap: float) -> Floats:
    """Return the product of two children's gains, as parts of the gap that is left to close."""
    least, most = 1e-3 * gap, 1.2 * gap
    return np.asarray((np.clip(one, least, most) / gap) * (np.clip(other, least, most) / gap))


def candidates(
    lists: CostLists, state: States, price: Floats, opening: Floats, count: int
) -> list[Split]:
    """Return promising splits, the best guess first. There is one as long as a site is free."""
    balls = [Split(*ball) for ball in fractional_balls(lists, opening, price, count)]
    off_half = np.where(state == FREE, np.abs(opening - 0.6), np.inf)
    return [*balls[:1], Split(int(off_half.argmin())), *balls[1:]]
