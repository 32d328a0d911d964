"""Location-routing's proofs and gaps: python -m bench.location_routing_proofs [PART ...]"""

import itertools
from collections.abc import Callable
from pathlib import Path

import locroute
from bench.checks import check_known, solve_checked
from bench.common import Options, main, mean, ratio, rows_of
from bench.yardstick import instances

BAKERY = Path(__file__).parents[1] / "examples/bakery/scenario.toml"


def known(options: Options, group: str, is_wanted: Callable[[int], bool]):
    """Yield a public group's problems of a wanted number of customers, each with its row."""
    folder = options.folder(f"location_routing/{group}").parent
    for row in rows_of(folder / "known.csv"):
        if row["file"].startswith(group):
            problem = locroute.read(folder / row["file"])
            if is_wanted(len(problem.demand)):
                yield problem, row


def report(options: Options, cases, seconds: float) -> None:
    """Solve each (problem, row) on one thread. A row has a `file`, and may have a known value."""
    results = []
    for problem, row in options.some(cases):
        result = solve_checked(problem, time_limit=options.seconds(seconds), threads=1)
        above = ""
        if "value" in row:
            check_known(result, row, 2e-4)  # some values have only four digits
            above = f", {result.objective / float(row['value']) - 1:+.2%} on the best known"
        outcome = "proven" if result.status == "optimal" else f"gap {result.gap:.2%}"
        print(f"  {row['file']:32} {outcome} in {result.seconds:.1f} s{above}")
        results.append(result)
    times = [result.seconds for result in results if result.status == "optimal"]
    gaps = [result.gap for result in results]
    print(
        f"{len(times)} of {len(results)} proven, each within {max(times, default=0):.1f} s; "
        f"a mean gap of {mean(gaps):.2%}, and at most {max(gaps):.2%}"
    )


def prins20(options: Options) -> None:
    """Prins's instances of 20 customers, in 5 s each."""
    report(options, known(options, "prins", lambda customers: customers == 20), 5)


def akca(options: Options) -> None:
    """Akca's instances and the bakery example, in 60 s each."""
    paths = [*sorted(options.folder("location_routing/akca").iterdir()), BAKERY]
    cases = ((locroute.read(path), {"file": f"{path.parent.name}/{path.name}"}) for path in paths)
    report(options, cases, 60)


def prins50(options: Options) -> None:
    """Prins's instances of 50 customers, in 120 s each."""
    report(options, known(options, "prins", lambda customers: customers == 50), 120)


def prins100(options: Options) -> None:
    """Those of 100, in 60 s each."""
    # Small and large vehicles alternate in the list, so every second one would be the easier half.
    report(options, options.sample(known(options, "prins", lambda n: n == 100), 3), 60)


def prins200(options: Options) -> None:
    """Those of 200, in 60 s each."""
    report(options, options.sample(known(options, "prins", lambda n: n == 200), 3), 60)


def tuzun(options: Options) -> None:
    """Tuzun's instances, and Schneider's of up to 200 customers, in 60 s each."""
    groups = (known(options, name, lambda n: n <= 200) for name in ("tuzun", "schneider"))
    report(options, options.sample(itertools.chain(*groups), 4), 60)


def schneider600(options: Options) -> None:
    """Schneider's instances of 600 customers, in 60 s each."""
    report(options, options.sample(known(options, "schneider", lambda n: n == 600), 2), 60)


def one_tour(options: Options) -> None:
    """One tour a depot, on five seeds of each size and share of the fixed costs, in 60 s each."""
    for (customers, depots), share in itertools.product([(20, 5), (30, 10), (50, 10)], [1, 0.05]):
        print(f"{customers} customers × {depots} depots, fixed_share {share}")
        drawn = (
            instances.location_routing(customers, depots, s, fixed_share=share) for s in range(5)
        )
        cases = (
            (locroute.LocationRouting(**each), {"file": f"seed {s}"})
            for s, each in enumerate(drawn)
        )
        report(options, cases, 60)


@ratio
def solutions(options: Options) -> None:
    """The cost of "auto" over that of "heuristic", on a third of the instances from 100 up."""
    groups = (known(options, name, lambda n: n >= 100) for name in ("prins", "tuzun"))
    problems = options.some(problem for problem, _ in list(itertools.chain(*groups))[::3])
    problems = options.sample(problems, 2)
    for seconds in options.some([0.3, 3, 10]):
        excess = []
        for problem in problems:
            auto, heuristic = (
                solve_checked(problem, method=method, time_limit=seconds).objective
                for method in ("auto", "heuristic")
            )
            excess.append(auto / heuristic - 1)
        spread = f"from {min(excess):+.2%} to {max(excess):+.2%}"
        print(f"in {seconds} s: {mean(excess):+.3%} on average, {spread}")


if __name__ == "__main__":
    parts = [prins20, akca, prins50, prins100, prins200, tuzun, schneider600, one_tour, solutions]
    main(__doc__, parts)
