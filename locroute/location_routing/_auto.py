"""Method "auto": the heuristic and the exact search take turns.

Turns are planned in steps of the heuristic. The first ones are short and grow, so that an easy
problem is proven early, and are counted in work, so that it is proven in the same way every time.
Then the heuristic gets the rest of its share in one piece, between two turns of the exact search.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from .._core.limits import UNLIMITED
from ._bounds import report_slower_bounds
from ._heuristic import Race
from ._improvement import improve, primal_share, steps_left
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
_TRIAL = 150
"""On depots that the master suggests."""

_STEP_WORK = 2000
"""About what one step takes."""
_GROWTH, _EXACT_TURN = 6, 4
"""An early turn of the heuristic over the one before, and the exact search's next turn over it."""
_EARLY_PART = 0.25
"""The most that an early turn takes of what is left of the heuristic's share."""
_BEFORE_LAST_RACE = 0.25
"""The part of its remaining time that the exact search gets before the heuristic's last turn."""
_TRIALS_PART = 0.1
"""The most that those trials take, beside the exact search's work."""
_LEAST_PROGRESS = 0.25
"""Without any limit, the search ends after a turn that closes less than this part of the gap."""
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
        self._has_other_bounds = False
        self._suggested, self._trial_steps = set[bytes](), 0

    @property
    def _is_worth_searching(self) -> bool:
        run, customers = self._run, self._customers
        if (
            customers > _MOST_FOR_EXACT[0]
            or self._prepared.depots * customers**2 > _MOST_FOR_EXACT[1]
        ):
            return False
        # At such a gap the question is whether there is any solution, and only a search can say no.
        is_needed = customers <= _SMALL or run.limits.gap >= 1
        return is_needed or steps_left(run) >= _LEAST_FOR_EXACT * customers

    def take(self) -> None:
        run, steps = self._run, _FIRST_RACE * self._customers
        if run.limits.gap >= 1:
            steps = min(steps, run.iterations_left // 2)
        self._race.run(steps if self._is_worth_searching else 0)
        if self._is_worth_searching:  # now judged by this machine's pace
            self._take_last_turns(self._take_early_turns())
            if not run.stopped and self._customers <= _MOST_FOR_MIP:
                from ._mip import solve_load_model

                solve_load_model(self._prepared)
        self._try_other_bounds()
        if not run.stopped:
            self._race.run(_FULL_RACE * self._customers if steps_left(run) == math.inf else None)

    @property
    def _is_over(self) -> bool:
        return self._run.stopped or (self._search is not None and self._search.is_finished)

    def _take_early_turns(self) -> float:
        """Return the steps that are left of the heuristic's share."""
        run, steps, share = self._run, _FIRST_RACE * self._customers, primal_share(self._prepared)
        is_endless = steps_left(run) == math.inf
        due = (
            math.inf
            if is_endless
            else steps_left(run) * (min(share, 0.5) if self._customers <= _SMALL else share)
        )
        while not self._is_over:
            gap = run.objective - run.bound
            self._advance(
                1 if is_endless else self._part_beside(due), _EXACT_TURN * steps * _STEP_WORK
            )
            is_stalled = run.objective - run.bound > (1 - _LEAST_PROGRESS) * gap
            if is_endless and is_stalled and steps > _FULL_RACE * self._customers:
                break
            if (steps := _GROWTH * steps) > _EARLY_PART * due or self._is_over:
                break
            improve(self._prepared, self._race, steps)
            due -= steps
        return due

    def _take_last_turns(self, due: float) -> None:
        run = self._run
        if due == math.inf:
            return
        self._advance(_BEFORE_LAST_RACE * self._part_beside(due))
        self._try_other_bounds()
        if not self._is_over and self._search is not None:
            part, columns = 1 - self._part_beside(due), self._search.routes()
            if run.limits.iterations < UNLIMITED:
                improve(
                    self._prepared, self._race, int(part * run.iterations_left), columns=columns
                )
            else:
                improve(
                    self._prepared, self._race, seconds=part * run.seconds_left, columns=columns
                )
        self._advance(1)

    def _part_beside(self, steps: float) -> float:
        """Return the part of what is left of the run that remains beside these steps."""
        return max(1 - steps / max(steps_left(self._run), 1), 0)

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

    def _try_suggestion(self, relaxed: "Relaxed") -> None:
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
        if is_wide and not (run.stopped or self._has_other_bounds):
            self._has_other_bounds = True
            with run.phase("bounds"):
                report_slower_bounds(self._prepared)
