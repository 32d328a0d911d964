"""Pictures of a result. Matplotlib, the extra `plot`, is loaded only when one is drawn."""

from __future__ import annotations

import io
import math
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from .._core.display import readable
from .._core.errors import InputError, require_extra
from .._core.problem_type import Problem
from .._core.result import Result, Solution
from .._disk.atomic import write_files
from .._solve import check
from .history import history_of
from .marks import BLUE, RED
from .views import layers_of, require_coordinates

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
MAP_SIZE = (8.0, 8.0)
HISTORY_SIZE = (7.0, 4.0)


def plot[SolutionT: Solution](
    problem: Problem[SolutionT], result: Result[SolutionT] | SolutionT, ax: Axes | None = None
) -> Axes:
    """Draw a solution on a map in true proportions. It needs the extra `plot`.

    Customers are drawn by their size, sites as open or closed, and flows, tours or roads as lines.

    Args:
        problem: The problem that was solved. Its places need coordinates.
        result: A result that has a solution, or a feasible solution itself.
        ax: The matplotlib axes to draw on. By default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: The places lack coordinates, or the result does not solve the problem.
        ModuleNotFoundError: Matplotlib is not installed.

    Examples:
        >>> problem = locroute.facility_location.generate(customers=30, sites=8)
        >>> ax = locroute.plot(problem, locroute.solve(problem))
        >>> ax.get_xlabel()
        'x'
        >>> ax.figure.savefig("map.png")
    """
    require_extra("matplotlib", "plot", "a picture")
    from .map import draw

    require_coordinates(problem, "a map")
    layers, ax = layers_of(problem, result), axes(ax, MAP_SIZE)
    draw(ax, layers)
    status = f" ({result.status})" if isinstance(result, Result) else ""
    ax.set_title(f"objective {readable(check(problem, result).objective, 6)}{status}")
    return ax


def plot_history[SolutionT: Solution](result: Result[SolutionT], ax: Axes | None = None) -> Axes:
    """Draw a run's objective and bound over time. It needs the extra `plot`.

    Args:
        result: What `solve` returned.
        ax: The matplotlib axes to draw on. By default those of a new figure.

    Returns:
        The axes.

    Raises:
        InputError: `result` is not a `Result`.
        ModuleNotFoundError: Matplotlib is not installed.

    Examples:
        >>> problem = locroute.facility_location.generate(customers=30, sites=8)
        >>> ax = locroute.plot_history(locroute.solve(problem))
        >>> [line.get_label() for line in ax.lines]
        ['objective', 'bound']
    """
    require_extra("matplotlib", "plot", "a picture")
    if not isinstance(result, Result):
        raise InputError(f"result must be a locroute.Result, got {type(result).__name__}")
    ax = axes(ax, HISTORY_SIZE)
    time, objective, bound, limits = history_of(result)
    ax.step(time, objective, where="post", label="objective", color=RED, marker=".")
    ax.step(time, bound, where="post", label="bound", color=BLUE)
    if limits:
        ax.set_ylim(*limits)
    gap = f", gap {result.gap:.2%}" if math.isfinite(result.gap) else ""
    ax.set(xlabel="seconds", xlim=(0, None), title=f"{result.status}{gap}")
    ax.grid(color="0.9")
    ax.legend(frameon=False)
    return ax


def require_picture(path: Path) -> None:
    """Raise before a solve what `save` would raise after it."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a picture's name must end in one of {', '.join(_FORMATS)}")
    require_extra("matplotlib", "plot", "a picture")


def save(draw: Callable[[Axes], object], size: tuple[float, float], path: Path) -> None:
    from matplotlib.figure import Figure

    figure, image = Figure(figsize=size), io.BytesIO()
    # The picture grows to hold its labels, so a layout engine would only draw them all once more.
    draw(figure.add_axes((0.08, 0.1, 0.9, 0.85)))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a letter that the font lacks shows as a box
        figure.savefig(image, format=path.suffix[1:].lower(), dpi=120, bbox_inches="tight")
    write_files({path: image.getvalue()})


def axes(ax: Axes | None, size: tuple[float, float]) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]
