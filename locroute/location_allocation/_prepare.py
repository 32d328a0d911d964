"""A problem as the kernels take it, and the way back to its solutions."""

from typing import Protocol

import numpy as np

from locroute_kernels.allocation.layout import Instance
from locroute_kernels.arrays import Floats
from locroute_kernels.plane import weber

from .._core.run import Run
from .._core.tolerances import ROUNDING
from ._check import lengths, solution_of
from ._problem import LocationAllocation
from ._solution import Solution


class Source(Protocol):
    """A kernel that holds a solution."""

    @property
    def value(self) -> float: ...

    def outcome(self) -> tuple[Floats, Floats]: ...


class Prepared:
    """Only the customers with a demand and the facilities with a supply."""

    def __init__(self, problem: LocationAllocation, run: Run[Solution]) -> None:
        self.problem, self.run, self.norm = problem, run, problem.norm
        self._served, self._serving = problem.demand > 0, problem.supply > 0
        self.points, self.demand = problem.points[self._served], problem.demand[self._served]
        self.supply = np.minimum(problem.supply[self._serving], self.demand.sum())
        self.supply *= max(self.demand.sum() / self.supply.sum(), 1)
        self.cost = problem._costs[np.ix_(self._served, self._serving)]
        self.instance = Instance(self.points, self.demand, self.supply, self.cost, self.norm)

    def best_locations(self) -> Floats | None:
        return self.run.solution.locations[self._serving] if self.run.solution else None

    def best_flow(self) -> Floats:
        assert self.run.solution is not None
        return self.run.solution.flow[np.ix_(self._served, self._serving)]

    def rates(self, locations: Floats) -> Floats:
        return self.cost * lengths(self.points[:, None] - locations, self.norm)

    def locate(self, weight: Floats) -> tuple[Floats, float]:
        """The best location for each column of weights, and a bound on their total cost."""
        answers = np.empty((weight.shape[1], 4))
        weber.solve(self.points, np.ascontiguousarray(weight.T), self.norm, answers)
        return answers[:, 2:].copy(), float(answers[:, 1].sum())

    def offer(self, source: Source) -> None:
        if not self.run.improves(source.value * (1 + 1e-12)):
            return
        at, shipped = source.outcome()
        shipped = shipped[: len(self.demand)]  # less the customer who takes the spare supply
        # Amounts that differ only by rounding leave dust, which would hide an optimum of 0.
        shipped[shipped < 1e-14 * self.demand[:, None]] = 0
        rows, columns = np.nonzero(shipped)
        rates = self.cost[rows, columns] * lengths(self.points[rows] - at[columns], self.norm)
        locations, flow = _idle(self.problem)
        locations[self._serving], flow[np.ix_(self._served, self._serving)] = at, shipped
        value = float(rates @ shipped[rows, columns])
        self.run.report_solution(value, solution_of(self.problem, locations, flow))


def prepare(problem: LocationAllocation, run: Run[Solution]) -> Prepared | None:
    """None if nothing is left to search."""
    demand, supply = problem.demand.sum(), problem.supply.sum()
    if demand > supply * (1 + ROUNDING):
        run.declare_infeasible(
            f"the total demand is {demand:.15g}, and the total supply is {supply:.15g}"
        )
        return None
    run.report_bound(0)
    if demand == 0:
        run.report_solution(0, solution_of(problem, *_idle(problem)))
        return None
    return Prepared(problem, run)


def _idle(problem: LocationAllocation) -> tuple[Floats, Floats]:
    return np.tile(problem.points[0], (len(problem.supply), 1)), np.zeros(problem._costs.shape)
