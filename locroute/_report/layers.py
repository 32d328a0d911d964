"""A solution as layers of points and lines, which tables, GeoJSON and maps are all made from."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask

from .._core.places import Places

Columns = dict[str, Sequence[Any] | np.ndarray]


class Points(NamedTuple):
    places: Places | None
    columns: Columns
    size: Floats | None = None
    """Of those who are served."""
    is_open: Mask | None = None
    """Of sites."""
    at_limit: Mask | None = None
    """Of towns, which a map shows only then."""


class Lines(NamedTuple):
    paths: list[Floats] | None
    """(points, 2) each, or None without coordinates."""
    columns: Columns
    amount: Floats | None = None
    """Sets the width. Without it each line has a colour of its own."""
    is_drawn: bool = True


Layer = Points | Lines


def labels(places: Places | None, count: int) -> np.ndarray:
    """The names, or else the indices."""
    names = range(count) if places is None or places.names is None else places.names
    return np.array(names, object)


def points_of(places: Places | None) -> Floats | None:
    return None if places is None else places._points()


def served(places: Places | None, noun: str, size: Floats, **columns: Any) -> Points:
    return Points(places, {"name": labels(places, len(size)), noun: size, **columns}, size)


def sites(places: Places | None, count: int, chosen: Indices, **columns: Any) -> Points:
    is_open = np.isin(np.arange(count), chosen)
    return Points(
        places, {"name": labels(places, count), "open": is_open, **columns}, None, is_open
    )


def flows(flow: Floats, rate: Floats, rows: Points, columns: Points, *, outward: bool) -> Lines:
    """Between a level's rows and its sites. `outward` goods leave the sites."""
    at = np.nonzero(flow.T > 0)[::-1]
    ends = [(rows, at[0]), (columns, at[1])][:: -1 if outward else 1]
    names = [np.asarray(layer.columns["name"])[index] for layer, index in ends]
    points = [xy[index] for layer, index in ends if (xy := points_of(layer.places)) is not None]
    return Lines(
        list(np.stack(points, axis=1)) if len(points) == 2 else None,
        {"from": names[0], "to": names[1], "amount": flow[at], "cost": flow[at] * rate[at]},
        flow[at],
    )
