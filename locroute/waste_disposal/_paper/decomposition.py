"""The paper's methods that take the two echelons apart, from its sections 3.2 and 4.2.

Relaxing the waste balance (4) with a price v_j >= 0 for each plant, which the paper calls lambda,
gives the lower bound LR1 + LR2. With customers i, plants j and disposal sites k,

    LR1 = min sum_j f_j y_j + sum_ij (c_ij + e_j v_j) x_ij    with (2) and (3),
    LR2 = min sum_k f_k y_k + sum_jk (c_jk - v_j) z_jk        with (5) and (9).

LR1 is a capacitated facility location problem. The prices follow Polyak's rule:

    g_j = e_j sum_i x_ij - sum_k z_jk,
    v <- max(v + step_size * (incumbent - bound) / |g|^2 * g, 0).
"""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from locroute_kernels.arrays import Floats
from locroute_kernels.knapsack import continuous
from locroute_kernels.siting.flows import Flows

from ..._core.problem_type import Method
from ..._core.run import Run
from ..._searches.siting import methods
from ..._searches.siting.direct import DirectSiting, SubproblemSolution, location_subproblem
from ..._searches.siting.echelon import Echelon
from ..._searches.siting.root import try_all_sites_open
from .._prepare import siting_of
from .._problem import WasteDisposal
from .._solution import Solution

_PATIENCE = 4
"""The step size is halved after this many steps without a better bound."""


@dataclass(frozen=True, kw_only=True)
class Lagrangian(Method):
    """The Lagrangian relaxation of Bloemhof-Ruwaard, Salomon and Van Wassenhove, section 3.2.

    Subgradient steps price the waste balance (4). The plants are then a facility location problem,
    and each disposal site is a bounded continuous knapsack. The paper gets only a bound from this.
    Here each new solution for the plants is also completed as in `Sequential`. An iteration is one
    step.

    Args:
        steps: The most subgradient steps to take.

    Raises:
        InputError: `steps` is not a whole number of at least 1.

    Examples:
        >>> problem = locroute.waste_disposal.generate(customers=10, plants=4, disposal_sites=3)
        >>> method = locroute.waste_disposal.Lagrangian(steps=5)
        >>> result = locroute.solve(problem, method=method)
        >>> result.stats["steps"] <= 5, 0 < result.bound <= result.objective
        (True, True)
    """

    steps: int = 100

    name: ClassVar[str] = "lagrangian"
    _unsupported: ClassVar[tuple[str, ...]] = ("plant_rules", "disposal_rules")

    def __post_init__(self) -> None:
        self._check_whole("steps", 1)

    def _solve(self, problem: WasteDisposal, run: Run[Solution]) -> None:
        if siting := siting_of(problem, run):
            try_all_sites_open(siting, Flows(siting.network))
            _iterate(siting, self.steps)


@dataclass(frozen=True, kw_only=True)
class Sequential(Method):
    """The sequential heuristic of Bloemhof-Ruwaard, Salomon and Van Wassenhove, section 4.2.

    It solves one facility location problem for the plants, and then another for the waste that they
    make, (20) to (25). If they make more than the disposal sites can take, it finds no solution,
    and the status is "unknown". An iteration is one pass.

    Args:
        passes: The most passes to make. 1 is the paper's SCFLH. Each further pass prices the waste
            by one more subgradient step of `Lagrangian`.

    Raises:
        InputError: `passes` is not a whole number of at least 1.

    Examples:
        >>> problem = locroute.waste_disposal.generate(customers=10, plants=4, disposal_sites=3)
        >>> method = locroute.waste_disposal.Sequential()
        >>> result = locroute.solve(problem, method=method)
        >>> print(result.status)
        feasible
    """

    passes: int = 1

    name: ClassVar[str] = "sequential"
    _unsupported: ClassVar[tuple[str, ...]] = ("plant_rules", "disposal_rules")

    def __post_init__(self) -> None:
        self._check_whole("passes", 1)

    def _solve(self, problem: WasteDisposal, run: Run[Solution]) -> None:
        if siting := siting_of(problem, run):
            _iterate(siting, self.passes)


def _iterate(siting: DirectSiting[Solution], steps: int) -> None:
    """Take subgradient steps from prices of 0. Complete each new solution of LR1 on the way."""
    run, price = siting.run, np.zeros(siting.plants)
    step_size, failures, best, completed = 1.0, 0, -math.inf, set()
    every_site = np.ones(len(siting.capacity), bool)
    for _ in range(steps):
        if run.stopped or step_size < 1e-4:
            return
        capacity, fixed_cost, unit_cost = siting.echelons[0]
        priced = Echelon(capacity, fixed_cost, unit_cost + siting.fraction * price)
        plants = _solve_facility_location(run, siting.demand, priced)
        if plants.solution is None:
            if plants.proven:
                siting.declare_infeasible()
            return
        disposal_value, taken = _solve_lr2(siting, price)
        bound = plants.bound + disposal_value
        run.report_bound(bound - 1e-12 * abs(disposal_value))
        waste = siting.fraction * plants.solution.flow.sum(axis=0)
        if waste.tobytes() not in completed:
            completed.add(waste.tobytes())
            if sites := _solve_facility_location(run, waste, siting.echelons[1]).solution:
                siting.offer([plants.solution.flow, sites.flow], every_site)
        run.count_iterations("steps", 1)

        best, failures = (bound, 0) if bound > best else (best, failures + 1)
        if failures == _PATIENCE:
            step_size, failures = step_size / 2, 0
        subgradient = np.where((price > 0) | (waste > taken), waste - taken, 0)
        if not subgradient.any():
            return
        target = run.objective if run.solution else 1.2 * best or 1.0
        length = step_size * (target - bound) / (subgradient @ subgradient)
        price = np.clip(price + length * subgradient, 0, 1e20)


def _solve_facility_location(
    run: Run[Solution], amount: Floats, echelon: Echelon
) -> Run[SubproblemSolution]:
    """Solve LR1, or the second stage (20) to (25), by the shared branch-and-bound."""
    inner = run.subproblem(run.limits.gap / 2)
    with run.phase("facility_location"):
        if siting := location_subproblem(inner, amount, echelon):
            methods.solve_by_branching(siting)
    return inner


def _solve_lr2(siting: DirectSiting[Solution], price: Floats) -> tuple[float, Floats]:
    """Return the value of LR2, and the waste sum_k z_jk that it takes from each plant.

    It separates into a bounded continuous knapsack for each disposal site. With D the total demand,

        LR2 = sum_k min(f_k - profit_k, 0),
        profit_k = max sum_j (v_j - c_jk) z_jk  with  sum_j z_jk <= s_k,  0 <= z_jk <= e_j D.
    """
    _, fixed_cost, unit_cost = siting.echelons[1]
    most, ones = siting.fraction * siting.demand.sum(), np.ones(siting.plants)
    value, taken = 0.0, np.zeros(siting.plants)
    for site, capacity in enumerate(siting.capacity[siting.plants :]):
        unit_profit = np.maximum(price - unit_cost[:, site], 0)
        _, profit, amounts, _ = continuous.solve(unit_profit, ones, capacity, most, 0.0, False)
        if profit > fixed_cost[site]:
            value, taken = value + fixed_cost[site] - profit, taken + amounts
    return value, taken
