"""The instance for all the clients or for some, and who is left short by a choice of sites."""

import numpy as np

from locroute_kernels.arrays import Indices, Ints, Mask
from locroute_kernels.covering.instance import Instance

from .._core.run import Run
from .._searches.classic.choice import declare_unreached
from .._searches.classic.solution import Solution
from .._searches.covering.reach import set_cover_instance
from ._problem import SetCover


def instance_of(
    problem: SetCover, run: Run[Solution], clients: Indices | None = None
) -> Instance | None:
    """Return the instance of these clients, or of all. It is None if the run's time ends first."""
    distances, need = problem._distances, needs_of(problem)
    if clients is not None:
        distances, need = distances.subset(clients), need[clients]
    with run.phase("setup"):
        return set_cover_instance(distances, problem.radius, run, problem.cost, need)


def needs_of(problem: SetCover) -> Ints:
    return np.full(problem._distances.shape[0], problem.times, np.intc)


def left_short(problem: SetCover, sites: Indices) -> Mask:
    """Return shape (clients,): whether too few of these sites cover each client."""
    return problem._covers(sites) < problem.times


def declare_short(problem: SetCover, run: Run[Solution]) -> bool:
    """Name the clients that stay short even if all sites open that may. Return whether any do."""
    allowed = np.delete(np.arange(problem._site_count), problem.forced_closed)
    counts = problem._covers(allowed)
    is_short = counts < problem.times
    if not counts[is_short].any():
        return declare_unreached(problem, run, is_short)
    run.declare_infeasible(f"too few sites reach {problem._list_clients(is_short)}")
    return True
