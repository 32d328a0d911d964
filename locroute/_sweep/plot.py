"""A sweep's trade-off as a picture. Import it late: it loads matplotlib."""

import math
import numbers
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .._core.display import readable
from .._core.places import printable
from .._report.marks import BLUE, RED
from .._report.plot import HISTORY_SIZE, axes
from .sweep_run import SweepRun


def draw(key: str, runs: Sequence[SweepRun], ax: Axes | None) -> Axes:
    """Finite numbers lie on a scale. Other values stand side by side."""
    ax = axes(ax, HISTORY_SIZE)
    if all(_is_on_a_scale(run.value) for run in runs):
        runs = sorted(runs, key=lambda run: run.value)
        x = np.array([run.value for run in runs], float)
        ax.xaxis.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10], integer=not (x % 1).any()))
        ax.xaxis.set_major_formatter(lambda value, _: readable(value, 8))
    else:
        x = np.arange(len(runs), dtype=float)
        ax.set_xticks(x, [printable(str(run._cell)) for run in runs], parse_math=False)
    objective, bound = np.array([(run.objective, run.bound) for run in runs]).reshape(-1, 2).T
    ax.plot(x, objective, color=RED, marker="o", label="objective")
    ax.plot(x, bound, color=BLUE, marker="_", markersize=12, linestyle="--", label="bound")
    ax.fill_between(x, objective, bound, color=BLUE, alpha=0.15, linewidth=0)
    for status in dict.fromkeys(run.status for run in runs if math.isnan(run.objective)):
        at = x[[run.status == status for run in runs]]
        marker, foot = "x" if status == "infeasible" else ".", np.full(len(at), 0.04)
        ax.plot(
            at, foot, marker, color="0.3", label=str(status), transform=ax.get_xaxis_transform()
        )
    ax.set_xlabel(printable(key), parse_math=False)
    ax.yaxis.set_major_formatter(lambda value, _: readable(value, 8))
    ax.grid(color="0.9")
    ax.legend(frameon=False)
    return ax


def _is_on_a_scale(value: object) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value)
