"""What a map shows of each layer, whichever library draws it."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask

from .._core.places import Places
from .chart import Chart, central_longitude, chart_for, cut_at_antimeridian, places_in, wrapped
from .layers import Layer, Lines, Points

BLUE, RED, _BROWN, _ORANGE = "#3b75af", "#d1342f", "#7a4f1d", "#e08a00"
_BLACK, _GREY, _PALE = "#262626", "#4d4d4d", "#d1d1d1"
_OF_TOURS = ["#1b9e77", "#d95f02", "#7570b3", "#e7298a", "#66a61e", "#e6ab02", "#a6761d", "#666666"]
"""ColorBrewer's Dark2."""
_MOST_LABELS = 20
_MANY_SITES = 400
"""Beyond so many, closed sites are drawn smaller, lest they hide the rest."""

type Shape = Literal["dot", "ring", "triangle", "square", "x", "cross"]
_SITE_STYLES: list[tuple[Shape, Shape, str]] = [("triangle", "x", RED), ("square", "cross", _BROWN)]
"""For each layer of sites in turn: the shape if open, that if closed, and the colour."""


class Dots(NamedTuple):
    label: str
    layer: Layer
    rows: Indices
    """The rows of the layer that these stand for."""
    points: Floats
    shape: Shape
    colour: str
    area: Floats | float
    """In square points."""

    @property
    def level(self) -> int:
        """Higher ones are drawn on top: open sites over the other marks, and those over demand."""
        return {"dot": 3, "triangle": 5, "square": 5}.get(self.shape, 4)


class Strokes(NamedTuple):
    label: str
    layer: Layer
    rows: Indices
    paths: list[Floats]
    """A row of NaN breaks a path."""
    colour: str | list[str]
    width: Floats | float
    opacity: float = 1.0


class Marks:
    """The dots and strokes of some layers. Longitudes run on past 180 if the places lie around it.

    With `keeps_plane`, places that share one projection stay in it.
    """

    def __init__(self, layers: dict[str, Layer], *, keeps_plane: bool) -> None:
        self.chart: Chart = chart_for(places_in(layers), "a map", keeps_plane=keeps_plane)
        self.middle = 0.0
        if self.chart.in_degrees:
            located = [xy for xy in map(self.chart.points, places_in(layers)) if xy is not None]
            self.middle = central_longitude(np.vstack(located)[:, 0])
        self._site_styles = iter(_SITE_STYLES)
        made = (mark for key, it in layers.items() for mark in self._of(key.replace("_", " "), it))
        self.all = [mark for mark in made if len(mark.rows)]

    def labels(self) -> list[tuple[Floats, str]]:
        """Return the open sites' spots and names, unless they are too many to read."""
        named = [
            (spot, name)
            for mark in self.all
            if isinstance(mark, Dots) and mark.shape in ("triangle", "square")
            for spot, name in zip(mark.points, _column(mark.layer, "name")[mark.rows], strict=True)
            if isinstance(name, str)
        ]
        return named if len(named) <= _MOST_LABELS else []

    def _of(self, name: str, layer: Layer) -> Iterator[Dots | Strokes]:
        if isinstance(layer, Lines):
            yield from _strokes(name, layer, self._paths(layer) if layer.is_drawn else [])
            return
        if (xy := self._points(layer.places)) is None:
            return
        if layer.is_open is not None:
            yield from _sites(name, layer, xy, layer.is_open, *next(self._site_styles))
        elif layer.size is not None:
            yield from _demand(name, layer, xy, layer.size)
        elif layer.at_limit is not None:
            yield _dots(f"{name} at a limit", layer, xy, layer.at_limit, "ring", _ORANGE, 260)

    def _points(self, places: Places | None) -> Floats | None:
        xy = self.chart.points(places)
        if xy is None or not self.chart.in_degrees:
            return xy
        return np.column_stack([self.middle + wrapped(xy[:, 0] - self.middle), xy[:, 1]])

    def _paths(self, lines: Lines) -> list[Floats]:
        paths = self.chart.paths(lines)
        return list(map(self._broken_at_the_edge, paths)) if self.chart.in_degrees else paths

    def _broken_at_the_edge(self, path: Floats) -> Floats:
        shift, gap = np.array([self.middle, 0]), np.full((1, 2), np.nan)
        parts = [rows for part in cut_at_antimeridian(path - shift) for rows in (gap, part + shift)]
        return np.vstack(parts[1:])


def _column(layer: Layer, header: str, default: Sequence[object] = ()) -> np.ndarray:
    return np.asarray(layer.columns.get(header, default))


def _dots(
    label: str,
    layer: Points,
    xy: Floats,
    some: Mask,
    shape: Shape,
    colour: str,
    area: Floats | float,
) -> Dots:
    rows = np.flatnonzero(some)
    own = area[rows] if isinstance(area, np.ndarray) else area
    return Dots(label, layer, rows, xy[rows], shape, colour, own)


def _demand(name: str, layer: Points, xy: Floats, size: Floats) -> Iterator[Dots]:
    """Areas are in proportion to `size`, scaled so that they cover a like part of any map."""
    share = size / (size.max(initial=0) or 1)
    largest = 300 if len(size) and np.ptp(size) else 16
    area = 2 + min(largest, 5000 / max(share.sum(), 1)) * share
    is_covered = _column(layer, "covered", [True] * len(xy)).astype(bool)
    yield _dots(name, layer, xy, is_covered, "dot", BLUE, area)
    yield _dots("not covered", layer, xy, ~is_covered, "dot", _ORANGE, area)
    yield _dots("demand not met", layer, xy, _column(layer, "unmet") > 0, "ring", _ORANGE, 120)


def _sites(
    name: str, layer: Points, xy: Floats, is_open: Mask, shape: Shape, closed: Shape, colour: str
) -> Iterator[Dots]:
    label = f"open {name}" if "open" in layer.columns else name
    area = 110 if is_open.sum() <= 30 else 50
    is_pinned = _column(layer, "pinned", [False] * len(xy)).astype(bool)
    yield _dots(label, layer, xy, is_open & ~is_pinned, shape, colour, area)
    yield _dots(f"pinned {name}", layer, xy, is_pinned, shape, _BLACK, area)
    scale = min(max(_MANY_SITES / max(len(xy), 1), 0.1), 1)
    yield _dots(f"closed {name}", layer, xy, ~is_open, closed, _GREY, 28 * scale)


def _strokes(name: str, layer: Lines, paths: list[Floats]) -> Iterator[Strokes]:
    if not paths:
        return
    if layer.amount is None:
        colours = [_OF_TOURS[at % len(_OF_TOURS)] for at in range(len(paths))]
        yield Strokes(name, layer, np.arange(len(paths)), paths, colours, 1.3)
        return
    idle, used = np.flatnonzero(layer.amount <= 0), np.flatnonzero(layer.amount > 0)
    yield Strokes(name, layer, idle, [paths[at] for at in idle], _PALE, 0.7)
    is_waste = name not in ("flows", "product flows")
    width = 0.5 + (4 if is_waste else 3) * layer.amount[used] / (layer.amount.max() or 1)
    width *= min(max(1000 / max(len(used), 1), 0.15), 1)  # thousands of lines would fill the map
    label = "roads with waste" if name == "roads" else name
    colour, opacity = (_BROWN, 0.8) if is_waste else (BLUE, 0.55)
    yield Strokes(label, layer, used, [paths[at] for at in used], colour, width, opacity)
