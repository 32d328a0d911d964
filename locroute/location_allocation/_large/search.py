"""The tree. A step of it is one round at one node, so the run's bound follows each round."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from locroute_kernels.allocation.alternation import Alternation
from locroute_kernels.arrays import Floats

from ..._core.scheduler import WORK_SLICE
from ..._core.threads import in_parallel
from ..._core.tree import Node, Tree
from .._heuristic import LocalSearch
from .._prepare import Prepared
from .groups import Group, best_split, first_groups, halves
from .relaxation import Ascent, Relaxation

_FIRST_PRICE = 1.5
"""For every customer, in mean costs of a unit."""
_FIRST_ACCURACY = 0.03
_REFINEMENT = 0.5
"""The factor on the accuracy once a round gains less than it, and pricing confirms that."""
_CONFIRMED = 3
"""Pricing does so if its bound is within so many times the accuracy of the round's estimate."""
_PATIENCE, _LEAST_GAIN = 6, 0.1
"""So many rounds at one accuracy may fail to raise the bound by this part of it."""
_HELD_FAILURE = 0.25
"""What such a round counts for, if a price has far to go."""

# Accuracies, as parts of a node's gap.
_EARLY_PRICING = 0.3
"""It is enough at the root, for as long as each round raises the bound."""
_BRANCH_AT, _RESTART_AT = 0.1, 0.2
"""At the first a node is branched on. At the second its children begin."""
_LEAST_ACCURACY = 0.05
"""As a part of the gap that counts as a proof."""
_FINEST = 1e-13
"""A node with nothing to branch on is given up at this accuracy."""

_HEAD_START = 10 * WORK_SLICE
_HEURISTIC_SHARE, _WIDE_SHARE, _WIDE_GAP = 0.3, 1.5, 0.02
"""The heuristic's work for each unit of the tree's; the second if the root leaves a wide gap."""
_ROUNDING_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class Subproblem:
    groups: list[Group]
    price: Floats
    moved: Floats
    """How far each price went in the last round."""
    accuracy: float
    """The part of the objective that smoothing and inexact pricing may cost the bound."""
    estimate: float = -math.inf
    """That of the last round."""
    failures: float = 0
    """The rounds at this accuracy that hardly raised the bound."""


