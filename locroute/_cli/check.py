"""`locroute check`."""

import math
from pathlib import Path
from typing import Any

import click

from .._core.errors import InputError
from .._core.problem_type import Problem, type_of
from .._core.result import Result
from .._files.read import read
from .._solve import check
from . import options

_MOST_LISTED = 50


@click.command("check")
@click.argument("file", type=options.PATH, metavar="PROBLEM")
@click.argument("stored", type=options.PATH, metavar="RESULT")
@options.reading
def check_result(file: Path, stored: Path, read_options: dict[str, Any]) -> int:
    """Verify that the stored RESULT solves PROBLEM, and is worth what it says.

    The exit code is 1 if not. A bound is not proven again.
    """
    (problem, _), result = options.load(file, read_options), read(stored)
    if not isinstance(result, Result):
        raise InputError(f"{stored}: this is not a stored result")
    objections = _objections(problem, result)
    if len(objections) > _MOST_LISTED:
        objections[_MOST_LISTED:] = [f"and {len(objections) - _MOST_LISTED:,} more"]
    verdict = (
        "not valid:" if objections else f"valid: feasible, with objective {result.objective:.12g}"
    )
    click.echo("\n  ".join([verdict, *objections]))
    return options.FAILED if objections else 0


def _objections(problem: Problem[Any], result: Result[Any]) -> list[str]:
    kind = type_of(problem)
    if result.problem != kind.name:
        return [f"the result is of {result.problem}, and the problem is {kind.name}"]
    try:
        found = check(problem, result)
    except InputError as error:
        return [str(error)]
    objections = list(found.violations)
    if not math.isclose(found.objective, result.objective, rel_tol=1e-9):
        objections.append(f"the objective is {found.objective:.12g}, not {result.objective:.12g}")
    sense = 1 if kind.maximises else -1
    if not sense * result.objective <= sense * result.bound:
        objections.append(f"the objective is better than the bound, {result.bound:.12g}")
    if result.status in ("infeasible", "unknown") or (
        result.status == "optimal" and math.isinf(result.bound) and result.bound != result.objective
    ):
        objections.append(f'the status "{result.status}" does not fit the solution and the bound')
    return objections
