"""The argument `pinned`, in each of its forms."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from locroute_kernels.arrays import Floats
from locroute_kernels.sphere import great_circle

from .._core import validate
from .._core.errors import InputError
from .._core.places import Places, label_of
from .._core.validate import LARGEST_AMOUNT
from .._core.warn import warn_of_input
from ._frame import Frame

type GivenPins = Mapping[Any, ArrayLike | None] | Places | Iterable[ArrayLike | None]
type Pins = tuple[tuple[float, float] | None, ...]
"""For each facility its own coordinates, or None if it is free. Unlike NaN, None can be stored."""

_FAR_KM = 300


def checked_pins(
    given: GivenPins | None, count: int, facilities: Places | None, frame: Frame
) -> Pins | None:
    """Return None if no facility is pinned."""
    if given is None:
        if facilities is not None and facilities._points() is not None:
            warn_of_input(
                "the coordinates of facilities are passed over: to keep facilities where they "
                "are, give their places as pinned; otherwise give facilities only their names"
            )
        return None
    is_typed = not isinstance(given, Places | tuple)  # a copy of a problem has a tuple
    pins: dict[int, tuple[float, float] | None] = {}
    for key, value in _entries(given, count, frame):
        index = _index_of(key, count, facilities)
        label = f"pinned[{label_of(facilities, index)}]"
        if index in pins:
            raise InputError(f"{label} is given twice")
        pins[index] = pin = _checked_pair(label, value)
        if pin is not None and frame.map is not None:
            _check_degrees(label, np.array([pin]), frame, may_be_swapped=is_typed)
    return tuple(map(pins.get, range(count))) if any(pins.values()) else None


def _entries(given: GivenPins, count: int, frame: Frame) -> Iterable[tuple[object, Any]]:
    """Return pairs of a facility's index or name, and its coordinates."""
    if isinstance(given, Mapping):
        return given.items()
    rows: Any = given
    if isinstance(given, Places):
        rows = frame.from_places("the pinned places", given)
        if given.names is not None:
            return zip(given.names, rows, strict=True)
    elif hasattr(given, "columns"):  # a frame's order of columns is too easily the wrong one
        raise InputError("pinned must not be a data frame: give locroute.Places, or an array")
    if isinstance(rows, str) or not np.iterable(rows):
        raise InputError(f"pinned must map facilities to their coordinates, got {given!r}")
    rows = list(rows)
    if len(rows) != count:
        raise InputError(
            f"pinned must have an entry for each of the {count} facilities, got {len(rows)}: "
            "give None for those that are free, or name those that are pinned"
        )
    return enumerate(rows)


def _index_of(key: object, count: int, facilities: Places | None) -> int:
    if isinstance(key, numbers.Real):
        return validate.whole("an index in pinned", key, 0, count - 1)
    names = () if facilities is None else facilities.names or ()
    if names.count(key) != 1:
        fault = "the name of several" if key in names else "not among the names of the"
        raise InputError(f"pinned has {key!r}, which is {fault} facilities")
    return names.index(key)


def _checked_pair(label: str, value: ArrayLike | None) -> tuple[float, float] | None:
    if value is None:
        return None
    pair = validate.as_floats(label, value, (2,))
    if np.isnan(pair).all():
        return None
    if np.isnan(pair).any():
        raise InputError(
            f"{label} has only one of its coordinates: give both, or neither if it is free"
        )
    x, y = validate.floats(label, pair, (2,), least=-LARGEST_AMOUNT, most=LARGEST_AMOUNT).tolist()
    return x, y


def _check_degrees(label: str, pin: Floats, frame: Frame, *, may_be_swapped: bool) -> None:
    """Many people write the latitude first, so point out a bare pair that seems to be swapped."""
    on_earth = frame.to_places(pin, None)._degrees
    if on_earth is None or (np.abs(on_earth) > [360, 90]).any():
        raise InputError(
            f"{label} must be a longitude and a latitude, in that order, since the customers are "
            f"in degrees; got {pin[0].tolist()}"
        )
    if may_be_swapped and abs(pin[0, 0]) <= 90:
        now, swapped = great_circle(np.vstack([pin, pin[:, ::-1]]), frame.of_customers).min(axis=1)
        if now > _FAR_KM and swapped < min(now / 5, _FAR_KM):
            warn_of_input(
                f"{label} is far from the customers, and would be among them with its coordinates "
                "swapped: the longitude comes first"
            )
