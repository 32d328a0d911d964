"""Names and coordinates, which travel with a problem into reports and plots."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices
from locroute_kernels.sphere import EARTH_RADIUS_KM, on_unit_sphere

from . import validate
from .errors import InputError
from .record import Record

MOST_LISTED = 12
"""The most places that one message names."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Places(Record):
    """The names of a set of places, their coordinates, or both.

    A problem carries its places into results, exports and maps. Each argument is also an
    attribute, which is None if it was not given, and `len` gives the number of places.

    Args:
        names: A name for each place. Numbers are turned into text.
        x: Shape (places,). With `y`, the coordinates in a plane, in any one unit.
        y: Shape (places,).
        lat: Shape (places,). With `lon`, the latitudes and longitudes in degrees. Give either
            these or `x` and `y`.
        lon: Shape (places,).
        crs: The coordinate reference system of `x` and `y`, such as "EPSG:25832", so that a GIS
            can place the results.

    Raises:
        InputError: The arguments differ in length, a coordinate lacks its partner, or one is out
            of range.

    Examples:
        >>> towns = locroute.Places(names=["Aue", "Bonn"], x=[0, 3], y=[0, 4])
        >>> len(towns), towns.names
        (2, ('Aue', 'Bonn'))
    """

    names: tuple[str, ...] | None
    x: Floats | None
    y: Floats | None
    lat: Floats | None
    lon: Floats | None
    crs: str | None

    def __init__(
        self,
        *,
        names: Iterable[str | float] | None = None,
        x: ArrayLike | None = None,
        y: ArrayLike | None = None,
        lat: ArrayLike | None = None,
        lon: ArrayLike | None = None,
        crs: str | None = None,
    ) -> None:
        if names is not None and (isinstance(names, str) or not isinstance(names, Iterable)):
            raise InputError(f"names must be a list of names, got {names!r}")
        self._set(names=None if names is None else tuple(map(str, names)))
        axes = {"x": (x, 1e150), "y": (y, 1e150), "lat": (lat, 90.0), "lon": (lon, 360.0)}
        given = [axis for axis, (values, _) in axes.items() if values is not None]
        if given not in (["x", "y"], ["lat", "lon"]) and (given or names is None):
            raise InputError(f"Places takes names, x and y, or lat and lon, got {given or 'none'}")
        if crs is not None and (x is None or not isinstance(crs, str)):
            raise InputError(f'crs must be text such as "EPSG:25832", with x and y, got {crs!r}')
        self._set(crs=crs)
        count = None if self.names is None else len(self.names)
        for axis, (values, most) in axes.items():
            array = None
            if values is not None:
                array = validate.floats(axis, values, (count,), least=-most, most=most)
                array, count = validate.frozen(array), len(array)
            self._set(**{axis: array})

    def __len__(self) -> int:
        return len(next(value for value in self._arguments().values() if value is not None))

    def distance_to(self, other: Places) -> Floats:
        """Compute the distance from each of these places to each of `other`.

        Args:
            other: Places with the same kind of coordinates.

        Returns:
            Shape (len(self), len(other)). For `x` and `y` these are straight lines, in their unit.
            For `lat` and `lon` they are great-circle kilometres.

        Raises:
            InputError: One set has no coordinates, or the two differ in their kind or `crs`.

        Examples:
            >>> towns = locroute.Places(x=[0, 3], y=[0, 4])
            >>> towns.distance_to(locroute.Places(x=[0], y=[0])).tolist()
            [[0.0], [5.0]]
        """
        mine, theirs = self._points(), other._points()
        if mine is None or theirs is None or (self.lat is None) != (other.lat is None):
            raise InputError("distances need x and y, or lat and lon, for both sets of places")
        if self.crs and other.crs and self.crs != other.crs:
            raise InputError(f"distances need one crs, got {self.crs} and {other.crs}")
        if self.lat is None:
            return np.hypot(mine[:, :1] - theirs[:, 0], mine[:, 1:] - theirs[:, 1])
        from locroute_kernels.geography import great_circle  # loads Numba

        return great_circle(mine, theirs)

    def _cartesian(self) -> Floats | None:
        """Return x and y, or for places on the earth their kilometres along three axes."""
        points = self._points()
        if points is None or self.lat is None:
            return points
        return EARTH_RADIUS_KM * on_unit_sphere(points).T

    def _subset(self, chosen: Indices) -> Places:
        parts = {
            name: [value[index] for index in chosen]
            for name, value in self._arguments().items()
            if value is not None and name != "crs"
        }
        return Places(**parts, crs=self.crs)

    def _points(self) -> Floats | None:
        """Return shape (places, 2), as on a map: x and y, or longitude and latitude."""
        across, up = (self.x, self.y) if self.lat is None else (self.lon, self.lat)
        return None if across is None or up is None else np.column_stack([across, up])


def checked_places(name: str, places: object, count: int) -> Places | None:
    if places is None:
        return None
    if not isinstance(places, Places):
        raise InputError(f"{name} must be a locroute.Places, got {type(places).__name__}")
    if len(places) != count:
        raise InputError(f"{name} must list {count} places, got {len(places)}")
    return places


def names_of(places: Places | None, chosen: Iterable[int]) -> tuple[str, ...] | None:
    if places is None or places.names is None:
        return None
    return tuple(places.names[index] for index in chosen)


def label_of(places: Places | None, index: int | np.integer) -> str:
    """Return what a message calls a place: its name in quotes, or else its index."""
    return str(index) if places is None or places.names is None else repr(places.names[index])


def list_places(places: Places | None, chosen: Indices, noun: str) -> str:
    """Return what a message calls some places, such as "sites 'Aue' and 'Bonn'"."""
    labels = [label_of(places, index) for index in chosen[:MOST_LISTED]]
    if len(chosen) > MOST_LISTED:
        labels.append(f"{len(chosen) - MOST_LISTED} more")
    if len(labels) < 2:
        return f"{noun} {labels[0]}" if labels else f"no {noun}"
    plural = f"{noun[:-1]}ies" if noun.endswith("y") else f"{noun}s"
    return f"{plural} {', '.join(labels[:-1])} and {labels[-1]}"


def printable(text: str) -> str:
    """Blank out control characters, so that a name cannot break a line or steer a terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def checked_names(name: str, names: Iterable[str] | None, count: int) -> tuple[str, ...] | None:
    checked = None if names is None else tuple(map(str, names))
    if checked is not None and len(checked) != count:
        raise InputError(f"{name} must list {count} names, got {len(checked)}")
    return checked


def format_names(chosen: Iterable[int], names: tuple[str, ...] | None) -> str:
    """List places in a printed result: a few names one to a line, and otherwise wrapped."""
    labels = list(map(printable, names or map(str, chosen)))
    if names and len(labels) <= 12:
        return "\n".join(labels)
    separator = "; " if any("," in label for label in labels) else ", "
    return textwrap.fill(separator.join(labels), 80, break_on_hyphens=False) or "none"
