"""How one thread shares its time between a primal heuristic and a branch-and-bound tree.

Time is measured in *work*, which the kernels count as they go, at about a nanosecond a unit.
Unlike the clock it is deterministic, so a run repeats exactly.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from .run import Run

WORK_SLICE = 3_000_000
"""The work that a kernel does before it returns, so that Python can see the clock: a few ms."""

_LONGEST_DEPTH_FIRST_TURN = 5 * WORK_SLICE
_BEST_FIRST_TURN = 100_000
"""The work of one node, or of enough tiny nodes to outweigh the Python around them."""
_CALL_OVERHEAD = 40_000
"""What the Python around one call of a kernel costs."""


class TreeSearch(Protocol):
    """A kernel that searches the subtree below a node."""

    @property
    def work(self) -> int: ...


class PrimalHeuristic(Protocol):
    @property
    def work(self) -> int: ...

    def advance(self, work: int) -> int:
        """Search for about this much work, and return the number of moves made."""


class Scheduler:
    """Decides how long each turn of a thread's heuristic and of its tree search lasts."""

    def __init__(
        self, run: Run[Any], tree: TreeSearch, heuristic: PrimalHeuristic, best_first: bool = True
    ) -> None:
        self._run, self._tree, self._heuristic = run, tree, heuristic
        self._best_first_work = 0 if best_first else math.inf

    def run_heuristic(self, share: float, head_start: int = 0) -> None:
        """Let the heuristic run until its work is `head_start` plus `share` times the tree's."""
        target = head_start + int(share * self._tree.work)
        while (due := target - self._heuristic.work) > WORK_SLICE // 8 and not self._run.stopped:
            self._run.count("moves", self._heuristic.advance(min(due, WORK_SLICE)))

    @contextmanager
    def tree_turn(self) -> Iterator[int]:
        """Yield the work that the tree search may do below its next node.

        Long depth-first turns reach a proof fastest. But if the run will not finish, only
        branching on the best open node improves its bound. So with `best_first`, a tenth of the
        work goes to very short turns, which amount to a best-first search.
        """
        work = self._tree.work
        is_best_first = self._best_first_work < work / 10 - WORK_SLICE
        depth_first_turn = min(max(work // 4, WORK_SLICE // 4), _LONGEST_DEPTH_FIRST_TURN)
        with self._run.phase("search"):
            yield _BEST_FIRST_TURN if is_best_first else depth_first_turn
        if is_best_first:
            self._best_first_work += self._tree.work - work + _CALL_OVERHEAD
