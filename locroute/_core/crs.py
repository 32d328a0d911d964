"""What a coordinate reference system means, by pyproj, which is loaded at the first call.

Points are rows of x and y as on a map, whatever order the system's authority gives its axes.
"""

from __future__ import annotations

import contextlib
import functools
import re
import threading
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from locroute_kernels.arrays import Floats

if TYPE_CHECKING:
    from pyproj import CRS

_MOST_SAMPLES = 2000
"""A projection's scale is measured at about so many places."""
_STEP_METRES = 10.0
_LOCK = threading.RLock()


class System:
    """A geographic or projected system of the earth. `system_named` makes them."""

    def __init__(self, crs: CRS) -> None:
        from pyproj import Transformer

        self._crs = crs
        self._to_wgs84 = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        self.is_geographic = crs.is_geographic
        """Whether x and y are angles, and not lengths on a map."""

    def to_degrees(self, points: Floats) -> Floats:
        """Return rows of longitude and latitude in WGS 84, infinite for a point that has none."""
        with _offline():
            degrees = np.column_stack(self._to_wgs84.transform(*points.T.tolist()))
        return np.where(np.abs(degrees) <= [360, 90], degrees, np.inf)

    def from_degrees(self, degrees: Floats) -> Floats:
        lon, lat = degrees.T.tolist()
        with _offline():
            return np.column_stack(self._to_wgs84.transform(lon, lat, direction="INVERSE"))

    def worst_scale(self, points: Floats) -> float:
        """Return the ratio of a length on this map to the true one that is farthest from 1.

        A short step along x and one along y, measured on the ellipsoid, give the projection's
        Jacobian at each point. Its singular values are the extreme ratios over all directions.
        """
        from pyproj import Geod, Transformer

        extremes = [*points.argmin(axis=0), *points.argmax(axis=0)]
        sample = np.vstack([points[:: len(points) // _MOST_SAMPLES + 1], points[extremes]])
        step = _STEP_METRES / self._crs.axis_info[0].unit_conversion_factor
        # On its own datum, since shifts to another can jump from one region to the next.
        with _offline():
            datum = self._crs.geodetic_crs
            assert datum is not None
            to_angles = Transformer.from_crs(self._crs, datum, always_xy=True)
            start, *ends = (
                np.degrees(to_angles.transform(*(sample + offset).T))
                * datum.axis_info[0].unit_conversion_factor
                for offset in ([0, 0], [step, 0], [0, step])
            )
        columns = []
        for end in ends:
            azimuth, _, metres = Geod(ellps="WGS84").inv(*start, *end)
            columns.append(metres * [np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))])
        jacobian = np.transpose(columns) / _STEP_METRES
        on_ground = np.linalg.svd(
            jacobian[np.isfinite(jacobian).all(axis=(1, 2))], compute_uv=False
        )
        scale = 1 / np.maximum(np.append(on_ground, 1), 1e-9)
        return float(scale[np.abs(np.log(scale)).argmax()])


@functools.lru_cache(maxsize=64)
def system_named(text: str) -> System | None:
    """Return the system, or None if pyproj cannot place its points on the earth."""
    from pyproj import CRS
    from pyproj.exceptions import ProjError

    try:
        with _offline(), warnings.catch_warnings(action="ignore"):  # about old spellings
            crs = CRS.from_user_input(text)
            is_on_earth = crs.is_geographic or crs.is_projected
            return System(crs) if is_on_earth and not _is_a_guess(text, crs) else None
    except ProjError, ValueError:
        return None


@functools.lru_cache(maxsize=64)
def is_same_system(one: str, other: str) -> bool:
    """Return whether two texts name one system, so that x and y mean the same in both."""
    if one == other:
        return True
    first, second = system_named(one), system_named(other)
    if first is None or second is None:
        return False
    from pyproj import Transformer

    with _offline():
        return first._crs.equals(second._crs, ignore_axis_order=True) or (
            Transformer.from_crs(first._crs, second._crs, always_xy=True).name == "noop"
        )


def _is_a_guess(text: str, crs: CRS) -> bool:
    """PROJ takes a plain word, such as "local", for any system with those letters in its name."""
    if re.search(r"[:=\[{]", text) or text.strip().isdigit():
        return False
    return re.sub(r"\W|_", "", text).lower() != re.sub(r"\W|_", "", crs.name).lower()


@contextlib.contextmanager
def _offline() -> Iterator[None]:
    """Keep PROJ from downloading grids, even if the user has allowed that for other work."""
    from pyproj import network

    with _LOCK:
        was_enabled = network.is_network_enabled()
        if was_enabled:
            network.set_network_enabled(False)
        try:
            yield
        finally:
            if was_enabled:
                network.set_network_enabled(True)
