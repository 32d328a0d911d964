"""Method "auto": the heuristic and the exact search take turns.

The early turns grow, so that an easy problem is proven soon. They are counted in steps and in work,
and not by the clock, so that a proof comes about in the same way every time. The heuristic gets the
rest of its share at the end, in one piece, when the master has suggested its depots.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from .._core.limits import UNLIMITED
from ._bounds import report_slower_bounds
from ._heuristic import Race
from ._improvement import USUAL_RATE, improve, primal_steps, steps_left
from ._prepare import Prepared
from ._routes import Routes

if TYPE_CHECKING:
    from ._exact.master import Relaxed
    from ._exact.search import BranchCutAndPrice

_MOST_FOR_EXACT = 1000, 6e7
"""Customers, and depots times customers squared."""
_MOST_FOR_MIP = 12
"""Customers for which the MIP is tried, if rounding errors have cost the exact search its proof."""
_SMALL = 30
"""Up to so many customers, the exact search gets at least half of what the first race leaves."""

# Steps for each customer.
_FIRST_RACE = 500
_FULL_RACE = 5000
"""Where no limit says how long to search."""
_LEAST_FOR_EXACT = 5000
"""In a run that buys fewer, the exact search's share would not get it as far as a bound."""
_FOR_ARC = 0.4
"""The same, but for each depot and pair of customers."""
_SLOWEST = 0.5
"""In that test a step counts as at least this quick, for slow steps do not slow the search."""
_TRIAL = 150
"""On depots that the master suggests."""

_STEP_WORK = 2000
"""About what one step takes."""
_GROWTH, _EXACT_TURN = 4, 4
"""An early turn of the heuristic over the one before, and the exact search's next turn over it."""
_EARLY_PART = 0.3
"""The most that an early turn takes of the heuristic's share, on a machine of the usual speed."""
_TRIALS_PART = 0.1
"""The most that those trials take, beside the exact search's work."""
_LEAST_PROGRESS = 0.5
"""Without any limit, the search ends after a turn that closes less than this part of the gap."""
_PART_FOR_BOUND, _POOR_GAP = 0.35, 0.04
"""The exact search gets at least this part of the run, if less leaves it at such a gap."""
_WIDE_GAP = 0.1
"""Beyond this, other bounds are worth trying."""
_FIRST_COLUMNS = 4
"""The routes for each customer that the master gets from the heuristic."""


def solve_in_turns(prepared: Prepared) -> None:
    _Turns(prepared).take()


class _Turns:
    def __init__(self, prepared: Prepared) -> None:
        self._prepared, self._run, self._customers = prepared, prepared.run, prepared.customers
        self._race = Race(prepared, keeps_routes=self._is_worth_searching)
        self._search: BranchCutAndPrice | None = None
        self._suggested, self._trial_steps = set[bytes](), 0

    @property
    def _is_search_needed(self) -> bool:
        """At a gap of 1 the question is whether there is any solution. Only a search can say no."""
        return self._customers <= _SMALL or self._run.limits.gap >= 1

    @property
    def _is_worth_searching(self) -> bool:
        customers, arcs = self._customers, self._prepared.depots * self._customers**2
        if customers > _MOST_FOR_EXACT[0] or arcs > _MOST_FOR_EXACT[1]:
            return False
        steps = max(steps_left(self._run), steps_left(self._run, _SLOWEST * USUAL_RATE))
        return self._is_search_needed or steps >= max(_LEAST_FOR_EXACT * customers, arcs * _FOR_ARC)

    def take(self) -> None:
        run, steps = self._run, _FIRST_RACE * self._customers
        if run.limits.gap >= 1:
            steps = min(steps, run.iterations_left // 2)
        self._race.run(steps if self._is_worth_searching else 0)
        if self._is_worth_searching:  # now judged by this machine's speed
            self._take_turns()
            if not run.stopped and self._customers <= _MOST_FOR_MIP:
                from ._mip import solve_load_model

                solve_load_model(self._prepared)
        self._try_other_bounds()
        if not run.stopped:
            self._use_the_rest()

    @property
    def _is_over(self) -> bool:
        return self._run.stopped or (self._search is not None and self._search.is_finished)

    def _take_turns(self) -> None:
        run, steps = self._run, _FIRST_RACE * self._customers
        most = _EARLY_PART * primal_steps(self._prepared, USUAL_RATE)
        while not self._is_over and _GROWTH * steps <= most:
            gap = run.objective - run.bound
            self._advance(self._exact_part, _EXACT_TURN * steps * _STEP_WORK)
            is_stalled = run.objective - run.bound > (1 - _LEAST_PROGRESS) * gap
            if most == math.inf and is_stalled and steps > _FULL_RACE * self._customers:
                return
            steps *= _GROWTH
            if not self._is_over:
                improve(self._prepared, self._race, steps)
        part = self._exact_part
        self._advance(part)
        if part < _PART_FOR_BOUND and run.bound < (1 - _POOR_GAP) * run.objective:
            self._advance((_PART_FOR_BOUND - part) / (1 - part))

    @property
    def _exact_part(self) -> float:
        """The part of what is left of the run that the heuristic's share leaves."""
        run, left = self._run, steps_left(self._run)
        if left == math.inf:
            return 1.0
        due = primal_steps(self._prepared) - run.stats.get("steps", 0)
        part = 1 - max(due, 0) / max(left, 1)
        return max(part, 0.5 if self._is_search_needed else 0)

    def _use_the_rest(self) -> None:
        run = self._run
        if steps_left(run) == math.inf:
            self._race.run(_FULL_RACE * self._customers)
        elif self._search is None:
            self._race.run()
        else:
            steps = run.iterations_left if run.limits.iterations < UNLIMITED else None
            improve(self._prepared, self._race, steps, columns=self._search.routes())

    def _advance(self, part: float, work: float = math.inf) -> None:
        """Give the exact search this part of what is left of the run, or at most this work."""
        run = self._run
        if self._is_over or not part:
            return
        if self._search is None:
            from ._exact.search import BranchCutAndPrice

            incumbent = Routes.of(run.solution.routes if run.solution else ())
            routes = Routes.joined([incumbent, self._race.routes(_FIRST_COLUMNS * self._customers)])
            self._search = BranchCutAndPrice(self._prepared, routes, self._try_suggestion)
        self._search.advance(
            work=work, seconds=part * run.seconds_left, iterations=part * run.iterations_left
        )

    def _try_suggestion(self, relaxed: Relaxed) -> None:
        """Anneal on the depots that the master opens most, from the routes that it uses most."""
        prepared, solution = self._prepared, self._run.solution
        assert self._search is not None
        if self._trial_steps * _STEP_WORK > _TRIALS_PART * self._search.work:
            return
        depots = relaxed.opening > 0.5
        for depot in np.argsort(-relaxed.opening, kind="stable"):
            if prepared.may_suffice(depots):
                break
            depots[depot] = True
        is_known = solution is not None and np.array_equal(np.flatnonzero(depots), solution.depots)
        if not is_known and depots.tobytes() not in self._suggested:
            self._suggested.add(depots.tobytes())
            self._trial_steps += (steps := _TRIAL * self._customers)
            start = relaxed.routes[np.argsort(-relaxed.use, kind="stable")]
            self._race.try_depots(depots, start, min(steps, self._run.iterations_left // 10))

    def _try_other_bounds(self) -> None:
        run = self._run
        is_wide = run.bound < (1 - _WIDE_GAP) * run.objective
        if is_wide and not run.stopped:
            with run.phase("bounds"):
                report_slower_bounds(self._prepared)
