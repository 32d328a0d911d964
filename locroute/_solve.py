"""`solve` and `check`, which are the same for every problem."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable

from ._core.errors import InputError, InternalError
from ._core.limits import Limits
from ._core.problem_type import Method, Presolved, Problem, ProblemType, type_of
from ._core.result import Check, Progress, Result, Solution, Status
from ._core.run import Listener, Run
from ._core.summary import Summary
from ._core.threads import supervise
from ._core.tolerances import CHECK_TOLERANCE
from ._searches.rule_conflict import explain_infeasibility

_LACK_OF_PRECISION = "; the spread of the amounts or costs is beyond this method's precision"


def solve[SolutionT: Solution](
    problem: Problem[SolutionT],
    *,
    method: str | Method = "auto",
    time_limit: float | None = None,
    gap: float = 1e-4,
    iteration_limit: int | None = None,
    seed: int = 0,
    threads: int = 1,
    start: Result[SolutionT] | SolutionT | None = None,
    progress: bool | Callable[[Progress], bool | None] | None = None,
) -> Result[SolutionT]:
    """Solve a problem, and return the best solution found together with a valid bound.

    Args:
        problem: Any of the package's problems.
        method: A method's name, or an object that holds its settings. Every problem has "auto",
            the fastest way to a proof, and "heuristic", which finds a good solution soon.
            Settings may also follow the name, as in "bundle:variant=bb2,exact=true".
        time_limit: Wall-clock seconds for the whole call. If neither this nor `iteration_limit`
            is given, a run takes at most 60 s and a heuristic stops once it stalls. `math.inf`
            lifts the cap of 60 s.
        gap: The relative gap between objective and bound that counts as "optimal".
        iteration_limit: The most nodes of an exact method, or moves of a heuristic.
        seed: The seed of all random choices. On one thread, a run that ends by a proof or by
            `iteration_limit` repeats exactly.
        threads: How many threads the method may use.
        start: A feasible solution to begin with, or an earlier result. If the problem has changed
            so that a result's solution is no longer feasible, the search begins from its sites.
        progress: True shows a live line on stderr. A callable is given a `Progress` at each
            improvement, on one of the solver's threads, and may return True to stop the run.

    Returns:
        The result. A problem without a solution is not an error, and gets the status
        "infeasible".

    Raises:
        InputError: An argument is wrong, or the chosen method cannot take the problem: it is too
            large, or has a rule that the method's paper lacks.
        InternalError: The method's answer failed the independent `check`.
        KeyboardInterrupt: On Ctrl-C. The best result so far is its attribute `result`.

    Examples:
        >>> problem = locroute.FacilityLocation(
        ...     demand=[4, 6], capacity=[8, 9], fixed_cost=[10, 30], unit_cost=[[1, 5], [2, 3]]
        ... )
        >>> result = locroute.solve(problem, time_limit=10)
        >>> print(result.status, result.objective, result.solution.sites)
        optimal 58.0 [0 1]
    """
    started = time.perf_counter()
    kind = type_of(problem)
    chosen = kind.method(method)
    chosen._require_support(problem)
    limits = Limits.checked(time_limit, iteration_limit, gap, seed, threads)
    earlier = _checked_start(kind, problem, start)
    with _listening(progress) as listener:
        run: Run[SolutionT] = Run(
            limits, maximises=kind.maximises, started=started, listener=listener
        )
        presolved = kind.presolved(problem, run)

        def search() -> None:
            if earlier is not None and run.solution is None:
                kind.repair(presolved.problem, earlier, run)
            chosen._solve(presolved.problem, run)
            if len(presolved.problem._rules):
                explain_infeasibility(kind, presolved.problem, run)

        try:
            if earlier is not None and not run.proven:
                earlier = presolved.to_presolved(earlier)
                if found := kind.check(presolved.problem, earlier):
                    run.report_solution(found.objective, earlier)
            if not run.proven:
                supervise(run, search)
            return _result_of(kind, problem, presolved, chosen, run)
        except KeyboardInterrupt as interrupt:
            run.stop("interrupted")
            result = _result_of(kind, problem, presolved, chosen, run)
            interrupt.result = result  # type: ignore[attr-defined]
            raise


def check[SolutionT: Solution](
    problem: Problem[SolutionT], solution: Result[SolutionT] | SolutionT
) -> Check:
    """Recompute a solution's objective in plain NumPy, and list each constraint that it violates.

    No solver takes part in this. What fits a capacity is the same as for the methods: rounding
    noise does, and one whole unit too much does not. A flow may be off by a relative 1e-6 of the
    amount that it serves, but by less than a unit.

    Args:
        problem: Any of the package's problems.
        solution: A result or a solution. Any other object with a solution's attributes works too.

    Returns:
        The objective and the violations. It counts as true if there are no violations.

    Raises:
        InputError: The result has no solution, an attribute is missing, or an array's shape does
            not fit the problem.

    Examples:
        >>> problem = locroute.ObnoxiousMedian(distance=[[1, 5, 9], [7, 2, 4]], p=2)
        >>> locroute.check(problem, locroute.obnoxious_median.Solution(sites=[0, 2]))
        Check(objective=5.0, violations=())
        >>> locroute.check(problem, locroute.obnoxious_median.Solution(sites=[0])).violations
        ('1 sites are open, and p is 2',)
    """
    return type_of(problem).check(problem, solution_in("solution", solution))


def summarise[SolutionT: Solution](
    problem: Problem[SolutionT], result: Result[SolutionT] | SolutionT
) -> Summary:
    """Say what a solution is made of, as `Result.summary` does for the one that `solve` finds.

    Args:
        problem: Any of the package's problems.
        result: A result that has a solution, or a feasible solution itself, such as today's plan.

    Returns:
        The cost by its parts, the open sites' loads, the distances, and the rules that bind.

    Raises:
        InputError: There is no solution, or it does not solve the problem.

    Examples:
        >>> problem = locroute.PMedian(distance=[[1, 5], [7, 2]], p=1)
        >>> locroute.summarise(problem, locroute.p_median.Solution(sites=[0])).parts
        {'weighted distance': 8.0}
    """
    return type_of(problem).summarise(problem, feasible_solution(problem, result))


def feasible_solution(problem: object, result: object) -> Solution:
    """Return the solution of a result, or a solution itself, as one of this problem."""
    kind, solution = type_of(problem), solution_in("result", result)
    if violations := kind.check(problem, solution).violations:
        raise InputError(f"the result does not solve this problem: {'; '.join(violations[:5])}")
    return kind.as_solution(problem, solution)


def solution_in(name: str, given: object) -> object:
    """Return the solution of a result, or the argument itself if it is not a result."""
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


def _checked_start[SolutionT: Solution](
    kind: ProblemType, problem: Problem[SolutionT], start: object
) -> Solution | None:
    """A bare solution must be feasible. That of a result need not be, and is repaired later."""
    if start is None:
        return None
    solution = solution_in("start", start)
    if isinstance(start, Result):
        if start.problem != kind.name:
            raise InputError(f"start is a result of {start.problem}, not of {kind.name}")
    elif violations := kind.check(problem, solution).violations:
        raise InputError(
            f"start is not feasible: {'; '.join(violations[:5])}. If the problem has changed "
            "since it was found, give the whole result as start"
        )
    try:
        return kind.as_solution(problem, solution)
    except InputError as error:
        raise InputError(f"start is from a problem with other places: {error}") from None


def _result_of[SolutionT: Solution](
    kind: ProblemType,
    problem: Problem[SolutionT],
    presolved: Presolved,
    method: Method,
    run: Run[SolutionT],
) -> Result[SolutionT]:
    """The status follows from the objective and the bound alone: no method declares a proof."""
    message = run.stop_reason or ("search ended" if method._exact else "search stalled")
    if run.lacked_precision and not run.proven:
        message += _LACK_OF_PRECISION
    run.complete_history()
    _, claimed, bound = last = run.history[-1]
    if run.solution is None:
        solution, objective, summary = None, claimed, None
        status = Status.INFEASIBLE if run.proven else Status.UNKNOWN
        message += presolved.infeasibility_note if run.proven else ""
    else:
        solution = presolved.postsolve(run.solution)
        objective = _verified(kind.check(problem, solution), claimed, run)
        summary = kind.summarise(problem, solution)
        status = Status.OPTIMAL if run.proven else Status.FEASIBLE
        if bound == claimed or run.sense * objective > run.sense * bound:
            bound = objective
    # The check takes the same sum in another order, and its value is the one that counts.
    history = [
        entry._replace(objective=objective) if entry.objective == claimed else entry
        for entry in run.history[:-1]
    ]
    return Result(
        problem=kind.name,
        method=method.name,
        status=status,
        objective=objective,
        bound=bound,
        solution=solution,
        seconds=run.seconds,
        message=message,
        history=(*history, Progress(last.time, objective, bound)),
        stats=dict(run.stats),
        summary=summary,
    )


def _verified[SolutionT: Solution](found: Check, claimed: float, run: Run[SolutionT]) -> float:
    """Compare the run's claims with the independent check, and return the checked objective."""
    if found.violations:
        raise InternalError(f"the solution is not feasible: {'; '.join(found.violations)}")
    if not math.isclose(found.objective, claimed, rel_tol=1e-9):
        raise InternalError(f"the solution is worth {found.objective}, not {claimed}")
    # A solution that is feasible only within the check's tolerance can pass the bound by as much.
    bound = run.bound + run.offset
    if run.sense * (found.objective - bound) > CHECK_TOLERANCE * abs(found.objective):
        raise InternalError(f"the objective {found.objective} passes the bound {bound}")
    return found.objective
