"""How a problem, its solution, its check and its methods are tied together."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Generic

from . import validate
from .errors import InfeasibleError, InputError
from .record import Record
from .result import Check, Solution, SolutionT
from .run import Run


class Problem(Record, Generic[SolutionT]):
    """The base of every problem."""


class Method:
    """The base of every method: a frozen dataclass of its settings."""

    name: ClassVar[str]
    _exact: ClassVar[bool] = True
    """False for a heuristic: without a limit it stops once it stalls."""

    def _solve(self, problem: Any, run: Run[Any]) -> None:
        """Report solutions and bounds to `run`, until it is stopped or nothing is left to do."""
        raise NotImplementedError


def _same(solution: Any) -> Any:
    return solution


@dataclass(frozen=True)
class Reduction:
    """A problem with no forced sites that stands for one with them. Methods see only this."""

    problem: Any
    offset: float = 0.0
    """What to add to its objectives."""
    lift: Callable[[Any], Any] = _same
    """Makes a solution of the original problem out of one of its own."""
    project: Callable[[Any], Any] = _same
    """The other way. It need not give a feasible solution."""
    remark: str = ""
    """Follows any reason why it has no solution."""


FORCED = " (with the sites that are forced open or closed)"


@dataclass(frozen=True)
class Family:
    """All that the rest of the package needs to know about one kind of problem."""

    name: str
    problem: type[Problem[Any]]
    solution: type[Solution]
    maximises: bool
    methods: tuple[type[Method], ...]
    adopt: Callable[[Any, Any], Solution]
    """Makes a solution of the problem out of any object with the same attributes."""
    check: Callable[[Any, Any], Check]
    resume: Callable[[Any, Any, Run[Any]], None]
    """Offers the run a solution near one that is not feasible, if it finds one quickly."""
    generate: Callable[..., Problem[Any]]
    reduce: Callable[[Any], Reduction] = Reduction
    """Raises `InfeasibleError` if the forced sites alone leave no solution."""

    def reduced(self, problem: object, run: Run[Any]) -> Reduction:
        """The reduction, of which the run takes note."""
        try:
            reduction = self.reduce(problem)
        except InfeasibleError as error:
            run.refute(str(error))
            return Reduction(problem)
        run.offset = reduction.offset
        return reduction

    def method(self, given: object) -> Method:
        if isinstance(given, self.methods):
            return given
        if isinstance(given, Method):
            raise InputError(f"method {given!r} does not solve {self.problem.__name__}")
        by_name = {method.name: method for method in self.methods}
        return by_name[validate.choice("method", given, tuple(by_name))]()
