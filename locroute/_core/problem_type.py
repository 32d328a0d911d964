"""What ties a problem to its solution, its check and its methods; and the registry of them all."""

import dataclasses
import importlib
import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import Any, ClassVar, Self

from . import validate
from .errors import InfeasibleError, InputError
from .method_text import MethodText
from .record import Record, is_unset
from .result import Check, Solution
from .rules import NO_RULES, Rules
from .run import Run
from .summary import Summary
from .tariff import UNKNOWN, Tariff
from .warn import warn_of_input


class Problem[SolutionT: Solution](Record):
    """The base class of the package's problems, for annotations and `isinstance`.

    A problem is immutable, and has each argument of its constructor as an attribute.
    `dataclasses.replace` makes a changed copy. Subclasses of your own cannot be solved.

    Examples:
        >>> import dataclasses
        >>> problem = locroute.ObnoxiousMedian(distance=[[1, 5, 9], [7, 2, 4]], p=2)
        >>> isinstance(problem, locroute.Problem), dataclasses.replace(problem, p=1).p
        (True, 1)
    """

    _rules = NO_RULES
    """The site rules with their sites as indices. Methods and checks read only these."""

    _tariffs: ClassVar[tuple[Tariff, ...]] = ()
    """One for each echelon, if the costs were made from distances. Only a summary reads them."""

    def _tariff(self, echelon: int, default: Tariff = UNKNOWN) -> Tariff:
        return self._tariffs[echelon] if self._tariffs else default

    def _priced_by(self, *tariffs: Tariff) -> Self:
        """Note how the costs of this new problem were made."""
        self._set(_tariffs=tariffs)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return *super().__reduce__(), {"_tariffs": self._tariffs} if self._tariffs else None

    def _with_rules(self, rules: Rules) -> Self:
        """Return a copy under other rules, for a presolve or a test. It must not be stored."""
        copy = object.__new__(type(self))
        copy._set(**self.__dict__ | {"_rules": rules})
        return copy


class Method:
    """The base class of the package's methods, for annotations and `isinstance`.

    A method is a frozen dataclass of its settings, and belongs to one problem. Passing its
    `name` to `solve` is the same as passing it with its default settings. Other settings may
    follow the name, as in "branch_and_cut:cuts=AB,tabu=false".

    Examples:
        >>> method = locroute.obnoxious_median.BranchAndCut(cuts="AB")
        >>> isinstance(method, locroute.Method), method.name
        (True, 'branch_and_cut')
    """

    name: ClassVar[str]
    """What `solve`, the command line and results call it."""
    _exact: ClassVar[bool] = True
    """False for a heuristic, which without a limit stops once it stalls."""
    _unsupported: ClassVar[tuple[str, ...]] = ()
    """The problem's optional arguments that it cannot honour. `solve` refuses them by name."""
    _added_settings: ClassVar[tuple[str, ...]] = ()
    """Those that are younger than the method. See `_key`."""

    def _solve(self, problem: Any, run: Run[Any]) -> None:
        """Report solutions and bounds to `run`, until it is stopped or nothing is left to do."""
        raise NotImplementedError

    def _require_support(self, problem: Problem[Any]) -> None:
        if given := [name for name in self._unsupported if not is_unset(getattr(problem, name))]:
            raise InputError(
                f'method "{self.name}" follows its paper, which has no {" or ".join(given)}: '
                'use method "auto", "heuristic" or "mip"'
            )

    def _check_whole(self, setting: str, least: int, most: float = math.inf) -> None:
        """Check a setting, and store it as an `int`."""
        value = validate.whole(setting, getattr(self, setting), least, most)
        object.__setattr__(self, setting, value)

    def _check_flag(self, setting: str) -> None:
        """Check a setting, and store it as a `bool`. Text is refused, since "no" would be true."""
        value = getattr(self, setting)
        if value is None:
            warn_of_input(f"{setting} should be True or False, and None is taken for False")
            value = False
        elif isinstance(value, numbers.Real) and value in (0, 1):
            value = bool(value)
        object.__setattr__(self, setting, validate.flag(setting, value))

    def _is_changed(self, setting: str) -> bool:
        """Return whether a setting is not at its default."""
        return bool(getattr(self, setting) != getattr(type(self), setting))

    @property
    def _key(self) -> str:
        """The `repr`, without the added settings that are at their defaults.

        A batch hashes this, so that it still knows the runs that an earlier release has made.
        """
        settings = (
            f"{field.name}={getattr(self, field.name)!r}"
            for field in dataclasses.fields(self)  # type: ignore[arg-type]
            if field.name not in self._added_settings or self._is_changed(field.name)
        )
        return f"{type(self).__qualname__}({', '.join(settings)})"


