"""What a solution is worth, and whether it is one, in plain NumPy."""

import math

import numpy as np

from locroute_kernels.arrays import Indices, Ints

from .._core import validate
from .._core.errors import InputError
from .._core.places import names_of
from .._core.result import Check
from ._problem import ObnoxiousMedian
from ._solution import Solution


def check(problem: ObnoxiousMedian, solution: object) -> Check:
    sites, count = _sites_of(solution), problem.distance.shape[1]
    exists = (sites >= 0) & (sites < count)
    distinct, times = np.unique(sites[exists], return_counts=True)
    violations = [f"site {site} is not one of 0 to {count - 1}" for site in sites[~exists]]
    violations += [f"site {site} is listed more than once" for site in distinct[times > 1]]
    if len(distinct) != problem.p:
        violations.append(f"{len(distinct)} sites are open, and p is {problem.p}")
    return Check(value_of(problem, distinct) if len(distinct) else math.nan, tuple(violations))


def value_of(problem: ObnoxiousMedian, sites: Indices | Ints) -> float:
    return float((problem.weight * problem.distance[:, sites].min(axis=1)).sum())


def solution_of(problem: ObnoxiousMedian, sites: Indices | Ints) -> Solution:
    ordered = np.sort(sites)
    return Solution(sites=ordered, names=names_of(problem.sites, ordered))


def adopt(problem: ObnoxiousMedian, solution: object) -> Solution:
    return solution_of(problem, _sites_of(solution))


def _sites_of(solution: object) -> Indices:
    if not hasattr(solution, "sites"):
        raise InputError(
            f"a solution needs the attribute sites, got {type(solution).__name__}: "
            "use locroute.obnoxious_median.Solution(sites=...)"
        )
    return validate.indices("sites", solution.sites)
