"""The location problem of section 3.1 at one node: MKP or IP, exact or as a surrogate knapsack."""

import numpy as np

from locroute_kernels.arrays import Floats, Mask, States
from locroute_kernels.knapsack import binary, multi
from locroute_kernels.states import FREE, OPEN

from ..._core.highs import LinearProgram, MixedIntegerProgram
from ..._core.model import Model, Rows, compressed
from .._prepare import Scaled

_TABU_MOVES = 200


class Location:
    """Minimise cost @ y over the free sites, with rows @ y <= room.

    Args:
        covers: Whether (7) is among the rows, which makes it IP.
        first_cost: Unless None, the rows are replaced by their sum, weighted by the LP's duals
            at this cost.
    """

    def __init__(
        self, scaled: Scaled, state: States, *, covers: bool, first_cost: Floats | None
    ) -> None:
        self._scaled, self._free, self._open = scaled, state == FREE, state == OPEN
        rows = np.vstack([scaled.site_rows, -scaled.capacity / scaled.total])
        room = np.append(np.ones(len(rows) - 1), 1e-11 - 1) - rows[:, self._open].sum(axis=1)
        self._limits = rows[:-1, self._free], np.maximum(room[:-1], 0)
        self._rows, self._room = (rows[:, self._free], room) if covers else self._limits
        self._is_surrogate = first_cost is not None
        if first_cost is not None:
            weight = self._weights(first_cost[self._free])
            self._rows, self._room = (weight @ self._rows)[None], weight @ self._room[:, None]
            self._room += 1e-12 * weight.sum()

    def admits(self, is_open: Mask) -> bool:
        return bool((self._rows @ is_open[self._free] <= self._room + 1e-9).all())

    def solve(self, cost: Floats) -> tuple[float, Mask | None]:
        """A valid bound, infinite if there is no solution, and the sites that reach it."""
        own, settled = cost[self._free], float(cost[self._open].sum())
        chosen: Mask | None = own < 0
        bound = float(own[own < 0].sum())
        if not self.admits(self._completed(own < 0)):
            bound, chosen = (
                self._by_knapsack(own) if self._is_surrogate else self._by_mip(own, bound)
            )
        return settled + bound, None if chosen is None else self._completed(chosen)

    def by_tabu(self, cost: Floats) -> list[Mask]:
        """Good feasible solutions of MKP, the best first. They give no bound."""
        profit, seed = -cost[self._free], self._scaled.run.limits.seed
        with self._scaled.run.phase("tabu"):
            found, _ = multi.search(
                profit, *self._limits, count=5, seconds=np.inf, moves=_TABU_MOVES, seed=seed
            )
        return [self._completed(chosen) for chosen in found[np.argsort(-(found @ profit))]]

    def _completed(self, chosen: Mask) -> Mask:
        is_open: Mask = self._open.copy()
        is_open[self._free] = chosen
        return is_open

    def _model(self, cost: Floats) -> Model:
        rows = Rows.of(compressed(self._rows), -np.inf, self._room)
        return Model(cost, np.zeros(len(cost)), np.ones(len(cost)), rows)

    def _weights(self, cost: Floats) -> Floats:
        """Any that are not negative give a relaxation."""
        relaxation = len(self._room) and LinearProgram(self._model(cost), self._scaled.run).solve()
        return np.maximum(-relaxation.dual, 0) if relaxation else np.ones(len(self._room))

    def _by_knapsack(self, cost: Floats) -> tuple[float, Mask | None]:
        """A site of negative weight starts open, and the knapsack may close it."""
        [weight], [room] = self._rows, self._room
        starts_open = weight < 0
        room -= weight[starts_open].sum()
        if room < 0:
            return np.inf, None
        profit, seconds = np.where(starts_open, cost, -cost), self._scaled.run.seconds_left
        _, _, flipped, gain = binary.solve(profit, np.abs(weight), room, False, seconds, False)
        return float(cost[starts_open].sum()) - gain, flipped ^ starts_open

    def _by_mip(self, cost: Floats, floor: float) -> tuple[float, Mask | None]:
        inner = self._scaled.run.subproblem(0)
        program = MixedIntegerProgram(self._model(cost), inner, np.ones(len(cost), bool))
        program.solve(None, lambda x: inner.report_solution(float(cost[x > 0.5].sum()), x > 0.5))
        return np.inf if program.is_infeasible else max(inner.bound, floor), inner.solution
