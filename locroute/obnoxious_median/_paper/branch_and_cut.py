"""Method "branch_and_cut": the work at each node."""

from typing import Protocol

import numpy as np

from locroute_kernels.arrays import Floats, States
from locroute_kernels.obnoxious.cut_rows import cut_rows
from locroute_kernels.obnoxious.separation import Separator
from locroute_kernels.rules.propagation import implied_state
from locroute_kernels.states import CLOSED, FREE, OPEN

from ..._core.highs import LinearProgram
from ..._core.model import Rows
from ..._core.tree import Node, Tree
from .._prepare import Prepared, with_count
from .allocation_model import AllocationModel

_LEAST_VIOLATION = 1e-3
_TAILING_OFF = 0.02
"""Separation stops after a round that closes less than this part of the node's gap."""


class Settings(Protocol):
    """What the search reads of the public class `BranchAndCut`, which describes each setting."""

    @property
    def cuts(self) -> str: ...

    @property
    def root_rounds(self) -> int: ...

    @property
    def node_rounds(self) -> int: ...

    @property
    def gamma(self) -> float: ...

    @property
    def mu(self) -> float: ...


def search(prepared: Prepared, settings: Settings) -> None:
    run, sites = prepared.run, len(prepared.by_remoteness)
    with run.phase("setup"):
        model = AllocationModel(prepared.ranking, prepared.problem.p, prepared.rules)
        workers = [_Worker(prepared, settings, model) for _ in range(run.limits.threads)]
    root = np.full(sites, FREE, np.int8)
    Tree(run, root, node_bytes=sites).search([worker.expand for worker in workers])


class _Worker:
    """One thread's LP. Every cut is valid in the whole tree, so it stays while it is tight."""

    def __init__(self, prepared: Prepared, settings: Settings, model: AllocationModel) -> None:
        self._prepared, self._settings, self._run = prepared, settings, prepared.run
        self._p, (order, _, rank) = prepared.problem.p, prepared.ranking
        self._lp, self._y, self._to_paper = (
            LinearProgram(model.model, self._run),
            model.y,
            model.to_paper,
        )
        self._separator = Separator(order, rank, self._p, _LEAST_VIOLATION)
        self._rows = with_count(prepared.problem, prepared.rules).rows
        nearest_client = prepared.problem.distance.min(axis=0)
        self._site_rank = np.searchsorted(np.sort(-nearest_client), -nearest_client)

    def expand(self, bound: float, state: States) -> list[Node[States]]:
        children = self._process(bound, state)
        self._run.count_iterations("nodes", 1)
        return children

    def _process(self, bound: float, state: States) -> list[Node[States]]:
        is_root = bool((state == FREE).all())
        if (implied := implied_state(self._rows, state)) is None:
            return []
        state = implied
        if not (state == FREE).any():
            self._prepared.offer(np.flatnonzero(state == OPEN))
            return []
        bound = min(bound, self._quick_bound(state))
        if self._run.can_prune(bound):
            return [Node(bound)]
        bound, y = self._relax(bound, state, is_root)
        free = np.flatnonzero(state == FREE)
        site = free[np.argmin(np.abs(y[free] - 0.5))]
        closed, opened = state.copy(), state.copy()
        closed[site], opened[site] = CLOSED, OPEN
        return [Node(bound, closed), Node(bound, opened)]

    def _quick_bound(self, state: States) -> float:
        """Section 4.2: sum_i min(distance to the nearest open site, to the p-th farthest left)."""
        order, ranked, _ = self._prepared.ranking
        by_position = state[order]
        beyond = (by_position != CLOSED)[:, ::-1].cumsum(axis=1)[:, ::-1]
        limits = (by_position == OPEN) | ((by_position == FREE) & (beyond == self._p))
        return float(ranked[np.arange(len(order)), limits.argmax(axis=1)].sum())

    def _relax(self, bound: float, state: States, is_root: bool) -> tuple[float, Floats]:
        """Solve, round and separate. Without an LP solution the node keeps its bound."""
        run = self._run
        rounds = self._settings.root_rounds if is_root else self._settings.node_rounds
        self._lp.set_bounds(self._y, (state == OPEN) * 1.0, (state != CLOSED) * 1.0)
        y, previous = np.zeros(len(state)), np.inf
        while (relaxation := self._lp.solve()) is not None:
            bound, y = min(bound, relaxation.bound), relaxation.x[self._y]
            self._round(state, y)
            self._lp.drop_slack_rows(relaxation.x)
            if is_root:
                run.report_bound(bound)
            is_tailing_off = previous - relaxation.bound < _TAILING_OFF * (bound - run.objective)
            if rounds == 0 or is_tailing_off or run.can_prune(bound) or not self._cut(relaxation.x):
                break
            rounds, previous = rounds - 1, relaxation.bound
        return -np.inf if self._lp.is_infeasible else bound, y

    def _round(self, state: States, y: Floats) -> None:
        """Open the p sites of the largest alpha_j = (1 + gamma y_j) mu^rank_j (section 4.3).

        Then try those of the largest y too, which are the LP's own solution if it is integral.
        """
        alpha = (1 + self._settings.gamma * y) * self._settings.mu**self._site_rank
        for score in (alpha, y):
            score = np.select([state == OPEN, state == CLOSED], [np.inf, -np.inf], score)
            self._prepared.offer(np.argsort(-score, kind="stable")[: self._p])

    def _cut(self, point: Floats) -> bool:
        """Section 4.4: add the most violated cuts of each family, as many as there are clients."""
        run, (order, _, rank) = self._run, self._prepared.ranking
        x, y = (self._to_paper @ point)[: order.size].reshape(order.shape).clip(0), point[self._y]
        blocks = []
        with run.phase("separation"):
            self._separator.load(x, y)
            for family in self._settings.cuts:
                if run.stopped or not len(cuts := self._separator.separate(family, len(order))):
                    continue
                matrix, upper = cut_rows(family, cuts, rank, self._p, y)
                blocks.append(Rows.of(matrix @ self._to_paper, -np.inf, upper))
                run.count(f"cuts_{family}", len(cuts))
                run.count("cuts", len(cuts))
        if blocks:
            self._lp.add_rows(Rows.stacked(*blocks))
        return bool(blocks)
