"""How much of an exact search's effort goes to better solutions, and how that part is spent."""

import math
from typing import Any

import numpy as np

from .._core.limits import UNLIMITED
from .._core.run import Run
from ._heuristic import Race
from ._prepare import Prepared
from ._routes import Routes

_EVEN_SHARE_AT = 24_000
"""The steps for each customer, in the whole run, at which the heuristic gets half."""
_LARGEST_SHARE = 0.85
USUAL_RATE = 250_000
"""Steps a second on one thread. Before any have been made, a machine counts as twice as fast."""

# The parts of the effort that recombination gets at most, and the annealing after it at least.
_RECOMBINATION, _POLISH = 0.05, 0.02
_LEAST_SECONDS, _LEAST_STEPS = 6, 600_000
"""With less effort in all, recombination's part would not get HiGHS beyond its root."""
_STEPS_FOR_A_NODE = 300_000

_POOLED, _MOVED = 20_000, 2000
"""The best routes of the pool that are recombined, and those that also try another depot."""


def primal_steps(prepared: Prepared, rate: float | None = None) -> float:
    """Return the steps of the whole run that the heuristic needs, if it makes `rate` a second.

    On hard instances, half the steps cost the heuristic about 0.16 %, until it levels off beyond
    some 12,000 steps for each customer. So if the whole run would buy s steps for each customer,
    its share of them is

        min(0.85, 1 / (1 + (s / 24,000)^0.75)).

    By default the rate is that of the run's races so far.
    """
    run = prepared.run
    steps = _steps_within(run, run.limits.iterations, run.limits.seconds, rate)
    share = 1 / (1 + math.pow(steps / prepared.customers / _EVEN_SHARE_AT, 0.75))
    return steps * min(share, _LARGEST_SHARE) if steps < math.inf else steps


def steps_left(run: Run[Any], rate: float | None = None) -> float:
    return _steps_within(run, run.iterations_left, run.seconds_left, rate)


def _steps_within(run: Run[Any], iterations: int, seconds: float, rate: float | None) -> float:
    """A run with a limit on its iterations is planned by those alone, so that it repeats."""
    if run.limits.iterations < UNLIMITED:
        return iterations
    if rate is None:
        made = run.stats.get("steps", 0)
        rate = (
            made / run.stats["heuristic_seconds"] if made else 2 * USUAL_RATE * run.limits.threads
        )
    return rate * seconds


def improve(
    prepared: Prepared, race: Race, steps: int | None, *, columns: Routes | None = None
) -> None:
    """Spend these steps, or else the time left, on a race, a recombination and a last annealing.

    The race must keep its routes. They are recombined together with the `columns`, if any are
    given. With steps the outcome repeats, unless the run's time limit cuts it short.
    """
    run = prepared.run
    if steps is not None:
        steps = min(steps, run.iterations_left)
        last = int(_POLISH * steps) if steps >= _LEAST_STEPS else 0
        race.run(steps - last)
        if last:
            _recombine(prepared, race, columns, steps // _STEPS_FOR_A_NODE, math.inf)
            race.run(last)
        return
    seconds = run.seconds_left
    if seconds < _LEAST_SECONDS:
        race.run(seconds=seconds)
        return
    end = run.seconds + seconds
    race.run(seconds=(1 - _RECOMBINATION - _POLISH) * seconds)
    _recombine(prepared, race, columns, UNLIMITED, _RECOMBINATION * seconds)
    if run.seconds < end and not run.stopped:
        race.run(seconds=end - run.seconds)


def _recombine(
    prepared: Prepared, race: Race, columns: Routes | None, nodes: int, seconds: float
) -> None:
    from ._recombination import from_other_depots, recombine

    if prepared.run.stopped:
        return
    solution, pooled = prepared.run.solution, race.routes(_POOLED)
    best = pooled[np.arange(min(len(pooled), _MOVED))]
    is_open = np.isin(np.arange(prepared.depots), solution.depots if solution else [])
    parts = [best, columns or Routes.of([]), from_other_depots(prepared, best, is_open), pooled]
    recombine(prepared, Routes.joined(parts), nodes=nodes, seconds=seconds)
