"""Finds a problem's view, and turns a result into its layers."""

from typing import Any

from .._core.errors import InputError
from .._core.problem_type import type_of
from .._solve import solution_in
from . import problems
from .layers import Layer, View, points_of


def view_of(problem: object) -> View:
    view: View = type_of(problem).module_in(problems.__name__).VIEW
    return view


def layers_of(problem: Any, result: object) -> dict[str, Layer]:
    """Return the layers of a result or a solution by name. It must be feasible."""
    kind, view, solution = type_of(problem), view_of(problem), solution_in("result", result)
    if violations := kind.check(problem, solution).violations:
        raise InputError(f"the result does not solve this problem: {'; '.join(violations[:5])}")
    layers = view.layers(problem, kind.as_solution(problem, solution))
    return dict(zip(view.layer_names, layers, strict=True))


def require_coordinates(problem: object, purpose: str) -> None:
    systems = set()
    for name in view_of(problem).needs_coordinates:
        if points_of(places := getattr(problem, name)) is None:
            raise InputError(f"{purpose} needs coordinates, and this problem's {name} have none")
        systems.add(places.lat is None)
    if len(systems) > 1:
        raise InputError(f"{purpose} needs x and y, or lat and lon, for all of the places alike")
