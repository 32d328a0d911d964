"""`solve` and `check`: the same for every problem."""

import contextlib
import math
import time
from typing import Any

from ._core.errors import InputError, InternalError
from ._core.family import Family, Method, Problem
from ._core.limits import Limits
from ._core.result import Check, Result, SolutionT, Status
from ._core.run import Listener, Run
from ._core.threads import run_on_threads
from ._families import family_of


def solve(
    problem: Problem[SolutionT],
    *,
    method: str | Method = "auto",
    time_limit: float | None = None,
    gap: float = 1e-4,
    iteration_limit: int | None = None,
    seed: int = 0,
    threads: int = 1,
    start: object = None,
    progress: bool | Listener | None = None,
) -> Result[SolutionT]:
    """Solve `problem`, and return the best solution found with a valid bound.

    Args:
        method: A method's name, or a dataclass of its settings.
        time_limit: Wall-clock seconds for the whole call. With no limit of either kind a run
            takes at most 60 s and a heuristic stops once it stalls; `math.inf` lifts the cap.
        gap: The relative gap between objective and bound that counts as "optimal".
        iteration_limit: Nodes of an exact method, or moves of a heuristic.
        seed: A run that ends by proof or by `iteration_limit` repeats exactly on one thread.
        threads: How many threads the method may use.
        start: A feasible solution, or a result that holds one, to begin with.
        progress: True for a live line on stderr, or a callable that is given a `Progress` at
            each improvement, on one of the solver's threads, and returns True to stop the run.

    Raises:
        InputError: An argument is wrong.
        KeyboardInterrupt: On Ctrl-C, with the best result so far as its attribute `result`.
    """
    started = time.perf_counter()
    family = family_of(problem)
    chosen = family.method(method)
    limits = Limits.checked(time_limit, iteration_limit, gap, seed, threads)
    with _listening(progress) as listener:
        run: Run[SolutionT] = Run(
            limits, maximises=family.maximises, started=started, listener=listener
        )
        try:
            _offer_start(family, problem, start, run)
            run_on_threads(run, [lambda: chosen._solve(problem, run)])
            return _conclude(family, problem, chosen, run)
        except KeyboardInterrupt as interrupt:
            run.stop("interrupted")
            interrupt.result = _conclude(family, problem, chosen, run)  # type: ignore[attr-defined]
            raise


def check(problem: Problem[Any], solution: object) -> Check:
    """Recompute a solution's objective in plain NumPy, and list each rule that it breaks.

    `solution` is any object with the attributes of the problem's solutions, or a result.
    """
    return family_of(problem).check(problem, _unwrapped("solution", solution))


def _unwrapped(name: str, given: object) -> object:
    if not isinstance(given, Result):
        return given
    if given.solution is None:
        raise InputError(f'{name} is a result with status "{given.status}" and no solution')
    return given.solution


def _listening(progress: object) -> contextlib.AbstractContextManager[Listener | None]:
    if progress is True:
        from ._live import live_line

        return live_line()
    if progress is None or progress is False:
        return contextlib.nullcontext()
    if not callable(progress):
        raise InputError(f"progress must be True or a callable, got {progress!r}")
    return contextlib.nullcontext(progress)


def _offer_start(family: Family, problem: Problem[Any], start: object, run: Run[Any]) -> None:
    if start is None:
        return
    solution = _unwrapped("start", start)
    found = family.check(problem, solution)
    if found.violations:
        raise InputError(f"start is not feasible: {'; '.join(found.violations)}")
    run.offer(found.objective, family.adopt(problem, solution))


def _conclude(
    family: Family, problem: Problem[SolutionT], method: Method, run: Run[SolutionT]
) -> Result[SolutionT]:
    proven = run.proven
    message = run.stop_reason or ("search ended" if method._exact else "search stalled")
    if run.solution is None:
        status = Status.INFEASIBLE if proven else Status.UNKNOWN
    else:
        status = Status.OPTIMAL if proven else Status.FEASIBLE
        _verify(family.check(problem, run.solution), run)
    run.finish()
    return Result(
        problem=family.name,
        method=method.name,
        status=status,
        objective=run.objective,
        bound=run.bound,
        solution=run.solution,
        seconds=run.seconds,
        message=message,
        history=tuple(run.history),
        stats=dict(run.stats),
    )


def _verify(found: Check, run: Run[Any]) -> None:
    """Hold the run to the independent check, and take over the checked objective."""
    if found.violations:
        raise InternalError(f"the solution is not feasible: {'; '.join(found.violations)}")
    if not math.isclose(found.objective, run.objective, rel_tol=1e-9):
        raise InternalError(f"the solution is worth {found.objective}, not {run.objective}")
    beyond = run.sense * (found.objective - run.bound)
    # A solution within the check's tolerance can gain this much.
    if beyond > 1e-6 * abs(found.objective):
        raise InternalError(f"the objective {found.objective} passes the bound {run.bound}")
    if beyond > 0 or run.bound == run.objective:
        run.bound = found.objective
    run.restate(found.objective)
