"""Method "bundle": the branch-and-bound of section 3.3, in the notation of _arc_model.py."""

from typing import NamedTuple

import numpy as np

from locroute_kernels.arrays import Floats, States
from locroute_kernels.states import CLOSED, FREE, OPEN

from ..._core.tree import Node, Tree
from .._arc_model import RoutingLp
from .._prepare import Prepared
from .bundle import DualSolution, Linearisation
from .dual import LagrangianDual
from .heuristics import Heuristics
from .settings import BundleSettings

_MOST_INHERITED = 100


class _Subproblem(NamedTuple):
    state: States
    price: Floats
    """Shape (sites,). The prices to start from, as in dual.py."""
    planes: list[Linearisation]
    """The ancestors' linearisations that agree with its fixed sites, by Proposition 1."""


def search(prepared: Prepared, settings: BundleSettings) -> None:
    run, sites = prepared.run, len(prepared.capacity)
    # The LP relaxation suggests price = fixed cost. But the location subproblem would then have
    # costs of 0, and no duals to weight its surrogate constraint by.
    price = prepared.problem.fixed_cost * (0.95 if settings.location == "IP" else 1.05)
    root = _Subproblem(np.full(sites, FREE, np.int8), price, [])
    workers = [_Worker(prepared, settings) for _ in range(run.limits.threads)]
    node_bytes = _MOST_INHERITED * (3 * sites + 100)
    tree = Tree(run, root, node_bytes=node_bytes, depth_first=settings.depth_first)
    tree.search([worker.expand for worker in workers])
    if not (run.stopped or settings.epsilon):  # the tree is exhausted, and yet there is no proof
        run.note_lack_of_precision()


class _Worker:
    def __init__(self, prepared: Prepared, settings: BundleSettings) -> None:
        self._prepared, self._settings, self._run = prepared, settings, prepared.run
        self._routing = RoutingLp(prepared, strengthened=True)
        self._heuristics = Heuristics(prepared)

    def expand(self, bound: float, subproblem: _Subproblem) -> list[Node[_Subproblem]]:
        run, objective = self._run, self._run.objective
        children = (
            [Node[_Subproblem](bound)]
            if self._can_prune(bound)
            else self._process(bound, subproblem)
        )
        run.count_iterations("nodes", 1)
        if run.objective < objective:
            run.stats["best_node"] = run.stats["nodes"]
        if run.stats["nodes"] >= (self._settings.node_limit or np.inf):
            run.stop("node limit reached")
        return children

    def _can_prune(self, bound: float) -> bool:
        """Return whether the bound reaches the cutoff, or is within `epsilon` of the incumbent."""
        run = self._run
        is_near = run.solution is not None and bound >= (1 - self._settings.epsilon) * run.objective
        return is_near or run.can_prune(bound)

    def _process(self, bound: float, subproblem: _Subproblem) -> list[Node[_Subproblem]]:
        prepared, state = self._prepared, subproblem.state
        slack = 1 - prepared.site_rows[:, state == OPEN].sum(axis=1)
        free = prepared.site_rows[:, state == FREE]
        if not (state == FREE).any() or (free.min(axis=1) > slack).any():
            # Pruned by optimality: no further site can open.
            return [Node(self._heuristics.route_to(state == OPEN))]

        dual = LagrangianDual(
            prepared, self._settings, self._routing, self._heuristics, *subproblem
        )
        best = dual.solve(lambda value: self._can_prune(value) or self._run.stopped)
        bound, depth = max(bound, best.bound), int(np.sum(state != FREE))
        if depth < 2 and bound < np.inf:
            self._run.stats.setdefault(["root_bound", "first_son_bound"][depth], bound)
        if self._can_prune(bound):
            return [Node(bound)]
        site, children = self._branching_site(state, best), []
        for decision in (OPEN, CLOSED):
            child = np.where(np.arange(len(state)) == site, decision, state).astype(np.int8)
            # Pruned by infeasibility: too little capacity is left, or an exposure is too high.
            has_capacity = prepared.has_enough_capacity(child != CLOSED)
            if has_capacity and prepared.meets_site_limits(child == OPEN):
                valid = [plane for plane in dual.planes if _agrees(plane, site, decision)]
                children.append(
                    Node(bound, _Subproblem(child, best.price, valid[-_MOST_INHERITED:]))
                )
        return children

    def _branching_site(self, state: States, best: DualSolution) -> int:
        """Choose the free site with the largest weight_j * min(y_j, 1 - y_j), where y is y(θ).

        Rule (a) has weight_j = price_j, and rule (b) has weight_j = |f_j - price_j|. If no site is
        fractional, the weight alone decides.
        """
        weight = best.price
        if self._settings.branching == "b":
            weight = np.abs(self._prepared.problem.fixed_cost - best.price)
        fractionality = np.minimum(best.opening, 1 - best.opening).clip(0) + 1e-9
        score = (weight + 1e-9 * weight.max()) * fractionality
        return int(np.argmax(np.where(state == FREE, score, -1)))


def _agrees(plane: Linearisation, site: int, decision: int) -> bool:
    """Return whether a linearisation stays valid once the site is fixed, by Proposition 1."""
    if decision == OPEN:
        return bool(plane.is_open[site])
    return not (plane.is_open[site] or plane.utilisation[site])
