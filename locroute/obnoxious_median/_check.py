"""What a solution is worth, and whether it is one, in plain NumPy."""

import math

import numpy as np

from locroute_kernels.arrays import Indices, Ints

from .._core import validate
from .._core.forcing import forcing_violations
from .._core.places import names_of
from .._core.result import Check
from ._problem import ObnoxiousMedian
from ._solution import Solution


def check(problem: ObnoxiousMedian, solution: object) -> Check:
    distinct, violations = validate.index_violations(
        "site", _sites_of(solution), problem.distance.shape[1]
    )
    if len(distinct) != problem.p:
        violations.append(f"{len(distinct)} sites are open, and p is {problem.p}")
    violations += forcing_violations("site", distinct, problem.forced_open, problem.forced_closed)
    violations += problem._rules.violations(distinct)
    return Check(value_of(problem, distinct) if len(distinct) else math.nan, tuple(violations))


def value_of(problem: ObnoxiousMedian, sites: Indices | Ints) -> float:
    return float((problem.weight * problem.distance[:, sites].min(axis=1)).sum())


def solution_of(problem: ObnoxiousMedian, sites: Indices | Ints) -> Solution:
    ordered = np.sort(sites)
    return Solution(sites=ordered, names=names_of(problem.sites, ordered))


def as_solution(problem: ObnoxiousMedian, solution: object) -> Solution:
    return solution_of(problem, _sites_of(solution, problem.distance.shape[1]))


def _sites_of(solution: object, below: int | None = None) -> Indices:
    sites = validate.attribute(solution, "sites", "obnoxious_median")
    return validate.indices("sites", sites, below=below)
