"""Method "auto": the heuristic and the exact search take turns.

Turns are planned in steps of the heuristic. The first ones are short and grow, so that an easy
problem is proven early, and are counted in work, so that it is proven in the same way every time.
The last ones share what is left of the limits.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from .._core.limits import UNLIMITED
from ._bounds import report_slower_bounds
from ._heuristic import Race
from ._prepare import Prepared
from ._routes import Routes

if TYPE_CHECKING:
    from ._exact.master import Relaxed
    from ._exact.search import BranchCutAndPrice

_MOST_FOR_EXACT = 1000, 6e7
"""Customers, and depots times customers squared."""
_MOST_FOR_MIP = 12
"""Customers for which the MIP is tried, if rounding errors have cost the exact search its proof."""

_STEP_SECONDS, _STEP_WORK = 4e-6, 2000
"""About what one step of the heuristic takes."""
_FIRST_TURN, _FULL_RACE = 500, 5000
"""Steps for each customer. A full race is for where no limit says how long to search."""
_GROWTH = 6

_MATURITY, _SHARES = (25, 40, 250, 750, 5000), (1, 0.85, 0.55, 0.4, 0.15)
"""The heuristic's share of a run, by the steps that the whole would buy: see `_heuristic_share`."""
_BEFORE_LAST_RACE = 0.6
"""The part of its remaining time that the exact search gets before the heuristic's last turn."""
_LEAST_PROGRESS = 0.25
"""Without any limit, the search ends after a turn that closes less than this part of the gap."""

_FIRST_COLUMNS = 4
"""The routes for each customer that the master gets from the heuristic."""
_TRIAL, _TRIALS_SHARE = 150, 0.1
"""Steps for each customer on depots that the master suggests, and their part of its time."""
_WIDE_GAP = 0.1
"""Beyond this, other bounds are worth trying."""


def solve_in_turns(prepared: Prepared) -> None:
    _Turns(prepared).take()


class _Turns:
    def __init__(self, prepared: Prepared) -> None:
        self._prepared, self._run, customers = prepared, prepared.run, prepared.customers
        self._share = self._heuristic_share()
        if customers > _MOST_FOR_EXACT[0] or prepared.depots * customers**2 > _MOST_FOR_EXACT[1]:
            self._share = 1.0
        self._race = Race(prepared, keeps_routes=self._share < 1)
        self._search: BranchCutAndPrice | None = None
        self._has_other_bounds = False
        self._suggested, self._trial_steps = set[bytes](), 0

    @property
    def _steps_left(self) -> float:
        """What the run's limits leave."""
        run = self._run
        by_iterations = run.iterations_left if run.limits.iterations < UNLIMITED else math.inf
        return min(by_iterations, run.seconds_left / _STEP_SECONDS)

    def _heuristic_share(self) -> float:
        """The nearer the heuristic can come to its best in the time, the less of it it needs.

        The steps that this takes grow with the square of the customers up to 100, and then in line
        with them. In a very short run the exact search would not get as far as a bound.
        """
        run, customers = self._run, self._prepared.customers
        steps = run.seconds_left / _STEP_SECONDS
        steps = min(steps, run.limits.iterations if run.limits.iterations < UNLIMITED else math.inf)
        maturity = min(max(steps / (customers * min(customers, 100)), 1), _MATURITY[-1])
        share = float(np.interp(math.log(maturity), np.log(_MATURITY), _SHARES))
        # At such a gap the question is whether there is any solution: keep steps for a no.
        return min(share, 0.5) if run.limits.gap >= 1 else share

    def take(self) -> None:
        run, customers = self._run, self._prepared.customers
        if self._share < 1:
            self._take_last_turns(self._take_growing_turns())
        else:
            self._race.run(0)
        if not run.stopped and self._search is not None and customers <= _MOST_FOR_MIP:
            from ._mip import solve_load_model

            solve_load_model(self._prepared)
        self._try_other_bounds()
        if not run.stopped:
            self._race.run(_FULL_RACE * customers if self._steps_left == math.inf else None)

    @property
    def _is_over(self) -> bool:
        return self._run.stopped or (self._search is not None and self._search.is_finished)

    def _take_growing_turns(self) -> float:
        """Return the steps that are left of the heuristic's share."""
        run, steps = self._run, _FIRST_TURN * self._prepared.customers
        due = self._share * self._steps_left
        while 3 * steps < due and not self._is_over:
            left, gap = self._steps_left, run.objective - run.bound
            self._improve(steps)
            due -= left - self._steps_left if left < math.inf else 0
            self._advance(work=steps * _STEP_WORK * (1 - self._share) / self._share)
            is_stalled = run.objective - run.bound > (1 - _LEAST_PROGRESS) * gap
            if left == math.inf and is_stalled and steps > _FULL_RACE * self._prepared.customers:
                return 0
            steps *= _GROWTH
        return due

    def _take_last_turns(self, due: float) -> None:
        run = self._run
        if self._is_over or self._steps_left == math.inf:
            return
        if self._search is not None:
            part = _BEFORE_LAST_RACE * max(1 - due / self._steps_left, 0)
            self._advance(seconds=part * run.seconds_left, iterations=part * run.iterations_left)
            self._try_other_bounds()
        if not self._is_over:
            part = min(due / self._steps_left, 1)
            if run.limits.iterations < UNLIMITED:
                self._improve(int(part * run.iterations_left), part * run.seconds_left)
            else:
                self._improve(None, part * run.seconds_left)
            self._try_other_bounds()
            self._advance()

    def _improve(self, steps: int | None, seconds: float | None = None) -> None:
        self._race.run(steps, seconds=seconds)

    def _advance(self, **limits: float) -> None:
        if self._is_over:
            return
        if self._search is None:
            from ._exact.search import BranchCutAndPrice

            incumbent = Routes.of(self._run.solution.routes if self._run.solution else ())
            pool = self._race.routes(_FIRST_COLUMNS * self._prepared.customers)
            self._search = BranchCutAndPrice(
                self._prepared, Routes.joined([incumbent, pool]), self._try_suggestion
            )
        self._search.advance(**limits)

    def _try_suggestion(self, relaxed: "Relaxed") -> None:
        """Anneal on the depots that the master opens most, from the routes that it uses most."""
        prepared, solution = self._prepared, self._run.solution
        assert self._search is not None
        if self._trial_steps * _STEP_WORK > _TRIALS_SHARE * self._search.work:
            return
        depots = relaxed.opening > 0.5
        for depot in np.argsort(-relaxed.opening, kind="stable"):
            depots[depot] |= not prepared.may_suffice(depots)
        is_known = solution is not None and np.array_equal(np.flatnonzero(depots), solution.depots)
        if not is_known and depots.tobytes() not in self._suggested:
            self._suggested.add(depots.tobytes())
            self._trial_steps += (steps := _TRIAL * prepared.customers)
            start = relaxed.routes[np.argsort(-relaxed.use, kind="stable")]
            self._race.try_depots(depots, start, min(steps, self._run.iterations_left // 10))

    def _try_other_bounds(self) -> None:
        run = self._run
        if (
            not (run.stopped or self._has_other_bounds)
            and run.bound < (1 - _WIDE_GAP) * run.objective
        ):
            self._has_other_bounds = True
            with run.phase("bounds"):
                report_slower_bounds(self._prepared)
