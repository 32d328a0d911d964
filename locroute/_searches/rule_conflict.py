"""Naming a small set of rules that leaves no solution."""

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from locroute_kernels.arrays import Floats, Mask

from .._core.places import MOST_LISTED
from .._core.problem_type import Problem, ProblemType
from .._core.rules import Rules
from .._core.run import PROVEN, Run
from .rule_search import find_sites

NO_SOLUTION_MEETS_RULES = "no solution meets the rules"
"""A method that declares this, or gives no reason, leaves it to `explain_infeasibility`."""

_LEAST_SECONDS, _TIMES_THE_PROOF = 5.0, 3.0
"""The search for a conflict may take this long, or this many times as long as the proof took."""
_NODES_FOR_A_TEST = 2000


def first_sites(
    rules: Rules, run: Run[Any], cost: Floats, wanted: Mask | None = None
) -> Mask | None:
    """Return sites that meet the rules, as `find_sites` does, or None if the run is over.

    If there are none, the run is declared infeasible, with a small set of rules that conflict. So
    `rules` may hold, beside the user's, only what every solution of the problem meets.
    """
    with run.phase("rules"):
        finding = find_sites(rules, run, cost, wanted)
    if finding.is_infeasible:
        _name_conflict(rules, run, lambda some, inner: find_sites(some, inner, cost).is_infeasible)
    return finding.is_open


def explain_infeasibility(kind: ProblemType, problem: Problem[Any], run: Run[Any]) -> None:
    """If a method has proven that there is no solution, but not said why, name the rules to blame.

    Each test solves the whole problem under fewer rules, up to its first solution.
    """
    if run.solution is not None or run.stop_reason not in (PROVEN, NO_SOLUTION_MEETS_RULES):
        return
    reasons = []

    def is_infeasible(rules: Rules, inner: Run[Any]) -> bool:
        # Any solution is within a gap of 200 %.
        test = inner.subproblem(2.0, _NODES_FOR_A_TEST, maximises=kind.maximises)
        test.limits = dataclasses.replace(test.limits, threads=1)
        test.wants_reason = not len(rules)
        kind.method("auto")._solve(problem._with_rules(rules), test)
        reasons.append(test.stop_reason)
        return test.proven and test.solution is None

    rules = problem._rules
    run.declare_infeasible(NO_SOLUTION_MEETS_RULES)
    if is_infeasible(rules.subset(np.zeros(len(rules), bool)), _time_to_explain(run)):
        run.declare_infeasible(str(reasons[-1]))
    else:
        _name_conflict(rules, run, is_infeasible)


def _time_to_explain(run: Run[Any]) -> Run[Any]:
    return run.subproblem(0, seconds=max(_LEAST_SECONDS, _TIMES_THE_PROOF * run.seconds))


def _name_conflict(
    rules: Rules, run: Run[Any], is_infeasible: Callable[[Rules, Run[Any]], bool]
) -> None:
    """Declare the run infeasible, with the fewest rules that are found to conflict in time."""
    kept, inner = np.ones(len(rules), bool), _time_to_explain(run)
    run.declare_infeasible(_in_words(rules, kept))  # this stands if the search is interrupted
    if run.wants_reason:
        with run.phase("diagnosis"):
            kept = deletion_filter(
                kept, lambda some: not inner.stopped and is_infeasible(rules.subset(some), inner)
            )
        run.declare_infeasible(_in_words(rules, kept))


def _in_words(rules: Rules, kept: Mask) -> str:
    """List a conflict. Of a long one both ends are shown, where the rules of each kind begin."""
    chosen = np.flatnonzero(kept).tolist()
    if len(chosen) == 1:
        return f"no solution meets {rules.label(chosen[0])}"
    shown, more = chosen, ""
    if len(chosen) > MOST_LISTED:
        shown = chosen[: MOST_LISTED // 2] + chosen[-MOST_LISTED // 2 :]
        more = f"; and {len(chosen) - len(shown)} more"
    return f"no solution meets all of these: {'; '.join(map(rules.label, shown))}{more}"


def deletion_filter(kept: Mask, conflicts: Callable[[Mask], bool]) -> Mask:
    """Drop constraints, in ever smaller groups, while the rest still conflict.

    What is left is an irreducible infeasible set, unless a test was undecided.
    """
    size = int(kept.sum())
    while size > 1:
        size, rows = (size + 1) // 2, np.flatnonzero(kept)
        for start in range(0, len(rows), size):
            fewer = kept.copy()
            fewer[rows[start : start + size]] = False
            if fewer.any() and conflicts(fewer):
                kept = fewer
    return kept
