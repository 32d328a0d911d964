"""Many routes in three arrays, as the kernels and the linear models read them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Ints, Mask


@dataclass(frozen=True, eq=False)
class Routes:
    """Route r leaves `depot[r]`, visits `stops[start[r] : start[r + 1]]`, and returns.

    No route is empty. A column of the master may visit a customer more than once.
    """

    depot: Ints
    start: Ints
    stops: Ints

    @staticmethod
    def of(routes: Iterable[tuple[int, Sequence[int]]]) -> Routes:
        """Pack (depot, customers) pairs, and leave out those without customers."""
        used = [(depot, stops) for depot, stops in routes if len(stops)]
        return Routes(
            np.array([depot for depot, _ in used], np.intc),
            _starts(np.array([len(stops) for _, stops in used], np.intc)),
            np.array([stop for _, stops in used for stop in stops], np.intc),
        )

    @staticmethod
    def joined(parts: Sequence[Routes]) -> Routes:
        if not parts:
            return Routes.of([])
        return Routes(
            np.concatenate([part.depot for part in parts]),
            _starts(np.concatenate([part.sizes for part in parts])),
            np.concatenate([part.stops for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.depot)

    def __iter__(self) -> Iterator[tuple[int, list[int]]]:
        stops, start = self.stops.tolist(), self.start.tolist()
        for route, depot in enumerate(self.depot.tolist()):
            yield depot, stops[start[route] : start[route + 1]]

    def __getitem__(self, chosen: Indices | Mask) -> Routes:
        sizes = self.sizes[chosen]
        start = _starts(sizes)
        at = np.repeat(self.start[:-1][chosen] - start[:-1], sizes) + np.arange(start[-1])
        return Routes(self.depot[chosen], start, self.stops[at])

    @property
    def sizes(self) -> Ints:
        """Shape (routes,). The number of stops of each."""
        return self.start[1:] - self.start[:-1]

    @property
    def route_of_stop(self) -> Indices:
        """Shaped like `stops`."""
        return np.repeat(np.arange(len(self)), self.sizes)

    def totals(self, of_stops: Floats | Mask) -> Floats:
        """Sum up, for each route, an array that is shaped like `stops`."""
        return np.bincount(self.route_of_stop, of_stops, len(self)).astype(float)

    def places(self, depots: int) -> tuple[Ints, Ints]:
        """Return, shaped like `stops`, the place that each is reached from, and its own."""
        place = self.stops + depots
        before = np.roll(place, 1)
        before[self.start[:-1]] = self.depot
        return before, place

    def lengths(self, legs: Floats, depots: int) -> Floats:
        """Sum up each route's `legs`, of shape (places, places), from its depot and back to it."""
        before, place = self.places(depots)
        return self.totals(legs[before, place]) + legs[place[self.start[1:] - 1], self.depot]


def _starts(sizes: Ints) -> Ints:
    start = np.zeros(len(sizes) + 1, np.intc)
    np.cumsum(sizes, out=start[1:])
    return start
