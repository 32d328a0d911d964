from dataclasses import dataclass

from .._core.problem_type import Method


@dataclass(frozen=True)
class Auto(Method):
    name = "auto"


@dataclass(frozen=True)
class Heuristic(Method):
    name = "heuristic"


@dataclass(frozen=True)
class Mip(Method):
    name = "mip"
