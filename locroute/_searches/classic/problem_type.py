"""Registers a classic model with the family's solution and check."""

from collections.abc import Callable
from typing import Any

from ..._core.problem_type import Method, ProblemType
from ..._core.run import Run
from ..._core.summary import Summary
from .check import as_solution, check
from .choice import presolve
from .problem import ClassicProblem
from .solution import Solution


def classic_type(
    name: str,
    problem: type[ClassicProblem],
    methods: tuple[type[Method], ...],
    summarise: Callable[[Any, Solution], Summary],
    repair: Callable[[Any, Solution, Run[Solution]], None],
    generate: Callable[..., ClassicProblem],
    *,
    maximises: bool,
) -> ProblemType:
    return ProblemType(
        name,
        problem,
        Solution,
        maximises,
        methods,
        as_solution,
        check,
        summarise,
        repair,
        generate,
        presolve,
    )
