"""Times method "auto" against the plain MIP, and lets each check the other."""

import statistics
import time
from collections.abc import Sequence
from typing import Any, NamedTuple

import highspy

import locroute
from bench import checks
from bench.common import Options
from bench.yardstick import plain_mip

MIP_SECONDS = 60.0
"""The plain MIP is stopped, and counted, at this time."""


class Comparison(NamedTuple):
    ratio: float
    """The MIP's time over ours."""
    proven: bool
    """Whether our run ended with a proof."""
    seconds: float
    """Ours."""


def problem_of(kind: type, arguments: dict[str, Any]) -> Any:
    """Build a problem from the yardstick's arguments, in which each site rule is a dict."""
    if "site_rules" in arguments:
        rules = [locroute.SiteRule(**rule) for rule in arguments["site_rules"]]
        arguments = arguments | {"site_rules": rules}
    return kind(**arguments)


def compare(options: Options, label: str, kind: type, arguments: dict[str, Any]) -> Comparison:
    """Solve one instance both ways. Our time includes building the problem; the MIP's does not."""
    start = time.perf_counter()
    problem = problem_of(kind, arguments)
    result = locroute.solve(problem, time_limit=options.choose(None, 2))
    seconds = time.perf_counter() - start
    checks.check_solution(problem, result)

    cap = options.seconds(MIP_SECONDS)
    model = getattr(plain_mip, result.problem.replace("-", "_"))(**arguments)
    mip = model.solve(cap)
    _check_against_mip(result, model, mip)
    capped = " (capped)" if mip.seconds >= cap else ""
    print(f"  {label}: {result.status} in {seconds:.4f} s, MIP {mip.seconds:.2f} s{capped}")
    return Comparison(min(mip.seconds, cap) / seconds, checks.is_proven(result), seconds)


def _check_against_mip(
    result: locroute.Result, model: plain_mip.Model, mip: plain_mip.Outcome
) -> None:
    if model.highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        if result.solution is not None:
            raise checks.WrongAnswer("there is a solution, and the MIP is infeasible")
        return
    lower, upper = checks.interval(result)
    # HiGHS reports no solution as +inf, whatever the sense.
    has_solution = model.highs.getSolution().value_valid
    if result.problem in checks.MAXIMISATIONS:
        checks.require_at_most(lower, mip.bound, "our solution passes the MIP's bound")
        if has_solution:
            checks.require_at_most(mip.objective, upper, "the MIP's solution passes our bound")
    else:
        checks.require_at_most(mip.bound, upper, "our solution passes the MIP's bound")
        if has_solution:
            checks.require_at_most(lower, mip.objective, "the MIP's solution passes our bound")


def summary(comparisons: Sequence[Comparison]) -> str:
    """The geometric mean of the ratios. A run of ours without a proof has no time to compare."""
    ratios = [each.ratio for each in comparisons if each.proven]
    if not ratios:
        return f"none of {len(comparisons)} proven"
    text = f"{statistics.geometric_mean(ratios):,.1f} times faster, at least {min(ratios):,.1f}"
    missed = len(comparisons) - len(ratios)
    return f"{text}; this leaves out {missed} that we did NOT prove" if missed else text
