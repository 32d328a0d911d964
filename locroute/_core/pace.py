"""How one thread shares its time between a heuristic, long dives and single splits.

Time is counted in the kernels' *work*, about a nanosecond a unit, so that a run repeats exactly.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from .run import Run

SLICE = 3_000_000
"""The work between two looks at the clock: a few milliseconds."""

_LONGEST_DIVE = 5 * SLICE
_SPLIT = 100_000
"""One node, or as many tiny ones as outweigh the Python around them."""
_SPLIT_OVERHEAD = 40_000
"""What the Python around one call of a kernel costs."""


class Diver(Protocol):
    @property
    def work(self) -> int: ...


class Searcher(Protocol):
    @property
    def work(self) -> int: ...

    def advance(self, work: int) -> int:
        """Search for about this much work, and return the moves made."""


class Pace:
    def __init__(self, run: Run[Any], diver: Diver, searcher: Searcher) -> None:
        self._run, self._diver, self._searcher = run, diver, searcher
        self._split_work = 0

    def give_heuristic_its_share(self, share: float, head_start: int = 0) -> None:
        """Let it catch up to this part of the tree's work."""
        owed = head_start + int(share * self._diver.work)
        while (due := owed - self._searcher.work) > SLICE // 8 and not self._run.stopped:
            self._run.count("moves", self._searcher.advance(min(due, SLICE)))

    @contextmanager
    def diving(self) -> Iterator[int]:
        """Yields the work that the next dive may do, and accounts for it afterwards.

        Long dives prove fastest, but only splitting the best node tightens the bound of a run
        that will not finish. A tenth of the work goes to that.
        """
        work = self._diver.work
        splits = self._split_work < work / 10 - SLICE
        with self._run.phase("search"):
            yield _SPLIT if splits else min(max(work // 4, SLICE // 4), _LONGEST_DIVE)
        if splits:
            self._split_work += self._diver.work - work + _SPLIT_OVERHEAD
