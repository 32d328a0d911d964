"""Method "bundle": the work at each node (section 3.3)."""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, States
from locroute_kernels.states import CLOSED, FREE, OPEN

from ..._core.tree import Node, Tree
from .._arc_model import RoutingLp
from .._prepare import Scaled
from .bundle import Peak, Piece
from .dual import Dual
from .heuristics import Heuristics
from .settings import BundleSettings

_MOST_INHERITED = 100


class _Subproblem(NamedTuple):
    state: States
    price: Floats
    """λ_j u_j, so that every price is a cost."""
    pieces: list[Piece]
    """Of its ancestors, those that its branching allows (Proposition 1)."""


def search(scaled: Scaled, settings: BundleSettings) -> None:
    run, sites = scaled.run, len(scaled.capacity)
    # The LP relaxation's prices would leave the location problem no costs to take duals from.
    price = scaled.problem.fixed_cost * (0.95 if settings.location == "IP" else 1.05)
    root = _Subproblem(np.full(sites, FREE, np.int8), price, [])
    workers = [_Worker(scaled, settings) for _ in range(run.limits.threads)]
    tree = Tree(run, root, node_bytes=_MOST_INHERITED * (3 * sites + 100))
    tree.search([worker.expand for worker in workers])


class _Worker:
    def __init__(self, scaled: Scaled, settings: BundleSettings) -> None:
        self._scaled, self._settings, self._run = scaled, settings, scaled.run
        self._routing, self._heuristics = RoutingLp(scaled, strengthened=True), Heuristics(scaled)

    def expand(self, bound: float, subproblem: _Subproblem) -> list[Node[_Subproblem]]:
        run, objective = self._run, self._run.objective
        children = (
            [Node[_Subproblem](bound)] if self._closes(bound) else self._process(bound, subproblem)
        )
        run.count_iterations("nodes", 1)
        if run.objective < objective:
            run.stats["best_node"] = run.stats["nodes"]
        if run.stats["nodes"] >= (self._settings.node_limit or np.inf):
            run.stop("node limit reached")
        return children

    def _closes(self, bound: float) -> bool:
        run = self._run
        is_near = run.solution is not None and bound >= (1 - self._settings.epsilon) * run.objective
        return is_near or run.can_prune(bound)

    def _process(self, bound: float, subproblem: _Subproblem) -> list[Node[_Subproblem]]:
        scaled, state = self._scaled, subproblem.state
        room = 1 - scaled.site_rows[:, state == OPEN].sum(axis=1)
        free = scaled.site_rows[:, state == FREE]
        if not (state == FREE).any() or (free.min(axis=1) > room).any():
            # Closed by optimality: no further site can open.
            return [Node(self._heuristics.route_to(state == OPEN))]

        dual = Dual(scaled, self._settings, self._routing, self._heuristics, *subproblem)
        peak = dual.solve(lambda value: self._closes(value) or self._run.stopped)
        bound, depth = max(bound, peak.bound), int(np.sum(state != FREE))
        if depth < 2 and bound < np.inf:
            self._run.stats.setdefault(["root_bound", "first_son_bound"][depth], bound)
        if self._closes(bound):
            return [Node(bound)]
        site, children = self._branching_site(state, peak), []
        for decision in (OPEN, CLOSED):
            child = np.where(np.arange(len(state)) == site, decision, state).astype(np.int8)
            # Pruned by infeasibility: too little capacity is left, or an exposure is too high.
            if scaled.covers(child != CLOSED) and scaled.allows(child == OPEN):
                valid = [piece for piece in dual.pieces if _agrees(piece, site, decision)]
                children.append(
                    Node(bound, _Subproblem(child, peak.price, valid[-_MOST_INHERITED:]))
                )
        return children

    def _branching_site(self, state: States, peak: Peak) -> int:
        """Rule (a) or (b). Where y(θ) has no fractional site, the weight alone decides."""
        weight = peak.price
        if self._settings.branching == "b":
            weight = np.abs(self._scaled.problem.fixed_cost - peak.price)
        doubt = np.minimum(peak.opening, 1 - peak.opening).clip(0) + 1e-9
        return int(np.argmax(np.where(state == FREE, (weight + 1e-9 * weight.max()) * doubt, -1)))


def _agrees(piece: Piece, site: int, decision: int) -> bool:
    """Proposition 1."""
    if decision == OPEN:
        return bool(piece.is_open[site])
    return not (piece.is_open[site] or piece.usage[site])
