"""Our Tables 1 to 6 of Cappanera, Gallo and Maffioli: python -m bench.hazmat_routing_tables

The instances are random ones of the paper's classes, and the methods run without our changes.
Errors are in percent of the optimum: εLB of the root's lower bound, εFS of that of its first child,
and εUB of the best solution.
"""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from bench.checks import (
    Case,
    check_consistent,
    is_proven,
    percent_above,
    percent_below,
    solve_checked,
    solve_exactly,
)
from bench.common import Options, main, mean
from locroute import HazmatRouting, Result
from locroute.hazmat_routing import Bundle, generate_group

SECONDS = 10
DOMINANT = ("routing", "neither", "location")
RELAXATIONS = {
    "o-p": {"exact": True, "location": "MKP"},
    "r-m": {"exact": False, "location": "IP"},
    "r-p": {"exact": False, "location": "MKP"},
}
TABLE_4 = {
    ("r-p", "a"): [(222, 162), (162, 102), (202, 165)],
    ("r-p", "b"): [(245, 151), (136, 48), (169, 155)],
    ("r-m", "a"): [(223, 166), (96, 91), (1, 1)],
    ("r-m", "b"): [(307, 248), (219, 187), (5, 5)],
}


class TreeRow(NamedTuple):
    """A row of Table 2 or 3. The last five are seconds."""

    root_error: float
    child_error: float
    nodes: float
    best_node: float
    total: float
    location: float
    routing: float
    heuristic: float
    tabu: float

    def __str__(self) -> str:
        errors = f"{self.root_error:z6.2f} {self.child_error:z6.2f}"
        seconds = " ".join(f"{each:5.2f}" for each in self[4:])
        return f"{errors} {self.nodes:4.0f} {self.best_node:4.0f} {seconds}"


def feasible(count: int, name: str, dominant: str = "neither") -> list[Case]:
    """The first seeds of the class for which a solution is found."""

    def cases() -> Iterator[Case]:
        for seed in range(100):
            problem = generate_group(name, dominant=dominant, seed=seed)
            if (exact := solve_exactly(problem, 1e-7)).solution is not None:
                yield Case(problem, exact)
        raise RuntimeError(f"fewer than {count} of 100 instances of {name} have a solution")

    return list(itertools.islice(cases(), count))


@functools.cache
def groups(options: Options) -> dict[str, list[Case]]:
    found = {"60-15-15": [feasible(1, "60-15-15", cost)[0] for cost in options.some(DOMINANT)]}
    for cost in options.some(DOMINANT):
        found[f"50-15-15, {cost}"] = feasible(options.choose(3, 1), "50-15-15", cost)
    if not options.quick:
        found["90-30-30"] = feasible(5, "90-30-30")
    return found


def papers_bundle(relaxation: str, **settings: Any) -> Bundle:
    """Without our own two changes. Routing-Location has no repair to switch off."""
    if settings.get("heuristic") != "routing_location":
        settings["repair"] = False
    return Bundle(**RELAXATIONS[relaxation], depth_first=True, **settings)


@functools.cache
def tree_row(options: Options, case: Case, variant: str, relaxation: str, rule: str) -> TreeRow:
    method = papers_bundle(relaxation, variant=variant, branching=rule)
    result = solve_checked(case.problem, method=method, time_limit=options.seconds(SECONDS))
    check_consistent(result, case.exact)
    if not is_proven(result):
        print(f"  {variant} {relaxation}-{rule} is stopped by the time limit")
    stats = result.stats
    return TreeRow(
        percent_below(stats.get("root_bound", result.bound), case.exact),
        # A child's bound holds for its own branch only, so it may well pass the optimum. Its error
        # is then negative.
        100 * (1 - stats.get("first_son_bound", result.bound) / case.exact.objective),
        stats.get("nodes", 0),
        stats.get("best_node", 0),
        result.seconds,
        *(stats.get(f"{phase}_seconds", 0) for phase in TreeRow._fields[5:]),
    )


def mean_rows(options: Options, variant: str, relaxation: str, rule: str) -> Iterator[TreeRow]:
    """One for each dominant cost of 50-15-15."""
    for name, cases in groups(options).items():
        if name.startswith("50-15-15"):
            rows = [tree_row(options, case, variant, relaxation, rule) for case in cases]
            yield TreeRow(*map(mean, zip(*rows, strict=True)))


@functools.cache
def at_root(options: Options, problem: HazmatRouting, relaxation: str, heuristic: str) -> Result:
    method = papers_bundle(relaxation, heuristic=heuristic, node_limit=1)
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
        for case in groups(options)["60-15-15"]:
            row = tree_row(options, case, variant, relaxation, rule)
            print(f"{variant:4}{relaxation}-{rule} {row}")


def table_3(options: Options) -> None:
    """The same for bb on 50-15-15, as means where routing, neither and location dominate."""
    for relaxation, rule in itertools.product(RELAXATIONS, "ab"):
        for row in mean_rows(options, "bb", relaxation, rule):
            print(f"{relaxation}-{rule} {row}")


def table_4(options: Options) -> None:
    """50-15-15: the mean node at which bb and bb2 find the optimum, and the paper's two."""
    for (relaxation, rule), papers in TABLE_4.items():
        ours = (mean_rows(options, variant, relaxation, rule) for variant in ("bb", "bb2"))
        for bb, bb2, paper in zip(*ours, options.some(papers), strict=True):
            print(f"{relaxation}-{rule} {bb.best_node:5.0f} {bb2.best_node:5.0f}   paper {paper}")


def table_5(options: Options) -> None:
    """bb1, r-m-a on 120-50-50: nodes; gap to the root's bound; the paper's; gap to the tree's."""
    [(problem, exact)] = feasible(1, options.choose("120-50-50", "60-15-15"))
    papers_gaps = [(1, 27.48), (10, 23.09), (50, 19.27), (100, 19.27), (500, 18.64)]
    for nodes, paper in options.some(papers_gaps, 2):
        method = papers_bundle("r-m", variant="bb1", node_limit=nodes)
        result = solve_checked(problem, method=method, time_limit=options.seconds(3 * SECONDS))
        check_consistent(result, exact)
        if result.solution is None:
            print(f"{nodes:5} no solution")
            continue
        gap = 100 * (1 - result.stats.get("root_bound", result.bound) / result.objective)
        print(
            f"{result.stats.get('nodes', 0):5.0f} {gap:6.2f} {paper:6.2f} {100 * result.gap:6.2f}"
        )


def table_6(options: Options) -> None:
    """Mean εUB, seconds and failures of Location-Routing, then of Routing-Location."""
    failures: Counter[str] = Counter()
    for (name, cases), relaxation in itertools.product(groups(options).items(), RELAXATIONS):
        cells = []
        for heuristic in ("location_routing", "routing_location"):
            errors, seconds = [], []
            for problem, exact in cases:
                result = at_root(options, problem, relaxation, heuristic)
                errors.append(percent_above(result.objective, exact))
                seconds.append(result.seconds)
            found = list(filter(math.isfinite, errors))
            failures[heuristic] += len(errors) - len(found)
            cells.append(f"{mean(found):z6.2f} {mean(seconds):5.2f} {len(errors) - len(found)}")
        print(f"{name:21} {relaxation}", " |".join(cells))
    trials = len(RELAXATIONS) * sum(map(len, groups(options).values()))
    print(f"Failures in {trials} trials: {dict(failures)}. The paper has 3 and 9 in 66.")


if __name__ == "__main__":
    main(__doc__, [table_1, table_2, table_3, table_4, table_5, table_6])
