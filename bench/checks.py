"""Tells a wrong answer, which fails a benchmark, from a missed proof, which is one of its figures.

A result is wrong if the referee rejects its solution or finds another objective, or if it
contradicts what is known from elsewhere about the optimum.
"""

import inspect
import math
from typing import Any, NamedTuple

import locroute
from bench.yardstick import referee

TOLERANCE = 1e-7
MAXIMISATIONS = {"obnoxious-median", "max-cover", "p-dispersion"}


class WrongAnswer(Exception):
    pass


class Case(NamedTuple):
    """An instance, and the optimum that a table's deviations refer to. It can key a cache."""

    problem: Any
    exact: locroute.Result

    def __hash__(self) -> int:
        return hash(self.problem)


def require_at_most(lower: float, upper: float, what: str, tolerance: float = TOLERANCE) -> None:
    """Raise `WrongAnswer` unless lower <= upper, within a relative tolerance. NaN fails."""
    if not (lower <= upper or math.isclose(lower, upper, rel_tol=tolerance, abs_tol=1e-9)):
        raise WrongAnswer(f"{what}: {lower} is above {upper}")


def solve_checked(problem: Any, **settings: Any) -> locroute.Result:
    """`locroute.solve`, with the referee's check of the solution if there is one."""
    result = locroute.solve(problem, **settings)
    check_solution(problem, result)
    return result


def check_solution(problem: Any, result: locroute.Result) -> None:
    if result.solution is None:
        return
    judge = getattr(referee, result.problem.replace("-", "_"))
    # The referee also knows side constraints that a problem may not have.
    given = {name: getattr(problem, name, None) for name in inspect.signature(judge).parameters}
    if given.get("site_rules"):
        given["site_rules"] = [
            {name: value for name, value in vars(rule).items() if value is not None}
            for rule in given["site_rules"]
        ]
    given = {name: x for name, x in given.items() if x is not None}
    if (duration := getattr(problem, "duration", None)) is not None:
        # The referee times a route by its distance, so it judges the time and the cost in turn.
        judge(result.solution, **given | {"distance": duration})
        given.pop("max_route_duration", None)
    value = judge(result.solution, **given)
    if not math.isclose(value, result.objective, abs_tol=1e-9):
        raise WrongAnswer(f"the referee finds an objective of {value}, not {result.objective}")


def interval(result: locroute.Result) -> tuple[float, float]:
    """The lower and the upper bound that a result puts on the optimum."""
    if result.problem in MAXIMISATIONS:
        return result.objective, result.bound
    return result.bound, result.objective


def check_consistent(*results: locroute.Result) -> None:
    """Of results for one instance, no lower bound may be above any upper bound."""
    lower, upper = zip(*map(interval, results), strict=True)
    require_at_most(max(lower), min(upper), "two runs contradict each other")


def check_known(result: locroute.Result, row: dict[str, str], tolerance: float = 1e-6) -> None:
    """Hold a result to its row of known.csv, whose values are rounded.

    No bound may cut off the best-known value, and no solution may beat a proven one.
    """
    value, (lower, upper) = float(row["value"]), interval(result)
    what = f"{row['file']}: the result contradicts the known value"
    maximises, is_optimum = result.problem in MAXIMISATIONS, row["proven"] == "yes"
    if is_optimum or not maximises:
        require_at_most(lower, value, what, tolerance)
    if is_optimum or maximises:
        require_at_most(value, upper, what, tolerance)


def percent_below(bound: float, exact: locroute.Result) -> float:
    """100 (1 - bound / optimum), for a lower bound of a minimisation that `exact` has solved."""
    require_at_most(bound, exact.objective, "a lower bound passes a solution's cost")
    return 100 * (1 - bound / exact.objective)


def percent_above(objective: float, exact: locroute.Result) -> float:
    """100 (objective / optimum - 1), for the cost of a solution. It is infinite without one."""
    require_at_most(exact.bound, objective, "a lower bound passes a solution's cost")
    return 100 * (objective / exact.objective - 1)


def solve_exactly(problem: Any, gap: float, time_limit: float | None = None) -> locroute.Result:
    """The optimum that a table's deviations refer to. Says so if its proof is missed."""
    result = solve_checked(problem, gap=gap, time_limit=time_limit)
    if not is_proven(result):
        print(f"  no proof: the best solution, with a gap of {result.gap:.3%}, stands in")
    return result


def is_proven(result: locroute.Result) -> bool:
    return result.status in ("optimal", "infeasible")
