"""The paper's methods that take the levels apart: the Lagrangian (3.2) and the sequential (4.2)."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from locroute_kernels.arrays import Floats
from locroute_kernels.knapsack import continuous
from locroute_kernels.siting.flows import Flows

from ..._core import validate
from ..._core.problem_type import Method
from ..._core.run import Run
from ..._searches.siting import methods
from ..._searches.siting.direct import DirectSiting, SubproblemSolution, location_subproblem
from ..._searches.siting.echelon import Echelon
from ..._searches.siting.root import TANGLED, find_any_solution
from .._prepare import siting_of
from .._problem import WasteDisposal
from .._solution import Solution

_PATIENCE = 4
"""Steps without a better bound, after which their length is halved."""


@dataclass(frozen=True, kw_only=True)
class Lagrangian(Method):
    """Section 3.2: subgradient steps on the relaxed waste balance (4). An iteration is one step.

    The plants are a `FacilityLocation`, and each disposal site a bounded continuous knapsack.
    The paper gets only a bound from this; we also complete each new plan for the plants.

    Attributes:
        steps: The most to take.
    """

    steps: int = 100

    name: ClassVar[str] = "lagrangian"

    def __post_init__(self) -> None:
        validate.whole("steps", self.steps, 1)

    def _solve(self, problem: WasteDisposal, run: Run[Solution]) -> None:
        if siting := siting_of(problem, run):
            find_any_solution(siting, Flows(siting.network))
            _iterate(siting, self.steps)


@dataclass(frozen=True, kw_only=True)
class Sequential(Method):
    """Section 4.2: site the plants, then the disposal sites for the waste that they make.

    The plants may make more waste than the sites hold; the status is then "unknown".

    Attributes:
        passes: 1 is the paper's SCFLH. Each further pass prices waste by one more subgradient
            step of `Lagrangian`. An iteration is one pass.
    """

    passes: int = 1

    name: ClassVar[str] = "sequential"

    def __post_init__(self) -> None:
        validate.whole("passes", self.passes, 1)

    def _solve(self, problem: WasteDisposal, run: Run[Solution]) -> None:
        if siting := siting_of(problem, run):
            _iterate(siting, self.passes)


def _iterate(siting: DirectSiting[Solution], steps: int) -> None:
    run, price = siting.run, np.zeros(siting.plants)
    stride, stall, best, completed = 1.0, 0, -math.inf, set()
    for _ in range(steps):
        if run.stopped or stride < 1e-4:
            return
        capacity, fixed_cost, unit_cost = siting.levels[0]
        priced = Echelon(capacity, fixed_cost, unit_cost + siting.fraction * price)
        plants = _locate(run, siting.demand, priced)
        if plants.solution is None:
            if plants.proven:
                run.declare_infeasible(TANGLED)
            return
        earned, taken = _dispose(siting, price)
        bound = plants.bound + earned
        run.report_bound(bound - 1e-12 * abs(earned))
        made = siting.fraction * plants.solution.flow.sum(axis=0)
        if made.tobytes() not in completed:
            completed.add(made.tobytes())
            if sites := _locate(run, made, siting.levels[1]).solution:
                siting.offer([plants.solution.flow, sites.flow])
        run.count_iterations("steps", 1)

        best, stall = (bound, 0) if bound > best else (best, stall + 1)
        if stall == _PATIENCE:
            stride, stall = stride / 2, 0
        slope = np.where((price > 0) | (made > taken), made - taken, 0)
        if not slope.any():
            return
        target = run.objective if run.solution else 1.2 * best or 1.0
        price = np.clip(price + stride * (target - bound) / (slope @ slope) * slope, 0, 1e20)


def _locate(run: Run[Solution], amount: Floats, level: Echelon) -> Run[SubproblemSolution]:
    """LR1, or the second stage (20) to (25), by our own solver."""
    inner = run.subproblem(run.limits.gap / 2)
    with run.phase("facility_location"):
        if siting := location_subproblem(inner, amount, level):
            methods.solve_by_branching(siting)
    return inner


def _dispose(siting: DirectSiting[Solution], price: Floats) -> tuple[float, Floats]:
    """LR2: its value, and the waste that it takes from each plant."""
    _, fixed_cost, unit_cost = siting.levels[1]
    most, ones = siting.fraction * siting.demand.sum(), np.ones(siting.plants)
    value, taken = 0.0, np.zeros(siting.plants)
    for site, capacity in enumerate(siting.capacity[siting.plants :]):
        profit = np.maximum(price - unit_cost[:, site], 0)
        _, earned, amounts, _ = continuous.solve(profit, ones, capacity, most, 0.0, False)
        if earned > fixed_cost[site]:
            value, taken = value + fixed_cost[site] - earned, taken + amounts
    return value, taken
