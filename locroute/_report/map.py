"""Layers on a map. Import it late: it loads matplotlib."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.lines import Line2D

from locroute_kernels.arrays import Floats, Mask

from .._core.places import Places, printable
from .chart import Chart, central_longitude, chart_for, cut_at_antimeridian, places_in, wrapped
from .layers import Layer, Lines, Points

_MOST_LABELS = 20
_MANY_SITES = 400
"""Beyond so many, closed sites are drawn smaller, lest they hide the rest."""
_BLUE, _RED, _BROWN, _ORANGE = "#3b75af", "#d1342f", "#7a4f1d", "#e08a00"
_RING = {"facecolors": "none", "edgecolors": _ORANGE, "linewidths": 1.5}
_SITE_STYLES = [("^", "x", _RED), ("s", "+", _BROWN)]
"""For each layer of sites in turn: the marker if open, that if closed, and the colour."""


class _Sheet:
    """Where places go on the axes. Longitudes run on past 180 if the places lie around it."""

    def __init__(self, layers: dict[str, Layer]) -> None:
        self.chart: Chart = chart_for(places_in(layers), "a map", keeps_plane=True)
        self.middle = 0.0
        if self.chart.in_degrees:
            located = [xy for xy in map(self.chart.points, places_in(layers)) if xy is not None]
            self.middle = central_longitude(np.vstack(located)[:, 0])

    def points(self, places: Places | None) -> Floats | None:
        xy = self.chart.points(places)
        if xy is None or not self.chart.in_degrees:
            return xy
        return np.column_stack([self.middle + wrapped(xy[:, 0] - self.middle), xy[:, 1]])

    def paths(self, lines: Lines) -> list[Floats]:
        paths = self.chart.paths(lines)
        return list(map(self._broken_at_the_edge, paths)) if self.chart.in_degrees else paths

    def _broken_at_the_edge(self, path: Floats) -> Floats:
        """Matplotlib lifts its pen at a row of NaN."""
        shift, gap = np.array([self.middle, 0]), np.full((1, 2), np.nan)
        parts = [rows for part in cut_at_antimeridian(path - shift) for rows in (gap, part + shift)]
        return np.vstack(parts[1:])


def draw(ax: Axes, layers: dict[str, Layer]) -> None:
    sheet = _Sheet(layers)
    site_styles, named = iter(_SITE_STYLES), list[tuple[Floats, str]]()
    for key, layer in layers.items():
        name = key.replace("_", " ")
        if isinstance(layer, Lines):
            _lines(ax, name, layer, sheet.paths(layer) if layer.is_drawn else [])
        elif (xy := sheet.points(layer.places)) is None:
            continue
        elif layer.is_open is not None:
            _sites(ax, name, xy, layer, *next(site_styles))
            names = zip(
                xy[layer.is_open], np.asarray(layer.columns["name"])[layer.is_open], strict=True
            )
            named += [(spot, label) for spot, label in names if isinstance(label, str)]
        elif layer.size is not None:
            is_covered = np.asarray(layer.columns.get("covered", np.ones(len(xy), bool)))
            _demand_points(ax, name, xy, layer.size, is_covered)
            is_short = np.asarray(layer.columns.get("unmet", np.zeros(len(xy)))) > 0
            _dots(ax, xy[is_short], "demand not met", s=120, zorder=4, **_RING)
        elif layer.at_limit is not None:
            _dots(ax, xy[layer.at_limit], f"{name} at a limit", s=260, zorder=4, **_RING)
    _frame(ax, sheet)
    if 0 < len(named) <= _MOST_LABELS:
        _label(ax, named)
    _legend(ax)


def _dots(ax: Axes, points: Floats, label: str, **style: Any) -> None:
    if len(points):
        ax.scatter(points[:, 0], points[:, 1], label=label, **style)


def _demand_points(ax: Axes, name: str, xy: Floats, size: Floats, is_covered: Mask) -> None:
    """Draw areas in proportion to `size`, scaled so that they cover a like part of any map."""
    share = size / (size.max(initial=0) or 1)
    largest = min(300, 5000 / max(share.sum(), 1)) if len(size) and np.ptp(size) else 16
    area = 2 + min(largest, 5000 / max(share.sum(), 1)) * share
    for some, label, colour in [(is_covered, name, _BLUE), (~is_covered, "not covered", _ORANGE)]:
        _dots(ax, xy[some], label, s=area[some], color=colour, alpha=0.55, linewidths=0, zorder=3)


def _sites(
    ax: Axes, name: str, xy: Floats, layer: Points, marker: str, closed_marker: str, colour: str
) -> None:
    assert layer.is_open is not None
    label = f"open {name}" if "open" in layer.columns else name
    size = 110 if layer.is_open.sum() <= 30 else 50
    is_pinned = np.asarray(layer.columns.get("pinned", np.zeros(len(xy), bool)))
    style = {"s": size, "marker": marker, "edgecolors": "w", "zorder": 5}
    _dots(ax, xy[layer.is_open & ~is_pinned], label, color=colour, **style)
    _dots(ax, xy[is_pinned], f"pinned {name}", color="0.15", **style)
    closed = xy[~layer.is_open]
    scale = min(max(_MANY_SITES / len(xy), 0.1), 1) if len(xy) else 1
    style = {"s": 28 * scale, "lw": 0.9 * math.sqrt(scale), "marker": closed_marker, "zorder": 4}
    _dots(ax, closed, f"closed {name}", color="0.3", **style)


def _lines(ax: Axes, name: str, layer: Lines, paths: list[Floats]) -> None:
    def add(some: list[Floats], label: str, **style: Any) -> None:
        if some:
            ax.add_collection(LineCollection(some, label=label, capstyle="round", **style))

    if not paths:
        return
    if layer.amount is None:
        colours = colormaps["Dark2"](np.arange(len(paths)) % 8)
        add(paths, name, colors=colours, linewidths=1.3)
        return
    used = layer.amount > 0
    add([paths[at] for at in np.flatnonzero(~used)], name, colors="0.82", linewidths=0.7)
    is_waste = name != "flows" and name != "product flows"
    width = 0.5 + (4 if is_waste else 3) * layer.amount[used] / (layer.amount.max() or 1)
    add(
        [paths[at] for at in np.flatnonzero(used)],
        "roads with waste" if name == "roads" else name,
        colors=_BROWN if is_waste else _BLUE,
        linewidths=width,
        alpha=0.8 if is_waste else 0.55,
    )


def _frame(ax: Axes, sheet: _Sheet) -> None:
    ax.autoscale_view()
    ax.ticklabel_format(style="plain", useOffset=False)
    if not sheet.chart.in_degrees:
        ax.set(xlabel="x", ylabel="y", aspect=1)
        ax.locator_params(axis="x", nbins=6)
    else:
        middle = math.radians(sum(ax.get_ylim()) / 2)
        ax.set(xlabel="longitude", ylabel="latitude", aspect=1 / max(math.cos(middle), 0.1))
        if sheet.middle:
            ax.xaxis.set_major_formatter(lambda lon, _: f"{wrapped(np.array(lon)):.9g}")


def _label(ax: Axes, named: list[tuple[Floats, str]]) -> None:
    """Open sites cluster, so their names stand beside the map, each as near its height as fits."""
    named, pixels = sorted(named, key=lambda pair: pair[0][1]), ax.get_window_extent().height
    step = min(0.36 * ax.figure.dpi / pixels, 1 / (len(named) + 1))
    low, high = ax.get_ylim()
    rises = step * np.arange(len(named))
    heights = np.array([(spot[1] - low) / (high - low) for spot, _ in named])
    heights = np.maximum.accumulate(heights - rises).clip(max=1 - step - rises[-1]) + rises
    for (spot, name), height in zip(named, heights, strict=True):
        ax.annotate(
            printable(name),
            tuple(spot),
            xytext=(1.03, height),
            textcoords="axes fraction",
            va="center",
            parse_math=False,
            usetex=False,
            arrowprops={
                "arrowstyle": "-",
                "color": "0.55",
                "lw": 0.5,
                "ls": ":",
                "relpos": (0, 0.5),
            },
        )


def _legend(ax: Axes) -> None:
    legend = ax.legend(
        loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=4, ncols=3, frameon=False
    )
    for handle in legend.legend_handles:
        if isinstance(handle, PathCollection):
            handle.set_sizes([50])
        elif isinstance(handle, Line2D):
            handle.set_linewidth(2)
