"""What a solution is worth, and whether it is one, with no solver code."""

import numpy as np

from locroute_kernels.arrays import Indices, Ints

from ..._core import validate
from ..._core.forcing import forcing_violations
from ..._core.places import names_of
from ..._core.problem_type import type_of
from ..._core.result import Check
from .problem import ClassicProblem
from .solution import Solution


def check(problem: ClassicProblem, solution: object) -> Check:
    given = _sites_of(problem, solution)
    sites, violations = validate.index_violations("site", given, problem._site_count)
    if problem._p not in (None, len(sites)):
        violations.append(f"{len(sites)} sites are open, and p is {problem._p}")
    violations += forcing_violations("site", sites, problem.forced_open, problem.forced_closed)
    violations += problem._rules.violations(sites)
    own = problem._evaluate(sites)
    return Check(own.objective, (*violations, *own.violations))


def as_solution(problem: ClassicProblem, solution: object) -> Solution:
    """Keep only the sites. The rest is filled in once, by `completed`, when the search is over."""
    return Solution(sites=np.unique(_sites_of(problem, solution, problem._site_count)))


def completed(problem: ClassicProblem, sites: Indices | Ints) -> Solution:
    ordered = np.sort(sites).astype(np.intp)
    names = names_of(problem.sites, ordered)
    return Solution(sites=ordered, nearest=problem._nearest(ordered), names=names)


def _sites_of(problem: ClassicProblem, solution: object, below: int | None = None) -> Indices:
    sites = validate.attribute(solution, "sites", type_of(problem).module_name)
    return validate.indices("sites", sites, below=below)
