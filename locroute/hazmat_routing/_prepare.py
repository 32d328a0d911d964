"""The problem as every method reads it: each limit is 1, and each capacity is finite."""

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from .._core.model import compressed
from .._core.run import Run
from ._check import SLACK, cost_of
from ._problem import HazmatRouting
from ._solution import Solution


class Scaled:
    """Only the limits that can bind are kept. A limit of 0 closes the arcs that it covers.

    Args:
        kept: Marks the limits to keep: those on sites, then those on transport.
    """

    def __init__(
        self, problem: HazmatRouting, run: Run[Solution], kept: Mask | None = None
    ) -> None:
        self.problem, self.run = problem, run
        limits = np.concatenate([problem.site_exposure_limit, problem.arc_exposure_limit])
        limits = limits * SLACK if kept is None else np.where(kept, limits * SLACK, np.inf)
        site_limit, arc_limit = np.split(limits, [len(problem.site_exposure_limit)])
        self.total = float(problem.supply.sum())
        self.capacity = np.minimum(problem.capacity, self.total)

        binds = problem.site_exposure.sum(axis=1) > site_limit
        exposure, limit = problem.site_exposure[binds], site_limit[binds, None]
        fits = (exposure <= limit) & (exposure > 0)
        self.site_rows: Floats = np.divide(exposure, limit, out=2.0 * (exposure > 0), where=fits)

        exposed = problem.arc_exposure
        matrix = compressed(exposed) if isinstance(exposed, np.ndarray) else exposed
        is_shunned = matrix[arc_limit == 0].sum(axis=0) > 0
        self.arc_cost: Floats = np.where(is_shunned, np.inf, problem.arc_cost)
        binds = (arc_limit > 0) & (self.total * matrix.sum(axis=1) > arc_limit)
        self.arc_rows = matrix[binds]
        self.arc_rows.data = self.arc_rows.data / np.repeat(
            np.maximum(arc_limit[binds], 1e-100), np.diff(self.arc_rows.indptr)
        )
        roads = self.arc_cost[self.arc_cost < np.inf].sum()
        self.dearest = float(2 * (problem.fixed_cost.sum() + self.total * roads)) or 1.0
        """More than any solution costs: no route uses an arc twice, though it may use them all."""
        self.violated: Mask = np.zeros(self.arc_rows.shape[0], bool)
        """The rows of `arc_rows` that some flow has broken. Only those enter an LP or a bound."""

    def admits(self, flow: Floats) -> bool:
        """Whether the flow keeps to the limits on transport. Those that it breaks are noted."""
        broken = self.arc_rows @ flow > 1 + 1e-9
        self.violated[broken] = True
        return not broken.any()

    def allows(self, is_open: Mask) -> bool:
        """Whether these sites keep to their limits."""
        return bool((self.site_rows[:, is_open].sum(axis=1) <= 1).all())

    def covers(self, is_open: Mask) -> bool:
        """Inequality (7)."""
        return bool(self.capacity[is_open].sum() >= self.total * (1 - 1e-12))

    def offer(self, flow: Floats, disposed: Floats) -> None:
        """Offer a feasible flow, with the sites that it uses. Only the last gets routes."""
        sites = np.flatnonzero(disposed)
        if self.run.improves(value := cost_of(self.problem, sites, flow)):
            self.run.report_solution(value, Solution(sites=sites, flow=flow, disposed=disposed))