class _Worker:
    def __init__(self, prepared: Prepared, index: int, is_led_by_heuristic: bool) -> None:
        self._prepared, self._run = prepared, prepared.run
        self._local, self._is_led_by_heuristic = LocalSearch(prepared, index), is_led_by_heuristic
        self._relaxation, self._descent = Relaxation(prepared), Alternation(prepared.instance)
        self._rng = np.random.default_rng(self._run.limits.seed_of(index))

    def __call__(self, bound: float, node: Subproblem) -> list[Node[Subproblem]]:
        run, accuracy = self._run, node.accuracy
        if _is_at_root(self._prepared) and not node.failures:
            accuracy = max(accuracy, _EARLY_PRICING * (1 - bound / run.objective))
        with run.phase("search"):
            ascent = self._relaxation.ascend(node.groups, node.price, node.moved, node.accuracy)
            certified = ascent and self._relaxation.certify(ascent, accuracy)
        if ascent is None or certified is None:
            return [Node(bound, node)]
        value, groups = certified
        allowed = node.accuracy * run.objective
        has_failed = value <= bound + _LEAST_GAIN * allowed
        failures = node.failures + has_failed * (_HELD_FAILURE if ascent.is_held else 1)
        bound = max(bound, value)
        if _is_at_root(self._prepared):
            run.report_bound(bound)
        if not run.can_prune(bound):
            self._seek_solutions(ascent)
        if run.can_prune(bound):
            run.count_iterations("nodes", 1)
            return [Node(bound)]
        has_converged = (
            ascent.estimate - value < _CONFIRMED * allowed
            and ascent.estimate - node.estimate < allowed
            and not ascent.is_held
        )
        moved = np.abs(ascent.price - node.price)
        node = Subproblem(groups, ascent.price, moved, node.accuracy, ascent.estimate, failures)
        if has_converged or failures >= _PATIENCE:
            return self._refined(bound, node)
        return [Node(bound, node)]

    def _refined(self, bound: float, node: Subproblem) -> list[Node[Subproblem]]:
        """Go on more accurately if that may prune the node, and otherwise branch."""
        run = self._run
        gap = max(run.cutoff - node.estimate, 0) / run.objective
        split = None
        if node.accuracy <= max(_BRANCH_AT * gap, _LEAST_ACCURACY * run.limits.gap):
            split = best_split(node.groups, self._prepared.supply)
        if split is None and node.accuracy > _FINEST:
            return [Node(bound, replace(node, accuracy=_REFINEMENT * node.accuracy, failures=0))]
        run.count_iterations("nodes", 1)
        if self._is_led_by_heuristic and run.limits.until_stalled and self._local.stalled:
            return [Node(bound)]
        if split is None:
            run.note_lack_of_precision()
            return [Node(bound)]
        accuracy = min(max(_RESTART_AT * gap, node.accuracy), _FIRST_ACCURACY)
        return [
            Node(bound, Subproblem(half, node.price, node.moved, accuracy))
            for half in halves(node.groups, split)
        ]

    def _seek_solutions(self, ascent: Ascent) -> None:
        run = self._run
        if self._descent.work <= _ROUNDING_SHARE * self._relaxation.work:
            with run.phase("rounding"):
                self._round(ascent)
        is_wide = not _is_at_root(self._prepared) and run.bound < (1 - _WIDE_GAP) * run.objective
        work = (_WIDE_SHARE if is_wide else _HEURISTIC_SHARE) * self._relaxation.work
        self.run_heuristic(lambda: self._local.work < work)

    def run_heuristic(self, goes_on: Callable[[], bool]) -> None:
        run = self._run
        while goes_on() and not run.stopped:
            if self._is_led_by_heuristic:
                run.count_iterations("moves", self._local.advance(WORK_SLICE, run.iterations_left))
            else:
                run.count("moves", self._local.advance(WORK_SLICE))

    def warm_up(self) -> None:
        self.run_heuristic(lambda: self._local.work < _HEAD_START)

    def _round(self, ascent: Ascent) -> None:
        """Round the weights, the larger facilities first, and descend by Cooper's heuristic."""
        prepared, descent = self._prepared, self._descent
        group_of = np.empty(len(prepared.supply), np.intp)
        for index, group in enumerate(ascent.groups):
            group_of[group.facilities] = index
        size = prepared.supply * self._rng.uniform(0.5, 1, len(group_of))
        order, locations = np.argsort(-size), np.empty((len(group_of), 2))
        locations[order] = ascent.dual.rounded(group_of[order], int(self._rng.integers(2**63)))
        descent.start(locations)
        while not self._run.stopped and descent.advance(1):
            pass
        is_better = self._run.improves(descent.value * (1 + 1e-9))
        prepared.offer(descent)
        if is_better:
            self._local.restart()


def _is_at_root(prepared: Prepared) -> bool:
    return not prepared.run.stats.get("nodes")


def branch_and_price(prepared: Prepared, is_led_by_heuristic: bool) -> None:
    """Search. Where a proof is out of reach, the heuristic may *lead*.

    Its moves then count as iterations too, and a run without limits ends once it stalls.
    """
    run, workers = prepared.run, [_Worker(prepared, 0, is_led_by_heuristic)]
    workers[0].warm_up()
    if run.stopped or (locations := prepared.best_locations()) is None:
        return
    workers += [_Worker(prepared, at, is_led_by_heuristic) for at in range(1, run.limits.threads)]
    price = np.full(len(prepared.demand), _FIRST_PRICE * run.objective / prepared.demand.sum())
    root = Subproblem(first_groups(prepared, locations), price, 0 * price, _FIRST_ACCURACY)
    tree = Tree(run, root, node_bytes=2 * price.nbytes + 3000 * len(locations))
    # Only one thread can work on the root.
    is_at_root = functools.partial(_is_at_root, prepared)
    others = [functools.partial(worker.run_heuristic, is_at_root) for worker in workers[1:]]
    in_parallel(run, [functools.partial(tree.search, workers[:1], 1), *others])
    tree.search(workers)
