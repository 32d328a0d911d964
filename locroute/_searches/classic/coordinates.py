"""Distances that are worked out from coordinates, with a k-d tree to find the near pairs.

The tree only proposes pairs, with a margin for its rounding. Every distance comes from `between`,
which gives the same bits as `Places.distance_to`.
"""

import functools
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Ints
from locroute_kernels.sphere import EARTH_RADIUS_KM, on_unit_sphere

from ..._core.places import Places
from .distances import Distances, Nearest, Pairs, closest_in, joined

_MARGIN = 1e-12
"""By this part, at most, the tree's straight lines differ from ours."""
_FEW_PAIRS = 1 << 17
"""So many distances are worked out in about a millisecond, with no need to load SciPy."""
_TREE_SHARE = 6
"""The tree is faster than a whole row while it is asked for less than one in so many sites."""


class CoordinateDistances(Distances):
    """Straight lines in the plane, or great-circle kilometres.

    Points are rows of x and y. On the globe they are vectors of length 1/2, so that the straight
    line between two is the sine of half their angle.
    """

    def __init__(self, clients: Floats, sites: Floats, rounds_down: bool) -> None:
        self.clients, self.sites, self.rounds_down = clients, sites, rounds_down
        self.shape = len(clients), len(sites)
        self.is_on_globe = clients.shape[1] == 3

    @staticmethod
    def of(clients: Places, sites: Places, rounds_down: bool) -> CoordinateDistances:
        one, two = clients._measured_with(sites)
        if one._is_in_degrees:
            points = [on_unit_sphere(each._map_points()).T / 2 for each in (one, two)]
        else:
            points = [each._map_points() for each in (one, two)]
        return CoordinateDistances(points[0], points[1], rounds_down)

    def between(self, client: Indices, site: Indices | Ints) -> Floats:
        axes = zip(self.clients.T, self.sites.T, strict=True)
        x, y, *z = (mine[client] - theirs[site] for mine, theirs in axes)
        return self._from_line(np.sqrt(x * x + y * y + z[0] * z[0]) if z else np.hypot(x, y))

    def _from_line(self, line: Floats) -> Floats:
        """Return the distance of points with this straight line between them."""
        if self.is_on_globe:
            line = 2 * EARTH_RADIUS_KM * np.arcsin(line.clip(max=1))
        return np.floor(line) if self.rounds_down else line

    def longest_line(self, distance: Floats) -> Floats:
        """Return a length that no straight line between points within `distance` exceeds."""
        line = distance + self.rounds_down
        if self.is_on_globe:
            line = np.sin(np.minimum(line / (2 * EARTH_RADIUS_KM), np.pi / 2))
        return line * (1 + _MARGIN)

    def subset(
        self, clients: Indices | None = None, sites: Indices | None = None
    ) -> CoordinateDistances:
        return CoordinateDistances(
            self.clients if clients is None else self.clients[clients],
            self.sites if sites is None else self.sites[sites],
            self.rounds_down,
        )

    def with_clients_at(self, points: Floats) -> CoordinateDistances:
        """Return the distances from other points, which are in the form of `clients`.

        Points inside the globe, such as centres of weight, are lifted to its surface.
        """
        if self.is_on_globe:
            points = points / (2 * np.linalg.norm(points, axis=1, keepdims=True)).clip(1e-300)
        return CoordinateDistances(points, self.sites, self.rounds_down)

    @functools.cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.sites)

    def _suits_tree(self, sites_a_client: float) -> bool:
        clients, sites = self.shape
        return clients * sites > _FEW_PAIRS and _TREE_SHARE * sites_a_client < sites

    def _nearest_of_all(self) -> Nearest:
        if not self._suits_tree(2):
            return super()._nearest_of_all()
        # Sites at one point are tied for every client, so the first stands for them all.
        distinct = np.sort(np.unique(self.sites, axis=0, return_index=True)[1])
        if len(distinct) < self.shape[1]:
            return self.nearest(distinct)
        line, site = self._tree.query(self.clients, 2)
        nearest = Nearest(site[:, 0].copy(), self.between(np.arange(len(site)), site[:, 0]))
        # Where the tree's first two are as good as tied, rounding may have changed their order.
        tied = np.flatnonzero(line[:, 1] <= line[:, 0] * (1 + _MARGIN))
        pairs = self.subset(clients=tied)._proposed(self._tree, line[tied, 1] * (1 + _MARGIN))
        best = np.lexsort([pairs.distance, pairs.client])[pairs.start[:-1]]
        nearest.site[tied], nearest.distance[tied] = pairs.site[best], pairs.distance[best]
        return nearest

    def _proposed(self, tree: Any, line: Floats | float) -> Pairs:
        """Return the pairs that the tree of the sites finds within a straight `line`."""
        lists = tree.query_ball_point(self.clients, line, return_sorted=True)
        counts = np.fromiter(map(len, lists), np.intp, len(lists))
        site = np.fromiter(itertools.chain.from_iterable(lists), np.intc, counts.sum())
        return Pairs.of(counts, site, self.between(np.repeat(np.arange(len(lists)), counts), site))

    def blocks_within(self, radius: float) -> Iterator[Pairs]:
        if not self._suits_tree(0) or not self._suits_tree(typical := self.mean_within(radius)):
            yield from super().blocks_within(radius)
            return
        line, clients = self.longest_line(np.array(radius)), np.arange(self.shape[0])
        for rows in self.row_blocks(int(typical) + 16):
            start, site, distance = self.subset(clients[rows])._proposed(self._tree, line)
            near = np.flatnonzero(distance <= radius)
            yield Pairs(np.searchsorted(near, start), site[near], distance[near])

    def mean_within(self, radius: float) -> float:
        """Estimate how many sites a client has within `radius`, from a sample of the clients."""
        sample = self.clients[:: max(self.shape[0] // 200, 1)]
        line = self.longest_line(np.array(radius))
        return float(self._tree.query_ball_point(sample, line, return_length=True).mean())

    def closest(self, count: int) -> tuple[Pairs, Floats]:
        if not self._suits_tree(count + 1):
            return super().closest(count)
        return joined(self._closest_by_tree(rows, count) for rows in self.row_blocks(count))

    def _closest_by_tree(self, rows: slice, count: int) -> tuple[Pairs, Floats]:
        line, site = self._tree.query(self.clients[rows], count + 1)
        beyond = self._from_line(line[:, -1] * (1 - _MARGIN))
        distance = self.between(np.arange(rows.start, rows.stop)[:, None], site)
        distance[distance > beyond[:, None]] = np.inf
        pairs, next_listed = closest_in(distance, site, count)
        return pairs, np.minimum(beyond, next_listed)
