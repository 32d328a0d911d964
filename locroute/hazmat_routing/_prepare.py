"""The problem as every method reads it: each limit is 1, and each capacity is finite."""

import functools
import threading

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from .._core.fit import fits, room
from .._core.model import compressed
from .._core.places import label_of
from .._core.rules import Rules
from .._core.run import Run
from .._searches.rule_search import needed_sites
from .._searches.siting.side_constraints import SideConstraints
from ._check import cost_of, flow_violations, most_transport_exposure
from ._problem import HazmatRouting
from ._solution import Solution


class Prepared:
    """The problem with its limits scaled to site_rows @ is_open <= 1 and arc_rows @ flow <= 1.

    Each row is divided by the room of its limit, and only the limits that can bind have one. A
    limit of 0 on transport has no row, but closes the arcs that expose its town.

    Args:
        problem: Its forced sites are ignored, since presolve has dealt with them.
        run: Takes the solutions.
        kept: Marks the limits to keep: those on sites, then those on transport. By default all.
    """

    def __init__(
        self, problem: HazmatRouting, run: Run[Solution], kept: Mask | None = None
    ) -> None:
        self.problem, self.run = problem, run
        limits = np.concatenate([problem.site_exposure_limit, problem.arc_exposure_limit])
        if kept is not None:
            limits = np.where(kept, limits, np.inf)
        site_limit, arc_limit = np.split(limits, [len(problem.site_exposure_limit)])
        self.total_waste = float(problem.supply.sum())
        self.capacity = np.minimum(problem.capacity, self.total_waste)

        self.site_limits = SideConstraints(problem.site_exposure, site_limit)
        self.site_rows = self.site_limits.rows
        self.exposure_rules = functools.partial(_exposure_rules, problem, site_limit)
        """Returns the limits on exposure from sites as rules."""

        exposed = problem.arc_exposure
        matrix = compressed(exposed) if isinstance(exposed, np.ndarray) else exposed
        is_banned = matrix[arc_limit == 0].sum(axis=0) > 0
        self.arc_cost: Floats = np.where(is_banned, np.inf, problem.arc_cost)
        can_bind = (arc_limit > 0) & (self.total_waste * matrix.sum(axis=1) > room(arc_limit))
        self.arc_rows = matrix[can_bind]
        arc_limit = np.maximum(arc_limit[can_bind], 1e-100)
        self.arc_rows.data = self.arc_rows.data / np.repeat(
            room(arc_limit), np.diff(self.arc_rows.indptr)
        )
        self.stated_arc_limit = arc_limit / room(arc_limit)
        """Each of those limits without the noise that fits, and so a little under 1."""
        self._most_exposure = most_transport_exposure(problem)[can_bind] / room(arc_limit)
        """What `check` lets pass on each of `arc_rows`."""
        all_arcs_cost = self.arc_cost[self.arc_cost < np.inf].sum()
        self.trivial_upper_bound = (
            float(2 * (problem.fixed_cost.sum() + self.total_waste * all_arcs_cost)) or 1.0
        )
        """More than any solution costs: no route uses an arc twice, though it may use them all."""
        self.violated: Mask = np.zeros(self.arc_rows.shape[0], bool)
        """The rows of `arc_rows` that a flow has violated. Only those enter an LP or a bound.

        The array is replaced and never written, so another thread may go on reading the old one.
        """
        self._lock = threading.Lock()

    def meets_transport_limits(self, flow: Floats) -> bool:
        """Return whether arc_rows @ flow <= 1, and mark the rows that fail in `violated`."""
        is_violated = self.arc_rows @ flow > 1
        if not is_violated.any():
            return True
        with self._lock:
            self.violated = self.violated | is_violated
        return False

    def meets_site_limits(self, is_open: Mask) -> bool:
        """Return whether site_rows @ is_open <= 1, which is (3)."""
        return self.site_limits.are_met(is_open)

    def has_enough_capacity(self, is_open: Mask) -> bool:
        """Return whether these sites can hold the total waste, which is (7)."""
        return bool(fits(self.total_waste, self.capacity[is_open].sum(), self.total_waste))

    def offer(self, flow: Floats, disposed: Floats, is_open: Mask) -> None:
        """Report a feasible flow, with the open sites that it or a rule needs, if it is better.

        Routes and exposures are left to postsolve, which adds them to the final solution alone.
        """
        problem = self.problem
        sites = np.flatnonzero(
            needed_sites(problem._rules, disposed != 0, is_open, problem.fixed_cost)
        )
        if not self.run.improves(value := cost_of(problem, sites, flow)):
            return
        is_over = (self.arc_rows @ flow > self._most_exposure * (1 - 1e-15)).any()
        if is_over or flow_violations(problem, sites, flow, disposed):
            self.run.note_lack_of_precision()
        else:
            self.run.report_solution(value, Solution(sites=sites, flow=flow, disposed=disposed))


def _exposure_rules(problem: HazmatRouting, limit: Floats) -> Rules:
    return Rules.of(
        problem.site_exposure,
        lambda town: f"the limit on exposure from sites for town {label_of(problem.towns, town)}",
        at_most=limit,
    )
