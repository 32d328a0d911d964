"""A solution as layers of points and lines, which tables, GeoJSON and maps are all made from."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask

from .._core.matrices import Matrix, costs_at, nonzero
from .._core.places import Places

type Columns = dict[str, Sequence[Any] | np.ndarray]


class Points(NamedTuple):
    places: Places | None
    columns: Columns
    size: Floats | None = None
    """For demand points: their demand or weight, which sets their size on a map."""
    is_open: Mask | None = None
    """For candidate sites: which are open."""
    at_limit: Mask | None = None
    """For towns: which are at a limit on exposure. A map shows only those."""


class Lines(NamedTuple):
    places: tuple[Places | None, ...]
    """The sets of places that the lines join."""
    paths: Sequence[Indices] | Indices
    """Each line's places, as indices that count through those sets in turn."""
    columns: Columns
    amount: Floats | None = None
    """It sets each line's width. Without it each line has a colour of its own."""
    is_drawn: bool = True


type Layer = Points | Lines


class View(NamedTuple):
    """How the solutions of one problem are exported and drawn."""

    layer_names: tuple[str, ...]
    """The first layer holds the decision, and is the main table of an export."""
    layers: Callable[[Any, Any], list[Layer]]
    """Makes the layers, in that order, of a problem and a feasible solution."""
    needs_coordinates: tuple[str, ...]
    """The problem's places that need coordinates for a map, as names of its attributes."""


def labels(places: Places | None, count: int) -> np.ndarray:
    """Return the places' names, or else their indices."""
    names = range(count) if places is None or places.names is None else places.names
    return np.array(names, object)


def has_coordinates(places: Places | None) -> bool:
    return places is not None and places._points() is not None


def demand_points(places: Places | None, noun: str, size: Floats, **columns: Any) -> Points:
    return Points(places, {"name": labels(places, len(size)), noun: size, **columns}, size)


def candidate_sites(places: Places | None, count: int, chosen: Indices, **columns: Any) -> Points:
    is_open = np.isin(np.arange(count), chosen)
    return Points(
        places, {"name": labels(places, count), "open": is_open, **columns}, None, is_open
    )


def capacitated_sites(
    places: Places | None, capacity: Floats, fixed_cost: Floats, chosen: Indices, load: Floats
) -> Points:
    return candidate_sites(
        places, len(load), chosen, load=load, capacity=capacity, fixed_cost=fixed_cost
    )


def path_text(names: np.ndarray) -> str:
    return " > ".join(map(str, names))


def flows(flow: Matrix, rate: Matrix, rows: Points, columns: Points, *, outward: bool) -> Lines:
    """Make a line for each positive `flow[row, column]`. Goods leave the columns if `outward`."""
    pairs = nonzero(flow)
    pairs = pairs.where(pairs.value > 0)
    row, column, amount = pairs.where(np.argsort(pairs.site, kind="stable"))
    ends = [(rows, row), (columns, column)][:: -1 if outward else 1]
    names = [np.asarray(layer.columns["name"])[index] for layer, index in ends]
    (origins, origin), (targets, target) = ends
    cost = amount * costs_at(rate, row, column)
    return Lines(
        (origins.places, targets.places),
        np.column_stack([origin, len(origins.columns["name"]) + target]),
        {"from": names[0], "to": names[1], "amount": amount, "cost": cost},
        amount,
    )
