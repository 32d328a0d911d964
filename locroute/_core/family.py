"""How a problem, its solution, its check and its methods are tied together."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, Generic

from . import validate
from .errors import InputError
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

    def method(self, given: object) -> Method:
        if isinstance(given, self.methods):
            return given
        if isinstance(given, Method):
            raise InputError(f"method {given!r} does not solve {self.problem.__name__}")
        by_name = {method.name: method for method in self.methods}
        return by_name[validate.choice("method", given, tuple(by_name))]()
