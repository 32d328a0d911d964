"""The distances as the kernels read them: symmetric, and from coordinates without roots."""

import math
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Ints
from locroute_kernels.dispersion.separations import (
    ListSeparations,
    MatrixSeparations,
    PointSeparations,
    Separations,
)

from .._searches.classic.coordinates import CoordinateDistances
from ._problem import PDispersion


class Metric:
    """The *separation* of two sites is the shorter of their two distances.

    From coordinates it is the square of the straight line instead, which ranks the pairs alike.
    """

    def __init__(self, problem: PDispersion) -> None:
        given: Any = problem.distance
        self.separations: Separations
        self.largest = math.inf
        """No separation is larger."""
        self.largest_finite = 12.0
        """Nor is any finite one larger than this. 12 is the squared diagonal of a cube of ±1."""
        self._points: CoordinateDistances | None = None
        if isinstance(problem._distances, CoordinateDistances):
            self._points, points = problem._distances, problem._distances.sites
            # A power of two changes no digit, and keeps the squares within range.
            self._exponent = math.frexp(np.abs(points).max())[1]
            axes = self._axes = np.zeros((3, len(points)))
            axes[: points.shape[1]] = np.ldexp(points.T, -self._exponent)
            self.separations = PointSeparations(axes)
        elif isinstance(given, np.ndarray):
            matrix = np.minimum(given, given.T, order="C")
            np.fill_diagonal(matrix, 0)
            self.separations, self.largest = MatrixSeparations(matrix), float(matrix.max())
            self.largest_finite = float(matrix.max(where=matrix < np.inf, initial=0))
        else:
            listed = given.tocoo()
            one, other = np.r_[listed.row, listed.col], np.r_[listed.col, listed.row]
            order = np.argsort(one, kind="stable")
            start = np.searchsorted(one[order], np.arange(given.shape[0] + 1))
            distance: Floats = np.tile(listed.data, 2)[order]
            self.separations = ListSeparations(start, other[order].astype(np.intc), distance)
            self.largest_finite = float(distance.max(initial=0))

    @property
    def has_coordinates(self) -> bool:
        return self._points is not None

    def for_subset(self, sites: Indices | Ints) -> tuple[Separations, Indices | Ints]:
        """Return the separations of these sites alone, if that is cheap, and their indices."""
        if self._points is None:
            return self.separations, sites
        return PointSeparations(np.ascontiguousarray(self._axes[:, sites])), np.arange(len(sites))

    def distance_at(self, separation: float) -> float:
        if self._points is None or math.isinf(separation):
            return separation
        return float(self._points._from_line(np.ldexp(np.sqrt([separation]), self._exponent))[0])
