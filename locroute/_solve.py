"""`solve` and `check`: the same for every problem."""

import contextlib
import math
import time
from typing import Any

from ._core.errors import InputError, InternalError
from ._core.family import Family, Method, Problem, Reduction
from ._core.limits import Limits
from ._core.result import Check, Progress, Result, SolutionT, Status
from ._core.run import Listener, Run
from ._core.threads import supervise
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
        start: A feasible solution to begin with, or an earlier result. If the problem has changed
            so that a result's solution no longer fits, the search begins from its sites.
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
    earlier = _checked_start(family, problem, start)
    with _listening(progress) as listener:
        run: Run[SolutionT] = Run(
            limits, maximises=family.maximises, started=started, listener=listener
        )
        reduction = family.reduced(problem, run)

        def search() -> None:
            if earlier is not None and run.solution is None:
                family.resume(reduction.problem, earlier, run)
            chosen._solve(reduction.problem, run)

        try:
            if earlier is not None and not run.proven:
                earlier = reduction.project(earlier)
                if found := family.check(reduction.problem, earlier):
                    run.offer(found.objective, earlier)
            if not run.proven:
                supervise(run, search)
            return _conclude(family, problem, reduction, chosen, run)
        except KeyboardInterrupt as interrupt:
            run.stop("interrupted")
            result = _conclude(family, problem, reduction, chosen, run)
            interrupt.result = result  # type: ignore[attr-defined]
            raise


def check(problem: Problem[Any], solution: object) -> Check:
    """Recompute a solution's objective in plain NumPy, and list each rule that it breaks.

    `solution` is any object with the attributes of the problem's solutions, or a result.
    """
    return family_of(problem).check(problem, unwrapped("solution", solution))


def unwrapped(name: str, given: object) -> object:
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


def _checked_start(family: Family, problem: Problem[Any], start: object) -> Any:
    if start is None:
        return None
    solution = unwrapped("start", start)
    if isinstance(start, Result):
        if start.problem != family.name:
            raise InputError(f"start is a result of {start.problem}, not of {family.name}")
    elif violations := family.check(problem, solution).violations:
        raise InputError(
            f"start is not feasible: {'; '.join(violations[:5])}. If the problem has changed "
            "since it was found, give the whole result as start"
        )
    try:
        return family.adopt(problem, solution)
    except InputError as error:
        raise InputError(f"start is from a problem with other places: {error}") from None


def _conclude(
    family: Family,
    problem: Problem[SolutionT],
    reduction: Reduction,
    method: Method,
    run: Run[SolutionT],
) -> Result[SolutionT]:
    message = run.stop_reason or ("search ended" if method._exact else "search stalled")
    run.finish()
    _, claimed, bound = last = run.history[-1]
    if run.solution is None:
        solution, objective = None, claimed
        status = Status.INFEASIBLE if run.proven else Status.UNKNOWN
        message += reduction.remark if run.proven else ""
    else:
        solution = reduction.lift(run.solution)
        objective = _verified(family.check(problem, solution), claimed, run.bound + run.offset, run)
        status = Status.OPTIMAL if run.proven else Status.FEASIBLE
        if bound == claimed or run.sense * objective > run.sense * bound:
            bound = objective
    # The check takes the same sum in another order, and its value is the one that counts.
    history = [
        entry._replace(objective=objective) if entry.objective == claimed else entry
        for entry in run.history[:-1]
    ]
    return Result(
        problem=family.name,
        method=method.name,
        status=status,
        objective=objective,
        bound=bound,
        solution=solution,
        seconds=run.seconds,
        message=message,
        history=(*history, Progress(last.time, objective, bound)),
        stats=dict(run.stats),
    )


def _verified(found: Check, claimed: float, bound: float, run: Run[Any]) -> float:
    """Hold the run to the independent check, and return the checked objective."""
    if found.violations:
        raise InternalError(f"the solution is not feasible: {'; '.join(found.violations)}")
    if not math.isclose(found.objective, claimed, rel_tol=1e-9):
        raise InternalError(f"the solution is worth {found.objective}, not {claimed}")
    # A solution within the check's tolerance can gain this much.
    if run.sense * (found.objective - bound) > 1e-6 * abs(found.objective):
        raise InternalError(f"the objective {found.objective} passes the bound {bound}")
    return found.objective