def _unchanged(solution: Any) -> Any:
    return solution


@dataclass(frozen=True)
class Presolved:
    """A problem without forced sites that stands in for one with them. Methods see only this."""

    problem: Any
    offset: float = 0.0
    """The constant to add to its objective, such as the fixed costs of sites forced open."""
    postsolve: Callable[[Any], Any] = _unchanged
    """Turns a solution of the presolved problem into one of the original."""
    to_presolved: Callable[[Any], Any] = _unchanged
    """Turns a solution of the original into one of the presolved problem, perhaps infeasible."""
    infeasibility_note: str = ""
    """Is appended to any reason why the presolved problem has no solution."""


WITH_FORCED_SITES = " (with the sites that are forced open or closed)"


@dataclass(frozen=True)
class ProblemType:
    """All that the rest of the package needs to know about one kind of problem."""

    name: str
    """As files and the command line write it. With underscores it is the problem's folder."""
    problem: type[Problem[Any]]
    solution: type[Solution]
    maximises: bool
    methods: tuple[type[Method], ...]
    as_solution: Callable[[Any, Any], Solution]
    """Makes a solution of the problem out of any object with the same attributes."""
    check: Callable[[Any, Any], Check]
    summarise: Callable[[Any, Any], Summary]
    """Says what a feasible solution is made of."""
    repair: Callable[[Any, Any, Run[Any]], None]
    """Reports a feasible solution near a warm start that is infeasible, if it finds one quickly."""
    generate: Callable[..., Problem[Any]]
    presolve: Callable[[Any], Presolved] = Presolved
    """Raises `InfeasibleError` if the forced sites alone leave no solution."""

    @property
    def module_name(self) -> str:
        return self.name.replace("-", "_")

    def module_in(self, package: str) -> ModuleType:
        """Import this problem's module from a package that has one module for each problem."""
        return importlib.import_module(f"{package}.{self.module_name}")

    def presolved(self, problem: object, run: Run[Any]) -> Presolved:
        """Presolve the problem, and tell the run its offset, or that it is infeasible."""
        try:
            presolved = self.presolve(problem)
        except InfeasibleError as error:
            run.declare_infeasible(str(error))
            return Presolved(problem)
        run.offset = presolved.offset
        return presolved

    def method(self, given: object) -> Method:
        """Check the argument `method` of `solve`, and turn text into the method's settings."""
        if isinstance(given, self.methods):
            return given
        if isinstance(given, Method):
            raise InputError(f"method {given!r} does not solve {self.problem.__name__}")
        by_name = {method.name: method for method in self.methods}
        text = method_text(given, tuple(by_name))
        return text.built(by_name[text.name])


def method_text(given: object, names: tuple[str, ...]) -> MethodText:
    """Check that `given` is one of these names, perhaps with settings."""
    text = MethodText.parsed(given) if isinstance(given, str) else None
    validate.choice("method", given if text is None else text.name, names)
    assert text is not None
    return text


PROBLEM_TYPES: dict[str, ProblemType] = {}
"""By name. It is complete once `locroute` is imported, in the order of the list there."""


def register(kind: ProblemType) -> None:
    PROBLEM_TYPES[kind.name] = kind


def type_of(problem: object) -> ProblemType:
    for kind in PROBLEM_TYPES.values():
        if isinstance(problem, kind.problem):
            return kind
    classes = ", ".join(kind.problem.__name__ for kind in PROBLEM_TYPES.values())
    raise InputError(
        f"problem must be one of {classes}, or come from locroute.read; "
        f"got {type(problem).__name__}"
    )
