"""`from_tables`: a problem out of a scenario's keys."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any, Protocol, overload

from .._core import validate
from .._core.errors import InputError
from .._core.places import judged_by_caller
from .._core.problem_type import PROBLEM_TYPES, Problem
from .._core.site_rule import SiteRule
from .._disk.text import read_bytes
from . import problems, usage
from .coordinates import warn_of_coordinates
from .roads import ROAD_KEYS
from .scenario import Scenario
from .unused import point_out_unused


class DataFrame(Protocol):
    """A frame of pandas, GeoPandas or Polars, none of which locroute imports."""

    @property
    def columns(self) -> Iterable[object]: ...


type ScenarioValue = (
    str
    | float
    | os.PathLike[str]
    | DataFrame
    | Mapping[str, Any]
    | Iterable[int | str | Mapping[str, Any] | SiteRule]
    | None
)
"""The value of a scenario's key: a setting, a table with or without options, sites, or rules."""


@overload
def from_tables[ProblemT: Problem[Any]](
    problem: type[ProblemT], /, **keys: ScenarioValue
) -> ProblemT: ...
@overload
def from_tables(problem: str, /, **keys: ScenarioValue) -> Any: ...
def from_tables(problem: str | type[Problem[Any]], /, **keys: ScenarioValue) -> Problem[Any]:
    """Build a problem from tables, as a scenario file does.

    Args:
        problem: Its class, or its name in a scenario, such as "facility-location".
        **keys: The scenario's keys, which the manual's page on tables lists for each problem. A
            table is a pandas, GeoPandas or Polars frame, a dict of columns, or the path of a CSV
            or xlsx file. To give it options, put it in a dict with them, under the key "table".

    Returns:
        The problem, with the tables' names and coordinates as its places.

    Raises:
        InputError: A key or a table is wrong. The message names the row and the column.

    Warns:
        InputWarning: Something is legal and probably a mistake, such as a column that looks
            meaningful and is not used, degrees given as x and y, or garbled text.

    Examples:
        >>> problem = locroute.from_tables(
        ...     locroute.ObnoxiousMedian,
        ...     clients={"name": ["Aue", "Bonn"], "x": [0, 6], "y": [0, 0]},
        ...     sites={"name": ["pit", "moor"], "x": [3, 3], "y": [0, 4]},
        ...     p=1,
        ... )
        >>> locroute.solve(problem).solution.names
        ('moor',)
    """
    names = {kind.problem: name for name, kind in PROBLEM_TYPES.items()}
    name = names.get(problem, problem) if isinstance(problem, type) else problem
    return build(name, Scenario(keys, None, read_bytes))


def build(name: object, scenario: Scenario) -> Problem[Any]:
    kind = PROBLEM_TYPES[validate.choice("problem", name, tuple(PROBLEM_TYPES))]
    with judged_by_caller():
        problem: Problem[Any] = kind.module_in(problems.__name__).build(scenario)
    read = {table.role for table in scenario.tables}
    for key in ROAD_KEYS.split():
        if key in scenario.given and key not in read:
            other = "tables give all costs or distances" if key == "roads" else "there are no roads"
            raise InputError(f"{key} would have no bearing on the plan, since {other}")
    for table in scenario.tables:
        point_out_unused(table)
    warn_of_coordinates(scenario)
    usage.record(scenario.tables)
    return problem
