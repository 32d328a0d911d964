"""The one system of coordinates in which a map or a GeoJSON file shows all its places."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats

from .._core.crs import is_same_system
from .._core.errors import InputError
from .._core.places import Places
from .layers import Layer, Lines, Points


class Chart(NamedTuple):
    in_degrees: bool
    """Whether points are longitudes and latitudes in WGS 84. If not, they are x and y as given."""
    crs: str | None
    """The system of those places that have x and y, and name none themselves."""

    def points(self, places: Places | None) -> Floats | None:
        """Return shape (places, 2), or None if they have no coordinates."""
        if places is None or not self.in_degrees:
            return None if places is None else places._points()
        return places._assuming(self.crs)._degrees

    def paths(self, lines: Lines) -> list[Floats]:
        """Return each line's points, or no lines if some places have no coordinates."""
        parts = [xy for xy in map(self.points, lines.places) if xy is not None]
        if len(parts) < len(lines.places):
            return []
        points = np.vstack(parts)
        return [points[path] for path in lines.paths]


def chart_for(place_sets: Iterable[Places | None], purpose: str, *, keeps_plane: bool) -> Chart:
    """Choose degrees if all places can be found on the earth, and else the plane that they share.

    With `keeps_plane`, places that share one projection stay in it.
    """
    located = [each for each in place_sets if each is not None and each._points() is not None]
    named = [each.crs for each in located if each.crs]
    others = [name for name in named if not is_same_system(name, named[0])]
    has_lat = any(each.lat is not None for each in located)
    crs = named[0] if named and not others else None
    located = [each._assuming(crs) for each in located]
    is_known = all(each._degrees is not None for each in located)
    if not (has_lat or others):
        is_flat = keeps_plane and not any(each._is_in_degrees for each in located)
        return Chart(is_known and not is_flat, crs)
    if is_known:
        return Chart(True, crs)
    if has_lat:
        raise InputError(
            f"{purpose} needs x and y, or lat and lon, for all of the places alike; "
            "or a known crs for those with x and y"
        )
    raise InputError(
        f"{purpose} needs one crs, or a known one for each set of places, "
        f"got {named[0]} and {others[0]}"
    )


def places_in(layers: dict[str, Layer]) -> list[Places | None]:
    sets = ([each.places] if isinstance(each, Points) else each.places for each in layers.values())
    return [places for some in sets for places in some]


def wrapped(lon: Floats) -> Floats:
    """Bring longitudes within ±180, without rounding those that are."""
    return np.where(np.abs(lon) <= 180, lon, (lon + 180) % 360 - 180)


def cut_at_antimeridian(path: Floats) -> list[Floats]:
    """Split a line in degrees into parts that stay within ±180 (RFC 7946, section 3.1.9).

    Each leg goes the shorter way round the earth, and is straight in longitude and latitude.
    """
    path = np.column_stack([wrapped(path[:, 0]), path[:, 1]])
    if not (np.abs(np.diff(path[:, 0])) > 180).any():
        return [path]
    parts = [[path[0].tolist()]]
    for lon, lat in path[1:].tolist():
        last_lon, last_lat = parts[-1][-1]
        edge = math.copysign(180, last_lon)
        if abs(lon) == 180:  # it lies on both sides, so it may stay on this one
            lon = edge
        elif abs(lon - last_lon) > 180:
            crossing = last_lat + (lat - last_lat) * (edge - last_lon) / (lon + 2 * edge - last_lon)
            if last_lon != edge:
                parts[-1].append([edge, crossing])
            parts.append([[-edge, crossing]])
        parts[-1].append([lon, lat])
    return [np.array(part) for part in parts if len(part) > 1]


def central_longitude(lon: Floats) -> float:
    """Return the middle of a map whose edge lies in the widest gap between these longitudes.

    It is 0 if the antimeridian lies in that gap, and otherwise between 0 and 360.
    """
    ordered = np.sort(wrapped(lon))
    gaps = np.diff(ordered, prepend=ordered[-1] - 360)
    widest = gaps.argmax()
    return float(ordered[widest] - gaps[widest] / 2 + 180) if widest else 0.0
