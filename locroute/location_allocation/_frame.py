"""How a problem's `points` relate to its customers' places, and the way between the two."""

import numpy as np

from locroute_kernels.arrays import Floats

from .._core.crs import is_same_system
from .._core.errors import InputError
from .._core.globe import FlatMap, kilometres
from .._core.places import Places
from .._core.warn import warn_of_input


class Frame:
    """The coordinates of `points` and `locations`, and the *own* coordinates of the user.

    They differ only if the points are a flat map of customers in degrees. The own coordinates are
    then the customers': longitude and latitude, or x and y in their geographic system.
    """

    def __init__(self, points: Floats, customers: Places | None) -> None:
        self._points, self._customers = points, customers
        self.map: FlatMap | None = None
        if (degrees := degrees_of(customers)) is not None:
            flat = FlatMap(degrees)
            self.map = flat if kilometres(flat.to_plane(degrees), points).max() < 2e-6 else None
        is_known = customers is not None and (self.map or _are_x_and_y(points, customers))
        self._like = customers if is_known else None
        """Places in the own coordinates, unless those are just a plane."""

    def to_points(self, own: Floats) -> Floats:
        if self.map is None:
            return own
        degrees = self.to_places(own, None)._degrees
        assert degrees is not None
        # A customer's place gets that customer's point, whatever has rounded it.
        return with_exact(self.map.to_plane(degrees), own, self.of_customers, self._points)

    def to_own(self, points: Floats) -> Floats:
        if self.map is None:
            return points
        assert self._like is not None
        own, system = self.map.to_degrees(points), self._like._system
        own = own if system is None else system.from_degrees(own)
        return with_exact(own, points, self._points, self.of_customers)

    @property
    def of_customers(self) -> Floats:
        """The customers' own coordinates."""
        own = self._like._points() if self.map and self._like else None
        return self._points if own is None else own

    def to_places(self, own: Floats, names: tuple[str, ...] | None) -> Places:
        if self._like is None:
            return Places(names=names, x=own[:, 0], y=own[:, 1])
        across, up = ("x", "y") if self._like.lat is None else ("lon", "lat")
        return self._like._derived(names=names, **{across: own[:, 0], up: own[:, 1]})

    def from_places(self, name: str, places: Places) -> Floats:
        """Return the own coordinates of any places. `name` is what a message calls them."""
        like, given = self._like, places._points()
        if given is None:
            raise InputError(f"{name} must have coordinates")
        has_lat, crs = like is not None and like.lat is not None, like.crs if like else None
        if places.lat is None and not has_lat:
            is_alike = not (places.crs and crs) or is_same_system(places.crs, crs)
            if is_alike and (crs or not places._is_in_degrees):
                places = places._assuming(crs)
                if self.map and places._degrees is None:
                    raise InputError(f"{name} must lie on the earth, in the customers' crs {crs}")
                return given
        if like is not None and like._degrees is not None and places._degrees is not None:
            system = like._system
            own = places._degrees if system is None else system.from_degrees(places._degrees)
            if np.isfinite(own).all():
                return own
        raise InputError(
            f"{name} have {_kind_of(places)}, which cannot be turned into the customers' "
            f"{_kind_of(like)}: give both in the same coordinates, or each in a known crs"
        )

    def warn_of_false_lengths(self) -> None:
        """Warn if the points are the customers' degrees, or lie in a projection that distorts."""
        points, customers = self._points, self._customers
        if customers is None or (degrees := customers._degrees) is None:
            return
        are_x_and_y = _are_x_and_y(points, customers)
        if are_x_and_y and not customers._is_in_degrees:
            customers._warn_of_distortion()
        elif len(np.unique(degrees, axis=0)) > 1 and (
            are_x_and_y or _are_alike(points, degrees) or _are_alike(points, degrees[:, ::-1])
        ):
            warn_of_input(
                "points are the customers' degrees, and are measured as a plane: to measure them "
                "in kilometres, leave points out"
            )


def degrees_of(places: Places | None) -> Floats | None:
    """Return rows of longitude and latitude, if the places are given in degrees."""
    return places._degrees if places is not None and places._is_in_degrees else None


def with_exact(converted: Floats, given: Floats, known: Floats, exact: Floats) -> Floats:
    """Return `converted`, but `exact[j]` in each row in which `given` is `known[j]`.

    A conversion rounds, and a facility that stands on a customer must stay at distance 0.
    """
    keys, wanted = (rows[:, 0] + 1j * rows[:, 1] for rows in (known, given))
    order = np.argsort(keys)
    nearest = order[np.searchsorted(keys, wanted, sorter=order).clip(max=len(keys) - 1)]
    return np.where((keys[nearest] == wanted)[:, None], exact[nearest], converted)


def _kind_of(places: Places | None) -> str:
    if places is not None and places.lat is not None:
        return "lat and lon"
    return f"x and y in {places.crs}" if places is not None and places.crs else "x and y"


def _are_x_and_y(points: Floats, places: Places) -> bool:
    return places.x is not None and _are_alike(points, places._points())


def _are_alike(points: Floats, others: Floats | None) -> bool:
    """Allow for a copy that went through float32."""
    return others is not None and np.allclose(points, others, 2e-7, 0)
