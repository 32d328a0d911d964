"""Our Tables 1, 2, 5 and 6 of Cappanera, Gallo and Maffioli: python -m bench.hazmat_routing_tables

The instances are random ones of the paper's design. Errors are in percent of the optimum: εLB of
the root's lower bound, εFS of that of its first child, and εUB of the best solution.
"""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from bench.checks import (
    check_consistent,
    percent_above,
    percent_below,
    solve_checked,
    solve_exactly,
)
from bench.common import Options, main, mean
from locroute import HazmatRouting, Result
from locroute.hazmat_routing import Bundle, generate

SECONDS = 60
RELAXATIONS = {
    "o-p": {"exact": True, "location": "MKP"},
    "r-m": {"exact": False, "location": "IP"},
    "r-p": {"exact": False, "location": "MKP"},
}


class Case(NamedTuple):
    problem: HazmatRouting
    exact: Result


def feasible(count: int, *size: int, **settings: Any) -> list[Case]:
    """The first seeds of the generator for which a solution is found."""

    def cases() -> Iterator[Case]:
        for seed in range(100):
            problem = generate(*size, seed=seed, **settings)
            if (exact := solve_exactly(problem, 1e-7)).solution is not None:
                yield Case(problem, exact)
        raise RuntimeError(f"fewer than {count} of 100 instances of size {size} have a solution")

    return list(itertools.islice(cases(), count))


@functools.cache
def groups(options: Options) -> dict[str, list[Case]]:
    found = {
        "60-15-15": [
            feasible(1, 60, 15, 15, fixed_share=share, through_sites=False)[0]
            for share in options.some([0.1, 1, 10])
        ]
    }
    if not options.quick:
        for share in (0.01, 1, 100):
            cases = feasible(3, 50, 15, 15, fixed_share=share, least_waste=500)
            found[f"50-15-15, share {share}"] = cases
        found["90-30-30"] = feasible(5, 90, 30, 30)
    return found


@functools.cache
def at_root(options: Options, problem: HazmatRouting, relaxation: str, heuristic: str) -> Result:
    method = Bundle(**RELAXATIONS[relaxation], heuristic=heuristic, node_limit=1)
    return solve_checked(problem, method=method, time_limit=options.seconds(SECONDS))


def table_1(options: Options) -> None:
    """The root: εLB, εUB, evaluations and seconds for o-p, r-m and r-p; the MIP's seconds."""
    for name, cases in groups(options).items():
        for problem, exact in cases:
            roots = [at_root(options, problem, each, "location_routing") for each in RELAXATIONS]
            cells = [
                f"{percent_below(r.bound, exact):z6.2f} {percent_above(r.objective, exact):z6.2f} "
                f"{r.stats.get('evaluations', 0):4.0f} {r.seconds:5.2f}"
                for r in roots
            ]
            mip = solve_checked(problem, method="mip", time_limit=options.seconds(SECONDS))
            check_consistent(mip, exact)
            print(f"{name:21}", " |".join(cells), f"| {mip.seconds:5.2f}")


def table_2(options: Options) -> None:
    """60-15-15: εLB, εFS, nodes, best node; seconds in all, location, routing, heuristic, tabu."""
    for variant, relaxation, rule in itertools.product(["bb", "bb1"], RELAXATIONS, "ab"):
        if (variant, relaxation) == ("bb1", "o-p"):
            continue
        for problem, exact in groups(options)["60-15-15"]:
            method = Bundle(**RELAXATIONS[relaxation], variant=variant, branching=rule)
            result = solve_checked(problem, method=method, time_limit=options.seconds(SECONDS))
            check_consistent(result, exact)
            stats = result.stats
            root = percent_below(stats.get("root_bound", result.bound), exact)
            # A child's bound holds for its own branch only, so it may well pass the optimum. Its
            # error is then negative.
            child = 100 * (1 - stats.get("first_son_bound", result.bound) / exact.objective)
            phases = ["location", "routing", "heuristic", "tabu"]
            print(
                f"{variant:4}{relaxation}-{rule} {root:z6.2f} {child:z6.2f}",
                *(f"{stats.get(key, 0):4.0f}" for key in ("nodes", "best_node")),
                f"{result.seconds:5.2f}",
                *(f"{stats.get(f'{phase}_seconds', 0):5.2f}" for phase in phases),
            )


def table_5(options: Options) -> None:
    """bb1, r-m-a on 120-50-50: nodes; gap to the root's bound; the paper's; gap to the tree's."""
    [(problem, exact)] = feasible(1, *options.choose((120, 50, 50), (60, 15, 15)))
    papers_gaps = [(1, 27.48), (10, 23.09), (50, 19.27), (100, 19.27), (500, 18.64)]
    for nodes, paper in options.some(papers_gaps, 2):
        result = solve_checked(problem, method=Bundle(variant="bb1"), iteration_limit=nodes)
        check_consistent(result, exact)
        gap = 100 * (1 - result.stats.get("root_bound", result.bound) / result.objective)
        print(f"{nodes:5} {gap:6.2f} {paper:6.2f} {100 * result.gap:6.2f}")


def table_6(options: Options) -> None:
    """Mean εUB, seconds and failures of Location-Routing, then of Routing-Location."""
    for (name, cases), relaxation in itertools.product(groups(options).items(), RELAXATIONS):
        cells = []
        for heuristic in ("location_routing", "routing_location"):
            errors, seconds = [], []
            for problem, exact in cases:
                result = at_root(options, problem, relaxation, heuristic)
                errors.append(percent_above(result.objective, exact))
                seconds.append(result.seconds)
            found = list(filter(math.isfinite, errors))
            cells.append(f"{mean(found):z6.2f} {mean(seconds):5.2f} {len(errors) - len(found)}")
        print(f"{name:21} {relaxation}", " |".join(cells))


if __name__ == "__main__":
    main(__doc__, [table_1, table_2, table_5, table_6])
