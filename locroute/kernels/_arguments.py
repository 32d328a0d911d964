"""Explains why a kernel refused its input. Kernels check it themselves, which is much cheaper."""

import math

from locroute_kernels.arrays import Floats

from .._core import validate

LARGEST = 1e100


def explain_values(name: str, array: Floats) -> None:
    validate.explain_range(name, array, least=-LARGEST, most=LARGEST)


def explain_amounts(name: str, array: Floats) -> None:
    validate.explain_range(name, array, most=LARGEST)


def explain_limits(name: str, array: Floats) -> None:
    validate.explain_range(name, array, infinite=True)


def seconds_of(time_limit: object) -> float:
    if time_limit is None:
        return math.inf
    return validate.number("time_limit", time_limit, infinite=True)
