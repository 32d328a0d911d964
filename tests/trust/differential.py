"""Every method against an independent optimum: python -m tests.trust.differential [COUNT [FIRST]]

A seed chooses a small instance of each problem, a variation of it, and where its runs are stopped.
From 10,000 on the instances are larger. From 20,000 on they are tiny, with amounts at the edges of
what fits, and their optima are exact.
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
from locroute._core.problem_type import PROBLEM_TYPES
from locroute._core.run import Run
from tests.trust import variations
from tests.trust.edges import EDGES
from tests.trust.unraisable import unraisable_exceptions

CASES = {name: kind.module_in("tests.cases").CASES for name, kind in PROBLEM_TYPES.items()}
FIRST_AT_EDGES = 20_000
_REFUSALS = "whole number|at most 1e12|one tour a depot|follows its paper"
GAP = 1e-6
TOLERANCE = 3e-6
"""That of the MIPs which give some of the optima."""


@contextlib.contextmanager
def patched(patches):
    with contextlib.ExitStack() as stack:
        for target, replacement in patches.items():
            stack.enter_context(mock.patch(f"locroute.{target}", replacement))
        yield


def without_heuristics(cases):
    return patched(cases.heuristics_off)


def stopped_at(poll):
    """Ctrl-C comes just before a method asks for the `poll`-th time whether it must stop."""
    polls, reason = itertools.count(), Run.stop_reason.fget

    def stop_reason(run):
        if next(polls) >= poll:
            (run._parent or run).stop("interrupted")
        return reason(run)

    return mock.patch.object(Run, "stop_reason", property(stop_reason))


def instance(name, seed, plain=False):
    """A problem; its optimum, or None if methods can only check each other; and a description.

    With `plain` it has no rules or other options, and is otherwise the same.
    """
    rng, option_rng, cases = *map(np.random.default_rng, [seed, [seed, 2]]), CASES[name]
    if seed >= FIRST_AT_EDGES and cases.at_edge:
        edge = EDGES[seed % len(EDGES)]
        problem, best = cases.at_edge(edge, rng)
        if cases.options_at_edge and option_rng.random() < 0.45 and not plain:
            return *cases.options_at_edge(problem, edge, option_rng), f"{edge}, options"
        return problem, best, edge
    kind = cases.kinds[rng.integers(len(cases.kinds))]
    problem = variations.permuted(cases.draw(kind, seed, 6 * (seed >= 10_000)), rng)
    if option_rng.random() < 0.45 and not plain:
        problem, kind = variations.with_rules(problem, option_rng), f"{kind}, rules"
    if not plain:
        problem = cases.with_options(problem, option_rng)
    variation = rng.choice(
        ["plain", "forced", "prohibitive", "badly scaled"], p=[0.35, 0.2, 0.25, 0.2]
    )
    has_mip, reference = cases.optimum_is_by_mip, problem
    if variation == "forced":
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
    problem = cases.finish(problem, option_rng)
    return problem, best and best * factor, f"{kind}, {variation}, units {units}"


def results_of(problem, name, seed):
    """Yields each result, and whether it had to be a proof."""
    rng, cases = np.random.default_rng([seed, 1]), CASES[name]
    must_prove = seed < FIRST_AT_EDGES or cases.proves_at_edges
    seconds = 10 if must_prove else 0.5
    for method in [method.name for method in PROBLEM_TYPES[name].methods]:
        is_exact = method in cases.exact_methods
        settings = {"method": method, "seed": seed, "gap": GAP}
        if not is_exact:
            settings["iteration_limit"] = 100
        elif method == "auto":
            settings["threads"] = rng.choice([1, 1, 2])
        with (
            without_heuristics(cases)
            if is_exact and rng.random() < 0.6
            else contextlib.nullcontext()
        ):
            try:
                yield solve(problem, **settings, time_limit=seconds), is_exact and must_prove
            except InputError as error:
                if re.search(_REFUSALS, str(error)):
                    continue
                raise
            with stopped_at(int(np.exp(rng.uniform(0, 6)))):
                yield solve(problem, **settings, time_limit=seconds), False
    if cases.as_if_large:
        with patched(cases.as_if_large | (cases.heuristics_off if seed % 4 else {})):
            yield solve(problem, seed=seed, gap=GAP, iteration_limit=30, time_limit=0.3), False


def faults(name, seed, plain=False):
    """Yields a line for each thing that is wrong with the results for one instance."""
    with unraisable_exceptions() as errors:
        found = list(_false_claims(name, seed, plain))
    yield from found
    for error in dict.fromkeys(errors):
        yield f"{name} {seed}: {error}"


def _false_claims(name, seed, plain):
    problem, best, description = instance(name, seed, plain)
    sense = -1 if PROBLEM_TYPES[name].maximises else 1
    results = list(results_of(problem, name, seed))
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
