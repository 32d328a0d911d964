"""Our Tables 1, 2, 5 and 6 of Cappanera, Gallo and Maffioli: python -m bench.hazmat_routing_tables

The instances are random ones of the paper's design. Errors are in percent of the optimum.
"""

import functools
import itertools
import math
import statistics

from locroute import solve
from locroute.hazmat_routing import Bundle, generate

SECONDS = 60
SPLITS = {
    "o-p": {"exact": True, "location": "MKP"},
    "r-m": {"exact": False, "location": "IP"},
    "r-p": {"exact": False, "location": "MKP"},
}


@functools.cache
def optimum(problem):
    return solve(problem, gap=1e-7).objective


def feasible(count, *size, **settings):
    problems = (generate(*size, seed=seed, **settings) for seed in itertools.count())
    return list(itertools.islice((p for p in problems if optimum(p) < math.inf), count))


GROUPS = {
    "60-15-15": [
        feasible(1, 60, 15, 15, fixed_share=share, through_sites=False)[0] for share in (0.1, 1, 10)
    ],
    **{
        f"50-15-15, share {share}": feasible(3, 50, 15, 15, fixed_share=share, least_waste=500)
        for share in (0.01, 1, 100)
    },
    "90-30-30": feasible(5, 90, 30, 30),
}


def error(value, problem):
    return 100 * abs(value / optimum(problem) - 1)


@functools.cache
def at_root(problem, split, heuristic):
    method = Bundle(**SPLITS[split], heuristic=heuristic, node_limit=1)
    return solve(problem, method=method, time_limit=SECONDS)


def table_1():
    print(f"\nTable 1, the root: εLB, εUB, evaluations and seconds for {', '.join(SPLITS)}; MIP")
    for name, problems in GROUPS.items():
        for problem in problems:
            cells = [
                f"{error(r.bound, problem):6.2f} {error(r.objective, problem):6.2f} "
                f"{r.stats['evaluations']:4.0f} {r.seconds:5.2f}"
                for r in (at_root(problem, split, "location_routing") for split in SPLITS)
            ]
            mip = solve(problem, method="mip", time_limit=SECONDS).seconds
            print(f"{name:21}", " |".join(cells), f"| {mip:5.2f}", flush=True)


def table_2():
    print("\nTable 2, 60-15-15: εLB, εFS, nodes, best node; seconds in all, then in location,")
    print("routing, the heuristic and the tabu search")
    for variant, split, rule in itertools.product(["bb", "bb1"], SPLITS, "ab"):
        for problem in GROUPS["60-15-15"] * ((variant, split) != ("bb1", "o-p")):
            method = Bundle(**SPLITS[split], variant=variant, branching=rule)
            result = solve(problem, method=method, time_limit=SECONDS)
            stats = result.stats
            bounds = [stats.get(key, result.bound) for key in ("root_bound", "first_son_bound")]
            phases = ["location", "routing", "heuristic", "tabu"]
            print(
                f"{variant:4}{split}-{rule}",
                *(f"{error(bound, problem):6.2f}" for bound in bounds),
                f"{stats['nodes']:4.0f} {stats['best_node']:4.0f} {result.seconds:5.2f}",
                *(f"{stats.get(f'{phase}_seconds', 0):5.2f}" for phase in phases),
                flush=True,
            )


def table_5():
    print("\nTable 5, bb1 with r-m-a on 120-50-50: nodes, the gap from the root's bound, the")
    print("paper's, and the gap from the open nodes' bound")
    [problem] = feasible(1, 120, 50, 50)
    for nodes, paper in [(1, 27.48), (10, 23.09), (50, 19.27), (100, 19.27), (500, 18.64)]:
        result = solve(problem, method=Bundle(variant="bb1"), iteration_limit=nodes)
        gap = 100 * (1 - result.stats["root_bound"] / result.objective)
        print(f"{nodes:5} {gap:6.2f} {paper:6.2f} {100 * result.gap:6.2f}", flush=True)


def table_6():
    print("\nTable 6: mean εUB, seconds and failures of Location-Routing, then Routing-Location")
    for (name, problems), split in itertools.product(GROUPS.items(), SPLITS):
        cells = []
        for heuristic in ("location_routing", "routing_location"):
            results = [at_root(problem, split, heuristic) for problem in problems]
            errors = [
                error(r.objective, p) for r, p in zip(results, problems, strict=True) if r.solution
            ]
            cells.append(
                f"{statistics.mean(errors or [math.nan]):6.2f} "
                f"{statistics.mean(r.seconds for r in results):5.2f} {len(results) - len(errors)}"
            )
        print(f"{name:21} {split}", " |".join(cells), flush=True)


if __name__ == "__main__":
    for table in (table_1, table_2, table_5, table_6):
        table()
