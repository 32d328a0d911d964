"""Tables 1 to 4 of Belotti, Labbé, Maffioli and Ndiaye: python -m bench.obnoxious_median_tables

The instances are the paper's own. It compares its branch-and-cut with CPLEX's, and gives each four
hours. We compare ours with the same search without cuts, for 10 s or for --time-limit. A cell
has the seconds to a proof, or in brackets the gap in percent of the bound, and then the nodes.
"""

from collections.abc import Iterator

import locroute
from bench.checks import check_known, solve_checked
from bench.common import Options, main, rows_of
from locroute.obnoxious_median import BranchAndCut

SECONDS = 10
Case = tuple[dict[str, str], locroute.ObnoxiousMedian]

# Our copy of the paper lacks the figures of Table 4. These are the instances that its text names.
TABLE_4 = ("GalvaoRaggi-50-50.1", "GalvaoRaggi-50-50.2", "GalvaoRaggi-100-100.1", "CLSA-1032GapAS")


def name_of(row: dict[str, str]) -> str:
    return row["file"].removeprefix("belotti/").removesuffix(".gz")


def cases(options: Options, divisor: int) -> Iterator[Case]:
    """The instances in which p is this part of the sites."""
    folder = options.folder("obnoxious_median")
    for row in rows_of(folder / "known.csv"):
        if row["file"].startswith("belotti/"):
            problem = locroute.read(folder / row["file"], p=int(row["p"]), rows=row["rows"] or None)
            if problem.p == problem.distance.shape[1] // divisor:
                yield row, problem


def solved(options: Options, case: Case, cuts: str) -> locroute.Result:
    row, problem = case
    method = BranchAndCut(cuts=cuts)
    result = solve_checked(problem, method=method, time_limit=options.seconds(SECONDS))
    check_known(result, row, 1e-7)
    return result


def gap_of(result: locroute.Result) -> float:
    return 100 * (1 - result.objective / result.bound)


def cell(result: locroute.Result) -> str:
    outcome = f"{result.seconds:.2f}" if result.status == "optimal" else f"({gap_of(result):.1f})"
    return f"{outcome:>7}{result.stats['nodes']:7.0f}"


def print_table(options: Options, divisor: int) -> None:
    print(f"{'':24}   n   m   p  without cuts  |    with cuts     #A    #B    #C   sep")
    better = worse = 0
    for case in options.some(options.sample(cases(options, divisor), 8), 2):
        plain, with_cuts = solved(options, case, ""), solved(options, case, "ABC")
        (row, problem), stats = case, with_cuts.stats
        sizes = "".join(f"{size:4}" for size in (*problem.distance.shape, problem.p))
        counts = "".join(f"{stats[f'cuts_{family}']:6.0f}" for family in "ABC")
        print(
            f"{name_of(row):24}{sizes}{cell(plain)} |{cell(with_cuts)}{counts}",
            f"{stats['separation_seconds']:5.2f}",
        )
        ratio = effort_ratio(plain, with_cuts)
        better, worse = better + (ratio > 1.05), worse + (ratio < 1 / 1.05)
    print(f"The cuts save nodes or narrow the gap on {better}, and do the opposite on {worse}.")


def effort_ratio(first: locroute.Result, second: locroute.Result) -> float:
    """That of the nodes if both have a proof, and otherwise that of the gaps."""
    if first.status == second.status == "optimal":
        return max(first.stats["nodes"], 1) / max(second.stats["nodes"], 1)
    return max(gap_of(first), 0.01) / max(gap_of(second), 0.01)


def table_1(options: Options) -> None:
    """p is a quarter of the sites."""
    print_table(options, 4)


def table_2(options: Options) -> None:
    """p is half of the sites."""
    print_table(options, 2)


def table_3(options: Options) -> None:
    """p is an eighth of the sites."""
    print_table(options, 8)


def table_4(options: Options) -> None:
    """p is a quarter of the sites, with no cuts and with each of A, B and C alone."""
    for case in options.some(case for case in cases(options, 4) if name_of(case[0]) in TABLE_4):
        cells = (cell(solved(options, case, cuts)) for cuts in ("", "A", "B", "C"))
        print(f"{name_of(case[0]):24}", " |".join(cells))


if __name__ == "__main__":
    main(__doc__, [table_1, table_2, table_3, table_4])
