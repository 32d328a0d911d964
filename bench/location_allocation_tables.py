"""Our Tables 7.2, 7.3 and 7.8 of Al-Loughani's thesis: python -m bench.location_allocation_tables

The paper's instances are not public, so ours are random ones of its sizes, customers × facilities.
"""

from bench.checks import check_consistent, percent_above
from bench.common import Options, main, mean
from bench.location_allocation import PAPER, PAPER_SECONDS, cell, solved
from locroute.location_allocation import DiscretePartition


def exact(options: Options) -> None:
    """The sizes of Tables 7.2 and 7.8: seconds, or the gap after 10 s, and nodes."""
    sizes = [(4, 2), (5, 3), (9, 3), (8, 4), (5, 5), (10, 5), (20, 2), (30, 2), (30, 5), (10, 10)]
    print(" " * 8, *(f"{name:>18}" for name in ["auto", *PAPER]))
    for size in options.some(sizes, 2):
        results = [
            solved(size, 0, method=method, time_limit=options.seconds(PAPER_SECONDS))
            for method in ["auto", *PAPER.values()]
        ]
        check_consistent(*results)
        cells = (f"{cell(r):>11}{r.stats.get('nodes', 0):7}" for r in results)
        print(f"{size[0]:3} × {size[1]:2}", *cells)


def backtracking(options: Options) -> None:
    """Table 7.3's method on six seeds, in 10 s: % above the optimum (mean, max), and mean nodes."""
    seeds, limit = options.some(range(6)), options.seconds(PAPER_SECONDS)
    for size in options.some([(4, 3), (6, 3), (5, 5), (8, 4)]):
        optima, cells = [solved(size, seed) for seed in seeds], []
        for passes in (1, 2):
            method = DiscretePartition(heuristic_backtracking=True, passes=passes)
            results = [solved(size, seed, method=method, time_limit=limit) for seed in seeds]
            above = [percent_above(r.objective, z) for r, z in zip(results, optima, strict=True)]
            nodes = mean([result.stats.get("nodes", 0) for result in results])
            cells.append(f"passes={passes} {mean(above):z6.2f} {max(above):z6.2f} {nodes:5.0f}")
        print(f"{size[0]:3} × {size[1]:2}", " | ".join(cells))


if __name__ == "__main__":
    main(__doc__, [exact, backtracking])
