"""Problems whose flows go straight from place to place, with no road network below them."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from locroute_kernels.arrays import Floats, Indices, Mask, States
from locroute_kernels.siting.flows import Flows
from locroute_kernels.states import OPEN

from ..._core import matrices
from ..._core.fit import stretch
from ..._core.matrices import Matrix
from ..._core.result import Solution
from ..._core.rules import NO_RULES, Rules
from ..._core.run import Run
from ..._core.tolerances import ROUNDING
from .echelon import Echelon, Nouns, cost_of
from .flow_check import flow_violations, waste_violations
from .shortage import Market
from .siting import NO_FEASIBLE_FLOWS, SitesAndFlows, Siting

if TYPE_CHECKING:
    from .flow_model import FlowModel

_NOUNS = Nouns("customer", "site", "demand")
_MOST_PAIRS_TO_SEEK = 30_000
"""On more pairs, the root of HiGHS would take more time than the tree can spare."""


def _flow_model(siting: DirectSiting[Any]) -> FlowModel:
    from .flow_model import FlowModel

    return FlowModel(siting, siting.capacity, links=True)


class DirectSiting[SolutionT: Solution](Siting[SolutionT]):
    """A problem whose solutions are just open sites and flows.

    `solution_of` builds one. `diagnose` is asked why there is none, and may return None. `model_of`
    builds the strong formulation. The other arguments are those of `Siting`.
    """

    def __init__(
        self,
        run: Run[SolutionT],
        demand: Floats,
        echelons: list[Echelon],
        solution_of: Callable[[SitesAndFlows], SolutionT],
        parts_of: Callable[[SolutionT], SitesAndFlows],
        *,
        diagnose: Callable[[], str | None] = lambda: None,
        model_of: Callable[[Any], FlowModel] = _flow_model,
        **options: Any,
    ) -> None:
        super().__init__(run, demand, echelons, parts_of, **options)
        self._solution_of, self._diagnose = solution_of, diagnose
        self.strong_model = functools.partial(model_of, self)
        self._stretch = float(stretch(demand.sum() * max(self.fraction.max(), 1)))

    def declare_infeasible(self) -> None:
        self.run.declare_infeasible(self._diagnose() or NO_FEASIBLE_FLOWS)

    def solve_flows(self, state: States, flows: Flows, *, exact: bool = True) -> float:
        """Use the transportation simplex, and an LP only if that leaves a gap to its bound."""
        if not self.allows(state):
            return np.inf
        value = flows.cost(state)
        if self.run.improves(value):
            self.offer(self._shipments(flows), state == OPEN)
        bound = flows.lower_bound * (1 - ROUNDING)
        if value == flows.lower_bound or not exact or self.run.can_prune(bound):
            return bound
        return max(bound, self._solve_flow_lp(state == OPEN))

    def seek_solution(self, nodes: int) -> None:
        """Give HiGHS the model without its costs. Prices are slow to prove infeasibility."""
        if (
            sum(matrices.count_allowed(each.unit_cost) for each in self.echelons)
            > _MOST_PAIRS_TO_SEEK
        ):
            return
        from ..._core.highs import MixedIntegerProgram

        model, inner = self.strong_model(), self.run.subproblem(0)
        whole = model.for_highs()
        free = replace(whole, cost=np.zeros_like(whole.cost), has_big_m=False)
        program = MixedIntegerProgram(free, inner, model.integer)
        with self.run.phase("mip"):
            program.solve(None, model.offer, nodes)
        if program.is_infeasible and self.run.solution is None:
            self.run.report_bound(np.inf)

    def offer(self, flows: list[Matrix], is_open: Mask) -> None:
        """Report these flows of each echelon, with the open sites that are needed, if better."""
        needed = self.needed(flows, is_open)
        masks = needed[: self.plants], needed[self.plants :]
        parts = [(np.flatnonzero(mask), flow) for mask, flow in zip(masks, flows, strict=False)]
        value = sum(
            cost_of(echelon, *part) for echelon, part in zip(self.echelons, parts, strict=True)
        )
        if not self.run.improves(value):
            return
        if self._are_plainly_feasible(flows) or self._passes_check(parts):
            self.run.report_solution(value, self._solution_of(parts))
        else:
            self.run.note_lack_of_precision()

    def _are_plainly_feasible(self, flows: list[Matrix]) -> bool:
        """Return whether every sum is right to well within the noise, as it nearly always is."""
        amount, slack = self.demand, self._stretch / 4
        for flow, echelon in zip(flows, self.echelons, strict=True):
            load = flow.sum(axis=0)
            is_off = np.abs(flow.sum(axis=1) - amount) > slack * amount
            if is_off.any() or (load > echelon.capacity * (1 + slack)).any():
                return False
            amount = self.fraction * flows[0].sum(axis=0)
        return True

    def _passes_check(self, parts: SitesAndFlows) -> bool:
        violations = flow_violations(self.echelons[0], _NOUNS, self.demand, *parts[0])
        if len(parts) == 2:
            making = self.demand, self.fraction, parts[0][1]
            violations += waste_violations(self.echelons[1], _NOUNS, *making, *parts[1])
        return not violations

    def _solve_flow_lp(self, is_open: Mask) -> float:
        """Offer the optimal flows on these sites, and return a lower bound on their total cost.

        The bound is infinite if there are no flows, and 0 if HiGHS did not finish.
        """
        from ..._core.highs import LinearProgram
        from .flow_model import FlowModel

        model = FlowModel(self, self.capacity * is_open, links=False)
        program = LinearProgram(model.model(is_open), self.run, self._stretch)
        relaxation = program.solve_precisely()
        if relaxation is None:
            return np.inf if program.is_infeasible else 0.0
        if relaxation.is_precise:
            self.offer(model.flows(relaxation.x), is_open)
        return relaxation.bound


@dataclass(frozen=True, eq=False, repr=False)
class SubproblemSolution(Solution):
    """The open sites and the flows, of shape (customers, sites), of `location_subproblem`."""

    sites: Indices
    flow: Floats


def location_subproblem(
    run: Run[SubproblemSolution], demand: Floats, echelon: Echelon, rules: Rules = NO_RULES
) -> DirectSiting[SubproblemSolution] | None:
    """State a capacitated facility location problem that a method of another problem needs.

    Returns None, and declares the run infeasible, if the capacities plainly do not suffice.
    """
    market = Market(demand, echelon.capacity, echelon.unit_cost, _NOUNS)
    if reason := market.plain_shortage():
        run.declare_infeasible(reason)
        return None
    return DirectSiting(
        run,
        demand,
        [echelon],
        lambda parts: SubproblemSolution(parts[0][0], matrices.dense(parts[0][1])),
        lambda found: [(found.sites, found.flow)],
        rules=rules,
    )
