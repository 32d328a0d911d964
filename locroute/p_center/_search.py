"""The search on the radius that is behind all three methods.

The optimum is at most r if and only if p sites can cover every client within r. A *test* seeks such
a cover. If it finds one, that is a better solution. If it proves that there is none, even for a
sample of the clients, the optimum is at least the next distance above r.
"""

import enum
import math

import numpy as np

from locroute_kernels.covering.instance import ANY_COUNT

from .._core.run import Run
from .._searches.classic.coordinates import CoordinateDistances
from .._searches.classic.solution import Solution
from .._searches.covering.reach import set_cover_instance
from .._searches.covering.sample import add_stats, inner_cover
from .._searches.covering.search import Mode, Search
from .._searches.covering.start import incumbent_sites
from ._prepare import Prepared

_LEAST_STEP = 0.002
"""Once the steps are below this part of the radius, each test is just below the incumbent."""
_FIRST_PASSES = 300
"""The work of a test that may fail, in passes over its instance. It grows with each failure."""
_BOUND_PASSES = 3000
_DEFAULT_GAP = 1e-4


class _Outcome(enum.Enum):
    COVERED = enum.auto()
    IMPOSSIBLE = enum.auto()
    UNDECIDED = enum.auto()


class RadiusSearch:
    def __init__(self, prepared: Prepared, mode: Mode) -> None:
        self._prepared, self._run, self._mode = prepared, prepared.run, mode
        self._sites = incumbent_sites(prepared.run)
        """Where the next test starts."""
        self._tests = 0
        self._beyond_bound, self._sample_size = math.inf, 0
        """The least radius that the Lagrangian bound did not rule out, and on how many clients."""

    def solve(self) -> None:
        """Step down from the incumbent, by more after a success and by less after a failure."""
        run, step, passes = self._run, math.inf, float(_FIRST_PASSES)
        while not run.stopped:
            step = min(step, (run.objective - run.bound) / 2)
            if _LEAST_STEP * run.objective < step:
                outcome = self._test(run.objective - step, passes)
                if outcome is _Outcome.COVERED:
                    step *= 1.5
                elif outcome is _Outcome.UNDECIDED:
                    step, passes = step / 3, 1.5 * passes
                if self._mode is not Mode.MIP and self._room_for_bound() > 3 * step:
                    self._raise_bound()
            elif self._test_last_radius(passes) is not _Outcome.COVERED:
                return

    def _test_last_radius(self, passes: float) -> _Outcome:
        """Test the radius whose failure is a proof, for as long as it takes."""
        run = self._run
        radius = math.inf if run.solution is None else math.nextafter(run.objective, 0)
        if run.limits.gap > _DEFAULT_GAP:
            radius = min(radius, run.cutoff)
        if run.solution is not None and self._mode is not Mode.MIP and self._may_raise_bound():
            if (outcome := self._test(radius, passes)) is not _Outcome.UNDECIDED:
                return outcome
            while self._may_raise_bound():
                self._raise_bound()
        return self._test(radius, math.inf)

    def _may_raise_bound(self) -> bool:
        return self._room_for_bound() > _LEAST_STEP * self._run.objective and not self._run.stopped

    def _room_for_bound(self) -> float:
        """Return how far the Lagrangian may still raise the bound. More clients renew that."""
        run, size = self._run, len(self._prepared.sample.clients)
        if size > 1.5 * self._sample_size:
            self._beyond_bound, self._sample_size = math.inf, size
        return min(self._beyond_bound, run.objective) - run.bound

    def _raise_bound(self) -> None:
        """Take one step of a bisection for the largest radius that the Lagrangian rules out."""
        run = self._run
        if not self._may_raise_bound():
            return
        radius = (run.bound + min(self._beyond_bound, run.objective)) / 2
        if self._test(radius, _BOUND_PASSES, only_bounds=True) is not _Outcome.IMPOSSIBLE:
            self._beyond_bound = radius

    def _test(self, radius: float, passes: float, *, only_bounds: bool = False) -> _Outcome:
        """Cover the sample, and add the clients that are then too far, until there are none.

        A solution that comes half the way from the incumbent to the radius ends the test too.
        """
        prepared, run, sample = self._prepared, self._run, self._prepared.sample
        half_way = (radius + run.objective) / 2
        while not run.stopped:
            inner = self._cover_sample(radius, passes, only_bounds)
            if inner.solution is None:
                if not inner.proven:
                    break
                self._rule_out(radius)
                return _Outcome.IMPOSSIBLE
            self._sites = sites = prepared.filled_up(inner.solution.sites)
            nearest = sample.all_distances.nearest(sites)
            if (objective := nearest.distance.max()) < math.inf:
                run.report_solution(objective, Solution(sites=np.sort(sites)))
            is_far = (nearest.distance > radius) | np.isinf(nearest.distance)
            if is_far.any():
                sample.add(is_far, nearest)
            if run.objective < half_way or only_bounds or not is_far.any():
                return _Outcome.COVERED
        return _Outcome.UNDECIDED

    def _cover_sample(self, radius: float, passes: float, only_bounds: bool) -> Run[Solution]:
        """Count the sites of a cover, in a run that takes p + 1 as known and p as the least.

        Without rules a cover of fewer sites can be filled up. With them it must have exactly p.
        """
        prepared, run = self._prepared, self._run
        problem, distances = prepared.problem, prepared.sample.distances
        inner = run.subproblem(0, run.iterations_left)
        inner.objective, inner.bound = problem.p + 1, problem.p
        cost, need = np.ones(distances.shape[1]), np.ones(distances.shape[0], np.intc)
        p = problem.p if len(problem._rules) else ANY_COUNT
        self._tests += 1
        with run.phase("setup"):
            instance = set_cover_instance(distances, radius, run, cost, need, p)
        if instance is not None:
            cover = inner_cover(instance, prepared.state, problem._rules, inner)
            search = Search(cover, self._mode, self._sites, self._tests << 20)
            if not cover.is_decided:
                (search.bound if only_bounds else search.solve)(passes * cover.size)
        add_stats(run, inner)
        run.count("radii")
        return inner

    def _rule_out(self, radius: float) -> None:
        """Report the next distance of the sample above `radius`, or one that is no farther."""
        run, problem = self._run, self._prepared.problem
        distances, bound = self._prepared.sample.distances, math.nextafter(radius, math.inf)
        if bound < run.objective and not isinstance(distances, CoordinateDistances):
            bound = min(
                pairs.distance.min(where=pairs.distance > radius, initial=run.objective)
                for pairs in distances.blocks_within(run.objective)
            )
        if bound == math.inf and not len(problem._rules):
            run.declare_infeasible(f"p = {problem.p} sites are too few to reach every client")
        run.report_bound(bound)
