"""A problem as the kernels take it, and the way back to its solutions."""

from typing import Protocol

import numpy as np

from locroute_kernels.allocation.alternation import Instance
from locroute_kernels.arrays import Floats
from locroute_kernels.plane import weber

from .._core.fit import fits, shown
from .._core.run import Run
from ._check import lengths, solution_of, violations_of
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
    """The problem without its customers of no demand and its facilities of no supply."""

    def __init__(self, problem: LocationAllocation, run: Run[Solution]) -> None:
        self.problem, self.run, self.norm = problem, run, problem.norm
        self._has_demand, self._has_supply = problem.demand > 0, problem.supply > 0
        self.points, self.demand = (
            problem.points[self._has_demand],
            problem.demand[self._has_demand],
        )
        self.supply = np.minimum(problem.supply[self._has_supply], self.demand.sum())
        self.supply *= max(self.demand.sum() / self.supply.sum(), 1)
        self.cost = problem._costs[np.ix_(self._has_demand, self._has_supply)]
        self.instance = Instance(self.points, self.demand, self.supply, self.cost, self.norm)

    def best_locations(self) -> Floats | None:
        return self.run.solution.locations[self._has_supply] if self.run.solution else None

    def best_flow(self) -> Floats:
        assert self.run.solution is not None
        return self.run.solution.flow[np.ix_(self._has_demand, self._has_supply)]

    def rates(self, locations: Floats) -> Floats:
        return self.cost * lengths(self.points[:, None] - locations, self.norm)

    def locate(self, weight: Floats) -> tuple[Floats, float]:
        """Return the Weber point of each column of weights, and a bound on their total cost."""
        answers = np.empty((weight.shape[1], 4))
        weber.solve(self.points, np.ascontiguousarray(weight.T), self.norm, answers)
        return answers[:, 2:].copy(), float(answers[:, 1].sum())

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
        rates = self.cost[rows, columns] * lengths(self.points[rows] - at[columns], self.norm)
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


def _empty_solution(problem: LocationAllocation) -> tuple[Floats, Floats]:
    return np.tile(problem.points[0], (len(problem.supply), 1)), np.zeros(problem._costs.shape)
