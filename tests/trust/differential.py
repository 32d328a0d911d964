"""Every method against an independent optimum: python -m tests.trust.differential [COUNT [FIRST]]

A seed chooses a small instance of each problem, a variation of it, and where its runs are stopped.
From 10,000 on the instances are larger.
"""

import contextlib
import itertools
import math
import re
import sys
import traceback
import warnings
from unittest import mock

import numpy as np

import locroute
from locroute import InputError, solve
from locroute._core.run import Run
from locroute._families import FAMILIES
from tests import allocation_cases, hazmat_cases, obnoxious_cases, routing_cases, siting_cases
from tests.trust import variations
from tests.trust.unraisable import unraisable_exceptions

CASES = {
    "obnoxious-median": (obnoxious_cases, lambda *at, more: (*at, 12 + 3 * more, 11 + more)),
    "facility-location": (siting_cases, lambda *at, more: (1, *at, 9 + 2 * more)),
    "waste-disposal": (siting_cases, lambda *at, more: (2, *at, 7 + more)),
    "hazmat-routing": (hazmat_cases, lambda *at, more: (*at, 7 + more)),
    "location-routing": (routing_cases, lambda *at, more: (*at, at[1] % 3 == 0, 7 + more // 3)),
    "location-allocation": (allocation_cases, lambda *at, more: at),
}
EXACT = {"auto", "mip", "branch_and_cut", "bundle", "discrete_partition", "continuous_partition"}
GAP = 1e-6
TOLERANCE = 3e-6
"""That of the MIPs which give some of the optima."""

# The heuristics find every small optimum first, which would hide a wrong bound.
_WITHOUT_HEURISTICS = {
    "obnoxious_median._heuristic.Tabu.warm_up": lambda *_: None,
    "obnoxious_median._heuristic.Tabu.advance": lambda *_, **__: 0,
    "obnoxious_median._heuristic.Tabu.work": 2**62,
    "obnoxious_median._prepare._best_far_side": lambda ranking, p: ranking.order[0, :p],
    "_siting.local_search.LocalSearch.work": 2**62,
    "location_routing._race.Race.run": lambda *_: None,
    "location_allocation._search.Searcher.work": 2**62,
}


@contextlib.contextmanager
def without_heuristics():
    with contextlib.ExitStack() as stack:
        for target, replacement in _WITHOUT_HEURISTICS.items():
            stack.enter_context(mock.patch(f"locroute.{target}", replacement))
        yield


def stopped_at(poll):
    """Ctrl-C comes just before a method asks for the `poll`-th time whether it must stop."""
    polls, reason = itertools.count(), Run.stop_reason.fget

    def stop_reason(run):
        if next(polls) >= poll:
            (run._parent or run).stop("interrupted")
        return reason(run)

    return mock.patch.object(Run, "stop_reason", property(stop_reason))


def instance(name, seed):
    """A problem; its optimum, or None if methods can only check each other; and a description."""
    rng, (cases, arguments) = np.random.default_rng(seed), CASES[name]
    kind = cases.KINDS[rng.integers(len(cases.KINDS))]
    problem = variations.permuted(
        cases.small_problem(*arguments(kind, seed, more=6 * (seed >= 10_000))), rng
    )
    variation = rng.choice(
        ["plain", "forced", "prohibitive", "badly scaled"], p=[0.35, 0.2, 0.25, 0.2]
    )
    has_mip, reference = cases in (siting_cases, hazmat_cases), problem
    if variation == "forced" and name != "location-allocation":
        problem = reference = variations.with_forced(problem, rng)
    elif variation == "prohibitive" and has_mip:
        problem, reference = variations.with_prohibitive_costs(problem, rng)
    elif variation == "badly scaled":
        problem = reference = variations.badly_scaled(problem, rng)
    best = None if variation == "badly scaled" and has_mip else cases.optimum(reference)
    if best == math.inf and reference is not problem:
        best = None
    units = rng.choice([1, 1e-6, 1e9], 2, p=[0.5, 0.25, 0.25])
    problem, factor = variations.scaled(problem, *units)
    return problem, best and best * factor, f"{kind}, {variation}, units {units}"


def results_of(problem, methods, seed):
    """Yields each result, and whether it had to be a proof."""
    rng = np.random.default_rng([seed, 1])
    for method in methods:
        settings = {"method": method, "seed": seed, "gap": GAP}
        if method not in EXACT:
            settings["iteration_limit"] = 100
        elif method == "auto":
            settings["threads"] = rng.choice([1, 1, 2])
        with (
            without_heuristics()
            if method in EXACT and rng.random() < 0.6
            else contextlib.nullcontext()
        ):
            try:
                yield solve(problem, **settings, time_limit=10), method in EXACT
            except InputError as error:
                if re.search("whole number|at most 1e12|one tour a depot", str(error)):
                    continue
                raise
            with stopped_at(int(np.exp(rng.uniform(0, 6)))):
                yield solve(problem, **settings, time_limit=10), False


def faults(name, seed):
    """Yields a line for each thing that is wrong with the results for one instance."""
    with unraisable_exceptions() as errors:
        found = list(_false_claims(name, seed))
    yield from found
    for error in dict.fromkeys(errors):
        yield f"{name} {seed}: {error}"


def _false_claims(name, seed):
    problem, best, description = instance(name, seed)
    sense = -1 if FAMILIES[name].maximises else 1
    results = list(results_of(problem, [m.name for m in FAMILIES[name].methods], seed))
    found = min(sense * result.objective for result, _ in results)
    least = found if best is None else sense * best
    slack = TOLERANCE * abs(least) if math.isfinite(least) else 0
    for result, is_proof in results:
        wrong = {
            "beats the optimum": sense * result.objective < least - slack,
            "has an invalid bound": any(sense * at.bound > least + slack for at in result.history),
            "is not optimal": result.status == "optimal"
            and sense * result.objective > least + slack,
            "is not infeasible": result.status == "infeasible" and least < math.inf,
            "has no proof": is_proof and result.status not in ("optimal", "infeasible"),
            "fails the check": result.solution and not locroute.check(problem, result),
        }
        for fault in filter(wrong.get, wrong):
            yield (
                f"{name} {seed} ({description}): {result.method} {fault}: {result.status}, "
                f"{result.message}, {result.objective}, bound {result.bound}, not {sense * least}"
            )


def main(count=1000, first=0, *names):
    warnings.simplefilter("error")
    failures = 0
    for seed, name in itertools.product(range(int(first), int(first) + int(count)), names or CASES):
        try:
            found = list(faults(name, seed))
        except Exception as error:
            found = [f"{name} {seed}: {error!r} in {traceback.extract_tb(error.__traceback__)[-1]}"]
        for fault in found:
            print(fault, flush=True)
        failures += bool(found)
    print(f"{failures} of {int(count) * len(names or CASES)} instances had a fault")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
