"""What we are timed against. Run as a script, it serves OR-Tools' knapsack solvers."""

import json
import subprocess
import sys
import time
from collections import deque

import numpy as np


class OrTools:
    """OR-Tools in a process of its own: it cannot share one with highspy."""

    def __enter__(self):
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(
            [sys.executable, __file__], stdin=pipe, stdout=pipe, text=True
        )
        return self

    def __exit__(self, *_):
        self._process.communicate()

    def load(self, profit, weight, capacity):
        """Hand an instance over, and have the faster solver for it chosen."""
        self._ask([profit.tolist(), [weight.tolist()], [int(capacity)]])

    def solve(self):
        """The optimum, and the seconds that OR-Tools took without the pipe's delay."""
        return self._ask(None)

    def _ask(self, message):
        print(json.dumps(message), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())


def serve_or_tools():
    from ortools.algorithms.python.knapsack_solver import KnapsackSolver, SolverType

    def solve(kind, instance):
        start, solver = time.perf_counter(), KnapsackSolver(kind, "bench")
        solver.set_time_limit(1)
        solver.init(*instance)
        value = solver.solve()
        return not solver.is_solution_optimal(), time.perf_counter() - start, value

    kinds = [
        SolverType.KNAPSACK_MULTIDIMENSION_BRANCH_AND_BOUND_SOLVER,
        # Its plain dynamic program refills the table for each item taken, which takes minutes.
        SolverType.KNAPSACK_DIVIDE_AND_CONQUER_SOLVER,
    ]
    for line in sys.stdin:
        if message := json.loads(line):
            instance = message
            faster = min(kinds, key=lambda kind: solve(kind, message))
        _, seconds, value = solve(faster, instance)
        print(json.dumps([value, seconds]), flush=True)


def routes_by_pyvrp(problem, seconds, seed, start=None):
    """PyVRP's best (depot, customers) routes in this much CPU time, or None if it finds none.

    The problem's figures must be whole, and its depots free and unlimited. It begins with the
    routes `start`, or else with random ones.
    """
    import pyvrp

    depots, count = len(problem.depot_capacity), len(problem.demand)
    service = np.broadcast_to(problem.service_time, count)
    duration = problem.distance if problem.duration is None else problem.duration
    limit = problem.max_route_duration
    shift = {"shift_duration": int(limit)} if limit < np.inf else {}
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in problem.distance],
        clients=[
            pyvrp.Client(depots + j, [int(problem.demand[j])], service_duration=int(service[j]))
            for j in range(count)
        ],
        depots=[pyvrp.Depot(k) for k in range(depots)],
        vehicle_types=[
            pyvrp.VehicleType(
                num_available=int(min(most, count // 4)),
                capacity=[int(problem.vehicle_capacity)],
                start_depot=k,
                end_depot=k,
                fixed_cost=int(problem.route_cost),
                **shift,
            )
            for k, most in enumerate(np.broadcast_to(problem.max_routes, depots))
        ],
        distance_matrices=[problem.distance.astype(int)],
        duration_matrices=[duration.astype(int)],
    )
    end = time.process_time() + seconds
    first = start and pyvrp.Solution(data, [pyvrp.Route(data, stops, k) for k, stops in start])
    best = pyvrp.solve(
        data,
        lambda _: time.process_time() >= end,
        seed,
        collect_stats=False,
        initial_solution=first,
    ).best
    if not best.is_feasible():
        return None
    return [
        (route.start_depot(), [stop.idx for stop in route if stop.is_client()])
        for route in best.routes()
    ]


def tighten_by_work_list(lower, upper, demand, supply):
    """The kernel's own loop, with NumPy on each line. For balanced, feasible problems."""
    lower, upper = lower.copy(), np.minimum(upper, np.minimum.outer(demand, supply))
    sides = [(lower, upper, demand), (lower.T, upper.T, supply)]
    work = deque((side, k) for side in (0, 1) for k in range(len(sides[side][2])))
    listed = set(work)
    while work:
        listed.remove(work[0])
        side, k = work.popleft()
        low, high, total = (part[k] for part in sides[side])
        rise, fall = total - low.sum(), high.sum() - total
        changed = np.flatnonzero(high - low > min(rise, fall))
        if len(changed):
            low[:], high[:] = np.maximum(low, high - fall), np.minimum(high, low + rise)
            fresh = [(1 - side, t) for t in changed.tolist() if (1 - side, t) not in listed]
            work.extend(fresh)
            listed.update(fresh)
    return lower, upper


def tighten_by_sweeps(lower, upper, demand, supply):
    """The same tests on all rows at once, then on all columns, until nothing changes."""
    upper, width = np.minimum(upper, np.minimum.outer(demand, supply)), np.inf
    while width > (width := (upper - lower).sum()):
        for axis, total in [(1, demand[:, None]), (0, supply)]:
            rise = total - lower.sum(axis, keepdims=True)
            fall = upper.sum(axis, keepdims=True) - total
            lower, upper = np.maximum(lower, upper - fall), np.minimum(upper, lower + rise)
    return lower, upper


if __name__ == "__main__":
    serve_or_tools()
