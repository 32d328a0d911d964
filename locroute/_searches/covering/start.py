"""Where a search starts: from the incumbent, or from a greedy solution if there is time."""

from locroute_kernels.arrays import Indices

from ..._core.forcing import NO_SITES
from ..._core.run import Run
from ..classic.solution import Solution

FEW_PAIRS = 20_000_000
"""With more pairs of a client and a site, the time may end before there is a greedy solution."""


def incumbent_sites(run: Run[Solution]) -> Indices:
    return NO_SITES if run.solution is None else run.solution.sites
