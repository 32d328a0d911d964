"""The location subproblem of section 3.1 at one node, exact or as a surrogate knapsack."""

import numpy as np

from locroute_kernels.arrays import Floats, Mask, States
from locroute_kernels.knapsack import binary, multi
from locroute_kernels.states import FREE, OPEN

from ..._core.fit import room
from ..._core.highs import LinearProgram, MixedIntegerProgram
from ..._core.model import Model, Rows, compressed
from ..._core.tolerances import ROUNDING
from .._prepare import Prepared

_TABU_MOVES = 200


class LocationSubproblem:
    """Minimise cost @ y over the free sites, with rows @ y <= rhs and y in {0, 1}.

    The rows are the limits (3), less what the open sites use of them. That makes it the paper's
    multidimensional knapsack problem, MKP. The surrogate relaxation of section 3.3 replaces them by

        (weight @ rows) @ y <= weight @ rhs,

    which is a 0-1 knapsack, and gives a lower bound for any weights that are not negative.

    Args:
        prepared: The problem.
        state: Shape (sites,). Whether each site is open, closed or free.
        covers: Whether (7) is among the rows too, which makes it the paper's IP.
        first_cost: Shape (sites,), or None for no relaxation. The weights are the duals of the
            LP relaxation at this cost.
    """

    def __init__(
        self, prepared: Prepared, state: States, *, covers: bool, first_cost: Floats | None
    ) -> None:
        self._prepared, self._free, self._open = prepared, state == FREE, state == OPEN
        held = room(prepared.capacity, prepared.total_waste) / prepared.total_waste
        rows = np.vstack([prepared.site_rows, -held])
        rhs = np.append(np.ones(len(rows) - 1), ROUNDING - 1) - rows[:, self._open].sum(axis=1)
        self._limits = rows[:-1, self._free], np.maximum(rhs[:-1], 0)
        self._rows, self._rhs = (rows[:, self._free], rhs) if covers else self._limits
        self._is_surrogate = first_cost is not None
        if first_cost is not None:
            weight = self._surrogate_weights(first_cost[self._free])
            self._rows, self._rhs = (weight @ self._rows)[None], weight @ self._rhs[:, None]
            self._rhs += 1e-12 * weight.sum()

    def is_feasible(self, is_open: Mask) -> bool:
        return bool((self._rows @ is_open[self._free] <= self._rhs + 1e-9).all())

    def solve(self, cost: Floats) -> tuple[float, Mask | None]:
        """Return a lower bound that includes the open sites' cost, and the best sites found.

        If there is no solution, the bound is infinite. The sites are None if none were found.
        """
        free_cost, open_cost = cost[self._free], float(cost[self._open].sum())
        chosen: Mask | None = free_cost < 0
        bound = float(free_cost[free_cost < 0].sum())
        if not self.is_feasible(self._completed(free_cost < 0)):
            bound, chosen = (
                self._by_knapsack(free_cost)
                if self._is_surrogate
                else self._by_mip(free_cost, bound)
            )
        return open_cost + bound, None if chosen is None else self._completed(chosen)

    def by_tabu(self, cost: Floats) -> list[Mask]:
        """Return good feasible solutions of MKP, the best first. They give no bound."""
        profit, seed = -cost[self._free], self._prepared.run.limits.seed
        with self._prepared.run.phase("tabu"):
            found, _ = multi.search(
                profit, *self._limits, count=5, seconds=np.inf, moves=_TABU_MOVES, seed=seed
            )
        return [self._completed(chosen) for chosen in found[np.argsort(-(found @ profit))]]

    def _completed(self, chosen: Mask) -> Mask:
        """Return the mask over all sites, for a choice among the free ones."""
        is_open: Mask = self._open.copy()
        is_open[self._free] = chosen
        return is_open

    def _model(self, cost: Floats) -> Model:
        rows = Rows.of(compressed(self._rows), -np.inf, self._rhs)
        return Model(cost, np.zeros(len(cost)), np.ones(len(cost)), rows)

    def _surrogate_weights(self, cost: Floats) -> Floats:
        """Return the LP's duals, or weights of 1 if it was not solved."""
        relaxation = len(self._rhs) and LinearProgram(self._model(cost), self._prepared.run).solve()
        return np.maximum(-relaxation.dual, 0) if relaxation else np.ones(len(self._rhs))

    def _by_knapsack(self, cost: Floats) -> tuple[float, Mask | None]:
        """Solve the surrogate knapsack. A site of negative weight is complemented to 1 - y_j."""
        [weight], [rhs] = self._rows, self._rhs
        starts_open = weight < 0
        rhs -= weight[starts_open].sum()
        if rhs < 0:
            return np.inf, None
        profit, seconds = np.where(starts_open, cost, -cost), self._prepared.run.seconds_left
        _, _, flipped, gain = binary.solve(profit, np.abs(weight), rhs, False, seconds, False)
        return float(cost[starts_open].sum()) - gain, flipped ^ starts_open

    def _by_mip(self, cost: Floats, known_bound: float) -> tuple[float, Mask | None]:
        inner = self._prepared.run.subproblem(0)
        program = MixedIntegerProgram(self._model(cost), inner, np.ones(len(cost), bool))
        program.solve(None, lambda x: inner.report_solution(float(cost[x > 0.5].sum()), x > 0.5))
        return np.inf if program.is_infeasible else max(inner.bound, known_bound), inner.solution
