"""Branch-and-bound on the flows: the discrete and the continuous partitioning of the paper."""

import functools
import math
from typing import NamedTuple

import numpy as np

from locroute_kernels.allocation.alternation import Alternation
from locroute_kernels.arrays import Floats

from ..._core.tree import Node, Tree
from .._alternating import alternate_from_slices
from .._prepare import Prepared
from .flow_box import Balanced, FlowBox
from .rlt import Rlt, RltSolution

_MOST_STEPS = 1000

_SKIPPED_BYTES = 1 << 27
"""The most that the branches which wait for the next pass may take. Later ones are not kept."""


class _Subproblem(NamedTuple):
    box: FlowBox
    locations: Floats | None
    """The heuristic's at the parent; None after backtracking, for the incumbent's (Remark 7.2)."""


class _Bounded(NamedTuple):
    bound: float
    relaxed: RltSolution | None
    locations: Floats
    flow: Floats
    """With `locations`, the heuristic's solution within the box."""


class _Partition:
    """What both share: the bounds of a node, and the heuristic at it."""

    def __init__(self, prepared: Prepared, method: str, uses_rlt: bool, supports: bool) -> None:
        self._prepared, self._run = prepared, prepared.run
        self._problem = Balanced(prepared, method)
        uses_rlt = uses_rlt and self._problem.least_scale > 0
        self._rlt = Rlt(self._problem, self._run, supports) if uses_rlt else None
        self._alternation = Alternation(self._problem.instance)
        self._unit_weights = self._inequality(np.ones_like(prepared.cost))
        self._of_incumbent = functools.lru_cache(1)(
            lambda _objective: self._inequality(prepared.cost * prepared.best_flow())
        )

    def _children(self, box: FlowBox, found: _Bounded) -> list[Node[_Subproblem]]:
        raise NotImplementedError

    def _search(self, depth_first: bool) -> None:
        alternate_from_slices(self._prepared)
        box = self._problem.whole_box()
        assert box is not None
        self._root, size = _Subproblem(box, None), 2 * box.lower.nbytes
        Tree(self._run, self._root, node_bytes=size, depth_first=depth_first).search([self._expand])

    def _expand(self, bound: float, node: _Subproblem) -> list[Node[_Subproblem]]:
        found = self._evaluate(node)
        self._run.count_iterations("nodes", 1)
        if found is None:
            return []
        if self._run.can_prune(found.bound):
            return [Node(found.bound)]
        return self._children(node.box, found)

    def _evaluate(self, node: _Subproblem) -> _Bounded | None:
        """Bound a node and run the heuristic in it. Return None if its box holds no flow.

        The projected bound (7.3) solves a Weber problem for each facility i on the flows' lower
        bounds: sum_i min over q of sum_j cost_ji lower_ji |q - point_j|. The RLT bound comes next.
        """
        prepared, box, relaxed = self._prepared, node.box, None
        start = prepared.best_locations() if node.locations is None else node.locations
        assert start is not None
        if not self._alternation.start(start, box.lower, box.upper):
            return None
        estimate = self._alternation.outcome()[1]
        if not box.free.any():  # only a forest is left, which carries one flow
            box = box._replace(lower=estimate, upper=estimate)
        start, bound = self._locate(box.lower)  # (7.3)
        if self._rlt and not self._run.can_prune(bound) and (box.lower < box.upper).any():
            own = self._inequality(prepared.cost * estimate[: len(prepared.demand)])
            inequalities = [self._unit_weights, self._of_incumbent(self._run.objective), own]
            if relaxed := self._rlt.solve(box, inequalities):
                bound, start = max(bound, relaxed.bound), self._locate(relaxed.flow.clip(min=0))[0]
                self._alternate(prepared.with_pins(prepared.from_flat(relaxed.locations)), box)
        self._alternate(start, box)
        return _Bounded(bound, relaxed, *self._alternation.outcome())

    def _locate(self, flow: Floats) -> tuple[Floats, float]:
        return self._prepared.locate(flow[: len(self._prepared.demand)])

    def _inequality(self, weight: Floats) -> tuple[Floats, float]:
        """Return (7.9), (7.12) or (7.13): sum of weight * distance >= its certified Weber bound."""
        padded = np.zeros_like(self._problem.cost)
        padded[: len(weight)] = weight
        return padded, self._prepared.weber(weight)[1]

    def _alternate(self, locations: Floats, box: FlowBox) -> None:
        self._alternation.start(locations, box.lower, box.upper)
        self._alternation.advance(_MOST_STEPS)
        self._prepared.offer(self._alternation)


