"""Maps of solutions. Matplotlib, the extra `plot`, is loaded only when one is drawn."""

import importlib.util
import io
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from locroute_kernels.arrays import Floats, Indices

from ._core.errors import InputError
from ._core.places import Places
from ._core.result import Result
from ._files.atomic import require_writable, write_bytes
from ._solve import check
from .obnoxious_median import ObnoxiousMedian

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_MOST_LABELS = 20


def plot(problem: ObnoxiousMedian, result: Result[Any], ax: "Axes | None" = None) -> "Axes":
    """Draw the clients by weight, and the open and closed sites, in true proportions.

    The problem's `clients` and `sites` need coordinates. Returns the axes.
    """
    clients, sites = _coordinates(problem)
    if violations := check(problem, result).violations:
        raise InputError(f"the result does not solve this problem: {'; '.join(violations)}")
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(8, 8), layout="constrained")[1]
    assert result.solution is not None
    assert problem.sites is not None
    chosen: Indices = result.solution.sites
    area = 4 + 300 * problem.weight / (problem.weight.max() or 1)
    area = area if np.ptp(problem.weight) else np.full(len(area), 16.0)
    _dots(ax, clients, "clients", s=area, color="#3b75af", alpha=0.5, linewidths=0)
    closed = np.delete(sites, chosen, axis=0)
    _dots(ax, closed, "closed sites", s=22, marker="x", color="0.45", linewidths=0.9)
    _dots(ax, sites[chosen], "open sites", s=110, marker="^", color="#d1342f", edgecolors="white")
    _frame(ax, problem.sites, np.vstack([clients, sites]))
    if problem.sites.names is not None and len(chosen) <= _MOST_LABELS:
        _label(ax, sites[chosen], [problem.sites.names[site] for site in chosen])
    ax.set_title(f"{problem.p} open, objective {result.objective:,.12g} ({result.status})")
    legend = ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.07), ncols=3, frameon=False)
    for handle in legend.legend_handles:
        handle.set_sizes([50])  # type: ignore[union-attr]
    return ax


def require_plottable(problem: ObnoxiousMedian, path: Path) -> None:
    """Raise before a solve what `save_plot` would raise after it."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a map's name must end in one of {', '.join(_FORMATS)}")
    _coordinates(problem)
    require_writable(path)


def save_plot(problem: ObnoxiousMedian, result: Result[Any], path: Path) -> None:
    from matplotlib.figure import Figure

    figure, image = Figure(figsize=(8, 8), layout="constrained"), io.BytesIO()
    plot(problem, result, figure.subplots())
    figure.savefig(image, format=path.suffix[1:].lower(), dpi=120, bbox_inches="tight")
    write_bytes(path, image.getvalue())


def _coordinates(problem: ObnoxiousMedian) -> tuple[Floats, Floats]:
    if not isinstance(problem, ObnoxiousMedian):
        raise InputError(f"there is no map for {type(problem).__name__}, only for ObnoxiousMedian")
    if importlib.util.find_spec("matplotlib") is None:
        raise ModuleNotFoundError(
            'a map needs matplotlib: run pip install ".[plot]" in the project\'s folder, '
            "or pip install matplotlib",
            name="matplotlib",
        )
    clients, sites = (places and places._points() for places in (problem.clients, problem.sites))
    if not isinstance(clients, np.ndarray) or not isinstance(sites, np.ndarray):
        raise InputError("a map needs coordinates, and this problem's clients or sites have none")
    return clients, sites


def _dots(ax: "Axes", points: Floats, label: str, **style: Any) -> None:
    ax.scatter(points[:, 0], points[:, 1], label=label, **style)


def _frame(ax: "Axes", places: Places, points: Floats) -> None:
    if places.lat is None:
        ax.set(xlabel="x", ylabel="y", aspect=1)
    else:
        middle = math.radians((points[:, 1].min() + points[:, 1].max()) / 2)
        ax.set(xlabel="longitude", ylabel="latitude", aspect=1 / max(math.cos(middle), 0.1))


def _label(ax: "Axes", points: Floats, names: list[str]) -> None:
    """Open sites cluster, so their names stand in a column beside the map, each on a line."""
    order = np.argsort(-points[:, 1], kind="stable")
    low, high = ax.get_ylim()
    step = 0.04
    span = step * (len(order) - 1)
    top = np.clip((points[:, 1].mean() - low) / (high - low) + span / 2, span + step, 1 - step)
    for row, index in enumerate(order):
        ax.annotate(
            names[index],
            tuple(points[index]),
            xytext=(1.03, top - row * step),
            textcoords="axes fraction",
            va="center",
            parse_math=False,
            arrowprops={"arrowstyle": "-", "color": "0.6", "lw": 0.5, "relpos": (0, 0.5)},
        )
