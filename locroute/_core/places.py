"""Names and coordinates, which travel with a problem into reports and plots."""

from __future__ import annotations

import contextlib
import contextvars
import functools
import re
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats, Indices
from locroute_kernels.sphere import EARTH_RADIUS_KM, great_circle, on_unit_sphere

from . import validate
from .crs import System, is_same_system, system_named
from .errors import InputError
from .record import Record
from .warn import warn_of_input

MOST_LISTED = 12
"""The most places that one message names."""

_MOST_DISTORTION = 1.02
"""National grids and UTM zones keep lengths well within this factor, where they are meant to."""

_NULL_ISLAND_KM = 500
"""There is no land within this distance of latitude 0 and longitude 0."""

_is_judged_by_caller = contextvars.ContextVar("is_judged_by_caller", default=False)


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
        crs: The coordinate reference system of `x` and `y`, in any form that pyproj reads, such
            as "EPSG:25832". In a geographic one, such as "EPSG:4326", `x` is the longitude and `y`
            the latitude, and they are measured on the globe.

    Raises:
        InputError: The arguments differ in length, a coordinate lacks its partner, or one is out
            of range.

    Warns:
        InputWarning: The `crs` is unknown or does not fit `x` and `y`, which then count as a plane;
            or a place lies at latitude 0 and longitude 0, far from the others.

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
        self._warn_of_crs()
        warn_of_null_island(self)

    def __len__(self) -> int:
        return len(next(value for value in self._arguments().values() if value is not None))

    def distance_to(self, other: Places) -> Floats:
        """Compute the distance from each of these places to each of `other`.

        Args:
            other: Places with the same kind of coordinates.

        Returns:
            Shape (len(self), len(other)). For `x` and `y` these are straight lines, in their unit.
            For `lat` and `lon`, and for `x` and `y` in a geographic `crs`, they are great-circle
            kilometres. If only one set names a `crs`, it holds for both.

        Raises:
            InputError: One set has no coordinates, or the two differ in their kind or `crs`.

        Warns:
            InputWarning: The `crs` is a projection that distorts lengths here by more than 2 %.

        Examples:
            >>> towns = locroute.Places(x=[0, 3], y=[0, 4])
            >>> towns.distance_to(locroute.Places(x=[0], y=[0])).tolist()
            [[0.0], [5.0]]
        """
        one, two = self._measured_with(other)
        mine, theirs = one._map_points(), two._map_points()
        if one._is_in_degrees:
            return great_circle(mine, theirs)
        return np.hypot(mine[:, :1] - theirs[:, 0], mine[:, 1:] - theirs[:, 1])

    def _map_points(self) -> Floats:
        """Return the points that distances are taken between: in WGS 84, or else x and y."""
        points = self._degrees if self._is_in_degrees else self._points()
        assert points is not None
        return points

    def _measured_with(self, other: Places) -> tuple[Places, Places]:
        """Return both sets in their common system, or say why no distances join them."""
        one, two = self._assuming(other.crs), other._assuming(self.crs)
        if one._is_in_degrees and two._is_in_degrees:
            warn_of_null_island(one, two)
            return one, two
        mine, theirs = one._points(), two._points()
        if one.crs and two.crs and not is_same_system(one.crs, two.crs):
            raise InputError(
                f"distances need one crs, got {one.crs} and {two.crs}; convert one set of places, "
                "as a GeoPandas frame's to_crs does"
            )
        if mine is None or theirs is None or one._is_in_degrees or two._is_in_degrees:
            are_mixed = mine is not None and theirs is not None and one.crs and two.crs
            raise InputError(
                f"distances need degrees for both sets of places in {one.crs}, and one has others"
                if are_mixed
                else "distances need x and y, or lat and lon, for both sets of places"
            )
        one._warn_of_distortion(two)
        return one, two

    def _cartesian(self) -> Floats | None:
        """Return x and y, or for places in degrees their kilometres along three axes."""
        if self._is_in_degrees and self._degrees is not None:
            return EARTH_RADIUS_KM * on_unit_sphere(self._degrees).T
        return self._points()

    def _subset(self, chosen: Indices) -> Places:
        parts = {
            name: [value[index] for index in chosen]
            for name, value in self._arguments().items()
            if value is not None and name != "crs"
        }
        return self._derived(**parts)

    def _assuming(self, crs: str | None) -> Places:
        """Return these places in `crs`, if they have x and y and name no system of their own."""
        return self._derived(crs=crs) if crs and not self.crs and self.x is not None else self

    def _derived(self, **changes: object) -> Places:
        """Return a copy with some valid changes, without repeating the constructor's warnings."""
        places = object.__new__(Places)
        places._set(**self._arguments())
        for name, value in changes.items():
            if isinstance(value, list | np.ndarray):
                value = tuple(value) if name == "names" else validate.frozen(np.array(value, float))
            places._set(**{name: value})
        return places

    @property
    def _system(self) -> System | None:
        return system_named(self.crs) if self.crs else None

    @functools.cached_property
    def _degrees(self) -> Floats | None:
        """Rows of longitude and latitude in WGS 84, or None if it is not known where all are."""
        points = self._points()
        if points is None or self.lat is not None:
            return points
        degrees = None if self._system is None else self._system.to_degrees(points)
        return degrees if degrees is not None and np.isfinite(degrees).all() else None

    @property
    def _is_in_degrees(self) -> bool:
        """Whether the coordinates are angles, which must be measured on the globe."""
        is_geographic = self._system is not None and self._system.is_geographic
        return self.lat is not None or (is_geographic and self._degrees is not None)

    def _warn_of_crs(self) -> None:
        points = self._points()
        if not self.crs or points is None or self._degrees is not None:
            return
        outcome = "so x and y are measured as a plane, and exported as they are"
        if self._system is None:
            warn_of_input(
                f"crs {self.crs[:60]!r} is not a known system of the earth, {outcome}: "
                'give a code such as "EPSG:25832"'
            )
            return
        lost = np.flatnonzero(np.isinf(self._system.to_degrees(points)).any(axis=1))
        axes = "the longitude and y the latitude" if self._system.is_geographic else "the easting"
        warn_of_input(
            f"crs {self.crs[:60]!r} has no spot on the earth for "
            f"{list_places(self, lost, 'place')}, {outcome}: check the crs, and that x is {axes}"
        )

    def _warn_of_distortion(self, *others: Places) -> None:
        """Call this where lengths are taken from x and y. `others` are in the same system."""
        sets = [each._points() for each in (self, *others) if each._degrees is not None]
        points = np.vstack([np.empty((0, 2)), *(each for each in sets if each is not None)])
        if not self.crs or self._system is None or self._system.is_geographic or not len(points):
            return
        # Real places never all lie within 200 metres of a projection's origin.
        if (np.abs(points) <= [180, 90]).all() and (points % 1).any():
            _warn_unless_judged(
                f"x and y look like degrees, and are measured as a plane in crs {self.crs[:60]!r}: "
                'if they are degrees, give the crs "EPSG:4326"'
            )
            return
        scale = self._system.worst_scale(points)
        if max(scale, 1 / scale) > _MOST_DISTORTION:
            times = f"{scale:.1f}" if scale > 1.5 else f"{scale:.2f}"
            warn_of_input(
                f"crs {self.crs[:60]!r} distorts lengths at these places, to as much as {times} "
                "times the true ones: give lat and lon, or x and y in a local projection such as "
                "a UTM zone"
            )

    def _points(self) -> Floats | None:
        """Return shape (places, 2), as on a map: x and y, or longitude and latitude."""
        across, up = (self.x, self.y) if self.lat is None else (self.lon, self.lat)
        return None if across is None or up is None else np.column_stack([across, up])


