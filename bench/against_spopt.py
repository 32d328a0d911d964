"""The five classic models beside spopt, whose answers must agree: python -m bench.against_spopt"""

import time
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

import locroute
from bench.checks import MAXIMISATIONS, interval, require_at_most, solve_checked
from bench.common import Options, Skipped, main, ratio
from bench.yardstick import instances

SPOPT_SECONDS = 60.0
"""Its solver is stopped at this time."""


def compare(options: Options, kind: type, name: str, arguments: dict[str, Any]) -> None:
    """Both times include building the model. `arguments` are in the order of spopt's."""
    try:
        import pulp
        from spopt import locate
    except ImportError:
        raise Skipped("spopt is not installed") from None
    start = time.perf_counter()
    result = solve_checked(kind(**arguments))
    ours, start = time.perf_counter() - start, time.perf_counter()
    model = getattr(locate, name).from_cost_matrix(*arguments.values()).problem
    model.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=options.seconds(SPOPT_SECONDS)))
    theirs = time.perf_counter() - start

    is_proven = model.sol_status == pulp.LpSolutionOptimal
    verdict = "no solution"
    if is_proven or model.sol_status == pulp.LpSolutionIntegerFeasible:
        value, (lower, upper) = model.objective.value(), interval(result)
        maximises = result.problem in MAXIMISATIONS
        if is_proven or not maximises:
            require_at_most(lower, value, "the answers differ", 1e-6)
        if is_proven or maximises:
            require_at_most(value, upper, "the answers differ", 1e-6)
        verdict = f"{value:,.0f}, {'proven' if is_proven else 'not proven'}"
    print(
        f"{result.problem}, {' × '.join(map(str, arguments['distance'].shape))}: "
        f"{result.objective:,.0f}, {result.status} in {ours:.4f} s; spopt {verdict}, in "
        f"{theirs:.2f} s: {theirs / ours:,.0f} times as long"
    )


@ratio
def towns(options: Options) -> None:
    """The four models with clients on `towns`, with spopt on CBC, which PuLP comes with."""
    large = instances.towns(*options.choose((400, 200), (40, 20)), 1)
    compare(options, locroute.PMedian, "PMedian", large | {"p": 10})
    compare(options, locroute.MaxCover, "MCLP", large | {"radius": 100, "p": 10})
    distance = large["distance"]
    covering = {"distance": distance, "radius": distance.min(axis=1).max()}
    compare(options, locroute.SetCover, "LSCP", covering)
    small = instances.towns(*options.choose((100, 50), (20, 10)), 1)
    compare(options, locroute.PMedian, "PMedian", small | {"p": 5})
    compare(options, locroute.PCenter, "PCenter", {"distance": small["distance"], "p": 5})


@ratio
def dispersion(options: Options) -> None:
    """Dispersion on random points."""
    points = np.random.default_rng(1).random((options.choose(40, 12), 2))
    arguments = {"distance": np.ceil(1000 * cdist(points, points)), "p": 5}
    compare(options, locroute.PDispersion, "PDispersion", arguments)


if __name__ == "__main__":
    main(__doc__, [towns, dispersion])
