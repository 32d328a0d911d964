"""A problem as the kernels take it, and the way back to its solutions."""

import functools
from collections.abc import Hashable, Sequence
from typing import Protocol

import numpy as np

from locroute_kernels.allocation.alternation import Alternation, Instance
from locroute_kernels.arrays import Floats
from locroute_kernels.globe import weber as globe_weber
from locroute_kernels.plane import weber
from locroute_kernels.sphere import EARTH_RADIUS_KM

from .._core.fit import fits, shown
from .._core.globe import from_radians, to_radians
from .._core.run import Run
from .._core.tolerances import ROUNDING
from ._check import distances, solution_of, violations_of
from ._frame import with_exact
from ._globe import box_around
from ._problem import LocationAllocation
from ._solution import Solution

_LEAST_OF_OWN, _LEAST_OF_ALL = 1e-6, 1e-8
"""A flow below these parts of its customer's demand, or of all, is within the LPs' tolerances.

Bounds stay valid, but they may not close the gap, and the result then says why.
"""


class HoldsSolution(Protocol):
    """A kernel that holds a solution."""

    @property
    def value(self) -> float: ...

    def outcome(self) -> tuple[Floats, Floats]: ...


class Prepared:
    """The problem without its customers of no demand and its facilities of no supply.

    Its `points` and locations are the kernels'. In the plane they are the problem's own. On the
    globe they are radians, as `to_radians` gives them, and `flat_points` are the problem's own.
    """

    def __init__(self, problem: LocationAllocation, run: Run[Solution]) -> None:
        self.problem, self.run, self.norm = problem, run, problem.norm
        self._has_demand, self._has_supply = problem.demand > 0, problem.supply > 0
        self.flat_points = problem.points[self._has_demand]
        self.points = self.from_flat(self.flat_points)
        self.demand = problem.demand[self._has_demand]
        self.supply = np.minimum(problem.supply[self._has_supply], self.demand.sum())
        self.supply *= max(self.demand.sum() / self.supply.sum(), 1)
        self.cost = problem._costs[np.ix_(self._has_demand, self._has_supply)]
        self.is_pinned = problem._is_pinned[self._has_supply]
        self._flat_pins = problem._pins[self._has_supply[problem._is_pinned]]
        self._pins = self.from_flat(self._flat_pins)
        self.instance = self.instance_of(self.points, self.demand, self.cost)

    def instance_of(self, points: Floats, demand: Floats, cost: Floats) -> Instance:
        """Return these customers and the problem's facilities for the kernels."""
        on_globe = self.problem.on_globe
        cost = EARTH_RADIUS_KM * cost if on_globe else cost  # for a radian
        return Instance(points, demand, self.supply, cost, self.norm, self.is_pinned, on_globe)

    @functools.cached_property
    def cost_by_facility(self) -> Floats:
        """Shape (facilities, customers). The unit costs of the kernels' `instance`."""
        return np.ascontiguousarray(self.cost.T * (EARTH_RADIUS_KM if self.problem.on_globe else 1))

    @functools.cached_property
    def cost_kinds(self) -> list[int]:
        """For each facility, the first one that has the same unit costs."""
        return _first_equals([column.tobytes() for column in self.cost.T])

    @functools.cached_property
    def kinds(self) -> list[int]:
        """For each facility, the first one that is identical. No pinned one is like another."""
        own = np.where(self.is_pinned, np.arange(len(self.supply)), -1)
        return _first_equals(list(zip(self.cost_kinds, self.supply, own, strict=True)))

    def from_flat(self, flat: Floats) -> Floats:
        return to_radians(flat) if self.problem.on_globe else flat

    def _to_flat(self, locations: Floats) -> Floats:
        if not self.problem.on_globe:
            return locations
        flat = with_exact(from_radians(locations), locations, self.points, self.flat_points)
        flat[self.is_pinned] = self._flat_pins
        return flat

    def with_pins(self, locations: Floats) -> Floats:
        """Put the pinned facilities in their places. Every start of a kernel needs that."""
        locations = locations.copy()
        locations[self.is_pinned] = self._pins
        return locations

    def locations_of(self, solution: Solution) -> Floats:
        return self.with_pins(self.from_flat(solution.locations[self._has_supply]))

    def best_locations(self) -> Floats | None:
        return self.locations_of(self.run.solution) if self.run.solution else None

    def best_flow(self) -> Floats:
        assert self.run.solution is not None
        return self.run.solution.flow[np.ix_(self._has_demand, self._has_supply)]

    def rates(self, locations: Floats) -> Floats:
        flat = self._to_flat(locations)
        return self.cost * distances(self.problem, self.flat_points[:, None], flat)

    @functools.cached_property
    def pinned_rates(self) -> Floats:
        """The cost of a unit from each pinned facility, and 0 from the others."""
        rates = self.rates(self.with_pins(np.zeros((len(self.supply), 2))))
        return np.where(self.is_pinned, rates, 0)

    @functools.cached_property
    def box(self) -> tuple[Floats, Floats]:
        """The low and the high corner of a box in which all free facilities may be put."""
        if self.problem.on_globe:
            return box_around(self.points)
        return self.points.min(axis=0), self.points.max(axis=0)

    def locate(self, flow: Floats) -> tuple[Floats, float]:
        """Return the best locations for these flows, and a lower bound on their cost."""
        weight = np.where(self.is_pinned, 0, self.cost * flow)
        locations, bound = (self._weber_on_globe if self.problem.on_globe else self.weber)(weight)
        if self.is_pinned.any():
            bound += (1 - ROUNDING) * float((self.pinned_rates * flow).sum())
        return self.with_pins(locations), bound

    def weber(self, weight: Floats) -> tuple[Floats, float]:
        """Return each column's Weber point among `flat_points`, and a bound on their total cost."""
        answers = np.empty((weight.shape[1], 4))
        weber.solve(self.flat_points, np.ascontiguousarray(weight.T), self.norm, answers)
        return answers[:, 2:].copy(), float(answers[:, 1].sum())

    def _weber_on_globe(self, weight: Floats) -> tuple[Floats, float]:
        columns, gap = np.ascontiguousarray(weight.T), self.run.limits.gap / 4
        answers = np.array(
            [
                globe_weber.solve(self.points, own, *self.box, gap, lambda: self.run.stopped)
                for own in columns
            ]
        )
        return answers[:, 2:], EARTH_RADIUS_KM * float(answers[:, 1].sum())

    def allocate_to(self, locations: Floats) -> float:
        """Offer these locations with their best flows, and return the cost."""
        alternation = Alternation(self.instance)
        alternation.start(locations)
        self.offer(alternation)
        return alternation.value

    def offer(self, kernel: HoldsSolution) -> None:
        if not self.run.improves(kernel.value * (1 + 1e-12)):
            return
        at, shipped = kernel.outcome()
        shipped = shipped[: len(self.demand)]  # less the customer who takes the spare supply
        # Amounts that differ only by rounding leave tiny flows, which would hide an optimum of 0.
        shipped[shipped < 1e-14 * self.demand[:, None]] = 0
        rows, columns = np.nonzero(shipped)
        least = np.maximum(_LEAST_OF_OWN * self.demand[rows], _LEAST_OF_ALL * self.demand.sum())
        if (shipped[rows, columns] < least).any():
            self.run.note_lack_of_precision()
        at = self._to_flat(at)
        rates = self.cost[rows, columns] * distances(
            self.problem, self.flat_points[rows], at[columns]
        )
        locations, flow = _empty_solution(self.problem)
        locations[self._has_supply], flow[np.ix_(self._has_demand, self._has_supply)] = at, shipped
        value = float(rates @ shipped[rows, columns])
        if violations_of(self.problem, flow):
            self.run.note_lack_of_precision()
        else:
            self.run.report_solution(value, solution_of(self.problem, locations, flow))


def prepare(problem: LocationAllocation, run: Run[Solution]) -> Prepared | None:
    """Return None if nothing is left to search: the supply is short, or there is no demand."""
    demand, supply = problem.demand.sum(), problem.supply.sum()
    if not fits(demand, supply, demand):
        run.declare_infeasible(
            f"the total demand is {shown(demand)}, and the total supply is {shown(supply)}"
        )
        return None
    run.report_bound(0)
    if demand == 0:
        run.report_solution(0, solution_of(problem, *_empty_solution(problem)))
        return None
    return Prepared(problem, run)


def _first_equals(keys: Sequence[Hashable]) -> list[int]:
    first: dict[Hashable, int] = {}
    return [first.setdefault(key, index) for index, key in enumerate(keys)]


def _empty_solution(problem: LocationAllocation) -> tuple[Floats, Floats]:
    locations = np.tile(problem.points[0], (len(problem.supply), 1))
    locations[problem._is_pinned] = problem._pins
    return locations, np.zeros(problem._costs.shape)
