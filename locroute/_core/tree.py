"""Best-first tree search on any number of threads, with a valid bound at every moment."""

import functools
import heapq
import itertools
import math
import threading
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from .run import Run
from .threads import in_parallel

_MEMORY = 1 << 27
"""The bytes that the open nodes may take."""
_NODE_OVERHEAD = 600
"""The bytes of the Python objects around a node's data."""


class Node[Data](NamedTuple):
    """A subproblem. One without `data` is pruned, but its bound still counts in the tree's."""

    bound: float
    data: Data | None = None


type Expand[Data] = Callable[[float, Data], Iterable[Node[Data]]]
"""Processes a node, given its bound and data, and returns the nodes that replace it.

They must cover all its solutions that were not reported to the run. It may do any amount of work
first, and may return the node itself if the run has stopped.
"""


class Tree[Data]:
    """The open nodes of a branch-and-bound, which reports their bound to the run.

    In a minimisation that bound is the least over all nodes that are open, in progress or
    pruned. Pruned nodes count because the cutoff lies inside the gap, below the incumbent.
    Once the open nodes fill their memory, new ones are searched depth-first.
    """

    def __init__(
        self, run: Run[Any], root: Data, *, node_bytes: int, depth_first: bool = False
    ) -> None:
        self._run = run
        self._capacity = 0 if depth_first else _MEMORY // (node_bytes + _NODE_OVERHEAD)
        # Keys are bounds signed so that the least is the most promising. Of equal keys the
        # newest comes first, which goes deep and finds solutions.
        self._age = itertools.count(0, -1)
        self._heap: list[tuple[float, int, Data]] = [(-run.sense * run.bound, 1, root)]
        self._stack: list[tuple[float, float, Data]] = []  # key, the least key up to here, data
        self._in_progress: list[float] = []
        self._least_pruned = self._pause_at = math.inf
        self._changed = threading.Condition()

    @property
    def is_exhausted(self) -> bool:
        return not (self._heap or self._stack)

    def search(self, workers: Sequence[Expand[Data]], nodes: float = math.inf) -> None:
        """Run each worker on a thread, until the tree is exhausted or the run stops.

        It also pauses once the run has counted `nodes` nodes. A later call goes on from there.
        """
        self._pause_at = nodes
        in_parallel(self._run, [functools.partial(self._work, expand) for expand in workers])

    def step(self, expand: Expand[Data]) -> bool:
        """Process the most promising node on this thread. Return whether there was one to take."""
        if (node := self._take()) is None:
            return False
        key, data = node
        bound = -self._run.sense * key
        children: Iterable[Node[Data]] = (
            [Node(bound)] if self._run.can_prune(bound) else list(expand(bound, data))
        )
        self._run.report_bound(self._replace(key, children))
        return True

    def _work(self, expand: Expand[Data]) -> None:
        while self.step(expand):
            pass

    def _take(self) -> tuple[float, Data] | None:
        with self._changed:
            while not self._run.stopped and self._run.stats.get("nodes", 0) < self._pause_at:
                if self._stack or self._heap:
                    key, _, data = self._stack.pop() if self._stack else heapq.heappop(self._heap)
                    self._in_progress.append(key)
                    return key, data
                if not self._in_progress:
                    break
                self._changed.wait(0.02)
            return None

    def _replace(self, parent: float, children: Iterable[Node[Data]]) -> float:
        """Put a node's children in its place, and return the bound of the whole tree."""
        with self._changed:
            for bound, data in children:
                key = max(-self._run.sense * bound, parent)
                if data is None or self._run.can_prune(bound):
                    self._least_pruned = min(self._least_pruned, key)
                elif len(self._heap) < self._capacity:
                    heapq.heappush(self._heap, (key, next(self._age), data))
                else:
                    least = min(key, self._stack[-1][1]) if self._stack else key
                    self._stack.append((key, least, data))
            self._in_progress.remove(parent)
            self._changed.notify_all()
            return -self._run.sense * min(
                self._least_pruned,
                self._heap[0][0] if self._heap else math.inf,
                self._stack[-1][1] if self._stack else math.inf,
                *self._in_progress,
            )
