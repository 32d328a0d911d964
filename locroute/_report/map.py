"""A map on matplotlib's axes. Import it late: it loads matplotlib."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.lines import Line2D

from locroute_kernels.arrays import Floats

from .._core.places import printable
from .chart import wrapped
from .layers import Layer
from .marks import Dots, Marks, Strokes

_MARKERS = {"dot": "o", "ring": "o", "triangle": "^", "square": "s", "x": "x", "cross": "+"}


def draw(ax: Axes, layers: dict[str, Layer]) -> None:
    marks = Marks(layers, keeps_plane=True)
    for mark in marks.all:
        if isinstance(mark, Dots):
            _dots(ax, mark)
        else:
            _strokes(ax, mark)
    _frame(ax, marks)
    if named := marks.labels():
        _label(ax, named)
    _legend(ax)


def _dots(ax: Axes, dots: Dots) -> None:
    style: dict[str, Any] = {"color": dots.colour, "edgecolors": "w"}
    if dots.shape == "dot":
        style = {"color": dots.colour, "alpha": 0.55, "linewidths": 0}
    elif dots.shape == "ring":
        style = {"facecolors": "none", "edgecolors": dots.colour, "linewidths": 1.5}
    elif dots.shape in ("x", "cross"):
        style = {"color": dots.colour, "linewidths": 0.17 * np.sqrt(dots.area)}
    x, y = dots.points.T
    marker = _MARKERS[dots.shape]
    ax.scatter(x, y, s=dots.area, marker=marker, label=dots.label, zorder=dots.level, **style)


def _strokes(ax: Axes, strokes: Strokes) -> None:
    style: dict[str, Any] = {
        "colors": strokes.colour,
        "linewidths": strokes.width,
        "alpha": strokes.opacity,
    }
    ax.add_collection(LineCollection(strokes.paths, label=strokes.label, capstyle="round", **style))


def _frame(ax: Axes, marks: Marks) -> None:
    ax.autoscale_view()
    ax.ticklabel_format(style="plain", useOffset=False)
    if not marks.chart.in_degrees:
        ax.set(xlabel="x", ylabel="y", aspect=1)
        ax.locator_params(axis="x", nbins=6)
    else:
        middle = math.radians(sum(ax.get_ylim()) / 2)
        ax.set(xlabel="longitude", ylabel="latitude", aspect=1 / max(math.cos(middle), 0.1))
        if marks.middle:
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
