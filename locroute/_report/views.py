"""Finds a problem's view, and turns a result into its layers."""

from typing import Any

from .._core.errors import InputError
from .._core.problem_type import type_of
from .._solve import feasible_solution
from . import problems
from .chart import chart_for
from .layers import Layer, View, has_coordinates
from .rules import RULES_LAYER, rules_layer


def view_of(problem: object) -> View:
    view: View = type_of(problem).module_in(problems.__name__).VIEW
    return view


def layer_names(problem: Any) -> tuple[str, ...]:
    return view_of(problem).layer_names + (RULES_LAYER,) * bool(len(problem._rules))


def layers_of(problem: Any, result: object) -> dict[str, Layer]:
    """Return the layers of a result or a solution by name. It must be feasible."""
    layers = view_of(problem).layers(problem, feasible_solution(problem, result))
    if len(problem._rules):
        layers.append(rules_layer(problem, layers))
    return dict(zip(layer_names(problem), layers, strict=True))


def candidate_names(problem: Any, result: object) -> dict[str, list[str]]:
    """Return the names of all candidate sites, by their layer."""
    layers = layers_of(problem, result).items()
    return {name: list(map(str, it.columns["name"])) for name, it in layers if "open" in it.columns}


def require_coordinates(problem: object, purpose: str) -> None:
    needed = {name: getattr(problem, name) for name in view_of(problem).needs_coordinates}
    for name, places in needed.items():
        if not has_coordinates(places):
            raise InputError(f"{purpose} needs coordinates, and this problem's {name} have none")
    chart_for(needed.values(), purpose, keeps_plane=False)
