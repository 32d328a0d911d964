"""Local search, a Lagrangian bound, a tree on it and HiGHS, in rounds that grow ever longer."""

import enum
import functools
import math
import threading
from collections.abc import Callable

import numpy as np

from locroute_kernels.arrays import Indices
from locroute_kernels.covering.depth_first import DepthFirstSearch
from locroute_kernels.covering.relaxation import Relaxation
from locroute_kernels.states import FREE

from ..._core.limits import require_size
from ..._core.scheduler import WORK_SLICE
from ..._core.threads import in_parallel
from .cover import Cover
from .heuristic import Walk
from .start import incumbent_sites

_FIRST_PASSES = 30
"""The first round's work for each search, in passes over the instance."""
_LONGEST_FIRST_ROUND, _LONGEST_ROUND = 100_000_000, 1_000_000_000
_FIXED_PART = 0.2
"""The instance is restricted once this part of its sites can be fixed."""
_EVEN_SIZE, _LARGEST_FOR_TREE = 20_000, 400_000
"""At the first size the tree gets as much work as the local search. The larger, the less."""
_MOST_MIP_PAIRS = 5_000_000
_PASSES_BEFORE_MIP = 200
"""HiGHS has no bound until its first LP is solved, so "mip" starts with a Lagrangian one."""
_PASSES_A_MIP_STEP = 100
_STALL_PASSES, _MOST_PATIENCE = 20_000, 3_000_000_000


class Mode(enum.Enum):
    """The method that a search serves."""

    AUTO = enum.auto()
    HEURISTIC = enum.auto()
    MIP = enum.auto()


