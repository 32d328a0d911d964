"""Gaps and proofs far beyond the papers' sizes: python -m bench.large_problems [PART ...]"""

import math

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

import locroute
from bench.checks import WrongAnswer, check_known, solve_checked
from bench.common import Options, main, peak_megabytes, rows_of
from bench.yardstick import instances


def seeds(options: Options) -> list[int]:
    return options.some(options.sample(range(3), 2))


def cell(result: locroute.Result) -> str:
    """The seconds to a proof, or the gap in brackets."""
    return f"{result.seconds:.2f} s" if result.status == "optimal" else f"({result.gap:.3%})"


def national_network(customers: int, sites: int, seed: int) -> locroute.FacilityLocation:
    """The yardstick's kind of instance, in which each customer has only its 30 nearest sites."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(5, 36, customers)
    capacity, fixed_cost = instances._sized_sites(rng, sites, 5 * demand.sum())
    distance, nearest = KDTree(rng.random((sites, 2))).query(rng.random((customers, 2)), 30)
    start = np.arange(0, distance.size + 1, 30)
    return locroute.FacilityLocation(
        demand=demand,
        capacity=capacity,
        fixed_cost=fixed_cost,
        unit_cost=sparse.csr_array(
            (10 * distance.ravel(), nearest.ravel(), start), (customers, sites)
        ),
    )


def check_sparse(problem: locroute.FacilityLocation, result: locroute.Result) -> None:
    """The referee takes only dense costs."""
    flow, cost = result.solution.flow, problem.unit_cost
    is_open = np.isin(np.arange(len(problem.capacity)), result.solution.sites)
    value = problem.fixed_cost @ is_open + flow.multiply(cost).sum()
    if not (
        flow.min() >= 0
        and flow.multiply(cost > 0).nnz == flow.nnz
        and np.allclose(flow.sum(axis=1), problem.demand)
        and (flow.sum(axis=0) <= problem.capacity * is_open * (1 + 1e-9)).all()
        and math.isclose(value, result.objective)
    ):
        raise WrongAnswer("the flows are infeasible, or do not cost the objective")


def sparse_costs(options: Options) -> None:
    """100,000 customers × 2,000 sites with 30 pairs each, in 120 s (run first, for its memory)."""
    problem = national_network(*options.choose((100_000, 2000), (2000, 100)), seed=0)
    result = locroute.solve(problem, time_limit=options.seconds(120))
    if result.solution is not None:
        check_sparse(problem, result)
    times = [step.time for step in result.history if step.gap < 0.02]
    close = f"under 2 % after {times[0]:.1f} s" if times else "never under 2 %"
    print(f"{cell(result)}, {close}, peak memory {peak_megabytes():.0f} MB")


def facility_location(options: Options) -> None:
    """Seconds to a proof, or the gap after 60 s, on three seeds or two."""
    for size, slack in options.some([(300, 10), (500, 5), (1000, 5)]):
        found = []
        for seed in seeds(options):
            arguments = instances.facility_location(size, size, seed, slack)
            problem = locroute.FacilityLocation(**arguments)
            found.append(solve_checked(problem, time_limit=options.seconds(60)))
        print(f"{size} × {size}, slack {slack}:", *map(cell, found))


def waste(options: Options) -> None:
    """The same for waste disposal."""
    for size in options.some([(500, 200, 100), (2000, 300, 150), (5000, 400, 200)]):
        found = []
        for seed in seeds(options):
            problem = locroute.WasteDisposal(**instances.waste_disposal(*size, seed))
            found.append(solve_checked(problem, time_limit=options.seconds(60)))
        print(f"{size}:", *map(cell, found))


def allocation(options: Options) -> None:
    """Seconds to a gap of 0.1 %, or the gap after 30 s; with 10,000 customers after 120 s."""
    sizes = [(200, 5), (200, 10), (1000, 10), (10_000, 50)]
    for size in options.some(sizes):
        is_huge = size == sizes[-1]
        limits = {"gap": 1e-3, "time_limit": options.seconds(120 if is_huge else 30)}
        for pair_costs in (False, True):
            found = []
            for seed in seeds(options)[: 1 if is_huge else None]:
                arguments = instances.location_allocation(*size, seed, 2, pair_costs)
                found.append(solve_checked(locroute.LocationAllocation(**arguments), **limits))
            print(f"{size}, pair costs {pair_costs}:", *map(cell, found))


def p654(options: Options) -> None:
    """The same on p654 in 30 s, for each number of facilities that has a known value."""
    folder = options.folder("location_allocation")
    for row in options.some(rows_of(folder / "known.csv")):
        problem = locroute.read(folder / row["file"], facilities=int(row["facilities"]))
        result = solve_checked(problem, gap=1e-3, time_limit=options.seconds(30))
        check_known(result, row)
        print(f"{row['facilities']:>3}: {cell(result)}")


if __name__ == "__main__":
    main(__doc__, [sparse_costs, facility_location, waste, allocation, p654])
