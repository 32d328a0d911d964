"""`locroute check`."""

import math
from pathlib import Path
from typing import Any

import click

from .._core.errors import InputError
from .._core.family import Problem
from .._core.result import Result
from .._families import family_of
from .._files.read import read
from .._solve import check
from . import options

_MOST_FAULTS = 50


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
    faults = _faults(problem, result)
    if len(faults) > _MOST_FAULTS:
        faults[_MOST_FAULTS:] = [f"and {len(faults) - _MOST_FAULTS:,} more"]
    verdict = "not valid:" if faults else f"valid: feasible, with objective {result.objective:.12g}"
    click.echo("\n  ".join([verdict, *faults]))
    return options.FAILED if faults else 0


def _faults(problem: Problem[Any], result: Result[Any]) -> list[str]:
    family = family_of(problem)
    if result.problem != family.name:
        return [f"the result is of {result.problem}, and the problem is {family.name}"]
    try:
        found = check(problem, result)
    except InputError as error:
        return [str(error)]
    faults = list(found.violations)
    if not math.isclose(found.objective, result.objective, rel_tol=1e-9):
        faults.append(f"the objective is {found.objective:.12g}, not {result.objective:.12g}")
    beyond = (result.objective - result.bound) * (1 if family.maximises else -1)
    if not beyond <= 0:
        faults.append(f"the objective is better than the bound, {result.bound:.12g}")
    if result.status in ("infeasible", "unknown") or (
        result.status == "optimal" and math.isinf(result.bound)
    ):
        faults.append(f'the status "{result.status}" does not fit the solution and the bound')
    return faults