class Search:
    """Searches a cover, from the problem's sites `start`, which need not be a solution.

    Time is shared out by work, so a run on one thread repeats exactly. Further threads each run a
    local search of their own. `seed` is added to the number of each, to vary their seeds.
    """

    def __init__(self, cover: Cover, mode: Mode, start: Indices, seed: int = 0) -> None:
        self._cover, self._run, self._mode = cover, cover.run, mode
        self._start, self._seed = start, seed
        self.work = self._gained_at = 0
        self._may_use_mip = True
        if not cover.is_decided:
            self._begin()

    def _begin(self) -> None:
        """Make the searches for the instance as it now is."""
        with self._run.phase("bound"):
            self._relaxation = Relaxation(self._cover.instance, self._cover.rules.rows)
        self._tree: DepthFirstSearch | None = None
        self._walks = [self._new_walk()]
        self._began_at = self.work
        self._round = min(_FIRST_PASSES * self._cover.size, _LONGEST_FIRST_ROUND)

    def _new_walk(self) -> Walk:
        run = self._run
        self._seed += 1
        start = self._start if run.solution is None else run.solution.sites
        seed = run.limits.seed_of(self._seed)
        return Walk(self._cover, start, seed, counts_moves=self._mode is Mode.HEURISTIC)

    def solve(self, work: float = math.inf) -> None:
        """Search until the run stops, a heuristic stalls, or the work adds up to about `work`."""
        cover, run = self._cover, self._run
        if self._mode is Mode.MIP and not (cover.is_decided or run.stopped):
            from .mip import solve_mip

            require_size("mip", cover.instance.pairs, _MOST_MIP_PAIRS, "pairs within the radius")
            self.bound(_PASSES_BEFORE_MIP * cover.size)
            solve_mip(cover)
            return
        while not (cover.is_decided or run.stopped or self.work >= work or self._has_stalled()):
            objective = run.objective
            if work == math.inf and self._is_time_for_mip():
                self._beside_other_walks(self._solve_mip)
            elif self._round > WORK_SLICE:
                self._beside_other_walks(self._take_turns)
            else:
                self._take_turns()
            if run.objective != objective:
                self._gained_at = self.work
            self._round = min(3 * self._round // 2, _LONGEST_ROUND)
            if not run.stopped:
                self._fix_sites()

    def bound(self, work: float) -> None:
        """Raise the Lagrangian bound for about this much work, or until it converges."""
        cover, run = self._cover, self._run
        if cover.is_decided or run.stopped:
            return
        with run.phase("bound"):
            relaxation, before = self._relaxation, self._relaxation.work
            while True:
                left = before + work - relaxation.work
                relaxation.improve(math.ceil(min(left, WORK_SLICE)), cover.cutoff)
                if relaxation.solution_value < cover.strict_cutoff:
                    cover.offer(relaxation.solution_sites)
                cover.report(relaxation.bound)
                is_done = relaxation.has_converged or relaxation.bound >= cover.cutoff
                if is_done or left <= WORK_SLICE or run.stopped:
                    break
            self.work += relaxation.work - before
            relaxation.hand_over_prices()

    def _take_turns(self) -> None:
        """The tree starts once the root's bound has converged."""
        is_bounded = self._relaxation.has_converged
        self.bound(2 * self._round)
        self._walks[0].follow(self._relaxation)
        self._walks[0].advance(self._round)
        self.work += self._round
        if self._mode is Mode.AUTO and not self._run.stopped:
            self._run.count_iterations("nodes", 1)  # each round works on the root
        if is_bounded and self._is_exact:
            self._branch(2 * self._round * _EVEN_SIZE // (_EVEN_SIZE + self._cover.size))

    @property
    def _is_exact(self) -> bool:
        """Rules may leave no solution, so until it has one the heuristic seeks a proof too."""
        return self._mode is Mode.AUTO or math.isinf(self._run.objective)

    def _has_stalled(self) -> bool:
        """Whether a heuristic with no limit has worked longer since its last gain than before."""
        if self._is_exact or not self._run.limits.until_stalled:
            return False
        patience = min(_STALL_PASSES * self._cover.size + self._gained_at, _MOST_PATIENCE)
        return self.work - self._gained_at > patience

    def _fix_sites(self) -> None:
        """Take out the sites that their reduced costs decide, if they are many."""
        state = self._relaxation.fixed_state(self._cover.strict_cutoff)
        if np.count_nonzero(state != FREE) >= _FIXED_PART * len(state):
            self._cover.restrict(state)
            if not self._cover.is_decided:
                self._begin()

    def _branch(self, work: int) -> None:
        cover, run = self._cover, self._run
        if cover.size > _LARGEST_FOR_TREE:
            return
        tree = self._tree or DepthFirstSearch(cover.instance, cover.rules.rows, self._relaxation)
        self._tree, end = tree, tree.work + work
        self.work += work
        with run.phase("search"):
            while tree.work < end and not (tree.is_exhausted or run.stopped):
                nodes, turn = tree.nodes, min(end - tree.work, WORK_SLICE)
                if (sites := tree.search(turn, run.iterations_left, cover.cutoff)) is not None:
                    cover.offer(sites)
                cover.report(tree.bound)
                run.count_iterations("nodes", tree.nodes - nodes)

    def _is_time_for_mip(self) -> bool:
        """HiGHS gets its turn once we have worked about as long as its root node will take.

        On a large instance it waits the longer, the more sites the gap is worth. It cannot close
        such a gap, and would only keep the local search from narrowing it.
        """
        run, size = self._run, self._cover.size
        if not (self._may_use_mip and self._is_exact) or size > _MOST_MIP_PAIRS:
            return False
        sites = len(incumbent_sites(run))
        gap = abs(1 - run.bound / run.objective) * sites if sites and run.objective else 0
        passes = max(min(2 * size, 20_000), size / 8 * max(min(gap, sites), 1))
        return self.work - self._began_at > 3 * WORK_SLICE + passes * size

    def _solve_mip(self) -> None:
        """Our own searches go on between HiGHS's steps. If they gain, HiGHS starts anew."""
        from .mip import solve_mip

        run, self._may_use_mip = self._run, False

        def pause() -> bool:
            objective = run.objective
            self._walks[0].advance(_PASSES_A_MIP_STEP * self._cover.size)
            self._branch(_PASSES_A_MIP_STEP * self._cover.size)
            self._may_use_mip |= run.objective != objective
            return self._may_use_mip

        solve_mip(self._cover, pause)

    def _beside_other_walks(self, task: Callable[[], None]) -> None:
        """Do the task, while each further thread goes on with its local search."""
        run, is_done = self._run, threading.Event()
        while len(self._walks) < run.limits.threads and not run.stopped:
            self._walks.append(self._new_walk())

        if len(self._walks) > 1:
            for walk in self._walks:
                walk.follow(self._relaxation)

        def lead() -> None:
            try:
                task()
            finally:
                is_done.set()

        def follow(walk: Walk) -> None:
            walk.advance(math.inf, is_done.is_set)

        in_parallel(run, [lead, *(functools.partial(follow, walk) for walk in self._walks[1:])])