class Discrete(_Partition):
    """Branches on whether an arc's flow is positive or zero.

    The heuristic backtracking of section 7.6 skips the zero branch wherever the positive one fixes
    further arcs. Each further pass searches, by the same rule, what the pass before it skipped. So
    it is a limited discrepancy search, whose first pass is the paper's.
    """

    def solve(self, rule: str, skips: bool, passes: int) -> None:
        self._rule, self._skips = rule, skips
        self._skipped: list[Node[_Subproblem]] = []
        self._search(depth_first=True)
        for _ in range(passes - 1):
            if self._run.stopped or not self._skipped:
                break
            self._search_skipped()

    def _search_skipped(self) -> None:
        """Search the skipped branches, the least bound first. The first pass's bound stands."""
        branches, self._skipped = sorted(self._skipped, key=lambda node: -node.bound), []
        tree = Tree(self._run, self._root, node_bytes=0, depth_first=True)
        tree.step(lambda bound, _: [Node(bound), *branches])
        tree.search([self._expand])

    def _children(self, box: FlowBox, found: _Bounded) -> list[Node[_Subproblem]]:
        if not box.free.any():
            return [Node(found.bound)]
        arc = self._choose(box, found)
        positive = self._problem.narrowed(box, arc, self._problem.step, box.upper.flat[arc])
        children: list[Node[_Subproblem]] = []
        if zero := self._problem.narrowed(box, arc, 0, 0):
            child = Node(found.bound, _Subproblem(zero, None))
            if self._skips and positive and positive.free.sum() < box.free.sum() - 1:
                if 2 * box.lower.nbytes * len(self._skipped) < _SKIPPED_BYTES:
                    self._skipped.append(child)
                child = Node(found.bound)
            children.append(child)
        if positive:
            children.append(Node(found.bound, _Subproblem(positive, found.locations)))
        return children

    def _choose(self, box: FlowBox, found: _Bounded) -> int:
        """Ties, and (7.4)'s second key, go to the largest cost times width."""
        width, cost, score = box.upper - box.lower, self._problem.cost, found.flow
        if found.relaxed and self._rule == "error":
            score = found.relaxed.error
        elif found.relaxed and self._rule != "7.4":
            score = (width if self._rule == "7.18a" else cost) * _distance_to_bounds(
                box, found.relaxed
            )
        return int(np.lexsort([key.ravel() for key in (cost * width, score, box.free)])[-1])


class Continuous(_Partition):
    """Branches by halving the interval of an arc's flow."""

    def solve(self, interior: float) -> None:
        self._interior = interior
        self._search(depth_first=False)

    def _children(self, box: FlowBox, found: _Bounded) -> list[Node[_Subproblem]]:
        width = box.upper - box.lower
        if not (box.free.any() and (self._problem.cost * width).any()):
            return [Node(found.bound)]
        arc = int(np.argmax(self._problem.cost * width))  # (7.22)
        if found.relaxed:
            inside = _distance_to_bounds(box, found.relaxed)
            most_inside = int(np.argmax(width * inside))  # (7.18a)
            if inside.flat[most_inside] >= self._interior * width.flat[most_inside] > 0:  # (7.23)
                arc = most_inside
        least, most = box.lower.flat[arc], box.upper.flat[arc]
        step = self._problem.step
        middle = math.floor((least + most) / 2 / step) * step
        children = [
            self._problem.narrowed(box, arc, *half)
            for half in [(least, middle), (middle + step, most)]
        ]
        return [Node(found.bound, _Subproblem(half, found.locations)) for half in children if half]


def _distance_to_bounds(box: FlowBox, relaxed: RltSolution) -> Floats:
    """Return how far each of the LP's flows is inside its interval."""
    return np.minimum(relaxed.flow - box.lower, box.upper - relaxed.flow)