@contextlib.contextmanager
def judged_by_caller() -> Iterator[None]:
    """Meanwhile, give no warning of 0, 0 or of degrees in a plane: a reader can name the line."""
    token = _is_judged_by_caller.set(True)
    try:
        yield
    finally:
        _is_judged_by_caller.reset(token)


def _warn_unless_judged(message: str) -> None:
    if not _is_judged_by_caller.get():
        warn_of_input(message)


def warn_of_null_island(*place_sets: Places | None) -> None:
    """Warn of places at latitude 0 and longitude 0, if those of all the sets lie far from there.

    That is where a geocoder puts an address that it cannot find. Places that all lie on the equator
    or the prime meridian are taken for a made-up example.
    """
    located = [
        (places, points)
        for places in place_sets
        if places is not None and places._is_in_degrees and (points := places._points()) is not None
    ]
    lost = [(places, np.flatnonzero(~points.any(axis=1))) for places, points in located]
    if not any(len(at) for _, at in lost):
        return
    others = np.vstack([points[points.any(axis=1)] for _, points in located])
    if others.all(axis=1).any() and great_circle(np.zeros((1, 2)), others).min() > _NULL_ISLAND_KM:
        for listed in dict.fromkeys(list_places(p, at, "place") for p, at in lost if len(at)):
            _warn_unless_judged(
                "latitude 0 and longitude 0, in the sea and far from the others, is given for "
                f"{listed}: if the true coordinates were not found, put them in"
            )


def straight_lines(
    one: Places | None, at: Indices, other: Places | None, other_at: Indices
) -> Floats | None:
    """Return the distances of some pairs, as `distance_to` would; or None where it would raise."""
    if one is None or other is None or (one.crs and other.crs and one.crs != other.crs):
        return None
    mine, theirs = one._cartesian(), other._cartesian()
    if mine is None or theirs is None or mine.shape[1] != theirs.shape[1]:
        return None
    chord: Floats = np.linalg.norm(mine[at] - theirs[other_at], axis=1)
    if not one._is_in_degrees:
        return chord
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / (2 * EARTH_RADIUS_KM), 1))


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
